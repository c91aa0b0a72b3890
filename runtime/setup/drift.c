/* A free surface must move with the fluid. A scheme's formulas do not show whether it does, so they are
 * tried: the fluid is given a brisk velocity, each instruction that moves particles is evaluated, and what it
 * adds to that velocity on the surface is measured. Nothing of the trial is kept. */
#include <string.h>

#include "setup/parts.h"
#include "step/stepping.h"

/* The trial's speed in h for each step, which is about a tenth of the speed of sound. */
static const double TRIAL_SPEED = 0.03;
/* The push of shifting, in units of h: about 0.25 on a flat surface, and 0 within a lattice. */
static const double SURFACE_PUSH = 0.15;
/* Shares of the trial's speed, as means over the surface. */
static const double MOST_OUTWARD = 0.05, MOST_LAG = 0.2;
/* Sums are kept as integers, so the ranks' order does not matter. */
static const double QUANTUM = 1e-6, MOST_SHARE = 1e3;

enum { ON_SURFACE, OUTWARD, LAG, UNSOUND, SUMS };

typedef struct {
    SphSolver *solver;
    const SphField *velocity;
    double speed, dt;
    bool has_warned;
} Trial;

/* Gives the velocity a little shear, as some shifts follow the strain. */
static void swap_velocity(const Trial *trial, bool fills) {
    SphSolver *solver = trial->solver;
    const double wave_number = 0.1 / solver->uniform[SPH_DX];
    for (int axis = 0; axis < solver->model->dim; axis++) {
        const int array = trial->velocity->array + axis;
        sph_swap_arrays(solver, array, sph_banked(solver->model, SPH_BANK_SAVED, array));
        for (int slot = 0; fills && slot < solver->particles.count; slot++) {
            const double phase =
                wave_number * sph_dot(sph_load_vector(solver, SPH_POSITION, slot), (SphVector){{1, 1, 1}});
            solver->particles.array[array][slot] = axis == 0 ? trial->speed * (1 + 0.2 * sin(phase)) : 0;
        }
    }
}

/* Leaves an outward vector in SPH_SHIFT. */
static SphStatus find_normals(SphSolver *solver) {
    const SphModel *model = solver->model;
    SPH_TRY(sph_need(solver, SPH_SHIFT, model->dim));
    SPH_TRY(sph_need(solver, SPH_HELD_VOLUME, 1));
    const double volume = pow(solver->uniform[SPH_DX], model->dim);
    for (int slot = 0; slot < solver->particles.count; slot++)
        solver->particles.array[SPH_HELD_VOLUME][slot] = volume;
    SPH_TRY(sph_run(solver, model->packing.program[SPH_VALUES], NULL));
    sph_drop_wall_lists(solver);
    for (int axis = 0; axis < model->dim; axis++)
        sph_swap_arrays(solver, SPH_SHIFT + axis, model->first_result + axis);
    return SPH_OK;
}

/* The first of the results that move the particles, or -1. */
static int moving_result(const SphInstruction *instruction) {
    if (instruction->operation == SPH_SHIFT_BY) return 0;
    if (instruction->operation != SPH_ADVANCE && instruction->operation != SPH_ASSIGN) return -1;
    for (int k = 0; k < instruction->arrays.count; k++)
        if (instruction->arrays.at[k] == SPH_POSITION) return k;
    return -1;
}

static SphVector drift_of(const Trial *trial, const SphInstruction *instruction, int slot) {
    const SphSolver *solver = trial->solver;
    const SphVector result =
        sph_load_vector(solver, solver->model->first_result + moving_result(instruction), slot);
    const SphVector velocity = sph_load_vector(solver, trial->velocity->array, slot);
    if (instruction->operation == SPH_ADVANCE) return sph_minus(result, velocity);
    if (instruction->operation == SPH_SHIFT_BY)
        return sph_scaled(1 / (trial->dt * (instruction->every ? solver->uniform[instruction->every] : 1)),
                          result);
    /* An assignment may be any part of the step, so all that is along the velocity is taken as meant. */
    SphVector across =
        sph_scaled(1 / trial->dt, sph_minus(result, sph_load_vector(solver, SPH_POSITION, slot)));
    across.at[0] = 0;
    return across;
}

static void sum_drift(const Trial *trial, const SphInstruction *instruction, int64_t *sums) {
    const SphSolver *solver = trial->solver;
    for (int slot = 0; slot < sph_fluid_slots(solver); slot++) {
        const SphVector push = sph_load_vector(solver, SPH_SHIFT, slot);
        if (solver->particles.array[SPH_ID][slot] < 0 ||
            !(sph_length(push) > SURFACE_PUSH * solver->uniform[SPH_H]))
            continue;
        SphVector drift = sph_scaled(1 / trial->speed, drift_of(trial, instruction, slot));
        sums[ON_SURFACE]++;
        if (!isfinite(sph_length(drift))) {
            sums[UNSOUND]++;
            continue;
        }
        if (sph_length(drift) > MOST_SHARE) drift = sph_scaled(MOST_SHARE, sph_unit(drift));
        sums[OUTWARD] += llround(sph_dot(drift, sph_unit(push)) / QUANTUM);
        sums[LAG] -= llround(drift.at[0] / QUANTUM);
    }
    solver->comm->sum(sums, SUMS);
}

