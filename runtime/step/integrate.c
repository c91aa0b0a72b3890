/* Runge-Kutta stages. A stage turns each rate, in place, into the next value while it is still in the cache;
 * the arrays then change places, so nothing is copied. */
#include <math.h>
#include <stdlib.h>

#include "step/stepping.h"

/* next = base + step * dt * (the rate, or else the weighted sum of the rates so far). A stage that goes on
 * from the last adds step * (present - base) instead, and needs no arrays for a sum. */
typedef struct {
    double step;
    double weight; /* of this rate in the sum; 0 if no sum is kept */
    bool uses_sum, goes_on;
} Stage;

static const struct {
    int count;
    Stage stages[4];
    double time_after[4];
    double share[4]; /* of each stage's rate in the step's result */
} methods[] = {
    [SPH_EULER] = {1, {{.step = 1}}, {1}, {1}},
    [SPH_RK2] = {2, {{.step = 0.5}, {.step = 1}}, {0.5, 1}, {0, 1}},
    [SPH_RK3] = {3,
                 {{.step = 1}, {0.25, .goes_on = true}, {2.0 / 3, .goes_on = true}},
                 {1, 0.5, 1},
                 {1, 1, 4}},
    [SPH_RK4] = {4,
                 {{0.5, .weight = 1}, {0.5, .weight = 2}, {1, .weight = 2}, {1.0 / 6, 1, .uses_sum = true}},
                 {0.5, 0.5, 1, 1},
                 {1, 2, 2, 1}},
    [SPH_VERLET] = {2, {{.step = 0.5}, {.step = 1}}, {0.5, 1}, {0, 1}},
    [SPH_PEC] = {2, {{.step = 0.5}, {.step = 1}}, {0.5, 1}, {0, 1}},
};

typedef struct {
    SphSolver *solver;
    const SphInstruction *instruction;
    const int *arrays; /* that have rates, in the order of the results */
    int count, positions;
    double dt;
    double *globals; /* their rates, their values at the start, and their sums of rates */
    Stage stage;
    bool is_first, reuses_rates;
} Stepper;

static double *at(const Stepper *stepper, int array, SphRange slots) {
    return stepper->solver->particles.array[array] + slots.first;
}

static int banked(const Stepper *stepper, SphBank bank, int k) {
    return sph_banked(stepper->solver->model, bank, stepper->arrays[k]);
}

static void note_travel(const Stepper *stepper, SphWorker *worker, SphRange slots) {
    const SphSolver *solver = stepper->solver;
    if (!stepper->positions) return;
    const double farthest =
        solver->model->native->farthest(sph_vector(solver, solver->model->first_result),
                                        sph_vector(solver, SPH_ANCHOR), slots.first, slots.end);
    if (farthest > worker->farthest) worker->farthest = farthest;
}

static void advance(const void *argument, SphWorker *worker, SphRange slots) {
    const Stepper *stepper = argument;
    const SphModel *model = stepper->solver->model;
    const Stage stage = stepper->stage;
    const int count = slots.end - slots.first;
    for (int k = 0; k < stepper->count; k++) {
        double *result = at(stepper, model->first_result + k, slots);
        const double *rate = result,
                     *base = at(stepper,
                                stepper->is_first ? stepper->arrays[k] : banked(stepper, SPH_BANK_BASE, k),
                                slots);
        if (stage.weight != 0) {
            double *sum = at(stepper, banked(stepper, SPH_BANK_SUM, k), slots);
            model->native->combine(sum, stepper->is_first ? 0 : 1, stepper->is_first ? rate : sum,
                                   stage.weight, rate, count);
            if (stage.uses_sum) rate = sum;
        }
        if (stage.goes_on) {
            model->native->combine(result, 1, at(stepper, stepper->arrays[k], slots), stepper->dt, rate,
                                   count);
            model->native->combine(result, 1, result, -1, base, count);
            worker->failed |= !model->native->combine(result, 1, base, stage.step, result, count);
            continue;
        }
        if (stepper->instruction->integrator == SPH_PEC) {
            double *kept = at(stepper, stepper->instruction->scratch + k, slots);
            if (!stepper->reuses_rates) model->native->combine(kept, 0, rate, 1, rate, count);
            rate = kept;
        }
        worker->failed |= !model->native->combine(result, 1, base, stage.step * stepper->dt, rate, count);
    }
    note_travel(stepper, worker, slots);
}

/* As `advance` does for an array. */
static void advance_globals(const Stepper *stepper) {
    const SphInstruction *instruction = stepper->instruction;
    const SphPlaces targets = instruction->uniforms;
    const Stage stage = stepper->stage;
    double *uniform = stepper->solver->uniform, *base = stepper->globals + targets.count,
           *sum = base + targets.count;
    for (int k = 0; k < targets.count; k++) {
        double rate = stepper->globals[k], *kept = &uniform[instruction->scratch_uniform + k];
        if (stepper->is_first) base[k] = uniform[targets.at[k]];
        if (stepper->reuses_rates) rate = *kept;
        *kept = rate;
        sum[k] = (stepper->is_first ? 0 : sum[k]) + stage.weight * rate;
        const double so_far = stage.goes_on ? uniform[targets.at[k]] - base[k] : 0;
        uniform[targets.at[k]] =
            base[k] + stage.step * stepper->dt * (stage.uses_sum ? sum[k] : rate) + stage.step * so_far;
    }
}

