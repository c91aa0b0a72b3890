#include "tool/compare/compare.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/options.h"
#include "tool/base/arguments.h"
#include "tool/base/inputs.h"
#include "tool/base/message.h"
#include "tool/build/launch.h"
#include "tool/compare/stored.h"
#include "tool/compare/trial.h"

static const double TOLERANCE = 1e-11, SINGLE_TOLERANCE = 1e-3;
/* Two rounds of what the shipped schemes do every tenth step. */
enum { STEPS = 20 };

/* The values of the options, or NULL. */
typedef struct {
    const char *tolerance, *absolute, *time, *match, *fields, *columns, *steps, *precision;
    bool json;
    Words operands, passed;
} Wishes;

static SphStatus read_size(const char *option, const char *text, double *size) {
    if (!text) return SPH_OK;
    char *end = NULL;
    *size = strtod(text, &end);
    if (end == text || *end || !isfinite(*size) || *size < 0)
        return bad_usage("%s takes a number of 0 or more, such as 1e-6, not '%s'", option, text);
    return SPH_OK;
}

static SphStatus read_match(const char *text, MatchBy *match) {
    for (*match = MATCH_ID; *match < MATCH_COUNT; ++*match)
        if (strcmp(text, match_names[*match]) == 0) return SPH_OK;
    return bad_usage("--match takes id, position or row, not '%s'", text);
}

static bool is_stored(const char *operand) {
    return access(operand, F_OK) == 0 && !(ends_with(operand, ".sph") && !is_folder(operand));
}

static bool is_source(const char *operand, Role role) {
    return ends_with(operand, ".sph") ? !is_folder(operand) : words_contain(shipped_names(role), operand);
}

/* A shipped name wins over a folder that a run of it was given. */
static bool names_results(Words operands) {
    if (is_source(operands.at[0], ROLE_SCHEME) && is_source(operands.at[1], ROLE_CASE)) return false;
    return is_stored(operands.at[0]) || is_stored(operands.at[1]);
}

static SphStatus refuse_for_results(const char *option) {
    bad_usage("'%s' is no option for comparing results that are already there", option);
    advise_nearest(option,
                   WORDS("--tolerance", "--absolute", "--time", "--match", "--fields", "--columns", "--json"),
                   "see `sphc compare --help`");
    return SPH_BAD_USAGE;
}

static SphStatus compare_results(const Wishes *wishes, Outcome *outcome) {
    if (wishes->steps || wishes->precision)
        return refuse_for_results(wishes->steps ? "--steps" : "--precision");
    double time = NAN;
    SPH_TRY(read_size("--time", wishes->time, &time));
    if (wishes->match) SPH_TRY(read_match(wishes->match, &outcome->terms.match));
    outcome->terms.fields = wishes->fields;
    outcome->terms.renames = wishes->columns;
    return compare_stored(wishes->operands, time, outcome);
}

/* A slip in one of our own options would be taken for one in those of `run`. */
static SphStatus check_passed(Words passed) {
    for (int k = 0; k < passed.count; k += 1 + sph_option_takes_value(passed.at[k])) {
        const char *name = words_between(passed.at[k], '=').at[0],
                   *meant = nearest_word(name, WORDS("--tolerance", "--absolute"));
        if (meant) return bad_usage("unknown option '%s'; did you mean '%s'?", name, meant);
    }
    Words options = WORDS("--out", ".");
    words_append(&options, passed);
    return check_run_options(options);
}

/* Sorts the options of `run` by whom they are for. */
static SphStatus share_options(Words passed, Trial *trial) {
    const Words refused = WORDS("--out", "--format", "--every", "--monitor-every", "--checkpoint-every",
                                "--resume", "--overwrite", "--reference", "--profile");
    for (int k = 0; k < passed.count; k++) {
        const char *name = words_between(passed.at[k], '=').at[0];
        if (words_contain(refused, name)) {
            bad_usage("`sphc compare` makes its own runs and keeps none, so it has no option '%s'", name);
            advise("make two with `sphc run --out`, one with --reference, and compare their folders");
            return SPH_BAD_USAGE;
        }
        if (strcmp(name, "--until") == 0) trial->steps = -1;
        Words *options =
            words_contain(WORDS("--threads", "--ranks"), name) ? &trial->fast_options : &trial->options;
        PUSH(*options, passed.at[k]);
        if (sph_option_takes_value(passed.at[k]) && k + 1 < passed.count) PUSH(*options, passed.at[++k]);
    }
    return SPH_OK;
}

static SphStatus compare_solvers(const Wishes *wishes, Outcome *outcome) {
    if (wishes->time || wishes->match)
        return bad_usage("%s is for results that are already there, not for a scheme and a case",
                         wishes->time ? "--time" : "--match");
    Trial trial = {.steps = STEPS, .allows_rounding = !wishes->tolerance};
    SPH_TRY(share_options(wishes->passed, &trial));
    if (wishes->steps) SPH_TRY(read_integer("--steps", wishes->steps, 0, INT_MAX, &trial.steps));
    if (wishes->fields) words_append(&trial.options, WORDS("--fields", wishes->fields));
    if (wishes->columns) words_append(&trial.options, WORDS("--columns", wishes->columns));
    if (wishes->precision) words_append(&trial.fast_options, WORDS("--precision", wishes->precision));
    if (wishes->precision && strcmp(wishes->precision, "single") == 0 && !wishes->tolerance)
        outcome->terms.tolerance = SINGLE_TOLERANCE;
    outcome->terms.match = MATCH_ID;
    SPH_TRY(load_request(wishes->operands.at[0], wishes->operands.at[1], &trial.request));
    return compare_paths(&trial, outcome);
}

SphStatus command_compare(int argc, char **argv) {
    Wishes wishes = {0};
    const Option options[] = {
        {"--tolerance", &wishes.tolerance, NULL}, {"--absolute", &wishes.absolute, NULL},
        {"--time", &wishes.time, NULL},           {"--match", &wishes.match, NULL},
        {"--fields", &wishes.fields, NULL},       {"--columns", &wishes.columns, NULL},
        {"--steps", &wishes.steps, NULL},         {"--precision", &wishes.precision, NULL},
        {"--json", NULL, &wishes.json},           {0}};
    SPH_TRY(read_run_arguments(argc, argv, options, &wishes.operands, &wishes.passed));
    const bool has_results = wishes.operands.count >= 2 && names_results(wishes.operands);
    if (has_results && wishes.passed.count)
        return refuse_for_results(words_between(wishes.passed.at[0], '=').at[0]);
    SPH_TRY(check_passed(wishes.passed));
    SPH_TRY(expect_operands(argv[0], wishes.operands, 2, 2));
    Outcome outcome = {.terms.tolerance = TOLERANCE};
    SPH_TRY(read_size("--tolerance", wishes.tolerance, &outcome.terms.tolerance));
    SPH_TRY(read_size("--absolute", wishes.absolute, &outcome.terms.absolute));
    SPH_TRY((has_results ? compare_results : compare_solvers)(&wishes, &outcome));
    (wishes.json ? print_outcome_json : print_outcome)(&outcome);
    return outcome.has_parted ? SPH_FAILED : SPH_OK;
}
