#include "tool/commands/campaign.h"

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
#include "tool/base/values.h"
#include "tool/commands/campaign_folder.h"

SphStatus campaign_read_arguments(Campaign *campaign, int argc, char **argv) {
    const Option options[] = {{campaign->kind->list_option, .value = &campaign->list},
                              {"--of", .value = &campaign->of},
                              {"--out", .value = &campaign->out},
                              {"--json", .flag = &campaign->json},
                              {"--csv", .flag = &campaign->csv},
                              {"--resume", .flag = &campaign->resume},
                              {"--overwrite", .flag = &campaign->overwrite},
                              {"--quiet", .flag = &campaign->quiet},
                              {0}};
    return read_run_arguments(argc, argv, options, &campaign->operands, &campaign->options);
}

SphStatus campaign_read_values(Campaign *campaign, const char *list, bool *is_sound) {
    const Words parts = words_between(list, ',');
    *is_sound = true;
    for (int k = 0; k < parts.count; k++) {
        char *end = NULL;
        const double value = strtod(parts.at[k], &end);
        *is_sound = end > parts.at[k] && !*end && isfinite(value);
        if (!*is_sound) return SPH_OK;
        const char *folder = format("%s%s%s", campaign->parameter, campaign->kind->joint, exact_text(value));
        if (words_contain(campaign->folders, folder))
            return bad_usage("%s lists %s twice", campaign->kind->list_option, parts.at[k]);
        PUSH(campaign->values, value);
        PUSH(campaign->folders, folder);
    }
    return SPH_OK;
}

static Words options_at(const Campaign *campaign, int index) {
    const char *value = exact_text(campaign->values.at[index]), *folder = campaign->folders.at[index];
    Words options = strcmp(campaign->parameter, "n")
                        ? WORDS("--set", format("%s=%s", campaign->parameter, value))
                        : WORDS("-n", value);
    if (campaign->out) words_append(&options, WORDS("--out", path_join(campaign->out, folder)));
    if (campaign->resume && !words_contain(campaign->outdated, folder)) PUSH(options, "--resume");
    if (campaign->quiet) PUSH(options, "--quiet");
    words_append(&options, campaign->options);
    return options;
}

static SphStatus check_options(const Campaign *campaign) {
    Words words = options_at(campaign, 0);
    if (campaign->overwrite) PUSH(words, "--overwrite");
    SPH_TRY(check_run_options(words));
    SphOptions options;
    SphError ignored;
    sph_options_parse(&options, words.count, words_argv(words), &ignored);
    const bool is_dry = options.dry_run;
    bool sets_it = false;
    for (int k = 1; k < options.setting_count; k++)
        sets_it |= strcmp(options.settings[k].name, campaign->parameter) == 0;
    sph_options_free(&options);
    const char *list = campaign->kind->list_option;
    if (sets_it)
        return bad_usage("--set %s=... would undo %s; list the values after %s alone", campaign->parameter,
                         list, list);
    if (is_dry) return bad_usage("--dry-run checks one run; give it to `sphc run`");
    return campaign->json && campaign->csv ? bad_usage("choose --json or --csv; --out DIR writes both")
                                           : SPH_OK;
}

static Words chosen_names(const Campaign *campaign) {
    return campaign->of ? words_between(campaign->of, ',') : (Words){0};
}

static SphStatus check_chosen(const Campaign *campaign) {
    const File *problem = campaign->request.problem;
    const Words chosen = chosen_names(campaign), names = series_names(problem);
    for (int k = 0; k < chosen.count; k++) {
        bool is_known = false;
        for (int s = 0; s < names.count; s++) is_known |= is_value_of(chosen.at[k], names.at[s]);
        if (is_known) continue;
        bad_usage("--of: the case '%s' has no monitor or probe '%s'", name_of(problem), chosen.at[k]);
        advise_nearest(chosen.at[k], names,
                       names.count ? format("it has %s", words_join(names, ", ")) : "add one to it");
        return SPH_BAD_USAGE;
    }
    return SPH_OK;
}

SphStatus campaign_load(Campaign *campaign, const char *command) {
    SPH_TRY(check_options(campaign));
    SPH_TRY(expect_operands(command, campaign->operands, 2, 2));
    SPH_TRY(load_request(campaign->operands.at[0], campaign->operands.at[1], &campaign->request));
    return check_chosen(campaign);
}

Words series_names(const File *problem) {
    Words names = {0};
    for (int k = 0; k < problem->statements.count; k++) {
        const Statement *statement = problem->statements.at[k];
        if (statement->kind == STMT_MONITOR || statement->kind == STMT_PROBE)
            PUSH(names, statement->name.text);
    }
    return names;
}

static Words resuming(const Campaign *campaign, const char *folder) {
    Words options = WORDS("--resume", "--out", path_join(campaign->out, folder));
    words_append(&options, campaign->options);
    return options;
}

/* What it warns of, the run itself will. */
static SphStatus rehearse(const Campaign *campaign, Words options, bool *is_revised) {
    PUSH(options, "--dry-run");
    const SolverRun run = solver_run(&campaign->solver, options, true);
    if (!run.results) fputs(run.errors, stderr);
    *is_revised = json_is_true(json_object_get(run.results, "revised"));
    json_decref(run.results);
    return (SphStatus)run.status;
}

