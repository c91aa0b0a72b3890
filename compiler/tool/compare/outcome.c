#include "tool/compare/outcome.h"

#include <jansson.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { FORMAT_VERSION = 1 };

/* Such as " at step 3 (t = 0.01)", or less where less is known. */
static const char *moment_of(const Comparison *comparison) {
    if (isnan(comparison->time))
        return comparison->step < 0 ? "" : format(" at step %lld", (long long)comparison->step);
    if (comparison->step < 0) return format(" at t = %g", comparison->time);
    return format(" at step %lld (t = %g)", (long long)comparison->step, comparison->time);
}

static const char *remark_on(const Difference *difference) {
    if (is_rounding(difference)) return format("  rounding alone gives %.1e", difference->rounding);
    return difference->is_within ? "" : "  differs";
}

static void print_table(const Comparison *comparison) {
    int width = (int)strlen("quantity");
    for (int k = 0; k < comparison->differences.count; k++)
        if ((int)strlen(comparison->differences.at[k].quantity) > width)
            width = (int)strlen(comparison->differences.at[k].quantity);
    printf("\n  %-*s  difference  relative  particle\n", width, "quantity");
    for (int k = 0; k < comparison->differences.count; k++) {
        const Difference *difference = &comparison->differences.at[k];
        const bool has_place = difference->size > 0 && !isnan(difference->particle);
        printf("  %-*s  %10.2e  %8.1e  %8s%s\n", width, difference->quantity, difference->size,
               difference->relative, has_place ? format("%.0f", difference->particle) : "-",
               remark_on(difference));
    }
}

static const char *place_of(const Difference *difference, int dim) {
    if (isnan(difference->particle)) return difference->column;
    Words coordinates = {0};
    for (int axis = 0; axis < dim; axis++) PUSH(coordinates, format("%g", difference->position[axis]));
    return format("%s of particle %.0f, at (%s),", difference->column, difference->particle,
                  words_join(coordinates, ", "));
}

static void print_parting(const Outcome *outcome) {
    const Comparison *parting = &outcome->parting;
    const Difference *worst = worst_difference(parting);
    if (parting->fault) {
        printf("They part%s: %s.\n", moment_of(parting), parting->fault);
        return;
    }
    printf("They part%s: %s is\n", moment_of(parting), place_of(worst, parting->dim));
    for (int k = 0; k < 2; k++) printf("  %24.17g  in %s\n", worst->values[k], outcome->labels[k]);
    printf("The relative difference is %.1e, and the tolerance %g.\n", worst->relative,
           outcome->terms.tolerance);
}

static void print_agreement(const Outcome *outcome) {
    Words rounded = {0};
    for (int k = 0; k < outcome->last.differences.count; k++)
        if (is_rounding(&outcome->last.differences.at[k]))
            PUSH(rounded, outcome->last.differences.at[k].quantity);
    printf("They agree to %g", outcome->terms.tolerance);
    if (outcome->terms.absolute > 0) printf(", or to %g in absolute terms", outcome->terms.absolute);
    if (outcome->frames > 1) printf(", in all %d frames that they share", outcome->frames);
    if (rounded.count) printf(", but for rounding in %s", words_join(rounded, ", "));
    puts(".");
}

void print_outcome(const Outcome *outcome) {
    const Comparison *last = &outcome->last;
    printf("%s%s", outcome->title, moment_of(last));
    if (!last->fault) printf(": %d particles, matched by %s", last->particles, match_names[last->matched_by]);
    putchar('\n');
    if (!last->fault) print_table(last);
    putchar('\n');
    if (last->left_out.count) printf("Only one has %s.\n", words_join(last->left_out, ", "));
    (outcome->has_parted ? print_parting : print_agreement)(outcome);
    if (outcome->advice) puts(outcome->advice);
}

static json_t *number_or_null(double value) {
    return isfinite(value) ? json_real(value) : json_null();
}

static json_t *whole_or_null(double value) {
    return value >= 0 && value < 0x1p62 ? json_integer((json_int_t)value) : json_null();
}

/* A path or a column's name need not be UTF-8. */
static json_t *text_or_null(const char *text) {
    json_t *string = text ? json_string(text) : NULL;
    return string ? string : json_null();
}

static json_t *difference_json(const Difference *difference, int dim) {
    json_t *position = isnan(difference->particle) ? json_null() : json_array();
    for (int axis = 0; json_is_array(position) && axis < dim; axis++)
        json_array_append_new(position, number_or_null(difference->position[axis]));
    return json_pack("{so so so so so so s[oo] so sb}", "quantity", text_or_null(difference->quantity),
                     "column", text_or_null(difference->column), "difference",
                     number_or_null(difference->size), "relative", number_or_null(difference->relative),
                     "particle", whole_or_null(difference->particle), "position", position, "values",
                     number_or_null(difference->values[0]), number_or_null(difference->values[1]), "rounding",
                     number_or_null(difference->rounding), "agrees",
                     difference->is_within || is_rounding(difference));
}

static json_t *parting_json(const Comparison *parting) {
    json_t *found = parting->fault ? json_pack("{so}", "fault", text_or_null(parting->fault))
                                   : difference_json(worst_difference(parting), parting->dim);
    json_object_set_new(found, "step", whole_or_null((double)parting->step));
    json_object_set_new(found, "time", number_or_null(parting->time));
    return found;
}

void print_outcome_json(const Outcome *outcome) {
    const Comparison *last = &outcome->last;
    json_t *differences = json_array(), *left_out = json_array();
    for (int k = 0; k < last->differences.count; k++)
        json_array_append_new(differences, difference_json(&last->differences.at[k], last->dim));
    for (int k = 0; k < last->left_out.count; k++)
        json_array_append_new(left_out, text_or_null(last->left_out.at[k]));
    json_t *all = json_pack(
        "{si sb sf sf si so so si so so so so}", "version", FORMAT_VERSION, "agree", !outcome->has_parted,
        "tolerance", outcome->terms.tolerance, "absolute", outcome->terms.absolute, "frames", outcome->frames,
        "step", whole_or_null((double)last->step), "time", number_or_null(last->time), "particles",
        last->particles, "matched_by", text_or_null(last->fault ? NULL : match_names[last->matched_by]),
        "differences", differences, "left_out", left_out, "parting",
        outcome->has_parted ? parting_json(&outcome->parting) : json_null());
    json_dumpf(all, stdout, JSON_INDENT(2));
    putchar('\n');
    json_decref(all);
}