static SphStatus settle(const Stepper *stepper, double time, bool is_last) {
    SphSolver *solver = stepper->solver;
    double farthest = 0;
    SPH_TRY(sph_check_workers(solver, SPH_WITHIN_STEP, &farthest));
    SPH_TRY(sph_check_globals(solver));
    solver->uniform[SPH_TIME] = time;
    if (is_last)
        sph_stop_carrying(solver, sph_banked(solver->model, SPH_BANK_BASE, 0),
                          sph_banked(solver->model, SPH_BANK_SAVED, 0) - solver->model->array_count);
    SPH_TRY(sph_move_walls(solver));
    return stepper->positions || solver->model->motion.name ? sph_moved(solver, farthest) : SPH_OK;
}

static SphStatus take_stage(Stepper *stepper) {
    SphSolver *solver = stepper->solver;
    const int first_result = solver->model->first_result;
    const SphEpilogue epilogue = {advance, stepper};
    for (int k = 0; stepper->stage.weight != 0 && k < stepper->count; k++)
        SPH_TRY(sph_carry(solver, banked(stepper, SPH_BANK_SUM, k), 1));
    SPH_TRY(sph_need(solver, first_result, stepper->count));
    SPH_TRY(stepper->reuses_rates ? sph_sweep_fluid(solver, &epilogue)
                                  : sph_run_then(solver, stepper->instruction->program[SPH_VALUES], &epilogue,
                                                 stepper->globals));
    advance_globals(stepper);
    for (int k = 0; k < stepper->count; k++) {
        sph_adopt(solver, stepper->arrays[k], first_result + k);
        if (!stepper->is_first) continue;
        SPH_TRY(sph_carry(solver, banked(stepper, SPH_BANK_BASE, k), 1));
        sph_swap_arrays(solver, first_result + k, banked(stepper, SPH_BANK_BASE, k));
    }
    return SPH_OK;
}

/* Verlet's last half step starts from the midpoint, which the second stage has just replaced. */
static void keep_midpoint(const Stepper *stepper) {
    for (int k = 0; k < stepper->positions; k++)
        sph_swap_arrays(stepper->solver, stepper->solver->model->first_result + k,
                        banked(stepper, SPH_BANK_BASE, k));
}

static SphStatus finish_drift(Stepper *stepper, double end_time) {
    SphSolver *solver = stepper->solver;
    stepper->count = stepper->positions;
    stepper->stage = (Stage){.step = 0.5};
    SPH_TRY(sph_run_then(solver, stepper->instruction->program[SPH_DRIFT], &(SphEpilogue){advance, stepper},
                         NULL));
    for (int k = 0; k < stepper->count; k++)
        sph_adopt(solver, stepper->arrays[k], solver->model->first_result + k);
    return settle(stepper, end_time, true);
}

/* Remeshing leaves them where the particles no longer are. */
static bool has_kept_rates(const Stepper *stepper) {
    const SphSolver *solver = stepper->solver;
    const SphSequence step = solver->model->step;
    for (int k = 0; k < step.count; k++)
        if (step.at[k].operation == SPH_REMESH && sph_is_due(solver, &step.at[k], solver->clock.step))
            return false;
    return stepper->instruction->integrator == SPH_PEC && solver->clock.step > 0;
}

static SphStatus take_stages(Stepper *stepper, SphStepping *stepping) {
    const SphInstruction *instruction = stepper->instruction;
    const SphIntegrator method = instruction->integrator;
    const bool drifts = instruction->program[SPH_DRIFT] != NULL;
    for (int k = 0; k < methods[method].count; k++) {
        const bool is_last = k + 1 == methods[method].count;
        const double part = methods[method].time_after[k];
        stepper->stage = methods[method].stages[k];
        stepper->is_first = k == 0;
        stepper->reuses_rates = k == 0 && has_kept_rates(stepper);
        SPH_TRY(sph_take_loads(stepper->solver, methods[method].share[k]));
        SPH_TRY(take_stage(stepper));
        if (is_last && drifts) keep_midpoint(stepper);
        SPH_TRY(settle(stepper, part == 1 ? stepping->end : stepping->start + part * stepper->dt,
                       is_last && !drifts));
        SPH_TRY(sph_follow_up(stepping, instruction));
    }
    if (!drifts) return SPH_OK;
    SPH_TRY(finish_drift(stepper, stepping->end));
    return sph_follow_up(stepping, instruction);
}

SphStatus sph_integrate(SphStepping *stepping, const SphInstruction *instruction) {
    SphSolver *solver = stepping->solver;
    const SphPlaces arrays = instruction->arrays;
    if (solver->uniform[SPH_TIME] != stepping->start) SPH_TRY(sph_set_time(solver, stepping->start));
    Stepper stepper = {solver,
                       instruction,
                       arrays.at,
                       arrays.count,
                       .dt = stepping->dt,
                       .positions = arrays.count && arrays.at[0] == SPH_POSITION ? solver->model->dim : 0,
                       .globals = calloc(3 * (size_t)instruction->uniforms.count + 1, sizeof(double))};
    const SphStatus status = stepper.globals ? take_stages(&stepper, stepping) : sph_out_of_memory(solver);
    free(stepper.globals);
    return status;
}
