#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "cli/run.h"
#include "io/csv/particle_file.h"
#include "setup/place.h"
#include "step/control.h"
#include "step/step.h"

static const char *precision_name(int pair_bytes) {
    return pair_bytes == 4 ? "single" : "double";
}

/* Some options choose how a solver is built or started; it can only confirm them. */
static SphStatus check_build(const SphRun *run) {
    const SphOptions *options = &run->options;
    const SphModel *model = run->solver->model;
    SphError *error = &run->solver->error;
    if (options->pair_bytes && options->pair_bytes != model->native->pair_bytes)
        return sph_fail(error, SPH_BAD_USAGE,
                        "this solver was built for %s precision; build another with --precision %s",
                        precision_name(model->native->pair_bytes), precision_name(options->pair_bytes));
    if (options->reference && !model->is_reference)
        return sph_fail(error, SPH_BAD_USAGE, "this solver was built for speed; use `sphc run --reference`");
    if (options->walls && *sph_wall_treatment(model) &&
        strcmp(options->walls, sph_wall_treatment(model)) != 0)
        return sph_fail(error, SPH_BAD_USAGE,
                        "this solver was built with the wall treatment %s; build another with --walls %s",
                        sph_wall_treatment(model), options->walls);
    if (options->ranks && options->ranks != run->solver->comm->size)
        return sph_fail(
            error, SPH_BAD_USAGE,
            "a built solver cannot start ranks itself; use `sphc run --ranks %d`, or build it with "
            "--mpi and start it with `mpirun -n %d`",
            options->ranks, options->ranks);
    return SPH_OK;
}

static SphStatus plan_fields(SphRun *run) {
    const char *fields = run->options.fields ? run->options.fields : "";
    if (run->plan.fields && (!*fields || strcmp(fields, run->plan.fields) == 0)) return SPH_OK;
    for (int k = 0; k < run->output.frames.count; k++)
        run->output.frames.entries[k].definitions = SPH_NO_DEFINITIONS;
    free(run->plan.fields);
    run->plan.fields = strdup(fields);
    return run->plan.fields ? SPH_OK : sph_out_of_memory(run->solver);
}

/* A resumed run keeps what it started from, though the file may have moved. */
static SphStatus plan_particles(SphRun *run) {
    const char *given = run->options.particles, *saved = run->plan.particles;
    if (saved && (!given || strcmp(given, saved) == 0)) return SPH_OK;
    if (saved && !(sph_names_particle_file(given) && sph_names_particle_file(saved))) {
        sph_warn(run->solver, "--particles %s is ignored, as the particles come from the checkpoint", given);
        return SPH_OK;
    }
    free(run->plan.particles);
    run->plan.particles = strdup(given ? given : "");
    return run->plan.particles ? SPH_OK : sph_out_of_memory(run->solver);
}

static SphStatus plan_options(SphRun *run) {
    const SphOptions *options = &run->options;
    SphPlan *plan = &run->plan;
    if (options->until >= 0) plan->until = options->until;
    if (options->steps >= 0) plan->steps = options->steps;
    if (options->every > 0) plan->every = options->every;
    if (options->monitor_every > 0) plan->monitor_every = options->monitor_every;
    if (options->checkpoint_every >= 0) plan->checkpoint_every = options->checkpoint_every;
    if (options->formats) plan->formats = options->formats;
    if (!plan->walls) plan->walls = strdup(options->walls ? options->walls : "");
    if (!plan->walls) return sph_out_of_memory(run->solver);
    SPH_TRY(plan_particles(run));
    return plan_fields(run);
}

static SphStatus configure(SphRun *run) {
    SphSolver *solver = run->solver;
    const SphOptions *options = &run->options;
    for (const SphSetting *set = options->settings; set < options->settings + options->setting_count; set++)
        SPH_TRY(sph_assign_parameter(solver, set->name, set->values, set->count));
    if (options->threads) solver->threads = options->threads;
    if (solver->model->is_reference) solver->threads = 1;
    if (options->seed >= 0) solver->uniform[SPH_SEED] = (double)options->seed;
    if (options->dt > 0) solver->fixed_dt = options->dt;
    solver->given[SPH_UNTIL] = run->plan.until >= 0;
    if (run->plan.until >= 0) solver->uniform[SPH_UNTIL] = run->plan.until;
    return sph_configure(solver);
}

static bool has_no_end(const SphRun *run) {
    return isinf(run->solver->uniform[SPH_UNTIL]) && run->plan.steps < 0;
}

static SphStatus check_end(const SphRun *run) {
    SphError *error = &run->solver->error;
    const double until = run->solver->uniform[SPH_UNTIL];
    if (has_no_end(run))
        return sph_fail(
            error, SPH_BAD_USAGE,
            "the case %s has no end time; give --until T or --steps K, or add `until` to the case",
            run->solver->model->case_name);
    if (!(until >= 0))
        return sph_fail(error, SPH_BAD_INPUT, "the end time is %g; it must be 0 or more", until);
    if (run->plan.every > 0 && run->plan.steps < 0 && until / run->plan.every > SPH_MOST_FRAMES)
        return sph_fail(error, SPH_BAD_USAGE, "--every %g asks for %.3g frames, and the limit is %d",
                        run->plan.every, until / run->plan.every, SPH_MOST_FRAMES);
    return SPH_OK;
}

