/* Steps that are undone. */
#include <stdlib.h>
#include <string.h>

#include "step/step.h"
#include "step/stepping.h"

static SphStatus save_state(SphSolver *solver) {
    const SphModel *model = solver->model;
    for (int k = SPH_POSITION; k < SPH_FIELDS + model->component_count; k++) {
        if (!sph_is_state(model, k)) continue;
        SPH_TRY(sph_carry(solver, sph_banked(model, SPH_BANK_SAVED, k), 1));
        memcpy(solver->particles.array[sph_banked(model, SPH_BANK_SAVED, k)], solver->particles.array[k],
               sizeof(double) * (size_t)solver->particles.count);
    }
    return SPH_OK;
}

static void restore_state(SphSolver *solver) {
    const SphModel *model = solver->model;
    const int count = SPH_FIELDS + model->component_count;
    for (int k = SPH_POSITION; k < count; k++)
        if (sph_is_state(model, k)) sph_swap_arrays(solver, k, sph_banked(model, SPH_BANK_SAVED, k));
    sph_release(solver, sph_banked(model, SPH_BANK_SAVED, 0), count);
}

static SphStatus go_ahead(SphSolver *solver, const SphTrial *trial) {
    const double start = solver->uniform[SPH_TIME], dt = (trial->time - start) / trial->steps;
    for (int k = 1; k <= trial->steps; k++)
        SPH_TRY(sph_execute_step(solver, dt, k == trial->steps ? trial->time : start + k * dt, true));
    solver->clock.step -= trial->steps; /* a frame within a step is of the steps that are over */
    return trial->visit(trial->context);
}

/* A step that failed has left its stages behind. */
static void drop_stages(SphSolver *solver) {
    const int first = sph_banked(solver->model, SPH_BANK_BASE, 0);
    sph_stop_carrying(solver, first, sph_banked(solver->model, SPH_BANK_SAVED, 0) - first);
}

static SphStatus try_from(SphSolver *solver, SphTrial *trial, double *uniform) {
    const size_t bytes = sizeof *uniform * (size_t)solver->model->uniform_count;
    const SphClock clock = solver->clock;
    const int64_t rebuilds = solver->counters.rebuilds;
    memcpy(uniform, solver->uniform, bytes);
    SPH_TRY(save_state(solver));
    trial->outcome = go_ahead(solver, trial);
    drop_stages(solver);
    restore_state(solver);
    solver->clock = clock;
    memcpy(solver->uniform, uniform, bytes);
    if (solver->counters.rebuilds != rebuilds || trial->outcome != SPH_OK)
        return sph_rebuild_as_saved(solver);
    return sph_moved(solver, -1);
}

SphStatus sph_try_out(SphSolver *solver, SphTrial *trial) {
    double *uniform = malloc(sizeof *uniform * (size_t)solver->model->uniform_count);
    const SphStatus status = uniform ? try_from(solver, trial, uniform) : sph_out_of_memory(solver);
    free(uniform);
    return status;
}

SphStatus sph_look_ahead(SphSolver *solver, double time, SphStatus (*visit)(void *context), void *context) {
    SphTrial trial = {time, 1, visit, context, SPH_OK};
    SPH_TRY(sph_try_out(solver, &trial));
    return trial.outcome;
}
