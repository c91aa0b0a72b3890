/* What a run says at its end: a summary and a profile for people, and JSON for programs. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

#include "cli/run.h"
#include "io/folder/series.h"
#include "io/json.h"
#include "neighbours/neighbours.h"
#include "setup/place.h"

typedef struct {
    double **errors, **monitors;
    double step_seconds, most_singular, peak_bytes; /* of the rank with the most */
    int64_t halo[2];                                /* bytes and messages, of all ranks */
    double listed, neighbours;                      /* NaN if no one asked */
    char *probes, *json;                            /* both are JSON */
} Results;

/* getrusage also counts the process that this one replaced, so it is only the fallback. */
static double peak_memory_bytes(void) {
    FILE *status = fopen("/proc/self/status", "re");
    double kibibytes = 0;
    for (char line[256]; status && fgets(line, sizeof line, status);)
        if (strncmp(line, "VmHWM:", 6) == 0) kibibytes = strtod(line + 6, NULL);
    if (status) fclose(status);
    struct rusage usage;
    if (kibibytes == 0 && getrusage(RUSAGE_SELF, &usage) == 0) kibibytes = (double)usage.ru_maxrss;
    return 1024 * kibibytes;
}

static SphStatus evaluate_all(SphSolver *solver, const SphQuantity *quantities, int count, double ***values) {
    *values = calloc((size_t)count + 1, sizeof **values);
    if (!*values) return sph_out_of_memory(solver);
    for (int k = 0; k < count; k++) SPH_TRY(sph_evaluate_global(solver, &quantities[k], &(*values)[k]));
    return SPH_OK;
}

static void free_all(double **values) {
    for (int k = 0; values && values[k]; k++) free(values[k]);
    free(values);
}

typedef struct {
    const SphSolver *solver;
    const SphProbe *probe;
    SphJson *json;
} ProbeValues;

/* The points of a line are named by their places, which runs of any resolution share. */
static SphName place_of(const ProbeValues *values, int64_t point) {
    SphName place = {""};
    if (values->solver->uniform[values->probe->points] < 1.5) return place;
    for (int axis = 0; axis < values->solver->model->dim; axis++)
        place = sph_name("%s%c%.8g", place.text, axis ? ' ' : '(',
                         sph_probe_coordinate(values->solver, values->probe, point, axis));
    return sph_name("%s)", place.text);
}

static void put_points(void *context, const SphBlock *block) {
    const ProbeValues *values = context;
    const SphValue value = sph_value_of(&values->probe->quantity);
    for (int row = 0; row < block->count; row++)
        for (int k = 0; k < value.shape.size; k++) {
            const SphName column = sph_column_name(&value, k, values->solver->model->dim);
            sph_json_number(values->json,
                            sph_name("%s%s", column.text, place_of(values, block->first + row).text).text,
                            block->rows[row * block->width + 1 + k]);
        }
}

static SphStatus evaluate_probes(SphSolver *solver, char **text) {
    size_t size = 0;
    SphJson json = {.out = open_memstream(text, &size)};
    if (!json.out) return sph_out_of_memory(solver);
    SphStatus status = SPH_OK;
    sph_json_open(&json, NULL, '{');
    for (int k = 0; k < solver->model->probe_count && status == SPH_OK; k++) {
        const SphProbe *probe = &solver->model->probes[k];
        if (solver->uniform[probe->points] <= SPH_MOST_REPORTED_POINTS)
            status = sph_gather_probe(solver, probe, put_points, &(ProbeValues){solver, probe, &json});
    }
    sph_json_close(&json, '}');
    return fclose(json.out) == 0 ? status : sph_out_of_memory(solver);
}

static void combine_ranks(const SphRun *run, Results *results) {
    const SphSolver *solver = run->solver;
    double most[3] = {run->step_seconds, (double)solver->counters.most_singular, peak_memory_bytes()};
    solver->comm->max(most, 3);
    results->step_seconds = most[0];
    results->most_singular = most[1];
    results->peak_bytes = most[2];
    solver->comm->sum(results->halo, 2);
}