static SphStatus start_afresh(SphRun *run) {
    run->plan = (SphPlan){.until = -1, .steps = -1, .checkpoint_every = -1, .formats = 1U << SPH_VTK};
    SPH_TRY(plan_options(run));
    SPH_TRY(configure(run));
    SPH_TRY(check_end(run));
    if (run->options.out && !run->options.dry_run) SPH_TRY(sph_output_prepare(&run->output));
    const SphInputs inputs = {.reader = &sph_csv_reader,
                              .particles = run->options.particles,
                              .columns = run->options.columns,
                              .shows_progress = sph_shows_progress(run)};
    return sph_set_up(run->solver, &inputs);
}

static SphStatus check_precision(const SphRun *run, const SphCheckpoint *checkpoint) {
    const int ours = run->solver->model->native->pair_bytes;
    const char *saved = precision_name(checkpoint->pair_bytes);
    if (checkpoint->pair_bytes == ours) return SPH_OK;
    if (!run->options.pair_bytes)
        return sph_fail(&run->solver->error, SPH_BAD_INPUT,
                        "the checkpoint %s is from a run in %s precision; add --precision %s, or change with "
                        "--precision %s",
                        checkpoint->path.text, saved, saved, precision_name(ours));
    sph_warn(run->solver, "the precision was %s until the checkpoint, and is %s from here on", saved,
             precision_name(ours));
    return SPH_OK;
}

static void note_new_step(const SphRun *run) {
    const double saved = run->solver->fixed_dt, now = run->options.dt;
    if (now == 0 || now == saved) return;
    sph_warn(run->solver, "the time step was %s until the checkpoint, and is %s from here on",
             saved > 0 ? sph_number(saved).text : "the scheme's", sph_number(now).text);
}

static void note_new_seed(const SphRun *run) {
    const double saved = run->solver->uniform[SPH_SEED], now = (double)run->options.seed;
    if (now >= 0 && now != saved)
        sph_warn(run->solver, "the seed was %.0f until the checkpoint, and is %.0f from here on", saved, now);
}

/* A saved --until or --steps that has been reached is lifted, unless the run would then have no end. */
static SphStatus configure_resumed(SphRun *run) {
    const SphPlan saved = run->plan;
    const double time = run->solver->uniform[SPH_TIME];
    if (saved.until <= time) run->plan.until = -1;
    if (saved.steps <= run->solver->clock.step) run->plan.steps = -1;
    SPH_TRY(plan_options(run));
    SPH_TRY(configure(run));
    const bool overdue = run->options.until < 0 && run->solver->uniform[SPH_UNTIL] < time;
    if (!overdue && !has_no_end(run)) return SPH_OK;
    run->plan.until = time;
    return configure(run);
}

static SphStatus check_goes_forward(const SphRun *run) {
    const SphSolver *solver = run->solver;
    const double time = solver->uniform[SPH_TIME], until = solver->uniform[SPH_UNTIL];
    const long long step = solver->clock.step;
    if (until < time || (run->plan.steps >= 0 && run->plan.steps < step))
        return sph_fail(&run->solver->error, SPH_BAD_USAGE,
                        "the checkpoint is at step %lld, t = %g, which is past the end that was asked for; "
                        "--steps and --until count from the start of the first run",
                        step, time);
    if (sph_is_speaker(run) && !run->options.quiet && !run->options.dry_run)
        fprintf(stderr, "Resuming at step %lld, t = %g%s\n", step, time,
                until == time || run->plan.steps == step ? ": the run is already at its end" : "");
    return SPH_OK;
}

static SphStatus resume(SphRun *run, SphCheckpoint *checkpoint) {
    SPH_TRY(sph_open_checkpoint(run->solver, run->options.out, checkpoint, &run->plan, &run->output.frames));
    SPH_TRY(check_precision(run, checkpoint));
    note_new_step(run);
    note_new_seed(run);
    SPH_TRY(configure_resumed(run));
    SPH_TRY(check_end(run));
    SPH_TRY(sph_output_prepare(&run->output));
    SPH_TRY(sph_take_up_checkpoint(run, checkpoint));
    SPH_TRY(sph_resume_set_up(run->solver, &sph_csv_reader));
    return check_goes_forward(run);
}

/* One that may be there but cannot be reached is an error, and no reason to start again. */
static bool has_checkpoint(const SphRun *run) {
    bool exists =
        sph_is_speaker(run) && (sph_exists(run->options.out, SPH_CHECKPOINT_NAME) || errno != ENOENT);
    run->solver->comm->broadcast(&exists, sizeof exists, 0);
    return exists;
}

SphStatus sph_prepare_run(SphRun *run) {
    SPH_TRY(check_build(run));
    run->is_resumed = run->options.resume && has_checkpoint(run);
    if (run->options.resume && !run->is_resumed && sph_is_speaker(run))
        fprintf(stderr, "There is no checkpoint in %s, so the run starts from the beginning\n",
                run->options.out);
    if (!run->is_resumed) return start_afresh(run);
    SphCheckpoint checkpoint;
    const SphStatus status = resume(run, &checkpoint);
    sph_close_checkpoint(&checkpoint);
    return status;
}
