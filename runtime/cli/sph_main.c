#include "cli/sph_main.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "cli/run.h"
#include "step/step.h"

/* A message that has a place brings its own label. */
static void print_message(const char *label, const char *message) {
    const bool has_place = strstr(message, sph_name(": %s: ", label).text) != NULL;
    fprintf(stderr, "%s%s\n", has_place ? "" : sph_name("sphc: %s: ", label).text, message);
}

static void print_warning(void *context, const char *message) {
    sph_progress_clear(context);
    print_message("warning", message);
}

static void print_help(const SphModel *model, const char *program) {
    printf("usage: %s [OPTION]...\nSolves the case %s with the scheme %s, in %d-D.\n\n", program,
           model->case_name, model->scheme_name, model->dim);
    sph_options_help(stdout);
    if (model->parameter_count) fputs("\nParameters:", stdout);
    for (int k = 0; k < model->parameter_count; k++) printf(" %s", model->parameters[k].name);
    if (model->output_count) fputs("\nDefinitions:", stdout);
    for (int k = 0; k < model->output_count; k++) printf(" %s", model->outputs[k].name);
    putchar('\n');
}

static SphStatus simulate(SphRun *run) {
    const double started = sph_seconds();
    SPH_TRY(sph_prepare_run(run));
    run->setup_seconds = sph_seconds() - started;
    if (run->options.dry_run) return sph_report_readiness(run);
    SPH_TRY(sph_run_to_end(run));
    return sph_report_results(run);
}

static SphStatus obey(SphRun *run, int argc, char **argv) {
    SphSolver *solver = run->solver;
    const SphOptions *options = &run->options;
    SPH_TRY(sph_options_parse(&run->options, argc - 1, argv + 1, &solver->error));
    if (options->help && sph_is_speaker(run)) print_help(solver->model, argv[0]);
    if (options->version && sph_is_speaker(run)) puts("sphc " SPHC_VERSION);
    if (options->help || options->version) return SPH_OK;
    if (options->operand_count > 0)
        return sph_fail(&solver->error, SPH_BAD_USAGE, "'%s' is not an option; --help lists the options",
                        options->operands[0]);
    run->output =
        (SphOutput){.solver = solver, .folder = options->out, .plan = &run->plan, .arguments = argv + 1};
    return simulate(run);
}

/* The record and the indexes are brought up to date if the disk allows. */
static void report_failure(SphRun *run) {
    const SphError error = run->solver->error;
    sph_progress_clear(&run->progress);
    if (sph_is_speaker(run)) print_message("error", error.message);
    if (run->output.is_open) sph_output_finish(&run->output, &(SphOutcome){"failed", error.message, NULL});
}

int sph_main(const SphModel *model, const SphComm *comm, int argc, char **argv) {
    signal(SIGXFSZ, SIG_IGN); /* a file that may not grow is then a failed write, like any other */
    SphRun run = {.solver = sph_solver_new(model, comm)};
    if (!run.solver) {
        const SphError error = {SPH_FAILED, "out of memory"};
        comm->abort(&error);
        print_message("error", error.message);
        return SPH_FAILED;
    }
    run.solver->warn = print_warning;
    run.solver->warn_context = &run.progress;
    const SphStatus status = obey(&run, argc, argv);
    if (status != SPH_OK) report_failure(&run);
    sph_output_free(&run.output);
    free(run.plan.fields);
    free(run.plan.walls);
    free(run.plan.particles);
    sph_options_free(&run.options);
    sph_solver_free(run.solver);
    return status == SPH_OK && run.signal ? 128 + run.signal : (int)status;
}
