#include "tool/commands/sweep.h"

#include <math.h>
#include <string.h>

#include "tool/base/message.h"
#include "tool/base/study.h"
#include "tool/base/values.h"
#include "tool/commands/campaign.h"

#define NAME_LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789"
enum { LEAST_COLUMN = 13 };

static SphStatus read_range(Campaign *sweep) {
    const Words sides = words_between(sweep->list ? sweep->list : "", '=');
    bool is_sound = sides.count == 2 && *sides.at[0] && !sides.at[0][strspn(sides.at[0], NAME_LETTERS)];
    if (is_sound) {
        sweep->parameter = sides.at[0];
        SPH_TRY(campaign_read_values(sweep, sides.at[1], &is_sound));
    }
    if (is_sound) return SPH_OK;
    if (sweep->list)
        bad_usage("--over takes a parameter and numbers with commas between, not '%s'", sweep->list);
    else
        bad_usage("a sweep needs a parameter and its values");
    advise(
        "write it as in --over nu=0.01,0.02,0.04; for a vector, make one component a parameter of the case");
    return SPH_BAD_USAGE;
}

/* The parameter, the particles, the steps and the time; the values; then the mean errors. */
static Words header_of(const Campaign *sweep, const char *error_ending) {
    Words cells = WORDS(sweep->parameter, "particles", "steps", "time");
    words_append(&cells, value_names(sweep->runs));
    const Words errors = study_quantities(sweep->runs);
    for (int k = 0; k < errors.count; k++) PUSH(cells, format("%s%s", errors.at[k], error_ending));
    return cells;
}

static Words row_of(const Campaign *sweep, const json_t *run, const char *(*spelled)(double number)) {
    const Words values = value_names(sweep->runs), errors = study_quantities(sweep->runs);
    Words cells = WORDS(exact_text(number_at(run, "value")), exact_text(number_at(run, "particles")),
                        exact_text(number_at(run, "steps")), spelled(number_at(run, "time")));
    for (int k = 0; k < values.count; k++) PUSH(cells, spelled(value_of(run, values.at[k])));
    for (int k = 0; k < errors.count; k++) PUSH(cells, spelled(error_of(run, errors.at[k], "l1")));
    return cells;
}

static void print_csv(const Campaign *sweep, FILE *out) {
    fprintf(out, "%s\n", words_join(header_of(sweep, "_l1"), ","));
    for (size_t k = 0; k < json_array_size(sweep->runs); k++)
        fprintf(out, "%s\n", words_join(row_of(sweep, json_array_get(sweep->runs, k), exact_text), ","));
}

static const char *brief_text(double number) {
    return format("%.6g", number);
}

static void print_cells(Words cells, Words header, FILE *out) {
    for (int k = 0; k < cells.count; k++)
        fprintf(out, "%*s", (int)fmax(LEAST_COLUMN, (double)strlen(header.at[k]) + 2), cells.at[k]);
    fputc('\n', out);
}

static void print_table(const Campaign *sweep, FILE *out) {
    const Words header = header_of(sweep, " error");
    fprintf(out, "%s: values at the end\n", sweep->solver.title);
    print_cells(header, header, out);
    for (size_t k = 0; k < json_array_size(sweep->runs); k++) {
        const json_t *run = json_array_get(sweep->runs, k);
        const Words cells = row_of(sweep, run, brief_text);
        print_cells(json_object_get(run, "values") ? cells : WORDS(cells.at[0], "failed"), header, out);
    }
}

static void warn_of_nothing_to_show(const Campaign *sweep) {
    if (!sweep->out && series_names(sweep->request.problem).count == 0 &&
        study_quantities(sweep->runs).count == 0)
        warn_user(
            "the case has no monitor, probe or exact value to show; add one, or keep the runs with --out");
}

SphStatus command_sweep(int argc, char **argv) {
    static const CampaignKind kind = {.list_option = "--over",
                                      .stem = "sweep",
                                      .format = SWEEP_FORMAT,
                                      .key = "value",
                                      .joint = "=",
                                      .warn = warn_of_nothing_to_show,
                                      .print_csv = print_csv,
                                      .print_table = print_table};
    Campaign sweep = {.kind = &kind};
    SPH_TRY(campaign_read_arguments(&sweep, argc, argv));
    int lists = 0;
    for (int k = 1; k < argc; k++)
        lists += starts_with(argv[k], "--over") && !starts_with(argv[k], "--overw");
    if (lists > 1)
        return bad_usage("a sweep varies one parameter; give --over once, and fix the others with --set");
    SPH_TRY(read_range(&sweep));
    SPH_TRY(campaign_load(&sweep, argv[0]));
    return campaign_run(&sweep);
}
