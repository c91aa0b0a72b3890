/* Particle shifting, and packing, which uses the same push.
 *
 * The sweeps move trial positions. The particles then go back to where they were, the fields are carried
 * over the whole displacement from there, and only then do they move for good. */
#include <math.h>
#include <string.h>

#include "sphc/noise.h"
#include "step/stepping.h"

enum { MOST_SWEEPS = 10, PACKING_SWEEPS = 20 };
static const double EVEN_ENOUGH = 1e-3, JITTER = 0.2;
/* Over the lattice's volume. A flat surface gives about 1.35, and disorder up to 1.05. */
static const double SURFACE_VOLUME = 1.15;

/* h^dim*sum_j(W_ij) on an endless lattice. */
static double lattice_density(const SphSolver *solver) {
    const SphModel *model = solver->model;
    const double h = solver->uniform[SPH_H], dx = solver->uniform[SPH_DX];
    const int reach = (int)fmin(model->support * h / dx, model->dim == 3 ? 100 : 1000);
    double sum = 0;
    for (int z = 0; z <= (model->dim > 2 ? reach : 0); z++)
        for (int y = 0; y <= (model->dim > 1 ? reach : 0); y++)
            for (int x = 0; x <= reach; x++) {
                const double distance = dx * sqrt(x * x + y * y + z * z);
                sum += (x ? 2 : 1) * (y ? 2 : 1) * (z ? 2 : 1) * model->kernel(solver->uniform, &distance);
            }
    return pow(h, model->dim) * sum;
}

static double lattice_volume(const SphSolver *solver) {
    return pow(solver->uniform[SPH_H], solver->model->dim) / lattice_density(solver);
}

typedef struct {
    const SphSolver *solver;
    int displacement;      /* its first array */
    bool is_partly_pinned; /* SPH_SHIFT is then 0 for the particles that stay */
} Move;

/* Leaves the new positions in the result arrays. */
static void displace(const void *argument, SphWorker *worker, SphRange slots) {
    const Move *move = argument;
    const SphSolver *solver = move->solver;
    const SphModel *model = solver->model;
    double *const *array = solver->particles.array;
    for (int axis = 0; axis < model->dim; axis++) {
        double *by = array[move->displacement + axis];
        for (int slot = slots.first; move->is_partly_pinned && slot < slots.end; slot++)
            by[slot] *= array[SPH_SHIFT][slot];
        worker->failed |= !model->native->combine(sph_result(solver, axis) + slots.first, 1,
                                                  array[SPH_POSITION + axis] + slots.first, 1,
                                                  by + slots.first, slots.end - slots.first);
    }
    worker->farthest = fmax(worker->farthest,
                            model->native->farthest(sph_vector(solver, model->first_result),
                                                    sph_vector(solver, SPH_ANCHOR), slots.first, slots.end));
}

static SphStatus adopt_positions(SphSolver *solver) {
    double farthest = 0;
    for (int axis = 0; axis < solver->model->dim; axis++)
        sph_adopt(solver, SPH_POSITION + axis, solver->model->first_result + axis);
    SPH_TRY(sph_check_workers(solver, SPH_AFTER_STEP, &farthest));
    return sph_moved(solver, farthest);
}

static SphStatus keep_results(SphSolver *solver, const SphProgram *program, int first) {
    SPH_TRY(sph_run(solver, program, NULL));
    SPH_TRY(sph_carry(solver, first, program->result_count));
    for (int k = 0; k < program->result_count; k++)
        sph_swap_arrays(solver, first + k, solver->model->first_result + k);
    return SPH_OK;
}

/* Nothing beyond a free surface pushes back, so the particles on it stay. */
static SphStatus pin_surface(SphSolver *solver) {
    SPH_TRY(sph_carry(solver, SPH_SHIFT, 1));
    double *const *array = solver->particles.array;
    const double most_volume = SURFACE_VOLUME * lattice_volume(solver);
    for (int slot = 0; slot < sph_fluid_slots(solver); slot++)
        array[SPH_SHIFT][slot] = array[SPH_HELD_VOLUME][slot] < most_volume;
    return SPH_OK;
}

/* One pass gives both the test of the last move and the next push. */
static SphStatus sweep_until_even(SphSolver *solver, const SphProgram *push) {
    const SphModel *model = solver->model;
    const double even = lattice_density(solver);
    const Move move = {solver, model->first_result,
                       sph_is_unconfined(solver, solver->particles.total[SPH_FLUID])};
    if (move.is_partly_pinned) SPH_TRY(pin_surface(solver));
    for (int sweep = 0; sweep < MOST_SWEEPS; sweep++) {
        double densest = 0;
        SPH_TRY(sph_run_then(solver, push, &(SphEpilogue){displace, &move}, &densest));
        if (sweep > 0 && fabs(densest - even) < EVEN_ENOUGH) break;
        SPH_TRY(adopt_positions(solver));
        solver->counters.sweeps++;
    }
    return SPH_OK;
}

