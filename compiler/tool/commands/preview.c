/* A preview is a real run of a few steps into a temporary folder, so it shows just what `run` will do. */
#include <math.h>

#include "base/profile.h"
#include "cli/options.h"
#include "tool/base/arguments.h"
#include "tool/base/inputs.h"
#include "tool/base/message.h"
#include "tool/base/process.h"
#include "tool/base/scratch.h"
#include "tool/build/launch.h"
#include "tool/commands/commands.h"
#include "tool/report/estimate.h"
#include "tool/report/report.h"
#include "tool/report/setup.h"

/* Enough to take in the shifts and filters that most schemes do every ten steps. */
enum { TRIAL_STEPS = 10 };

typedef struct {
    const char *output;
    bool json;
    Words options;
    Solver solver;
    Trial trial;
} Preview;

static bool is_picture(const char *path) {
    return ends_with(path, ".png") || ends_with(path, ".svg");
}

static SphStatus check_output(const char *path) {
    if (!is_picture(path) && !ends_with(path, ".html") && !ends_with(path, ".htm"))
        return bad_usage("-o takes a name that ends in .html, .png or .svg, not '%s'", path);
    return is_picture(path) && is_folder(path_folder(path)) ? SPH_OK : check_page_path(path);
}

/* The command line of the real run serves as it is; the trial's own options come last, and win. */
static Words trial_options(Preview *preview, const char *folder) {
    SphOptions asked;
    sph_options_parse(&asked, preview->options.count, words_argv(preview->options), NEW(SphError));
    preview->trial =
        (Trial){.most_steps = asked.steps < 0 ? INFINITY : (double)asked.steps, .every = asked.every};
    sph_options_free(&asked);
    Words options = {0};
    for (int k = 0; k < preview->options.count; k++)
        if (!words_contain(WORDS("--resume", "--overwrite", "--dry-run"), preview->options.at[k]))
            PUSH(options, preview->options.at[k]);
    const char *steps = format("%.0f", fmin(preview->trial.most_steps, TRIAL_STEPS));
    words_append(&options, WORDS("--out", folder, "--every", "1e30", "--steps", steps, "--quiet"));
    return options;
}

static SphStatus draw(const Preview *preview, const Run *run, const json_t *estimate) {
    Page page;
    SPH_TRY(page_begin(&page));
    section_setup(&page, run);
    if (is_picture(preview->output)) return page_finish_as_picture(&page, preview->output);
    section_estimate(&page, estimate);
    return page_finish(&page, preview->solver.title, "Before the run", preview->output);
}

static SphStatus show(const Preview *preview, const Run *run) {
    if (!json_array_size(json_object_get(run->record, "frames"))) return SPH_FAILED;
    json_t *estimate = estimate_of(run, preview->trial);
    if (preview->json) {
        json_dumpf(estimate, stdout, 0);
        putchar('\n');
    } else {
        estimate_print(estimate, stdout);
    }
    fflush(stdout);
    const SphStatus status = draw(preview, run, estimate);
    json_decref(estimate);
    return status;
}

/* A trial that blows up is still drawn: the picture may show why. */
static SphStatus try_in(const char *folder, Request request, Preview *preview) {
    const Words options = trial_options(preview, folder);
    SPH_TRY(solver_for(request, options, &preview->solver));
    const double started = sph_seconds();
    const SolverRun ran = solver_run(&preview->solver, options, false);
    preview->trial.seconds = sph_seconds() - started;
    json_decref(ran.results);
    if (process_interruption()) return SPH_FAILED;
    if (ran.status != SPH_OK && !is_file(path_join(folder, "run.json"))) return (SphStatus)ran.status;
    Records records;
    SphStatus status = records_load(WORDS(folder), &records);
    if (status == SPH_OK) status = show(preview, records.runs.at[0]);
    records_release(&records);
    return ran.status == SPH_OK ? status : (SphStatus)ran.status;
}

SphStatus command_preview(int argc, char **argv) {
    Preview preview = {.output = "preview.html"};
    const Option options[] = {{"-o", .value = &preview.output}, {"--json", .flag = &preview.json}, {0}};
    Words operands = {0};
    SPH_TRY(read_run_arguments(argc, argv, options, &operands, &preview.options));
    Words with_folder = WORDS("--out", ".");
    words_append(&with_folder, preview.options);
    SPH_TRY(check_run_options(with_folder));
    SPH_TRY(expect_operands(argv[0], operands, 2, 2));
    SPH_TRY(check_output(preview.output));
    Request request = {0};
    SPH_TRY(load_request(operands.at[0], operands.at[1], &request));
    const char *folder = scratch_folder("preview");
    if (!folder) return SPH_BAD_INPUT;
    const SphStatus status = try_in(folder, request, &preview);
    remove_scratch(folder);
    return status;
}
