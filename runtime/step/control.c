#include "step/control.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/suggest.h"
#include "step/step.h"

SphStatus sph_find_parameter(SphSolver *solver, const char *name, const SphParameter **found) {
    SphSuggestion suggestion = {.typed = name};
    *found = NULL;
    for (int k = 0; k < solver->model->parameter_count; k++) {
        const SphParameter *parameter = &solver->model->parameters[k];
        if (strcmp(parameter->name, name) == 0) *found = parameter;
        sph_suggestion_offer(&suggestion, parameter->name);
    }
    if (*found) return SPH_OK;
    sph_fail(&solver->error, SPH_BAD_USAGE, "there is no parameter '%s'; %s", name,
             sph_suggestion_advice(&suggestion, "parameters"));
    return SPH_BAD_USAGE;
}

static SphStatus check_value(SphSolver *solver, const SphParameter *parameter, const double *values,
                             int count) {
    const int size = parameter->shape.size;
    if (count != size && !(count == 1 && values[0] == 0))
        return sph_fail(&solver->error, SPH_BAD_USAGE, "the parameter '%s' takes %d number%s, not %d",
                        parameter->name, size, size == 1 ? "" : "s", count);
    for (int k = 0; k < count; k++)
        if (!isfinite(values[k]))
            return sph_fail(&solver->error, SPH_BAD_USAGE, "the parameter '%s' must be finite",
                            parameter->name);
    return SPH_OK;
}

static void assign(SphSolver *solver, const SphParameter *parameter, const double *values, int count) {
    for (int k = 0; k < parameter->shape.size; k++) {
        solver->uniform[parameter->uniform + k] = k < count ? values[k] : 0;
        solver->given[parameter->uniform + k] = true;
    }
}

SphStatus sph_assign_parameter(SphSolver *solver, const char *name, const double *values, int count) {
    const SphParameter *first = solver->model->parameters, *last = NULL;
    SPH_TRY(sph_find_parameter(solver, name, &last));
    for (const SphParameter *parameter = first; parameter <= last; parameter++)
        if (strcmp(parameter->name, name) == 0) SPH_TRY(check_value(solver, parameter, values, count));
    for (const SphParameter *parameter = first; parameter <= last; parameter++)
        if (strcmp(parameter->name, name) == 0) assign(solver, parameter, values, count);
    return SPH_OK;
}

const char *sph_wall_treatment(const SphModel *model) {
    return model->wall_treatment ? model->wall_treatment : "";
}

double sph_multiple(double index, double interval) {
    const double product = index * interval;
    char digits[32];
    snprintf(digits, sizeof digits, "%.15g", product);
    const double tidy = strtod(digits, NULL);
    return fabs(tidy - product) <= DBL_EPSILON * product ? tidy : product;
}

/* Fixed steps end on multiples of dt, so that rounding does not build up in the time. */
static double end_of_step(const SphSolver *solver, double time, double dt) {
    if (solver->fixed_dt == 0) return time + dt;
    const double index = round(time / dt);
    return fabs(index * dt - time) <= 4 * DBL_EPSILON * time ? sph_multiple(index + 1, dt) : time + dt;
}

SphStatus sph_plan_step(SphSolver *solver, double until, SphStep *step) {
    SPH_TRY(sph_next_dt(solver, &step->dt));
    const double time = solver->uniform[SPH_TIME];
    step->end = end_of_step(solver, time, step->dt);
    /* A step that misses the end only by the rounding of earlier steps lands on it as it is. */
    const double rounding = fmin((double)(solver->clock.step + 4) * DBL_EPSILON * until, 1e-3 * step->dt);
    if (step->end > until + rounding) step->dt = until - time;
    if (step->end >= until - rounding) step->end = until;
    if (isinf(step->end))
        return sph_fail(&solver->error, SPH_FAILED, "the scheme's time step is infinite; give a fixed one");
    if (step->end > time) return SPH_OK;
    return sph_fail(&solver->error, SPH_FAILED,
                    "the time step has shrunk to %g at t = %g, step %lld, and no longer advances the time; "
                    "the run is probably unstable",
                    step->dt, time, (long long)solver->clock.step);
}

SphLayout sph_layout(const SphSolver *solver) {
    SphLayout layout = {.dx = solver->uniform[SPH_DX], .h = solver->uniform[SPH_H]};
    for (int axis = 0; axis < solver->model->dim; axis++) {
        layout.low[axis] = solver->uniform[SPH_LOW + axis];
        layout.high[axis] = solver->uniform[SPH_HIGH + axis];
    }
    return layout;
}

/* Another compiler or C library may round a formula differently. */
static bool differs(double a, double b, double dx) {
    return !(fabs(a - b) <= 1e-9 * dx);
}

const char *sph_layout_conflict(const SphSolver *solver, const SphLayout *earlier) {
    const SphLayout now = sph_layout(solver);
    if (differs(now.dx, earlier->dx, now.dx)) return "the spacing dx";
    for (int axis = 0; axis < solver->model->dim; axis++)
        if (differs(now.low[axis], earlier->low[axis], now.dx) ||
            differs(now.high[axis], earlier->high[axis], now.dx))
            return "the box";
    const bool wider = now.h > earlier->h && differs(now.h, earlier->h, now.dx);
    return wider && solver->model->wall_count > 0 && !solver->model->lengths.name
               ? "the thickness of the walls, which follows h"
               : NULL;
}
