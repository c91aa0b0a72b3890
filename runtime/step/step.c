/* One time step: its size, the integration, and what is due after it. */
#include <math.h>
#include <string.h>

#include "step/step.h"
#include "step/stepping.h"

/* A step this much shorter than an earlier one means that the run has blown up and would never end. */
static const double COLLAPSE = 1e-7;

SphStatus sph_next_dt(SphSolver *solver, double *dt) {
    const double time = solver->uniform[SPH_TIME], until = solver->uniform[SPH_UNTIL];
    const long long step = solver->clock.step + 1;
    *dt = solver->fixed_dt;
    if (*dt > 0) return SPH_OK;
    if (!solver->model->timestep.name)
        return sph_fail(&solver->error, SPH_BAD_INPUT, "the scheme has no `timestep`; add one, or give --dt");
    SPH_TRY(sph_run(solver, &solver->model->timestep, dt));
    if (!(*dt > 0) || (isinf(*dt) && isinf(until)))
        return sph_fail(
            &solver->error, SPH_FAILED,
            "the time step is %g at step %lld (t = %g); check the scheme's `timestep`, or give --dt", *dt,
            step, time);
    double *longest = &solver->executor->longest_dt;
    if (*dt < until) *longest = fmax(*longest, *dt);
    if (*dt >= COLLAPSE * *longest && time + *dt > time) return SPH_OK;
    return sph_fail(&solver->error, SPH_FAILED,
                    "the time step has collapsed from %g to %g at step %lld (t = %g): the run has blown up; "
                    "try more damping or a smaller step",
                    *longest, *dt, step, time);
}

bool sph_is_due(const SphSolver *solver, const SphAction *action) {
    return solver->clock.step % (int64_t)solver->uniform[action->every] == 0;
}

static bool is_due_update(const SphSolver *solver, const SphAction *action) {
    return action->kind == SPH_UPDATE && sph_is_due(solver, action);
}

/* Every new value is set aside before any is adopted, so that all read the old ones. */
static SphStatus run_updates(SphSolver *solver) {
    const SphModel *model = solver->model;
    bool any = false;
    for (int adopting = 0; adopting < 2; adopting++)
        for (int k = 0; k < model->action_count; k++) {
            if (!is_due_update(solver, &model->actions[k])) continue;
            const SphField *field = &model->fields[model->actions[k].field];
            if (!adopting) SPH_TRY(sph_run(solver, &model->actions[k].value, NULL));
            for (int c = 0; c < field->shape.size; c++) {
                const int aside = sph_banked(model, SPH_BANK_BASE, field->array + c);
                if (adopting)
                    sph_adopt(solver, field->array + c, aside);
                else
                    sph_swap_arrays(solver, aside, model->first_result + c);
            }
            any = true;
        }
    return any ? sph_check_finite(solver, SPH_AFTER_STEP) : SPH_OK;
}

static void go_to_sites(const void *argument, SphWorker *worker, SphRange slots) {
    const SphSolver *solver = argument;
    (void)worker;
    for (int axis = 0; axis < solver->model->dim; axis++)
        memcpy(solver->particles.array[SPH_POSITION + axis] + slots.first,
               solver->particles.array[SPH_SITE + axis] + slots.first,
               sizeof(double) * (size_t)(slots.end - slots.first));
}

static SphStatus remesh(SphSolver *solver, const SphAction *action) {
    SPH_TRY(sph_need_lattice_sites(solver));
    SPH_TRY(sph_replace(solver, &action->value, SPH_FIELDS));
    SPH_TRY(sph_sweep_fluid(solver, &(SphEpilogue){go_to_sites, solver}));
    return sph_moved(solver, -1);
}

SphStatus sph_take_step(SphSolver *solver, double dt, double end_time) {
    const SphModel *model = solver->model;
    SPH_TRY(sph_integrate(solver, dt, end_time));
    solver->clock.step++;
    SPH_TRY(run_updates(solver));
    for (int k = 0; k < model->action_count; k++) {
        const SphAction *action = &model->actions[k];
        if (action->kind != SPH_UPDATE && sph_is_due(solver, action))
            SPH_TRY(action->kind == SPH_REMESH ? remesh(solver, action) : sph_shift(solver, action));
    }
    solver->uniform[SPH_STEP] = (double)solver->clock.step;
    return solver->companion ? solver->companion->after_step(solver->companion) : SPH_OK;
}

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

SphStatus sph_look_ahead(SphSolver *solver, double time, SphStatus (*visit)(void *context), void *context) {
    const SphClock clock = solver->clock;
    const double now = solver->uniform[SPH_TIME], dt = solver->uniform[SPH_DT];
    const int64_t rebuilds = solver->counters.rebuilds;
    SPH_TRY(save_state(solver));
    SPH_TRY(sph_integrate(solver, time - now, time));
    const SphStatus status = visit(context);
    restore_state(solver);
    solver->clock = clock;
    solver->uniform[SPH_TIME] = now;
    solver->uniform[SPH_DT] = dt;
    if (status != SPH_OK) return status;
    if (solver->counters.rebuilds != rebuilds) return sph_rebuild_as_saved(solver);
    return sph_moved(solver, -1);
}
