/* A solver writes only its last state. So where the two differ at the end, both are run again to step 0, 1,
 * 2, 4 and so on, and then to the middle of what is left, until two steps in a row tell the place. */
#include "tool/compare/trial.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sphc/reference.h"
#include "tool/base/message.h"
#include "tool/base/process.h"
#include "tool/base/scratch.h"
#include "tool/build/launch.h"

enum { FAST, REFERENCE, NUDGED, RUNNERS };
static const char *const labels[RUNNERS] = {"the fast path", "the reference", "the nudged reference"};

typedef struct {
    const Trial *trial;
    const Terms *terms;
    const char *folder;
    Solver solvers[RUNNERS];
    const char *messages[RUNNERS]; /* of the latest run */
} Bench;

static const char *folder_of(const Bench *bench, int runner) {
    return path_join(bench->folder, format("%d", runner));
}

static Words options_of(const Bench *bench, int runner) {
    Words options = WORDS("--out", folder_of(bench, runner), "--quiet");
    words_append(&options, bench->trial->options);
    words_append(&options,
                 runner == FAST ? bench->trial->fast_options : WORDS("--reference", "--threads", "1"));
    return options;
}

/* The side has no frames if the simulation failed. */
static SphStatus run_to(Bench *bench, int runner, int steps, Side *side) {
    const char *out = folder_of(bench, runner);
    Words options = options_of(bench, runner);
    if (steps >= 0) words_append(&options, WORDS("--steps", format("%d", steps)));
    remove_scratch(out);
    if (runner == NUDGED) setenv(SPH_NUDGE_VARIABLE, "1", 1);
    const SolverRun run = solver_run(&bench->solvers[runner], options, true);
    unsetenv(SPH_NUDGE_VARIABLE);
    json_decref(run.results);
    bench->messages[runner] = run.errors;
    *side = (Side){0};
    if (process_interruption()) return SPH_FAILED;
    if (run.status == SPH_FAILED) return SPH_OK;
    if (run.status == SPH_OK) return side_open(out, side);
    fputs(run.errors, stderr);
    return (SphStatus)run.status;
}

static SphStatus compare_ends(const Bench *bench, const Side sides[2], Comparison *comparison) {
    const Frame frames[2] = {sides[0].frames.at[sides[0].frames.count - 1],
                             sides[1].frames.at[sides[1].frames.count - 1]};
    return compare_frames(sides, frames, bench->terms, comparison);
}

static SphStatus measure_rounding(Bench *bench, int steps, Side reference, Comparison *comparison) {
    Side sides[2] = {reference};
    Comparison rounding;
    SPH_TRY(run_to(bench, NUDGED, steps, &sides[1]));
    if (!sides[1].frames.count) return SPH_OK;
    SPH_TRY(compare_ends(bench, sides, &rounding));
    for (int k = 0; k < rounding.differences.count && k < comparison->differences.count; k++)
        comparison->differences.at[k].rounding = rounding.differences.at[k].size;
    return SPH_OK;
}

static SphStatus compare_at(Bench *bench, int steps, Comparison *comparison) {
    Side sides[2];
    for (int runner = FAST; runner <= REFERENCE; runner++)
        SPH_TRY(run_to(bench, runner, steps, &sides[runner]));
    if (!sides[FAST].frames.count || !sides[REFERENCE].frames.count) {
        const int failed = sides[FAST].frames.count ? REFERENCE : FAST;
        *comparison = (Comparison){.time = NAN, .step = steps};
        comparison->fault =
            sides[!failed].frames.count ? format("only %s fails", labels[failed]) : "both fail";
        return SPH_OK;
    }
    SPH_TRY(compare_ends(bench, sides, comparison));
    if (comparison->fault || !worst_difference(comparison) || !bench->trial->allows_rounding) return SPH_OK;
    return measure_rounding(bench, steps, sides[REFERENCE], comparison);
}

static bool is_within_tolerance(const Comparison *comparison) {
    for (int k = 0; k < comparison->differences.count; k++)
        if (!comparison->differences.at[k].is_within) return false;
    return !comparison->fault;
}

/* Rounding that has grown by the end could hide a fault that shows early, so that too is a reason to look. */
static SphStatus find_parting(Bench *bench, Outcome *outcome) {
    int agreed = -1,
        end = outcome->last.step >= 0 && outcome->last.step < INT_MAX ? (int)outcome->last.step : INT_MAX;
    bool is_doubling = true;
    outcome->parting = outcome->last;
    outcome->has_parted = have_parted(&outcome->last);
    while (agreed + 1 < end) {
        int steps = agreed < 1 ? agreed + 1 : agreed + (agreed < end - agreed ? agreed : end - agreed);
        is_doubling &= steps < end;
        if (!is_doubling && !outcome->has_parted) break;
        if (!is_doubling) steps = agreed + (end - agreed) / 2;
        Comparison comparison;
        SPH_TRY(compare_at(bench, steps, &comparison));
        if (!have_parted(&comparison)) {
            agreed = steps;
            continue;
        }
        end = steps;
        outcome->parting = comparison;
        outcome->has_parted = true;
    }
    return SPH_OK;
}

static SphStatus run_trial(Bench *bench, Outcome *outcome) {
    for (int runner = FAST; runner <= REFERENCE; runner++)
        SPH_TRY(solver_for(bench->trial->request, options_of(bench, runner), &bench->solvers[runner]));
    bench->solvers[NUDGED] = bench->solvers[REFERENCE];
    outcome->title = format("%s, the fast path beside the reference", bench->solvers[FAST].title);
    SPH_TRY(compare_at(bench, bench->trial->steps, &outcome->last));
    fputs(bench->messages[FAST], stderr);
    if (outcome->last.fault && strcmp(bench->messages[FAST], bench->messages[REFERENCE]) != 0)
        fputs(bench->messages[REFERENCE], stderr);
    return is_within_tolerance(&outcome->last) ? SPH_OK : find_parting(bench, outcome);
}

SphStatus compare_paths(const Trial *trial, Outcome *outcome) {
    Bench bench = {.trial = trial, .terms = &outcome->terms, .folder = scratch_folder("compare")};
    if (!bench.folder) return SPH_BAD_INPUT;
    outcome->labels[FAST] = labels[FAST];
    outcome->labels[REFERENCE] = labels[REFERENCE];
    outcome->frames = 1;
    const SphStatus status = run_trial(&bench, outcome);
    remove_scratch(bench.folder);
    return status;
}