static SphStatus measure(SphRun *run, Results *results) {
    SphSolver *solver = run->solver;
    const SphModel *model = solver->model;
    solver->profile.enabled = false;
    results->halo[0] = solver->counters.halo_bytes;
    results->halo[1] = solver->counters.halo_messages;
    SPH_TRY(evaluate_all(solver, model->errors, model->error_count, &results->errors));
    SPH_TRY(evaluate_all(solver, model->monitors, model->monitor_count, &results->monitors));
    if (run->options.json || run->options.out) SPH_TRY(evaluate_probes(solver, &results->probes));
    if (run->options.json || run->options.profile)
        sph_neighbour_statistics(solver, &results->listed, &results->neighbours);
    combine_ranks(run, results);
    return SPH_OK;
}

static int64_t steps_taken(const SphRun *run) {
    return run->solver->clock.step - run->first_step;
}

static double per_particle_step(const SphRun *run, double seconds) {
    const double work = (double)run->solver->particles.total[SPH_FLUID] * (double)steps_taken(run);
    return work > 0 ? 1e9 * seconds / work : 0;
}

static const char *status_of(const SphRun *run) {
    return run->signal ? "interrupted" : "done";
}

static void put_errors(SphJson *json, const SphModel *model, const Results *results) {
    static const char *const norms[SPH_ERROR_NORMS] = {"l1", "l2", "max", "l1_magnitude", "l1_relative"};
    sph_json_open(json, "errors", '{');
    for (int k = 0; k < model->error_count; k++) {
        sph_json_open(json, model->errors[k].name, '{');
        for (int norm = 0; norm < SPH_ERROR_NORMS; norm++)
            sph_json_number(json, norms[norm], results->errors[k][norm]);
        sph_json_close(json, '}');
    }
    sph_json_close(json, '}');
}

static void put_monitors(SphJson *json, const SphModel *model, const Results *results) {
    sph_json_open(json, "monitors", '{');
    for (int k = 0; k < model->monitor_count; k++) {
        const SphValue monitor = sph_value_of(&model->monitors[k]);
        for (int c = 0; c < monitor.shape.size; c++)
            sph_json_number(json, sph_column_name(&monitor, c, model->dim).text, results->monitors[k][c]);
    }
    sph_json_close(json, '}');
}

static void put_globals(SphJson *json, const SphSolver *solver) {
    const SphModel *model = solver->model;
    sph_json_open(json, "globals", '{');
    for (const SphParameter *one = model->globals; one < model->globals + model->global_count; one++)
        if (sph_is_declared(one))
            sph_json_tensor(json, one->name, solver->uniform + one->uniform, one->shape.rank,
                            one->shape.size);
    sph_json_close(json, '}');
}

static const char *instruction_set(const SphModel *model) {
    return model->is_reference ? "reference" : model->native->instruction_set;
}

static void put_costs(SphJson *json, const SphSolver *solver, const Results *results) {
    sph_json_number(json, "step_seconds", results->step_seconds);
    sph_json_number(json, "threads", solver->threads);
    sph_json_number(json, "ranks", solver->comm->size);
    sph_json_text(json, "instruction_set", instruction_set(solver->model));
    sph_json_number(json, "rebuilds", (double)solver->counters.rebuilds);
    sph_json_number(json, "sweeps", (double)solver->counters.sweeps);
    sph_json_number(json, "solves", (double)solver->counters.solves);
    sph_json_number(json, "iterations", (double)solver->counters.iterations);
    sph_json_number(json, "neighbours_listed", results->listed);
    sph_json_number(json, "neighbours", results->neighbours);
    sph_json_number(json, "peak_memory_bytes", results->peak_bytes);
    sph_json_number(json, "halo_bytes", (double)results->halo[0]);
    sph_json_number(json, "halo_messages", (double)results->halo[1]);
}

static void put_profile(SphJson *json, const SphRun *run) {
    const SphProfile *profile = &run->solver->profile;
    sph_json_open(json, "profile", '{');
    for (int k = 0; k < profile->count; k++)
        sph_json_number(json, profile->timers[k].name, profile->timers[k].seconds);
    sph_json_number(json, "set-up", run->setup_seconds);
    sph_json_number(json, "output", run->output_seconds);
    sph_json_number(json, "checkpoints", run->checkpoint_seconds);
    sph_json_close(json, '}');
}

