#include <math.h>

#include "tool/base/inputs.h"
#include "tool/base/message.h"
#include "tool/base/study.h"
#include "tool/base/values.h"
#include "tool/commands/campaign.h"
#include "tool/commands/commands.h"

static SphStatus read_sizes(Campaign *study) {
    bool is_sound = true;
    if (study->list) SPH_TRY(campaign_read_values(study, study->list, &is_sound));
    for (int k = 0; k < study->values.count; k++) is_sound &= study->values.at[k] > 0;
    if (!is_sound)
        return bad_usage("-n takes numbers above 0 with commas between, such as 32,64,128, not '%s'",
                         study->list);
    if (study->values.count >= 2) return SPH_OK;
    bad_usage("an order needs two resolutions or more");
    advise("list them as in -n 32,64,128");
    return SPH_BAD_USAGE;
}

static bool has_solution(const File *problem) {
    for (int k = 0; k < problem->statements.count; k++) {
        const StatementKind kind = problem->statements.at[k]->kind;
        if (kind == STMT_EXACT || kind == STMT_MANUFACTURED) return true;
    }
    return false;
}

static bool extrapolates(const Campaign *study) {
    return study->of || !has_solution(study->request.problem);
}

static SphStatus check_can_measure(const Campaign *study) {
    const File *problem = study->request.problem;
    if (!extrapolates(study) || (study->values.count >= 3 && series_names(problem).count > 0)) return SPH_OK;
    if (has_solution(problem)) return bad_usage("--of needs three resolutions or more, as in -n 32,64,128");
    bad_input("the case '%s' has no true solution to measure errors against", name_of(problem));
    advise("give one with `exact NAME = ...` or `manufactured NAME = ...`; or %s, for Richardson's method",
           series_names(problem).count ? "list three resolutions or more"
                                       : "add a monitor or a probe and list three resolutions");
    return SPH_BAD_INPUT;
}

static json_t *orders_in(const json_t *runs, const char *norm) {
    json_t *orders = json_object();
    const Words names = study_quantities(runs);
    for (int k = 0; k < names.count; k++)
        json_object_set_new(orders, names.at[k], number_or_null(study_order(runs, names.at[k], norm)));
    return orders;
}

static void add_findings(const Campaign *study, json_t *document) {
    json_object_set_new(document, "order", orders_in(study->runs, "l1"));
    json_object_set_new(document, "order_magnitude", orders_in(study->runs, "l1_magnitude"));
    if (extrapolates(study)) json_object_set_new(document, "richardson", extrapolations_as_json(study->runs));
}

static void warn_of_unlike_runs(const Campaign *study) {
    if (spread_of(study->runs, "dx") == 0)
        warn_user("dx does not change with n, so there is no order; write it as in `dx = L/n`");
    else if (spread_of(study->runs, "particles") == 0)
        warn_user("every run has the same particles, so the orders mean nothing");
    if (spread_of(study->runs, "time") > 1e-9)
        warn_user("the runs end at different times, which bends the orders; use --until rather than --steps");
}

static void print_csv(const Campaign *study, FILE *out) {
    study_print_csv(study->runs, extrapolates(study) ? value_names(study->runs) : (Words){0}, out);
}

static void print_table(const Campaign *study, FILE *out) {
    if (has_solution(study->request.problem)) {
        fprintf(out, "%s: mean errors (l1) at the end\n", study->solver.title);
        study_print_table(study->runs, out);
    }
    if (!extrapolates(study)) return;
    fprintf(out, "%s: values at the end, and their limits by Richardson's method\n", study->solver.title);
    print_extrapolations(study->runs, out);
}

SphStatus command_converge(int argc, char **argv) {
    static const CampaignKind kind = {.list_option = "-n",
                                      .stem = "convergence",
                                      .format = STUDY_FORMAT,
                                      .key = "n",
                                      .joint = "",
                                      .add_findings = add_findings,
                                      .warn = warn_of_unlike_runs,
                                      .print_csv = print_csv,
                                      .print_table = print_table};
    Campaign study = {.kind = &kind, .parameter = "n"};
    SPH_TRY(campaign_read_arguments(&study, argc, argv));
    SPH_TRY(read_sizes(&study));
    SPH_TRY(campaign_load(&study, argv[0]));
    SPH_TRY(check_can_measure(&study));
    return campaign_run(&study);
}
