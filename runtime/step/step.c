/* One time step: its size, and what follows it. */
#include <math.h>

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

SphStatus sph_take_step(SphSolver *solver, double dt, double end_time) {
    SPH_TRY(sph_watch_start(solver));
    SPH_TRY(sph_execute_step(solver, dt, end_time, false));
    SPH_TRY(sph_watch(solver));
    return solver->companion ? solver->companion->after_step(solver->companion) : SPH_OK;
}