static void put_results(SphJson *json, const SphRun *run, const Results *results) {
    const SphSolver *solver = run->solver;
    sph_json_number(json, "particles", (double)solver->particles.total[SPH_FLUID]);
    sph_json_number(json, "steps", (double)solver->clock.step);
    sph_json_number(json, "time", solver->uniform[SPH_TIME]);
    sph_json_number(json, "ns_per_particle_step", per_particle_step(run, results->step_seconds));
    put_errors(json, solver->model, results);
    put_monitors(json, solver->model, results);
    sph_json_verbatim(json, "probes", results->probes);
    if (solver->model->global_count) put_globals(json, solver);
    sph_json_text(json, "status", status_of(run));
    sph_json_number(json, "dx", solver->uniform[SPH_DX]);
    sph_json_number(json, "h", solver->uniform[SPH_H]);
    sph_json_number(json, "wall_particles", (double)solver->particles.total[SPH_WALL]);
    sph_json_number(json, "singular", results->most_singular);
    put_costs(json, solver, results);
    if (run->options.profile) put_profile(json, run);
}

static SphStatus make_json(const SphRun *run, Results *results) {
    size_t size = 0;
    SphJson json = {.out = open_memstream(&results->json, &size)};
    if (!json.out) return sph_out_of_memory(run->solver);
    sph_json_open(&json, NULL, '{');
    put_results(&json, run, results);
    sph_json_close(&json, '}');
    return fclose(json.out) == 0 ? SPH_OK : sph_out_of_memory(run->solver);
}

static const char *plural(int64_t count) {
    return count == 1 ? "" : "s";
}

static void print_speed(const SphRun *run, const Results *results) {
    const SphSolver *solver = run->solver;
    const int ranks = solver->comm->size;
    fprintf(stderr, "  speed: %.0f ns a particle-step, %.3g s in all (%s%d thread%s, %s)\n",
            per_particle_step(run, results->step_seconds), results->step_seconds,
            ranks > 1 ? sph_name("%d ranks of ", ranks).text : "", solver->threads, plural(solver->threads),
            instruction_set(solver->model));
}

static void print_value(const char *name, const double *components, int count) {
    fprintf(stderr, "  %s:", name);
    for (int k = 0; k < count; k++) fprintf(stderr, "%s %.6g", k ? "," : "", components[k]);
    fputc('\n', stderr);
}

/* Such as raft.turn. */
static bool belongs_to_wall(const SphParameter *global) {
    return strchr(global->name, '.') != NULL;
}

static bool is_monitored(const SphModel *model, const char *name) {
    for (int k = 0; k < model->monitor_count; k++)
        if (strcmp(model->monitors[k].name, name) == 0) return true;
    return false;
}

static void print_quantities(const SphSolver *solver, const Results *results) {
    const SphModel *model = solver->model;
    for (int k = 0; k < model->error_count; k++) {
        const double *norm = results->errors[k];
        fprintf(stderr, "  error of %s: L1 %.3e, L2 %.3e, max %.3e\n", model->errors[k].name,
                norm[SPH_ERROR_L1], norm[SPH_ERROR_L2], norm[SPH_ERROR_MAX]);
    }
    for (int k = 0; k < model->monitor_count; k++)
        print_value(model->monitors[k].name, results->monitors[k], model->monitors[k].shape.size);
    for (const SphParameter *one = model->globals; one < model->globals + model->global_count; one++)
        if (sph_is_declared(one) && !is_monitored(model, one->name) && !belongs_to_wall(one))
            print_value(one->name, solver->uniform + one->uniform, one->shape.size);
}

static void print_summary(const SphRun *run, const Results *results) {
    const SphSolver *solver = run->solver;
    const long long fluid = solver->particles.total[SPH_FLUID], walls = solver->particles.total[SPH_WALL];
    fprintf(stderr, "%s on %s: %lld particle%s%s, %lld step%s to t = %g\n", solver->model->scheme_name,
            solver->model->case_name, fluid, plural(fluid),
            walls ? sph_name(" and %lld in walls", walls).text : "", (long long)solver->clock.step,
            plural(solver->clock.step), solver->uniform[SPH_TIME]);
    print_quantities(solver, results);
    if (steps_taken(run) > 0) print_speed(run, results);
    if (run->output.is_open)
        fprintf(stderr, "  output: %d frame%s in %s\n", run->output.frames.count,
                plural(run->output.frames.count), run->options.out);
}

