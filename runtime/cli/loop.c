/* The steps of a run. Nothing that is written changes them: a frame that falls within a step comes from a
 * look ahead, and samples wait for the step's end. */
#include <float.h>
#include <math.h>

#include "cli/run.h"
#include "step/control.h"
#include "step/step.h"

enum { DEFAULT_SAMPLES = 200, DEFAULT_CHECKPOINT_SECONDS = 60, CHECKPOINT_TIME_SHARE = 50 };

typedef struct {
    SphRun *run;
    SphSolver *solver;
    double next_frame;     /* it is due at this multiple of --every */
    double checkpoint_due; /* by the wall clock */
} Loop;

typedef SphStatus Writing(Loop *loop);

static double time_of(const Loop *loop) {
    return loop->solver->uniform[SPH_TIME];
}

static bool is_at_end(const Loop *loop) {
    const int64_t steps = loop->run->plan.steps;
    return time_of(loop) >= loop->solver->uniform[SPH_UNTIL] ||
           (steps >= 0 && loop->solver->clock.step >= steps);
}

/* Times within this of each other are one. */
static double tolerance(double time, double interval) {
    return 1e-9 * interval + 4 * DBL_EPSILON * time;
}

/* The multiples of an interval, 0 among them, that a time has reached. */
static double multiples_reached(double time, double interval) {
    return floor((time + tolerance(time, interval)) / interval) + 1;
}

static double next_frame_time(const Loop *loop) {
    return loop->run->plan.every > 0 ? sph_multiple(loop->next_frame, loop->run->plan.every) : INFINITY;
}

/* Keeps what the writing evaluates out of the profile of the steps. */
static SphStatus timed(Loop *loop, Writing *writing, double *seconds) {
    const double started = sph_seconds();
    loop->solver->profile.enabled = false;
    const SphStatus status = writing(loop);
    loop->solver->profile.enabled = loop->run->options.profile;
    *seconds += sph_seconds() - started;
    return status;
}

static SphStatus write_frame(void *output) {
    return sph_output_frame(output, false);
}

static SphStatus write_frame_ahead(Loop *loop) {
    return sph_look_ahead(loop->solver, next_frame_time(loop), write_frame, &loop->run->output);
}

static SphStatus write_frames_before(Loop *loop, double end) {
    for (; next_frame_time(loop) < end - tolerance(end, loop->run->plan.every); loop->next_frame++)
        SPH_TRY(timed(loop, write_frame_ahead, &loop->run->output_seconds));
    return SPH_OK;
}

static void skip_reached_frames(Loop *loop) {
    if (loop->run->plan.every > 0) loop->next_frame = multiples_reached(time_of(loop), loop->run->plan.every);
}

static SphStatus write_due_frame(Loop *loop) {
    const double due = loop->next_frame;
    skip_reached_frames(loop);
    return loop->next_frame > due ? write_frame(&loop->run->output) : SPH_OK;
}

static SphStatus write_sample(Loop *loop) {
    return sph_output_sample(&loop->run->output);
}

static bool is_sample_due(const Loop *loop, double before) {
    const SphPlan *plan = &loop->run->plan;
    const double until = loop->solver->uniform[SPH_UNTIL];
    const double interval = plan->monitor_every > 0 ? plan->monitor_every : until / DEFAULT_SAMPLES;
    if (multiples_reached(time_of(loop), interval) > multiples_reached(before, interval)) return true;
    return plan->monitor_every == 0 && plan->steps > 0 &&
           loop->solver->clock.step % ((plan->steps - 1) / DEFAULT_SAMPLES + 1) == 0;
}

static SphStatus write_checkpoint(Loop *loop) {
    const double started = sph_seconds(), asked = loop->run->plan.checkpoint_every;
    SPH_TRY(sph_output_checkpoint(&loop->run->output));
    const double now = sph_seconds();
    const double usual = fmax(DEFAULT_CHECKPOINT_SECONDS, CHECKPOINT_TIME_SHARE * (now - started));
    loop->checkpoint_due = now + (asked >= 0 ? asked : usual);
    return SPH_OK;
}

/* A signal or the clock may reach one rank only. */
static SphStatus checkpoint_if_due(Loop *loop) {
    double news[2] = {sph_caught_signal(), sph_seconds() >= loop->checkpoint_due};
    loop->solver->comm->max(news, 2);
    loop->run->signal = (int)news[0];
    if (news[0] == 0 && news[1] == 0) return SPH_OK;
    return timed(loop, write_checkpoint, &loop->run->checkpoint_seconds);
}

static SphStatus write_after_step(Loop *loop, double before) {
    SphRun *run = loop->run;
    if (!run->output.is_open || is_at_end(loop)) return SPH_OK;
    SPH_TRY(timed(loop, write_due_frame, &run->output_seconds));
    if (is_sample_due(loop, before)) SPH_TRY(timed(loop, write_sample, &run->output_seconds));
    return checkpoint_if_due(loop);
}

static SphStatus advance(Loop *loop) {
    SphRun *run = loop->run;
    const double before = time_of(loop), started = sph_seconds(), output_before = run->output_seconds;
    SphStep step;
    SPH_TRY(sph_plan_step(loop->solver, loop->solver->uniform[SPH_UNTIL], &step));
    SPH_TRY(write_frames_before(loop, step.end));
    SPH_TRY(sph_take_step(loop->solver, step.dt, step.end));
    run->step_seconds += sph_seconds() - started - (run->output_seconds - output_before);
    return write_after_step(loop, before);
}

static SphStatus open_output(Loop *loop) {
    SphRun *run = loop->run;
    const bool resume = run->is_resumed;
    const SphSuccession afresh = run->options.overwrite ? SPH_OVERWRITE : SPH_MOVE_ASIDE;
    const SphStatus status = sph_output_open(&run->output, resume ? SPH_GO_ON : afresh);
    if (*run->output.earlier.text)
        fprintf(stderr, "The earlier run is now in %s\n", run->output.earlier.text);
    SPH_TRY(status);
    if (resume) skip_reached_frames(loop);
    if (resume || is_at_end(loop)) return SPH_OK;
    SPH_TRY(write_due_frame(loop));
    return write_sample(loop);
}

static SphStatus write_final_state(Loop *loop) {
    SPH_TRY(write_sample(loop));
    return sph_output_frame(&loop->run->output, true);
}

/* The first checkpoint lets a run resume however soon it is killed. */
static SphStatus begin(Loop *loop) {
    SphRun *run = loop->run;
    run->first_step = loop->solver->clock.step;
    loop->solver->profile.enabled = run->options.profile;
    if (!run->options.out) return SPH_OK;
    sph_catch_signals();
    SPH_TRY(timed(loop, open_output, &run->output_seconds));
    return is_at_end(loop) ? SPH_OK : timed(loop, write_checkpoint, &run->checkpoint_seconds);
}

SphStatus sph_run_to_end(SphRun *run) {
    Loop loop = {.run = run, .solver = run->solver};
    SPH_TRY(begin(&loop));
    sph_progress_start(run);
    while (!is_at_end(&loop) && !run->signal) {
        SPH_TRY(advance(&loop));
        sph_progress_update(run);
    }
    sph_progress_clear(&run->progress);
    if (!run->output.is_open || run->signal) return SPH_OK;
    SPH_TRY(timed(&loop, write_final_state, &run->output_seconds));
    return timed(&loop, write_checkpoint, &run->checkpoint_seconds);
}