static SphStatus try_instruction(Trial *trial, const SphInstruction *instruction) {
    SphSolver *solver = trial->solver;
    int64_t sums[SUMS] = {0};
    SPH_TRY(sph_run(solver, instruction->program[SPH_VALUES], NULL));
    sum_drift(trial, instruction, sums);
    if (sums[ON_SURFACE] == 0 || sums[UNSOUND] > 0) return SPH_OK;
    const double outward = QUANTUM * (double)sums[OUTWARD] / (double)sums[ON_SURFACE];
    const double lag = QUANTUM * (double)sums[LAG] / (double)sums[ON_SURFACE];
    const char *mover = instruction->operation == SPH_SHIFT_BY ? "`shift by`" : "dr/dt";
    if (instruction->operation == SPH_ASSIGN) mover = "assignment to r";
    trial->has_warned = fabs(outward) > MOST_OUTWARD || fabs(lag) > MOST_LAG;
    if (fabs(outward) > MOST_OUTWARD)
        sph_warn(solver,
                 "the fluid has a free surface, and the %s of '%s' moves the particles on it %s through the "
                 "fluid, "
                 "at %.0f%% of a trial flow's speed, so the surface will be wrong; %s",
                 mover, solver->model->scheme_name, outward > 0 ? "outward" : "inward", 100 * fabs(outward),
                 SPH_SURFACE_CURE);
    else if (trial->has_warned)
        sph_warn(solver,
                 "the fluid has a free surface, and the %s of '%s' does not carry it along with %s, so it "
                 "will be wrong; %s",
                 mover, solver->model->scheme_name, trial->velocity->name, SPH_SURFACE_CURE);
    return SPH_OK;
}

static SphStatus try_sequence(Trial *trial, SphSequence sequence) {
    for (int k = 0; k < sequence.count && !trial->has_warned; k++) {
        if (moving_result(&sequence.at[k]) >= 0) SPH_TRY(try_instruction(trial, &sequence.at[k]));
        SPH_TRY(try_sequence(trial, sequence.at[k].body));
    }
    return SPH_OK;
}

/* A step's temporaries have no values here. They are NaN, so what reads them gets no verdict. */
static SphStatus try_step(Trial *trial) {
    SphSolver *solver = trial->solver;
    const SphModel *model = solver->model;
    const int spare = sph_banked(model, SPH_BANK_SAVED, trial->velocity->array),
              temporaries = model->first_fixed - model->first_start;
    /* The stages' arrays are idle until the first step, which takes them again. */
    sph_release(solver, sph_banked(model, SPH_BANK_BASE, 0), SPH_FIELDS + model->component_count);
    SPH_TRY(find_normals(solver));
    SPH_TRY(sph_need(solver, spare, model->dim));
    SPH_TRY(sph_need(solver, model->first_start, temporaries));
    for (int k = model->first_start; k < model->first_fixed; k++)
        for (int slot = 0; slot < solver->particles.count; slot++) solver->particles.array[k][slot] = NAN;
    solver->uniform[SPH_DT] = trial->dt;
    swap_velocity(trial, true);
    const SphStatus status = try_sequence(trial, model->step);
    swap_velocity(trial, false);
    sph_release(solver, spare, model->dim);
    sph_release(solver, model->first_start, temporaries);
    sph_release(solver, SPH_SHIFT, SPH_SPLIT_POSITION - SPH_SHIFT);
    return status;
}

SphStatus sph_check_drift(SphSolver *solver, const SphPlaced *placed) {
    const SphModel *model = solver->model;
    Trial trial = {solver, sph_velocity_of(model), .dt = solver->uniform[SPH_DT]};
    if (!trial.velocity || !model->moves || !sph_has_free_surface(solver, placed)) return SPH_OK;
    if (!(trial.dt > 0)) trial.dt = TRIAL_SPEED * solver->uniform[SPH_H];
    trial.speed = TRIAL_SPEED * solver->uniform[SPH_H] / trial.dt;
    const size_t bytes = (size_t)model->uniform_count * sizeof(double);
    double *uniform = malloc(bytes);
    if (!uniform) return sph_out_of_memory(solver);
    memcpy(uniform, solver->uniform, bytes);
    const SphCounters counters = solver->counters;
    const SphProfile profile = solver->profile;
    const SphStatus status = try_step(&trial);
    memcpy(solver->uniform, uniform, bytes);
    solver->counters = counters;
    solver->profile = profile;
    free(uniform);
    return status;
}
