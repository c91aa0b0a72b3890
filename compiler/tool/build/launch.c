#include "tool/build/launch.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "cli/options.h"
#include "io/checkpoint/saved_build.h"
#include "tool/base/inputs.h"
#include "tool/base/message.h"
#include "tool/base/process.h"
#include "tool/base/text.h"
#include "tool/build/mpirun.h"

static const char *title_of(const Request *request) {
    if (!request->problem) return name_of(request->scheme);
    return format("%s on %s", name_of(request->scheme), name_of(request->problem));
}

SphStatus build_request(const Request *request, Product product, Built *built) {
    const Compilation *compilation = compile(request);
    if (!compilation) return SPH_BAD_INPUT;
    Text *code = text_begin();
    emit_c(compilation, "sphc build", code->out);
    return cache_build(text_end(code), product, title_of(request), built);
}

static SphStatus parse_options(Words words, SphOptions *options) {
    SphError error = {0};
    const SphStatus status = sph_options_parse(options, words.count, words_argv(words), &error);
    if (status != SPH_OK) bad_usage("%s", error.message);
    return status;
}

SphStatus check_run_options(Words options) {
    SphOptions parsed;
    const SphStatus status = parse_options(options, &parsed);
    sph_options_free(&parsed);
    return status;
}

static SphStatus solver_with(Request request, const SphOptions *options, Solver *solver) {
    if (options->reference && (options->ranks > 1 || options->pair_bytes == sizeof(float)))
        return bad_usage("--reference runs in one process and in double precision: leave out %s",
                         options->ranks > 1 ? "--ranks" : "--precision");
    request.reference = options->reference;
    request.embed_sources = true;
    request.single_precision = options->pair_bytes == sizeof(float);
    if (options->walls) request.walls = options->walls;
    if (options->fields) request_outputs(&request, options->fields);
    const bool uses_mpi = options->ranks > 1 || (options->ranks == 1 && has_mpi());
    *solver = (Solver){.title = title_of(&request), .has_ranks = uses_mpi};
    if (uses_mpi) SPH_TRY(mpirun_command(options->ranks, &solver->command));
    Built built;
    SPH_TRY(build_request(&request, uses_mpi ? PRODUCT_MPI_SOLVER : PRODUCT_SOLVER, &built));
    PUSH(solver->command, built.path);
    if (uses_mpi && !options->threads) words_append(&solver->command, threads_for_ranks(options->ranks));
    return SPH_OK;
}

static const char *kept(char *text) {
    const char *copy = text ? format("%s", text) : NULL;
    free(text);
    return copy;
}

/* A resumed run needs a solver like the one that wrote its checkpoint. */
static void restore_build_options(SphOptions *options) {
    const SphSavedBuild saved = sph_saved_build(options->out);
    const char *fields = kept(saved.fields), *walls = kept(saved.walls);
    if (!options->fields) options->fields = fields;
    if (!options->walls) options->walls = walls;
    if (!options->pair_bytes) options->pair_bytes = saved.pair_bytes;
    options->reference |= saved.reference;
}

SphStatus solver_for(Request request, Words options, Solver *solver) {
    SphOptions parsed;
    SphStatus status = parse_options(options, &parsed);
    if (status == SPH_OK && parsed.resume) restore_build_options(&parsed);
    if (status == SPH_OK) status = solver_with(request, &parsed, solver);
    sph_options_free(&parsed);
    return status;
}

static Words command_with(const Solver *solver, Words options) {
    Words command = {0};
    words_append(&command, solver->command);
    words_append(&command, options);
    return command;
}

/* Open MPI 5 ends with statuses such as 213, which are no signal's. */
static bool is_signal(int status) {
    return status > 128 && status - 128 <= SIGRTMAX;
}

static int report_crash(const Solver *solver, int status) {
    if (is_signal(status)) {
        bad_input("the solver of %s was stopped: %s", solver->title, strsignal(status - 128));
    } else if (solver->has_ranks) {
        bad_input("mpirun ended with status %d, and gave no results for %s:\n  $ %s", status, solver->title,
                  words_quoted(solver->command));
        advise("check that it belongs to the MPI that sphc was built with; or build with `sphc build --mpi`, "
               "and start the solver yourself");
    } else {
        bad_input("the solver of %s ended with status %d and no results", solver->title, status);
    }
    return SPH_FAILED;
}

SolverRun solver_run(const Solver *solver, Words options, bool capture_errors) {
    Words command = command_with(solver, options);
    PUSH(command, "--json");
    const unsigned flags =
        CAPTURE_OUTPUT | (capture_errors ? CAPTURE_ERRORS : 0) | (solver->has_ranks ? STARTS_RANKS : 0);
    const Finished finished = process_run(command, NULL, flags);
    SolverRun run = {.status = finished.status, .errors = finished.errors};
    if (run.status == SPH_OK) run.results = json_loads(finished.output, 0, NULL);
    const bool has_explained = run.status > SPH_OK && run.status <= SPH_FAILED;
    if (!run.results && !has_explained)
        run.status = process_interruption() ? SPH_FAILED : report_crash(solver, run.status);
    return run;
}

SphStatus solver_become(const Solver *solver, Words options) {
    const Words command = command_with(solver, options);
    if (!solver->has_ranks) return process_become(command);
    const int status = process_run(command, NULL, STARTS_RANKS).status;
    if (status <= SPH_FAILED || process_interruption()) return (SphStatus)status;
    report_crash(solver, status);
    return is_signal(status) ? (SphStatus)status : SPH_FAILED;
}
