/* Particles come and go at open boundaries.
 *
 * Each source adds up how far the buffer has moved past it, and makes a particle for each spacing, so the
 * inflow is right whatever became of the earlier ones. Particles change sets only now and then, since the
 * lists must be rebuilt when they do; one that is a little past the face meanwhile has sound values either
 * way. */
#include <math.h>
#include <stdlib.h>

#include "step/stepping.h"

/* What a source notes of the level, in an array that it has if there is a height. */
enum { ROW = SPH_TRAVEL + 1 };
enum { ROW_DRY, ROW_FULL, ROW_TO_FILL };

static SphRange probe_slots(const SphSolver *solver) {
    return (SphRange){solver->domain->first_cluster[SPH_PROBE] * solver->model->native->lanes,
                      solver->particles.count};
}

static bool is_source(const SphSolver *solver, int slot) {
    return solver->particles.array[SPH_ID][slot] >= 0 && sph_set_at(solver, slot)->is_hidden;
}

/* Gives whether the level has just passed the source. At the start the buffers are full. */
static bool follow_level(const SphStepping *stepping, int slot) {
    if (stepping->solver->model->dim == 1) return false;
    double *row = &stepping->solver->particles.array[ROW][slot];
    const bool is_submerged = sph_result(stepping->solver, 1)[slot] != 0;
    if (is_submerged == (*row != ROW_DRY)) return false;
    *row = stepping->number > 0 ? ROW_TO_FILL : ROW_FULL;
    if (!is_submerged) *row = ROW_DRY;
    return true;
}

/* Sets `is_due` if a source has a particle to make. One that the buffer leaves outward starts over at each
 * spacing. */
static SphStatus follow_inflow(const SphStepping *stepping, const SphInstruction *instruction,
                               double *is_due) {
    SphSolver *solver = stepping->solver;
    SPH_TRY(sph_run(solver, instruction->program[SPH_INFLOW], NULL));
    const double dx = solver->uniform[SPH_DX], *speed = sph_result(solver, 0);
    double *travel = solver->particles.array[SPH_TRAVEL], news[2] = {*is_due, 0};
    for (int slot = probe_slots(solver).first; slot < probe_slots(solver).end; slot++) {
        if (!is_source(solver, slot)) continue;
        const double step = stepping->number > 0 ? stepping->dt * speed[slot] : 0;
        travel[slot] += step;
        if (travel[slot] < -dx / 2) travel[slot] += dx;
        if (follow_level(stepping, slot) || travel[slot] > 1.5 * dx) news[0] = 1;
        if (!(fabs(step) < 2 * dx)) news[1] = 1;
    }
    solver->comm->max(news, 2);
    *is_due = news[0];
    if (news[1] == 0) return SPH_OK;
    return sph_fail(&solver->error, SPH_FAILED,
                    "the flow at an open boundary is not finite, or moves over two spacings, in step %lld (t "
                    "= %g); check its formula, or take a smaller time step",
                    (long long)stepping->number, solver->uniform[SPH_TIME]);
}

/* Rows of a newcomer's state: id, group, position and site along each axis, fields. */
typedef struct {
    SphBuffer rows;
    int count, width, fields;
} Newcomers;

static int buffer_of(const SphModel *model, double sources) {
    int k = 0;
    while (model->openings[k].sources != (int)sources) k++;
    return model->openings[k].buffer;
}

static double depth_of(const SphSolver *solver, int source) {
    double squared = 0;
    for (int axis = 0; axis < solver->model->dim; axis++)
        squared += pow(solver->particles.array[SPH_INWARD + axis][source], 2);
    return sqrt(squared);
}

/* It starts `ahead` of its source. */
static bool make_newcomer(const SphSolver *solver, int source, double ahead, Newcomers *newcomers) {
    double *const *array = solver->particles.array;
    const size_t row_bytes = sizeof(double) * (size_t)newcomers->width,
                 used = row_bytes * (size_t)newcomers->count;
    double *row = sph_buffer_fit(&newcomers->rows, used + row_bytes, used);
    if (!row) return false;
    row += (size_t)newcomers->count++ * (size_t)newcomers->width;
    *row++ = array[SPH_NEXT_ID][source];
    *row++ = buffer_of(solver->model, array[SPH_GROUP][source]);
    const double part = ahead / depth_of(solver, source);
    for (int axis = 0; axis < solver->model->dim; axis++) {
        *row++ = array[SPH_POSITION + axis][source] + part * array[SPH_INWARD + axis][source];
        *row++ = array[SPH_POSITION + axis][source] + (2 - part) * array[SPH_INWARD + axis][source];
    }
    for (int k = 0; k < newcomers->fields; k++) *row++ = sph_result(solver, 1 + k)[source];
    /* The sources' own ids are consecutive, and above those of all the first fluid. */
    array[SPH_NEXT_ID][source] += (double)solver->particles.hidden[SPH_PROBE];
    return true;
}

