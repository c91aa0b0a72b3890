#include "tool/compare/difference.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "tool/base/message.h"

/* Two roundings of one computation differ by more or less, but hardly by this factor. */
static const double ROUNDING_SPREAD = 10;

bool is_rounding(const Difference *difference) {
    return !difference->is_within && isfinite(difference->rounding) &&
           difference->size <= ROUNDING_SPREAD * difference->rounding;
}

const Difference *worst_difference(const Comparison *comparison) {
    const Difference *worst = NULL;
    for (int k = 0; k < comparison->differences.count; k++) {
        const Difference *difference = &comparison->differences.at[k];
        if (difference->is_within || is_rounding(difference)) continue;
        if (!worst || difference->relative > worst->relative) worst = difference;
    }
    return worst;
}

bool have_parted(const Comparison *comparison) {
    return comparison->fault || worst_difference(comparison);
}

static double distance(double a, double b, double period) {
    if (!isfinite(a) || !isfinite(b)) return INFINITY;
    return fabs(period > 0 ? remainder(a - b, period) : a - b);
}

static void judge(Difference *difference, double magnitude, const Terms *terms) {
    difference->relative = difference->size;
    if (difference->size > 0 && isfinite(difference->size)) difference->relative /= magnitude;
    difference->is_within = difference->relative <= terms->tolerance || difference->size <= terms->absolute;
    difference->rounding = NAN;
}

static Difference time_difference(const Frame frames[2], const Terms *terms) {
    Difference difference = {"t", "t", distance(frames[0].time, frames[1].time, 0),
                             .values = {frames[0].time, frames[1].time}, .particle = NAN};
    judge(&difference, fmax(fabs(frames[0].time), fabs(frames[1].time)), terms);
    return difference;
}

typedef struct {
    const Terms *terms;
    Wanted wanted;
    Space space;
    Snapshot snapshots[2];
    int *partners;
} Work;

static Difference difference_in(const Work *work, int v) {
    const Variable *variable = &work->wanted.variables.at[v];
    const Snapshot *first = &work->snapshots[0];
    const size_t width = (size_t)variable->columns.count, dim = (size_t)work->space.dim;
    Difference largest = {variable->name, .size = -1};
    double magnitude = 0;
    for (int row = 0; row < first->rows; row++)
        for (size_t k = 0; k < width; k++) {
            const double a = first->values[v][(size_t)row * width + k],
                         b = work->snapshots[1].values[v][(size_t)work->partners[row] * width + k];
            const double size = distance(a, b, v == 0 ? work->space.period[k] : 0);
            magnitude = fmax(magnitude, fmax(fabs(a), fabs(b)));
            if (size <= largest.size) continue;
            largest = (Difference){variable->name, variable->columns.at[k], size, .values = {a, b},
                                   .particle = particle_number(first, row)};
            memcpy(largest.position, first->values[0] + (size_t)row * dim, sizeof(double) * dim);
        }
    judge(&largest, magnitude, work->terms);
    return largest;
}

static SphStatus refuse_field(const Side *side, const char *name) {
    Words names = {0};
    for (int v = 0; v < side->variables.count; v++) PUSH(names, side->variables.at[v].name);
    bad_input("'%s' has no field '%s'", side->label, name);
    if (names.count) advise_nearest(name, names, format("it has %s", words_join(names, ", ")));
    return SPH_BAD_INPUT;
}

/* Of a file from another code, that shows only when it is read. */
static bool may_hold(const Side *side, const Variable *variable) {
    if (side->kind != FILE_OF_SPHC || !side->dim) return true;
    const Variable *own = find_variable(side->variables, variable->name);
    return own && own->columns.count == variable->columns.count;
}

static SphStatus choose_named(Work *work, const Side *guide, const Side *other) {
    const Words names = words_between(work->terms->fields, ',');
    for (int k = 0; k < names.count; k++) {
        if (find_variable(work->wanted.variables, names.at[k])) continue;
        const Variable *variable = find_variable(guide->variables, names.at[k]);
        if (!variable || !may_hold(other, variable))
            return refuse_field(variable ? other : guide, names.at[k]);
        PUSH(work->wanted.variables, *variable);
    }
    return SPH_OK;
}

static void choose_shared(Work *work, const Side *guide, const Side *other, Words *left_out) {
    for (int v = 0; v < guide->variables.count; v++) {
        if (may_hold(other, &guide->variables.at[v]))
            PUSH(work->wanted.variables, guide->variables.at[v]);
        else
            PUSH(*left_out, guide->variables.at[v].name);
    }
    for (int v = 0; v < other->variables.count; v++)
        if (!find_variable(guide->variables, other->variables.at[v].name))
            PUSH(*left_out, other->variables.at[v].name);
}

static SphStatus measure(Work *work, const Side sides[2], const Frame frames[2], Comparison *comparison) {
    const Wanted wanted = work->wanted;
    for (int k = 0; k < 2; k++) SPH_TRY(snapshot_load(&sides[k], &frames[k], &wanted, &work->snapshots[k]));
    comparison->particles = work->snapshots[0].rows;
    work->partners = calloc((size_t)comparison->particles, sizeof *work->partners);
    if (!work->partners) return bad_input("'%s' is too large to hold in memory", frames[0].path);
    const Match match = match_particles(&work->snapshots[0], &work->snapshots[1], &work->space,
                                        work->terms->match, work->partners);
    comparison->matched_by = match.by;
    comparison->fault = match.fault;
    if (isfinite(frames[0].time) && isfinite(frames[1].time))
        PUSH(comparison->differences, time_difference(frames, work->terms));
    for (int v = 0; v < work->wanted.variables.count; v++) {
        const char *name = work->wanted.variables.at[v].name;
        const bool is_shared = work->snapshots[0].values[v] && work->snapshots[1].values[v];
        if (!is_shared && work->terms->fields)
            return refuse_field(&sides[work->snapshots[0].values[v] != NULL], name);
        if (!is_shared) PUSH(comparison->left_out, name);
        if (is_shared && !match.fault) PUSH(comparison->differences, difference_in(work, v));
    }
    return SPH_OK;
}

SphStatus compare_frames(const Side sides[2], const Frame frames[2], const Terms *terms,
                         Comparison *comparison) {
    const Side *guide = &sides[sides[0].dim == 0], *other = &sides[sides[0].dim != 0];
    *comparison = (Comparison){.time = frames[isnan(frames[0].time) != 0].time,
                               .step = frames[frames[0].step < 0].step,
                               .dim = guide->dim};
    if (other->dim && other->dim != guide->dim)
        return bad_input("'%s' is in %d-D and '%s' in %d-D", guide->label, guide->dim, other->label,
                         other->dim);
    Work work = {terms, {.renames = terms->renames}, .space = {guide->dim, guide->spacing, {0}}};
    memcpy(work.space.period, guide->period, sizeof guide->period);
    PUSH(work.wanted.variables, position_variable(guide->dim));
    if (terms->fields)
        SPH_TRY(choose_named(&work, guide, other));
    else
        choose_shared(&work, guide, other, &comparison->left_out);
    const SphStatus status = measure(&work, sides, frames, comparison);
    for (int k = 0; k < 2; k++) snapshot_free(&work.snapshots[k]);
    free(work.partners);
    return status;
}
