#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "cli/options.h"
#include "tool/base/arguments.h"
#include "tool/base/inputs.h"
#include "tool/base/message.h"
#include "tool/base/process.h"
#include "tool/base/study.h"
#include "tool/base/text.h"
#include "tool/build/launch.h"
#include "tool/commands/commands.h"

typedef struct {
    Request request;
    Words options; /* of `run`, less those below */
    const char *size_list, *out;
    bool json, csv, resume, quiet;
    LIST(double) sizes;
    Solver solver;
    json_t *runs;
} Job;

static SphStatus add_size(Job *job, const char *text) {
    char *end = NULL;
    const double n = strtod(text, &end);
    if (*end || !(n > 0 && isfinite(n)))
        return bad_usage("-n takes numbers above 0 with commas between, such as 32,64,128, not '%s'",
                         job->size_list);
    for (int k = 0; k < job->sizes.count; k++)
        if (job->sizes.at[k] == n) return bad_usage("-n lists %s twice", text);
    PUSH(job->sizes, n);
    return SPH_OK;
}

static SphStatus read_sizes(Job *job) {
    const Words parts = job->size_list ? words_between(job->size_list, ',') : (Words){0};
    for (int k = 0; k < parts.count; k++) SPH_TRY(add_size(job, parts.at[k]));
    if (parts.count >= 2) return SPH_OK;
    bad_usage("an order needs two resolutions or more");
    advise("list them as in -n 32,64,128");
    return SPH_BAD_USAGE;
}

static const char *folder_of(double n) {
    return format("n%.15g", n);
}

/* With --resume, a run that had not begun starts afresh. */
static Words options_at(const Job *job, double n) {
    Words options = WORDS("-n", format("%.15g", n));
    const char *folder = job->out ? path_join(job->out, folder_of(n)) : NULL;
    if (folder) words_append(&options, WORDS("--out", folder));
    if (job->resume && (!folder || is_file(path_join(folder, "checkpoint.h5")))) PUSH(options, "--resume");
    if (job->quiet) PUSH(options, "--quiet");
    words_append(&options, job->options);
    return options;
}

static SphStatus check_options(const Job *job) {
    const Words words = options_at(job, job->sizes.at[0]);
    SPH_TRY(check_run_options(words));
    SphOptions options;
    SphError ignored;
    sph_options_parse(&options, words.count, words_argv(words), &ignored);
    bool sets_n = false;
    for (int k = 1; k < options.setting_count; k++) sets_n |= strcmp(options.settings[k].name, "n") == 0;
    sph_options_free(&options);
    if (sets_n) return bad_usage("--set n=... would undo -n; list the resolutions after -n alone");
    return job->json && job->csv ? bad_usage("choose --json or --csv; --out DIR writes both") : SPH_OK;
}

static SphStatus check_has_solution(const File *problem) {
    for (int k = 0; k < problem->statements.count; k++) {
        const StatementKind kind = problem->statements.at[k]->kind;
        if (kind == STMT_EXACT || kind == STMT_MANUFACTURED) return SPH_OK;
    }
    bad_input("the case '%s' has no true solution to measure errors against", name_of(problem));
    advise("give one with `exact NAME = ...` or `manufactured NAME = ...`");
    return SPH_BAD_INPUT;
}

static SphStatus prepare(int argc, char **argv, Job *job) {
    const Option options[] = {{"-n", .value = &job->size_list},
                              {"--out", .value = &job->out},
                              {"--json", .flag = &job->json},
                              {"--csv", .flag = &job->csv},
                              {"--resume", .flag = &job->resume},
                              {"--quiet", .flag = &job->quiet},
                              {0}};
    Words operands = {0};
    SPH_TRY(read_run_arguments(argc, argv, options, &operands, &job->options));
    SPH_TRY(read_sizes(job));
    SPH_TRY(check_options(job));
    SPH_TRY(expect_operands(argv[0], operands, 2, 2));
    SPH_TRY(load_request(operands.at[0], operands.at[1], &job->request));
    SPH_TRY(check_has_solution(job->request.problem));
    return solver_for(job->request, options_at(job, job->sizes.at[0]), &job->solver);
}

static json_t *orders_in(const json_t *runs, const char *norm) {
    json_t *orders = json_object();
    const Words names = study_quantities(runs);
    for (int k = 0; k < names.count; k++) {
        const double order = study_order(runs, names.at[k], norm);
        json_object_set_new(orders, names.at[k], isfinite(order) ? json_real(order) : json_null());
    }
    return orders;
}