static void note_origin(const void *argument, SphWorker *worker, SphRange slots) {
    const SphSolver *solver = argument;
    double *const *array = solver->particles.array;
    (void)worker;
    for (int k = SPH_POSITION; k < SPH_POSITION + solver->model->dim; k++)
        memcpy(array[sph_banked(solver->model, SPH_BANK_BASE, k)] + slots.first, array[k] + slots.first,
               sizeof(double) * (size_t)(slots.end - slots.first));
}

static void note_displacement(const void *argument, SphWorker *worker, SphRange slots) {
    const SphSolver *solver = argument;
    double *const *array = solver->particles.array;
    (void)worker;
    for (int axis = 0; axis < solver->model->dim; axis++)
        solver->model->native->combine(
            array[SPH_SHIFT + axis] + slots.first, 1, array[SPH_POSITION + axis] + slots.first, -1,
            array[sph_banked(solver->model, SPH_BANK_BASE, SPH_POSITION + axis)] + slots.first,
            slots.end - slots.first);
}

static SphStatus find_even_positions(SphSolver *solver, const SphInstruction *instruction) {
    const int dim = solver->model->dim, origin = sph_banked(solver->model, SPH_BANK_BASE, SPH_POSITION);
    SPH_TRY(keep_results(solver, instruction->program[SPH_VOLUME], SPH_HELD_VOLUME));
    SPH_TRY(sph_carry(solver, origin, dim));
    SPH_TRY(sph_sweep_fluid(solver, &(SphEpilogue){note_origin, solver}));
    SPH_TRY(sweep_until_even(solver, instruction->program[SPH_VALUES]));
    SPH_TRY(sph_carry(solver, SPH_SHIFT, dim));
    SPH_TRY(sph_sweep_fluid(solver, &(SphEpilogue){note_displacement, solver}));
    for (int axis = 0; axis < dim; axis++) sph_adopt(solver, SPH_POSITION + axis, origin + axis);
    sph_stop_carrying(solver, origin, dim);
    sph_stop_carrying(solver, SPH_HELD_VOLUME, 1);
    return sph_moved(solver, -1);
}

SphStatus sph_shift(SphSolver *solver, const SphInstruction *instruction) {
    const SphModel *model = solver->model;
    SPH_TRY(instruction->operation == SPH_SHIFT_BY
                ? keep_results(solver, instruction->program[SPH_VALUES], SPH_SHIFT)
                : find_even_positions(solver, instruction));
    SPH_TRY(sph_replace(solver, instruction->program[SPH_FOLLOW], SPH_FIELDS));
    SPH_TRY(sph_need(solver, model->first_result, model->dim));
    SPH_TRY(sph_sweep_fluid(solver, &(SphEpilogue){displace, &(Move){solver, SPH_SHIFT, false}}));
    sph_stop_carrying(solver, SPH_SHIFT, model->dim);
    return adopt_positions(solver);
}

/* From -1 to 1, fixed by the particle and the axis alone. */
static double noise(double id, int axis) {
    const uint64_t bits = sph_mixed((3 * (uint64_t)id + (uint64_t)axis + 1) * 0x9E3779B97F4A7C15U);
    return (double)(bits >> 11) * 0x1p-52 - 1;
}

/* Particles near a free surface stay on the lattice: nothing there would push back. */
static void jitter(SphSolver *solver) {
    const SphModel *model = solver->model;
    double *const *array = solver->particles.array;
    const double full_volume = lattice_volume(solver);
    double id = 0;
    for (int slot = 0; slot < sph_fluid_slots(solver); slot++) {
        if (array[SPH_ID][slot] >= 0) id = array[SPH_ID][slot];
        array[SPH_SHIFT][slot] = array[SPH_HELD_VOLUME][slot] < full_volume * (1 + EVEN_ENOUGH) &&
                                 !sph_set_at(solver, slot)->is_hidden;
        for (int axis = 0; axis < model->dim; axis++)
            array[SPH_POSITION + axis][slot] +=
                array[SPH_SHIFT][slot] * JITTER * solver->uniform[SPH_DX] * noise(id, axis);
    }
}

SphStatus sph_pack(SphSolver *solver) {
    const SphModel *model = solver->model;
    const Move move = {solver, model->first_result, true};
    SPH_TRY(sph_carry(solver, SPH_SHIFT, 1));
    SPH_TRY(keep_results(solver, model->packing.program[SPH_VOLUME], SPH_HELD_VOLUME));
    jitter(solver);
    SPH_TRY(sph_moved(solver, -1));
    for (int sweep = 0; sweep < PACKING_SWEEPS; sweep++) {
        SPH_TRY(keep_results(solver, model->packing.program[SPH_VOLUME], SPH_HELD_VOLUME));
        SPH_TRY(
            sph_run_then(solver, model->packing.program[SPH_VALUES], &(SphEpilogue){displace, &move}, NULL));
        SPH_TRY(adopt_positions(solver));
    }
    sph_release(solver, SPH_SHIFT, SPH_SPLIT_POSITION - SPH_SHIFT);
    return sph_rebuild(solver);
}
