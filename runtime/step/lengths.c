/* Keeps the lists wide enough for smoothing lengths that change. */
#include <math.h>

#include "step/stepping.h"

/* Ghosts are chosen for a length this much above the largest, and again once that has shrunk this far. */
static const double HEADROOM = 1.1, SHRUNK = 0.7;

static SphStatus refuse_length(SphSolver *solver, const double *h) {
    double culprit = -1;
    for (int slot = 0; slot < sph_fluid_slots(solver); slot++)
        if (!(h[slot] > 0 && isfinite(h[slot])))
            culprit = fmax(culprit, solver->particles.array[SPH_ID][slot]);
    solver->comm->max(&culprit, 1);
    return sph_fail(&solver->error, SPH_FAILED,
                    "h is not a positive number on particle %.0f by step %lld (t = %g); give it a start "
                    "value, as in `initial h = 1.2*dx`, or check its equation",
                    culprit, (long long)solver->clock.step, solver->uniform[SPH_TIME]);
}

static SphStatus check_periods(SphSolver *solver, double largest) {
    enum { MOST_PERIODS = 4 };
    for (int axis = 0; axis < solver->model->dim; axis++)
        if (solver->model->periodic[axis] &&
            solver->model->support * largest > MOST_PERIODS * sph_period(solver, axis))
            return sph_fail(&solver->error, SPH_FAILED,
                            "h has grown to %g by step %lld (t = %g), so a support spans over %d periods "
                            "along %c; check its equation, or widen the box",
                            largest, (long long)solver->clock.step, solver->uniform[SPH_TIME], MOST_PERIODS,
                            "xyz"[axis]);
    return SPH_OK;
}

SphStatus sph_follow_lengths(SphSolver *solver) {
    const SphModel *model = solver->model;
    if (!model->lengths.name) return SPH_OK;
    SPH_TRY(sph_run(solver, &model->lengths, NULL));
    const double *h = sph_result(solver, 0);
    const int slots = sph_fluid_slots(solver);
    double found[2] = {slots ? model->native->extreme(h, slots, true) : 0, 0};
    found[1] = slots && !(model->native->extreme(h, slots, false) > 0 && isfinite(found[0]));
    if (found[1] != 0) found[0] = 0;
    solver->comm->max(found, 2);
    if (found[1] != 0) return refuse_length(solver, h);
    const double largest = found[0], listed = solver->uniform[SPH_H];
    const bool is_new = largest > listed || largest <= SHRUNK * listed;
    if (is_new) SPH_TRY(check_periods(solver, largest));
    if (is_new) solver->uniform[SPH_H] = HEADROOM * largest;
    sph_adopt(solver, SPH_LENGTH, model->first_result);
    return sph_lengths_changed(solver, is_new);
}