static void print_json(const Job *job, FILE *out) {
    json_t *study = json_pack("{ss si ss ss sO so so}", "format", STUDY_FORMAT, "version", STUDY_VERSION,
                              "scheme", name_of(job->request.scheme), "case", name_of(job->request.problem),
                              "runs", job->runs, "order", orders_in(job->runs, "l1"), "order_magnitude",
                              orders_in(job->runs, "l1_magnitude"));
    json_dumpf(study, out, JSON_INDENT(2));
    fputc('\n', out);
    json_decref(study);
}

static SphStatus save_study(const Job *job) {
    if (!make_folders(job->out, 0777))
        return bad_input("cannot make the folder '%s': %s", job->out, strerror(errno));
    Text *json = text_begin(), *csv = text_begin();
    print_json(job, json->out);
    study_print_csv(job->runs, csv->out);
    const Bytes json_text = text_end(json), csv_text = text_end(csv);
    SPH_TRY(save_file(path_join(job->out, "convergence.json"), json_text, 0666));
    return save_file(path_join(job->out, "convergence.csv"), csv_text, 0666);
}

static void record_run(Job *job, double n, json_t *results) {
    json_t *size = n == floor(n) && n < 0x1p53 ? json_integer((json_int_t)n) : json_real(n);
    json_t *run = json_pack("{so ss}", "n", size, "status", results ? "done" : "failed");
    if (job->out) json_object_set_new(run, "folder", json_string(folder_of(n)));
    json_object_update_missing(run, results);
    json_decref(results);
    json_array_append_new(job->runs, run);
}

/* A blow-up at one resolution says nothing of the next, so the study goes on. Bad input ends it. */
static SphStatus run_all(Job *job) {
    SphStatus worst = SPH_OK;
    for (int k = 0; k < job->sizes.count; k++) {
        const double n = job->sizes.at[k];
        if (!job->quiet) fprintf(stderr, "Run %d of %d: n = %.15g\n", k + 1, job->sizes.count, n);
        const SolverRun run = solver_run(&job->solver, options_at(job, n), false);
        if (!run.results && (run.status != SPH_FAILED || process_interruption()))
            return (SphStatus)run.status;
        if (!run.results) worst = SPH_FAILED;
        record_run(job, n, run.results);
        if (job->out) SPH_TRY(save_study(job));
        if (process_interruption()) break;
    }
    return worst;
}

/* The greatest of a number over the finished runs, less the least, relative to the greatest. */
static double spread_of(const json_t *runs, const char *key) {
    double least = INFINITY, most = -INFINITY;
    int count = 0;
    for (size_t k = 0; k < json_array_size(runs); k++) {
        const double value = number_at(json_array_get(runs, k), key);
        least = fmin(least, value);
        most = fmax(most, value);
        count += isfinite(value);
    }
    return count < 2 ? NAN : most > 0 ? (most - least) / most : 0;
}

static void warn_of_unlike_runs(const json_t *runs) {
    if (spread_of(runs, "dx") == 0)
        warn_user("dx does not change with n, so there is no order; write it as in `dx = L/n`");
    else if (spread_of(runs, "particles") == 0)
        warn_user("every run has the same particles, so the orders mean nothing");
    if (spread_of(runs, "time") > 1e-9)
        warn_user("the runs end at different times, which bends the orders; use --until rather than --steps");
}

static void print_study(const Job *job) {
    warn_of_unlike_runs(job->runs);
    if (job->json) {
        print_json(job, stdout);
    } else if (job->csv) {
        study_print_csv(job->runs, stdout);
    } else {
        printf("%s: mean errors (l1) at the end\n", job->solver.title);
        study_print_table(job->runs, stdout);
    }
    fflush(stdout);
    if (job->out && !job->quiet)
        fprintf(stderr, "To plot it: %s\n", words_quoted(WORDS("sphc", "report", job->out)));
}

SphStatus command_converge(int argc, char **argv) {
    Job job = {0};
    SPH_TRY(prepare(argc, argv, &job));
    job.runs = json_array();
    const SphStatus status = run_all(&job);
    if (json_array_size(job.runs)) print_study(&job);
    json_decref(job.runs);
    return status;
}
