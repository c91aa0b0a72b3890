#include "tool/compare/stored.h"

#include <math.h>
#include <string.h>

#include "tool/base/message.h"

/* Loose enough for a time that was printed with six digits. */
static const double SAME_TIME = 1e-6;

typedef struct {
    Frame of[2];
} FramePair;
typedef LIST(FramePair) FramePairs;

static Frame last_frame(const Side *side) {
    return side->frames.at[side->frames.count - 1];
}

static const Frame *frame_at(const Side *side, double time) {
    const Frame *nearest = side->frames.at;
    for (int k = 1; k < side->frames.count; k++)
        if (fabs(side->frames.at[k].time - time) < fabs(nearest->time - time)) nearest = &side->frames.at[k];
    return fabs(nearest->time - time) <= SAME_TIME * fabs(time) ? nearest : NULL;
}

static SphStatus pair_at(const Side sides[2], double time, FramePairs *pairs) {
    FramePair pair;
    for (int k = 0; k < 2; k++) {
        const Frame *frame =
            isnan(sides[k].frames.at[0].time) ? sides[k].frames.at : frame_at(&sides[k], time);
        if (!frame) {
            bad_input("'%s' has no frame at t = %g; its last is at t = %.9g", sides[k].label, time,
                      last_frame(&sides[k]).time);
            advise("`sphc run --every T` writes a frame at each multiple of T");
            return SPH_BAD_INPUT;
        }
        pair.of[k] = *frame;
    }
    PUSH(*pairs, pair);
    return SPH_OK;
}

/* Two runs are always compared at their ends too, so that one that stopped early cannot agree. */
static FramePairs shared_frames(const Side sides[2]) {
    FramePairs pairs = {0};
    const FramePair ends = {{last_frame(&sides[0]), last_frame(&sides[1])}};
    for (int k = 0; k < sides[0].frames.count; k++) {
        const Frame *own = &sides[0].frames.at[k], *other = frame_at(&sides[1], own->time);
        if (other && frame_at(&sides[0], other->time) == own) PUSH(pairs, ((FramePair){{*own, *other}}));
    }
    const FramePair *last = pairs.count ? &pairs.at[pairs.count - 1] : NULL;
    const bool has_ends = last && last->of[0].path == ends.of[0].path && last->of[1].path == ends.of[1].path;
    if (!last || (sides[0].is_run && sides[1].is_run && !has_ends)) PUSH(pairs, ends);
    return pairs;
}

static SphStatus open_sides(Words paths, const Terms *terms, Side sides[2]) {
    for (int k = 0; k < 2; k++) {
        SPH_TRY(side_open(paths.at[k], &sides[k]));
        if (sides[k].is_unfinished) warn_user("the run in '%s' did not come to its end", sides[k].label);
    }
    if (terms->renames && sides[0].kind == FILE_OF_SPHC && sides[1].kind == FILE_OF_SPHC)
        return bad_usage("--columns is for a file from another code, and sphc wrote both of these");
    if (sides[0].dim || sides[1].dim) return SPH_OK;
    for (int k = 0; k < 2; k++)
        if (sides[k].kind == FILE_CSV) return side_describe_csv(&sides[k], terms->renames);
    return bad_input("neither '%s' nor '%s' says what it holds: one must be a run, a frame within its "
                     "folder, or a CSV file",
                     paths.at[0], paths.at[1]);
}

static const char *advice_on(const Side sides[2], const Comparison *parting) {
    const double spacing = fmax(sides[0].spacing, sides[1].spacing);
    if (parting->fault && parting->matched_by == MATCH_POSITION)
        return "If their rows are in the same order, add --match row.";
    for (int k = 0; k < parting->differences.count; k++) {
        const Difference *difference = &parting->differences.at[k];
        if (isnan(difference->particle) && difference->relative > SAME_TIME)
            return "The frames are of different times; --time T compares those at T.";
        if (isnan(difference->particle)) continue;
        const bool is_far = parting->matched_by == MATCH_ID && spacing > 0 && difference->size > spacing;
        return is_far ? "If they number their particles differently, add --match position." : NULL;
    }
    return NULL;
}

/* Positions alone could agree while every field is misnamed. */
static SphStatus expect_a_field(const Outcome *outcome) {
    const Comparison *last = &outcome->last;
    if (last->fault || !last->left_out.count) return SPH_OK;
    if (strcmp(last->differences.at[last->differences.count - 1].quantity, "r") != 0) return SPH_OK;
    bad_input("'%s' and '%s' share no field: only one has %s", outcome->labels[0], outcome->labels[1],
              words_join(last->left_out, ", "));
    advise("--columns says what a file calls them, and --fields r compares the positions alone");
    return SPH_BAD_INPUT;
}

SphStatus compare_stored(Words paths, double time, Outcome *outcome) {
    Side sides[2];
    SPH_TRY(open_sides(paths, &outcome->terms, sides));
    FramePairs pairs = {0};
    if (isnan(time))
        pairs = shared_frames(sides);
    else
        SPH_TRY(pair_at(sides, time, &pairs));
    outcome->title = format("%s beside %s", paths.at[0], paths.at[1]);
    outcome->labels[0] = paths.at[0];
    outcome->labels[1] = paths.at[1];
    outcome->frames = pairs.count;
    for (int k = 0; k < pairs.count; k++) {
        if (outcome->has_parted) k = pairs.count - 1;
        SPH_TRY(compare_frames(sides, pairs.at[k].of, &outcome->terms, &outcome->last));
        if (outcome->has_parted || !have_parted(&outcome->last)) continue;
        outcome->has_parted = true;
        outcome->parting = outcome->last;
        outcome->advice = advice_on(sides, &outcome->parting);
    }
    return expect_a_field(outcome);
}
