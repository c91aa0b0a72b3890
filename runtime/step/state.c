/* Replacing the particles' state, and making sure that it is sound. */
#include <math.h>
#include <string.h>

#include "step/stepping.h"

int sph_fluid_slots(const SphSolver *solver) {
    return solver->domain->first_cluster[SPH_WALL] * solver->model->native->lanes;
}

void sph_adopt(SphSolver *solver, int array, int from) {
    sph_exchange_fluid(solver, array, from, sph_fluid_slots(solver));
}

/* The slot of the least id whose value is not finite, or -1. */
static int first_unsound(const SphSolver *solver, int first_array, int arrays, int slots, double *value) {
    const double *id = solver->particles.array[SPH_ID];
    int found = -1;
    for (int k = first_array; k < first_array + arrays; k++)
        for (int slot = 0; slot < slots; slot++) {
            const double *values = solver->particles.array[k];
            if (isfinite(values[slot]) || id[slot] < 0 || (found >= 0 && id[found] <= id[slot])) continue;
            found = slot;
            *value = values[slot];
        }
    return found;
}

static SphStatus check_arrays(SphSolver *solver, const char *name, int first, int count, int slots,
                              SphMoment moment) {
    double value = 0;
    const int slot = first_unsound(solver, first, count, slots, &value);
    const double id = slot < 0 ? INFINITY : solver->particles.array[SPH_ID][slot];
    double least = -id;
    solver->comm->max(&least, 1);
    if (isinf(least)) return SPH_OK;
    const char *cure =
        solver->clock.step == 0 && moment == SPH_AFTER_STEP
            ? "check the start values and the parameters"
            : "check its equation for a division by zero or the root of a negative number; if the run has "
              "blown up, try a smaller time step or more damping";
    const SphStatus status =
        id != -least ? SPH_OK
                     : sph_fail(&solver->error, SPH_FAILED, "%s is %s on particle %.0f %s %lld (t = %g); %s",
                                name, isnan(value) ? "NaN" : "infinite", id,
                                moment == SPH_WITHIN_STEP ? "in step"
                                : solver->clock.step      ? "after step"
                                                          : "at step",
                                (long long)solver->clock.step + (moment == SPH_WITHIN_STEP),
                                solver->uniform[SPH_TIME], cure);
    return sph_agree(solver->comm, &solver->error, status);
}

SphStatus sph_check_globals(SphSolver *solver) {
    for (int g = 0; g < solver->model->global_count; g++) {
        const SphParameter *global = &solver->model->globals[g];
        for (int k = 0; k < global->shape.size; k++)
            if (!isfinite(solver->uniform[global->uniform + k]))
                return sph_fail(&solver->error, SPH_FAILED,
                                "%s is not finite by step %lld (t = %g); check its equation for a division "
                                "by zero, or try a smaller time step",
                                global->name, (long long)solver->clock.step, solver->uniform[SPH_TIME]);
    }
    return SPH_OK;
}

SphStatus sph_check_finite(SphSolver *solver, SphMoment moment) {
    const SphModel *model = solver->model;
    for (int k = 0; k < model->field_count; k++)
        SPH_TRY(check_arrays(solver, model->fields[k].name, model->fields[k].array,
                             model->fields[k].shape.size, sph_fluid_slots(solver), moment));
    return check_arrays(solver, "the position r", SPH_POSITION, model->dim, solver->particles.count, moment);
}

SphStatus sph_check_workers(SphSolver *solver, SphMoment moment, double *farthest) {
    double failed = 0;
    *farthest = 0;
    for (int thread = 0; thread < solver->threads; thread++) {
        failed += sph_worker(solver, thread)->failed;
        *farthest = fmax(*farthest, sph_worker(solver, thread)->farthest);
    }
    solver->comm->max(&failed, 1);
    return failed > 0 ? sph_check_finite(solver, moment) : SPH_OK;
}

/* The image nearest the anchor, or a particle that has crossed a seam would seem far from its lists. */
static double seam_jump(const SphSolver *solver, int axis, int slot, double x) {
    const double period = sph_period(solver, axis);
    return solver->model->periodic[axis]
               ? period * round((x - solver->particles.array[SPH_ANCHOR + axis][slot]) / period)
               : 0;
}

static SphStatus move_probes(SphSolver *solver) {
    const SphModel *model = solver->model;
    if (!model->riding.name) return SPH_OK;
    SPH_TRY(sph_run(solver, &model->riding, NULL));
    const int first = solver->domain->first_cluster[SPH_PROBE] * model->native->lanes;
    for (int axis = 0; axis < model->dim; axis++)
        for (int slot = first; slot < solver->particles.count; slot++) {
            const double x = sph_result(solver, axis)[slot];
            solver->particles.array[SPH_POSITION + axis][slot] = x - seam_jump(solver, axis, slot, x);
        }
    return SPH_OK;
}

SphStatus sph_move_walls(SphSolver *solver) {
    const SphModel *model = solver->model;
    if (!model->motion.name) return SPH_OK;
    SPH_TRY(sph_run(solver, &model->motion, NULL));
    double *const *array = solver->particles.array, unsound = 0;
    const int end = solver->domain->first_cluster[SPH_PROBE] * model->native->lanes;
    for (int axis = 0; axis < model->dim; axis++) {
        const double *x = sph_result(solver, axis), *site = sph_result(solver, model->dim + axis);
        for (int slot = sph_fluid_slots(solver); slot < end; slot++) {
            const double jump = seam_jump(solver, axis, slot, x[slot]);
            array[SPH_POSITION + axis][slot] = x[slot] - jump;
            array[SPH_SITE + axis][slot] = site[slot] - jump;
            unsound += !isfinite(x[slot] + site[slot]);
        }
    }
    solver->comm->max(&unsound, 1);
    if (unsound == 0) return move_probes(solver);
    return sph_fail(&solver->error, SPH_FAILED,
                    "a wall's position is not finite at t = %g; check its `moves` formula",
                    solver->uniform[SPH_TIME]);
}

SphStatus sph_set_time(SphSolver *solver, double time) {
    solver->uniform[SPH_TIME] = time;
    SPH_TRY(sph_move_walls(solver));
    return solver->model->motion.name ? sph_moved(solver, -1) : SPH_OK;
}