/* Every run that has begun must accept the present files, before any new one is made from them. */
static SphStatus check_begun_runs(Campaign *campaign, Words begun) {
    for (int k = 0; k < begun.count; k++) {
        bool is_revised = false;
        SPH_TRY(rehearse(campaign, resuming(campaign, begun.at[k]), &is_revised));
        if (is_revised) PUSH(campaign->outdated, begun.at[k]);
    }
    if (campaign->outdated.count)
        warn_user(
            "the shipped scheme or case has been revised since %s began; so that all runs solve one problem, "
            "they start again",
            words_join(campaign->outdated, ", "));
    return SPH_OK;
}

static SphStatus prepare(Campaign *campaign) {
    if (campaign->out) SPH_TRY(campaign_open_folder(campaign));
    const Words begun = campaign->resume ? campaign_begun_folders(campaign) : (Words){0};
    if (begun.count) {
        SPH_TRY(campaign_restore_options(campaign));
        SPH_TRY(solver_for(campaign->request, resuming(campaign, begun.at[0]), &campaign->solver));
        return check_begun_runs(campaign, begun);
    }
    SPH_TRY(solver_for(campaign->request, options_at(campaign, 0), &campaign->solver));
    if (!campaign->out || !campaign_has_earlier(campaign)) return SPH_OK;
    SPH_TRY(rehearse(campaign, options_at(campaign, 0),
                     &(bool){false})); /* a slip must not cost the earlier runs */
    return campaign_retire_earlier(campaign);
}

static void print_json(const Campaign *campaign, FILE *out) {
    json_t *document =
        json_pack("{ss si ss ss ss sO}", "format", campaign->kind->format, "version", STUDY_VERSION, "scheme",
                  name_of(campaign->request.scheme), "case", name_of(campaign->request.problem), "parameter",
                  campaign->parameter, "runs", campaign->runs);
    json_t *folders = json_array();
    for (int k = 0; campaign->out && k < campaign->folders.count; k++)
        json_array_append_new(folders, json_string(campaign->folders.at[k]));
    json_object_set_new(document, "folders", folders);
    if (campaign->kind->add_findings) campaign->kind->add_findings(campaign, document);
    json_dumpf(document, out, JSON_INDENT(2));
    fputc('\n', out);
    json_decref(document);
}

static SphStatus save(const Campaign *campaign) {
    Text *json = text_begin(), *csv = text_begin();
    print_json(campaign, json->out);
    campaign->kind->print_csv(campaign, csv->out);
    const Bytes json_text = text_end(json), csv_text = text_end(csv);
    SPH_TRY(save_file(campaign_file(campaign, "json"), json_text, 0666));
    return save_file(campaign_file(campaign, "csv"), csv_text, 0666);
}

static void record_run(Campaign *campaign, int index, json_t *results) {
    const double value = campaign->values.at[index];
    json_t *number =
        value == floor(value) && fabs(value) < 0x1p53 ? json_integer((json_int_t)value) : json_real(value);
    json_t *run = json_pack("{so ss}", campaign->kind->key, number, "status", results ? "done" : "failed");
    if (campaign->out) json_object_set_new(run, "folder", json_string(campaign->folders.at[index]));
    json_object_update_missing(run, results);
    if (results) json_object_set_new(run, "values", chosen_values(results, chosen_names(campaign)));
    json_decref(results);
    json_array_append_new(campaign->runs, run);
}

/* A blow-up at one value says nothing of the next, so the runs go on. Bad input ends them. */
static SphStatus run_all(Campaign *campaign) {
    SphStatus worst = SPH_OK;
    for (int k = 0; k < campaign->values.count; k++) {
        if (!campaign->quiet)
            fprintf(stderr, "Run %d of %d: %s = %s\n", k + 1, campaign->values.count, campaign->parameter,
                    exact_text(campaign->values.at[k]));
        const SolverRun run = solver_run(&campaign->solver, options_at(campaign, k), false);
        if (!run.results && (run.status != SPH_FAILED || process_interruption()))
            return (SphStatus)run.status;
        if (!run.results) worst = SPH_FAILED;
        record_run(campaign, k, run.results);
        if (campaign->out) SPH_TRY(save(campaign));
        if (process_interruption()) break;
    }
    return worst;
}

static void print_all(const Campaign *campaign) {
    campaign->kind->warn(campaign);
    if (campaign->of && value_names(campaign->runs).count == 0)
        warn_user(
            "no run gave a value for --of %s; check the component, and that a line has at most %d points",
            campaign->of, SPH_MOST_REPORTED_POINTS);
    if (campaign->json)
        print_json(campaign, stdout);
    else if (campaign->csv)
        campaign->kind->print_csv(campaign, stdout);
    else
        campaign->kind->print_table(campaign, stdout);
    fflush(stdout);
    if (campaign->out && !campaign->quiet)
        fprintf(stderr, "To plot it: %s\n", words_quoted(WORDS("sphc", "report", campaign->out)));
}

SphStatus campaign_run(Campaign *campaign) {
    campaign->runs = json_array();
    SphStatus status = prepare(campaign);
    if (status == SPH_OK) status = run_all(campaign);
    if (json_array_size(campaign->runs)) print_all(campaign);
    json_decref(campaign->runs);
    sph_unlock_folder(&campaign->lock);
    return status;
}
