/* Finds a blow-up before it is large, and whether or not it stays finite.
 *
 * It knows no physics, so growth alone proves nothing: a flow may start from rest, or be unstable in truth.
 * But true growth is the same with a shorter step. So when a field's spread keeps doubling, the next few
 * steps are tried out both ways, and the run stops if they disagree. The watch changes no result. */
#include <math.h>
#include <stdlib.h>

#include "step/stepping.h"

enum { LOOK_EVERY = 4, SUSTAINED = 5, LEAST_TRIAL = 12, MOST_TRIAL = 200, MOST_SUBSTEPS = 32 };
static const double DISAGREEMENT = 4, LEAST_GROWTH = 8, RUNAWAY = 20;

typedef struct {
    double record;          /* the spread when it last doubled */
    int64_t step, interval; /* of that, and the steps since the doubling before */
    int streak;             /* of doublings that came no more slowly than the last */
    double first_dt;        /* of the streak */
} Growth;

struct SphWatch {
    double asked; /* by the scheme, when last looked at */
    Growth of[];  /* by field */
};

typedef struct {
    SphSolver *solver;
    const SphField *field;
    double spread;
} Reading;

static SphStatus read_spread(void *context) {
    Reading *reading = context;
    const SphSolver *solver = reading->solver;
    const int slots = sph_fluid_slots(solver);
    reading->spread = 0;
    for (int c = 0; c < reading->field->shape.size; c++) {
        const double *values = solver->particles.array[reading->field->array + c];
        double ends[2] = {-INFINITY, -INFINITY};
        if (slots) ends[0] = solver->model->native->extreme(values, slots, true);
        if (slots) ends[1] = -solver->model->native->extreme(values, slots, false);
        solver->comm->max(ends, 2);
        reading->spread = fmax(reading->spread, ends[0] + ends[1]);
    }
    return SPH_OK;
}

/* Infinite if the steps fail. */
static SphStatus spread_after(Reading reading, double time, int steps, double *spread) {
    SphTrial trial = {time, steps, read_spread, &reading, SPH_OK};
    SPH_TRY(sph_try_out(reading.solver, &trial));
    *spread = trial.outcome == SPH_OK ? reading.spread : INFINITY;
    return SPH_OK;
}

static bool oversteps(const SphSolver *solver) {
    return solver->fixed_dt > solver->watch->asked;
}

static SphStatus report_unstable(const Reading *reading) {
    SphSolver *solver = reading->solver;
    const long long step = solver->clock.step;
    const double time = solver->uniform[SPH_TIME], dt = solver->uniform[SPH_DT];
    if (oversteps(solver))
        return sph_fail(
            &solver->error, SPH_FAILED,
            "the run has begun to blow up by step %lld (t = %g): %s grows with a time step of %g, and not "
            "with a shorter one. The scheme asks for a step of %.3g; leave out --dt, or give at most that",
            step, time, reading->field->name, dt, solver->watch->asked);
    return sph_fail(&solver->error, SPH_FAILED,
                    "the run has begun to blow up by step %lld (t = %g): how fast %s grows depends on the "
                    "time step, %g, so that is too long; %s",
                    step, time, reading->field->name, dt,
                    solver->fixed_dt > 0
                        ? "give a smaller --dt"
                        : "shorten the scheme's `timestep`, or add the limit that a stiff term needs");
}

static SphStatus try_shorter_steps(Reading now, const Growth *growth) {
    SphSolver *solver = now.solver;
    const double time = solver->uniform[SPH_TIME], dt = solver->uniform[SPH_DT];
    const int steps = (int)sph_clamped(4 * (double)growth->interval, LEAST_TRIAL, MOST_TRIAL);
    const int substeps =
        (int)sph_clamped(oversteps(solver) ? ceil(dt / solver->watch->asked) : 2, 2, MOST_SUBSTEPS);
    double coarse = 0, fine = 0;
    SPH_TRY(spread_after(now, time + steps * dt, steps, &coarse));
    if (coarse < LEAST_GROWTH * now.spread) return SPH_OK;
    SPH_TRY(spread_after(now, time + steps * dt, steps * substeps, &fine));
    const bool agree = coarse <= DISAGREEMENT * fine && fine <= DISAGREEMENT * coarse;
    /* If both fail, a formula may have its end there, which the run need not reach. */
    return agree && !(isinf(fine) && oversteps(solver) && growth->streak >= SUSTAINED)
               ? SPH_OK
               : report_unstable(&now);
}

static void note_doubling(Growth *growth, const SphSolver *solver, double spread) {
    const int64_t interval = solver->clock.step - growth->step;
    const bool keeps_pace = growth->record > 0 && (double)interval <= 1.3 * (double)growth->interval + 1;
    const int streak = keeps_pace ? growth->streak + 1 : 0;
    *growth = (Growth){spread, solver->clock.step, interval, streak,
                       streak ? growth->first_dt : solver->uniform[SPH_DT]};
}

static SphStatus watch_field(SphSolver *solver, int field) {
    Growth *growth = &solver->watch->of[field];
    Reading now = {solver, &solver->model->fields[field], 0};
    read_spread(&now);
    if (!(now.spread > 2 * growth->record)) return SPH_OK;
    const bool is_first = growth->record == 0;
    note_doubling(growth, solver, now.spread);
    const double dt = solver->uniform[SPH_DT];
    const bool is_cut_short = solver->uniform[SPH_TIME] >= solver->uniform[SPH_UNTIL];
    if (growth->streak >= SUSTAINED - 2 && RUNAWAY * dt < growth->first_dt && !is_cut_short)
        return sph_fail(&solver->error, SPH_FAILED,
                        "the run has blown up by step %lld (t = %g): %s keeps doubling, and the time step "
                        "has collapsed from %g to %g; try more damping, or a scheme that suits the flow",
                        (long long)solver->clock.step, solver->uniform[SPH_TIME], now.field->name,
                        growth->first_dt, dt);
    const bool is_suspect = oversteps(solver) ? !is_first : growth->streak && growth->streak % SUSTAINED == 0;
    return is_suspect ? try_shorter_steps(now, growth) : SPH_OK;
}

/* Once a blow-up has begun the scheme asks for less and less, so the step to name is that from before. */
static SphStatus ask_scheme(SphSolver *solver) {
    double asked = INFINITY;
    if (solver->fixed_dt > 0 && solver->model->timestep.name)
        SPH_TRY(sph_run(solver, &solver->model->timestep, &asked));
    solver->watch->asked = asked;
    return SPH_OK;
}

SphStatus sph_watch_start(SphSolver *solver) {
    if (solver->watch) return SPH_OK;
    solver->watch = calloc(1, sizeof *solver->watch + sizeof(Growth) * (size_t)solver->model->field_count);
    return solver->watch ? ask_scheme(solver) : sph_out_of_memory(solver);
}

SphStatus sph_watch(SphSolver *solver) {
    if (solver->clock.step % LOOK_EVERY && !oversteps(solver)) return SPH_OK;
    const SphCounters counters = solver->counters;
    for (int field = 0; field < solver->model->field_count; field++) SPH_TRY(watch_field(solver, field));
    solver->counters = counters;
    return solver->clock.step % (LOOK_EVERY * LOOK_EVERY) == 0 ? ask_scheme(solver) : SPH_OK;
}