static void print_timer(const SphRun *run, const char *name, double seconds, int64_t calls) {
    const double whole =
        run->setup_seconds + run->step_seconds + run->output_seconds + run->checkpoint_seconds;
    fprintf(stderr, "  %-34s %9.4f %6.1f%% %11.1f%s\n", name, seconds, 100 * seconds / whole,
            per_particle_step(run, seconds), calls ? sph_name(" %9lld", (long long)calls).text : "");
}

static void print_profile(const SphRun *run, const Results *results) {
    const SphSolver *solver = run->solver;
    fprintf(stderr, "%-36s %9s %7s %11s %9s\n", "Profile", "seconds", "share", "ns/p-step", "calls");
    print_timer(run, "set-up", run->setup_seconds, 0);
    print_timer(run, "steps", run->step_seconds, steps_taken(run));
    for (const SphTimer *timer = solver->profile.timers;
         timer < solver->profile.timers + solver->profile.count; timer++)
        print_timer(run, sph_name("  %s", timer->name).text, timer->seconds, timer->calls);
    print_timer(run, "output", run->output_seconds, 0);
    print_timer(run, "checkpoints", run->checkpoint_seconds, 0);
    fprintf(stderr, "  list rebuilds: %lld; shifting sweeps: %lld\n", (long long)solver->counters.rebuilds,
            (long long)solver->counters.sweeps);
    if (solver->counters.solves)
        fprintf(stderr, "  implicit solves: %lld, of %.1f iterations each\n",
                (long long)solver->counters.solves,
                (double)solver->counters.iterations / (double)solver->counters.solves);
    fprintf(stderr, "  neighbours a particle: %.1f within the support, %.1f listed\n", results->neighbours,
            results->listed);
    fprintf(stderr, "  peak memory: %.1f MB\n", results->peak_bytes / 1e6);
}

static SphStatus print_all(const SphRun *run, const Results *results) {
    if (results->most_singular > 0)
        sph_warn(run->solver,
                 "the correction matrix was singular on up to %.0f particle%s%s, which fell back to the "
                 "uncorrected form",
                 results->most_singular, plural((int64_t)results->most_singular),
                 run->solver->comm->size > 1 ? " of one rank" : "");
    if (!run->options.quiet) print_summary(run, results);
    if (run->options.profile) print_profile(run, results);
    if (run->signal)
        fprintf(stderr, "Stopped by %s at step %lld with a checkpoint; add --resume to go on.\n",
                sph_signal_name(run->signal), (long long)run->solver->clock.step);
    if (!run->options.json || (puts(results->json) >= 0 && fflush(stdout) == 0)) return SPH_OK;
    return sph_cannot_write("the standard output", &run->solver->error);
}

static SphStatus report(SphRun *run, Results *results) {
    sph_report_strays(run->solver);
    SPH_TRY(measure(run, results));
    SPH_TRY(make_json(run, results));
    if (run->output.is_open)
        SPH_TRY(sph_output_finish(&run->output, &(SphOutcome){status_of(run), NULL, results->json}));
    return sph_agree(run->solver->comm, &run->solver->error,
                     sph_is_speaker(run) ? print_all(run, results) : SPH_OK);
}

SphStatus sph_report_results(SphRun *run) {
    Results results = {.listed = NAN, .neighbours = NAN};
    const SphStatus status = report(run, &results);
    free_all(results.errors);
    free_all(results.monitors);
    free(results.probes);
    free(results.json);
    return status;
}

SphStatus sph_report_readiness(const SphRun *run) {
    const SphSolver *solver = run->solver;
    if (!sph_is_speaker(run)) return SPH_OK;
    if (!run->options.quiet)
        fprintf(stderr, "%s on %s: ready to run from step %lld, t = %g\n", solver->model->scheme_name,
                solver->model->case_name, (long long)solver->clock.step, solver->uniform[SPH_TIME]);
    if (!run->options.json) return SPH_OK;
    SphJson json = {.out = stdout};
    sph_json_open(&json, NULL, '{');
    sph_json_text(&json, "status", "ready");
    sph_json_number(&json, "particles", (double)solver->particles.total[SPH_FLUID]);
    sph_json_number(&json, "steps", (double)solver->clock.step);
    sph_json_number(&json, "time", solver->uniform[SPH_TIME]);
    sph_json_bool(&json, "revised", run->output.edits.is_revised);
    sph_json_close(&json, '}');
    putchar('\n');
    return SPH_OK;
}
