/* Carries out the list of instructions that the compiler made of a step. */
#include <stdlib.h>

#include "step/step.h"
#include "step/stepping.h"

bool sph_is_due(const SphSolver *solver, const SphInstruction *instruction, int64_t number) {
    return !instruction->every || number % (int64_t)solver->uniform[instruction->every] == 0;
}

static bool sequence_has(SphSequence sequence, SphOperation operation) {
    for (int k = 0; k < sequence.count; k++)
        if (sequence.at[k].operation == operation || sequence_has(sequence.at[k].body, operation))
            return true;
    return false;
}

bool sph_has_instruction(const SphModel *model, SphOperation operation) {
    return sequence_has(model->step, operation);
}

SphStatus sph_follow_up(SphStepping *stepping, const SphInstruction *instruction) {
    if (stepping->has_lengths) SPH_TRY(sph_follow_lengths(stepping->solver));
    return sph_execute_all(stepping, instruction->body);
}

static SphStatus require(const SphStepping *stepping, const SphInstruction *instruction) {
    SphSolver *solver = stepping->solver;
    double culprit = 0;
    SPH_TRY(sph_run(solver, instruction->program[SPH_VALUES], &culprit));
    if (culprit == 0) return SPH_OK;
    const long long step = stepping->number;
    const double time = solver->uniform[SPH_TIME];
    if (culprit < 0)
        return sph_fail(&solver->error, SPH_FAILED, "%s (at step %lld, t = %g, by %s)", instruction->subject,
                        step, time, instruction->place);
    return sph_fail(&solver->error, SPH_FAILED, "%s (particle %.0f at step %lld, t = %g, by %s)",
                    instruction->subject, culprit - 1, step, time, instruction->place);
}

static SphStatus repeat(SphStepping *stepping, const SphInstruction *instruction) {
    SphSolver *solver = stepping->solver;
    const SphProgram *test = instruction->program[SPH_VALUES];
    const int count = instruction->amount ? (int)solver->uniform[instruction->amount] : 1;
    for (int round = 0; round < count; round++) {
        double culprit = 1;
        SPH_TRY(sph_execute_all(stepping, instruction->body));
        if (test) SPH_TRY(sph_run(solver, test, &culprit));
        if (culprit == 0) return SPH_OK;
    }
    if (test && !solver->counters.unmet_repeats++)
        sph_warn(solver,
                 "the loop at %s ended after %d rounds in step %lld with its condition unmet, and may do so "
                 "again; allow it more, or shorten the step",
                 instruction->place, count, (long long)stepping->number);
    return SPH_OK;
}

static SphStatus end_time(SphStepping *stepping, const SphInstruction *instruction) {
    SphSolver *solver = stepping->solver;
    if (solver->uniform[SPH_TIME] != stepping->end) {
        SPH_TRY(sph_set_time(solver, stepping->end));
        SPH_TRY(sph_follow_up(stepping, instruction));
    }
    solver->clock.step++;
    stepping->is_over = stepping->ends_early;
    return SPH_OK;
}

static SphStatus change_state(SphStepping *stepping, const SphInstruction *instruction) {
    SphSolver *solver = stepping->solver;
    switch (instruction->operation) {
    case SPH_ASSIGN: return sph_assign(solver, instruction);
    case SPH_SET_ASIDE: return sph_set_aside(stepping, instruction);
    case SPH_ADOPT: return sph_adopt_aside(stepping, instruction);
    case SPH_SOLVE_EACH: return sph_solve_each(solver, instruction);
    case SPH_SOLVE_LINEAR: return sph_solve_linear(solver, instruction);
    case SPH_REMESH: return sph_remesh(solver, instruction);
    default: return sph_shift(solver, instruction);
    }
}

SphStatus sph_execute(SphStepping *stepping, const SphInstruction *instruction) {
    if (!sph_is_due(stepping->solver, instruction, stepping->number)) return SPH_OK;
    switch (instruction->operation) {
    case SPH_ADVANCE: return sph_integrate(stepping, instruction);
    case SPH_REQUIRE: return require(stepping, instruction);
    case SPH_REFINE: return sph_refine(stepping, instruction);
    case SPH_HALVE: return sph_halve(stepping, instruction);
    case SPH_EXCHANGE: return sph_exchange(stepping, instruction);
    case SPH_REPEAT: return repeat(stepping, instruction);
    case SPH_END_TIME: return end_time(stepping, instruction);
    case SPH_MOVE_SOLIDS: SPH_TRY(sph_move_solids(stepping)); break;
    default: SPH_TRY(change_state(stepping, instruction));
    }
    return sph_follow_up(stepping, instruction);
}

SphStatus sph_execute_all(SphStepping *stepping, SphSequence sequence) {
    for (int k = 0; k < sequence.count && !stepping->is_over; k++)
        SPH_TRY(sph_execute(stepping, &sequence.at[k]));
    return SPH_OK;
}

SphStatus sph_execute_step(SphSolver *solver, double dt, double end_time, bool ends_early) {
    const SphModel *model = solver->model;
    SphStepping stepping = {solver,
                            solver->uniform[SPH_TIME],
                            dt,
                            end_time,
                            solver->clock.step + 1,
                            .ends_early = ends_early,
                            .has_lengths = true};
    solver->uniform[SPH_DT] = dt;
    SPH_TRY(sph_follow_lengths(solver)); /* an edit or the API may have changed them */
    SPH_TRY(sph_predict_solids(&stepping));
    const SphStatus status = sph_execute_all(&stepping, model->step);
    free(stepping.set_aside);
    sph_stop_carrying(solver, model->first_start, model->first_fixed - model->first_start);
    solver->uniform[SPH_STEP] = (double)solver->clock.step;
    return status;
}
