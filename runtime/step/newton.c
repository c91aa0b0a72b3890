/* Solves an equation on each particle alone. A particle that has converged keeps its value, so the result
 * does not depend on how long the others take. */
#include <math.h>

#include "step/stepping.h"

enum { MOST_ROUNDS = 200 };
/* The scratch arrays: values at which the residual was below 0 and above, the last residual, and the last
 * step. */
enum { BELOW, ABOVE, LAST_RESIDUAL, LAST_STEP };

typedef struct {
    SphSolver *solver;
    const SphInstruction *instruction;
    bool is_first;
} Round;

static double *scratch(const Round *round, int which, int slot) {
    return &round->solver->particles.array[round->instruction->scratch + which][slot];
}

static double *unknown(const Round *round, int component, int slot) {
    return &round->solver->particles.array[round->instruction->arrays.at[component]][slot];
}

/* Gives false if the root is not yet bracketed. */
static bool step_within_bracket(const Round *round, int slot, double residual) {
    double *x = unknown(round, 0, slot), *below = scratch(round, BELOW, slot),
           *above = scratch(round, ABOVE, slot);
    if (isfinite(residual)) *(residual < 0 ? below : above) = *x;
    if (isnan(*below) || isnan(*above)) return false;
    const double next = *x - sph_result(round->solver, 0)[slot];
    const bool is_inside = next > fmin(*below, *above) && next < fmax(*below, *above);
    const bool is_gaining = fabs(residual) < 0.5 * *scratch(round, LAST_RESIDUAL, slot);
    *x = is_inside && is_gaining ? next : (*below + *above) / 2;
    *scratch(round, LAST_RESIDUAL, slot) = is_gaining ? fabs(residual) : INFINITY;
    return true;
}

/* A length stays positive, and the lists must follow it, so it changes by a factor of 2 at most. */
static double step_of_length(double length, double step) {
    return sph_clamped(step, -length / 2, length);
}

/* A step that made things worse is halved. Where there is no slope, any step will find one. */
static void step_freely(const Round *round, int slot, double residual) {
    double *last = scratch(round, LAST_RESIDUAL, slot);
    const bool is_worse = !round->is_first && !(fabs(residual) <= *last);
    for (int c = 0; c < round->instruction->arrays.count; c++) {
        double *x = unknown(round, c, slot), *step = scratch(round, LAST_STEP + c, slot);
        const double newton = -sph_result(round->solver, c)[slot];
        if (is_worse) {
            *step /= 2;
            *x -= *step;
            continue;
        }
        *step = isfinite(newton) ? newton : 0.5 * fabs(*x) + (*x == 0);
        if (round->instruction->is_length) *step = step_of_length(*x, *step);
        *x += *step;
    }
    if (!is_worse) *last = isnan(residual) ? INFINITY : fabs(residual);
}

/* Leaves 1 + the greatest id that has not converged in `farthest`. */
static void improve(const void *argument, SphWorker *worker, SphRange slots) {
    const Round *round = argument;
    const SphSolver *solver = round->solver;
    const int size = round->instruction->arrays.count;
    const double *residual = sph_result(solver, size), *scale = sph_result(solver, size + 1);
    const double tolerance = solver->uniform[round->instruction->amount];
    for (int slot = slots.first; slot < slots.end; slot++) {
        if (fabs(residual[slot]) <= tolerance * scale[slot] && isfinite(residual[slot])) continue;
        worker->farthest = fmax(worker->farthest, solver->particles.array[SPH_ID][slot] + 1);
        if (round->is_first) *scratch(round, BELOW, slot) = *scratch(round, ABOVE, slot) = NAN;
        if (size > 1 || !step_within_bracket(round, slot, residual[slot]))
            step_freely(round, slot, residual[slot]);
    }
}

static double last_unconverged(const SphSolver *solver) {
    double last = 0;
    for (int thread = 0; thread < solver->threads; thread++)
        last = fmax(last, sph_worker(solver, thread)->farthest);
    solver->comm->max(&last, 1);
    return last - 1;
}

SphStatus sph_solve_each(SphSolver *solver, const SphInstruction *instruction) {
    double culprit = 0;
    solver->counters.solves++;
    for (int k = 0; k < MOST_ROUNDS; k++, solver->counters.iterations++) {
        SPH_TRY(sph_carry(solver, instruction->scratch, LAST_STEP + instruction->arrays.count));
        SPH_TRY(sph_run_then(solver, instruction->program[SPH_VALUES],
                             &(SphEpilogue){improve, &(Round){solver, instruction, k == 0}}, NULL));
        culprit = last_unconverged(solver);
        if (culprit < 0) return SPH_OK;
        SPH_TRY(sph_follow_lengths(solver));
    }
    return sph_fail(&solver->error, SPH_FAILED,
                    "%s cannot be solved for on particle %.0f by step %lld (t = %g): %d Newton steps did not "
                    "reach the tolerance of %g at %s; check that the equation has a root there, and start "
                    "nearer to it with `initial`",
                    instruction->subject, culprit, (long long)solver->clock.step, solver->uniform[SPH_TIME],
                    MOST_ROUNDS, solver->uniform[instruction->amount], instruction->place);
}