static bool fill_row(const SphSolver *solver, int source, Newcomers *newcomers) {
    const double dx = solver->uniform[SPH_DX];
    solver->particles.array[ROW][source] = ROW_FULL;
    solver->particles.array[SPH_TRAVEL][source] = 0;
    for (int k = 0; k * dx < depth_of(solver, source); k++)
        if (!make_newcomer(solver, source, k * dx, newcomers)) return false;
    return true;
}

static bool feed(const SphSolver *solver, int source, Newcomers *newcomers) {
    double *travel = &solver->particles.array[SPH_TRAVEL][source];
    if (solver->model->dim > 1 && solver->particles.array[ROW][source] == ROW_TO_FILL)
        return fill_row(solver, source, newcomers);
    while (*travel >= solver->uniform[SPH_DX]) {
        *travel -= solver->uniform[SPH_DX];
        if (sph_result(solver, 0)[source] != 0 && !make_newcomer(solver, source, *travel, newcomers))
            return false;
    }
    return true;
}

static SphStatus make_newcomers(SphSolver *solver, const SphProgram *program, Newcomers *newcomers) {
    SPH_TRY(sph_run(solver, program, NULL));
    for (int slot = probe_slots(solver).first; slot < probe_slots(solver).end; slot++)
        if (is_source(solver, slot) && !feed(solver, slot, newcomers)) return sph_out_of_memory(solver);
    return SPH_OK;
}

static SphStatus add_newcomers(SphSolver *solver, const Newcomers *newcomers) {
    int slot = 0;
    SPH_TRY(sph_add_particles(solver, newcomers->count, &slot));
    double *const *array = solver->particles.array;
    const double *row = newcomers->rows.data;
    for (int k = 0; k < newcomers->count; k++, slot++) {
        array[SPH_ID][slot] = *row++;
        array[SPH_GROUP][slot] = *row++;
        for (int axis = 0; axis < solver->model->dim; axis++) {
            array[SPH_POSITION + axis][slot] = *row++;
            array[SPH_SITE + axis][slot] = *row++;
        }
        for (int c = 0; c < newcomers->fields; c++) array[SPH_FIELDS + c][slot] = *row++;
    }
    return SPH_OK;
}

static SphStatus assign_zones(SphSolver *solver, const SphProgram *program) {
    SPH_TRY(sph_run(solver, program, NULL));
    double *const *array = solver->particles.array;
    for (int slot = 0; slot < sph_fluid_slots(solver); slot++) {
        const double group = sph_result(solver, 0)[slot];
        if (group < 0) array[SPH_ID][slot] = -1;
        if (group >= 0) array[SPH_GROUP][slot] = group;
        for (int axis = 0; axis < solver->model->dim; axis++)
            array[SPH_SITE + axis][slot] = sph_result(solver, 1 + axis)[slot];
    }
    return SPH_OK;
}

static SphStatus let_through(SphSolver *solver, const SphInstruction *instruction, Newcomers *newcomers) {
    if (solver->clock.step > 0)
        SPH_TRY(make_newcomers(solver, instruction->program[SPH_NEWCOMERS], newcomers));
    SPH_TRY(assign_zones(solver, instruction->program[SPH_ZONES]));
    SPH_TRY(add_newcomers(solver, newcomers));
    SPH_TRY(sph_recount(solver));
    if (solver->particles.total[SPH_FLUID] + solver->particles.hidden[SPH_FLUID] > 0) return SPH_OK;
    return sph_fail(&solver->error, SPH_FAILED,
                    "all the fluid has left by step %lld (t = %g); end the run sooner, or add an inlet",
                    (long long)solver->clock.step, solver->uniform[SPH_TIME]);
}

SphStatus sph_exchange(SphStepping *stepping, const SphInstruction *instruction) {
    SphSolver *solver = stepping->solver;
    double is_due = 1;
    if (stepping->number > 0) SPH_TRY(sph_run(solver, instruction->program[SPH_VALUES], &is_due));
    SPH_TRY(follow_inflow(stepping, instruction, &is_due));
    if (is_due == 0) return SPH_OK;
    const int fields = instruction->program[SPH_NEWCOMERS]->result_count - 1;
    Newcomers newcomers = {.width = 2 + 2 * solver->model->dim + fields, .fields = fields};
    const SphStatus status = let_through(solver, instruction, &newcomers);
    sph_buffer_free(&newcomers.rows);
    return status == SPH_OK ? sph_follow_up(stepping, instruction) : status;
}
