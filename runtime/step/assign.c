/* Instructions that give the state new values outright. */
#include <stdlib.h>
#include <string.h>

#include "step/stepping.h"

typedef struct {
    const SphSolver *solver;
    int count;
} Results;

static void look_for_unsound(const void *argument, SphWorker *worker, SphRange slots) {
    const Results *results = argument;
    for (int k = 0; k < results->count; k++) {
        double *values = sph_result(results->solver, k) + slots.first;
        worker->failed |=
            !results->solver->model->native->combine(values, 1, values, 0, values, slots.end - slots.first);
    }
}

static SphStatus run_checked(SphSolver *solver, const SphProgram *program, double *globals) {
    return sph_run_then(solver, program,
                        &(SphEpilogue){look_for_unsound, &(Results){solver, program->result_count}}, globals);
}

SphStatus sph_replace(SphSolver *solver, const SphProgram *program, int first) {
    double farthest = 0;
    SPH_TRY(run_checked(solver, program, NULL));
    for (int k = 0; k < program->result_count; k++)
        sph_adopt(solver, first + k, solver->model->first_result + k);
    return sph_check_workers(solver, SPH_AFTER_STEP, &farthest);
}

/* `values` is by uniform, and may be the solver's own: all are computed before any is put there. */
static SphStatus run_into(SphSolver *solver, const SphInstruction *instruction, double *values) {
    const SphPlaces uniforms = instruction->uniforms;
    double *results = malloc(sizeof *results * (size_t)(uniforms.count + 1));
    if (!results) return sph_out_of_memory(solver);
    const SphStatus status = run_checked(solver, instruction->program[SPH_VALUES], results);
    for (int k = 0; status == SPH_OK && k < uniforms.count; k++) values[uniforms.at[k]] = results[k];
    free(results);
    return status;
}

static bool holds(SphPlaces places, int place) {
    for (int k = 0; k < places.count; k++)
        if (places.at[k] == place) return true;
    return false;
}

/* A wall's place may be a formula in the time and the globals. */
static SphStatus follow_uniforms(SphSolver *solver, const SphInstruction *instruction) {
    if (!instruction->uniforms.count) return SPH_OK;
    SPH_TRY(sph_check_globals(solver));
    return sph_set_time(solver, solver->uniform[SPH_TIME]);
}

SphStatus sph_assign(SphSolver *solver, const SphInstruction *instruction) {
    const SphPlaces arrays = instruction->arrays;
    double farthest = 0;
    SPH_TRY(run_into(solver, instruction, solver->uniform));
    for (int k = 0; k < arrays.count; k++) {
        SPH_TRY(sph_carry(solver, arrays.at[k], 1));
        sph_adopt(solver, arrays.at[k], solver->model->first_result + k);
    }
    SPH_TRY(sph_check_workers(solver, SPH_WITHIN_STEP, &farthest));
    if (holds(arrays, SPH_POSITION)) SPH_TRY(sph_moved(solver, -1));
    return follow_uniforms(solver, instruction);
}

SphStatus sph_set_aside(SphStepping *stepping, const SphInstruction *instruction) {
    SphSolver *solver = stepping->solver;
    const SphModel *model = solver->model;
    if (!stepping->set_aside) stepping->set_aside = malloc(sizeof(double) * (size_t)model->uniform_count);
    if (!stepping->set_aside) return sph_out_of_memory(solver);
    SPH_TRY(run_into(solver, instruction, stepping->set_aside));
    for (int k = 0; k < instruction->arrays.count; k++) {
        const int aside = sph_banked(model, SPH_BANK_BASE, instruction->arrays.at[k]);
        SPH_TRY(sph_carry(solver, aside, 1));
        sph_swap_arrays(solver, aside, model->first_result + k);
    }
    double failed = stepping->has_unsound;
    for (int thread = 0; thread < solver->threads; thread++) failed += sph_worker(solver, thread)->failed;
    solver->comm->max(&failed, 1);
    stepping->has_unsound = failed > 0;
    return SPH_OK;
}

SphStatus sph_adopt_aside(SphStepping *stepping, const SphInstruction *instruction) {
    SphSolver *solver = stepping->solver;
    for (int k = 0; k < instruction->arrays.count; k++) {
        const int aside = sph_banked(solver->model, SPH_BANK_BASE, instruction->arrays.at[k]);
        sph_adopt(solver, instruction->arrays.at[k], aside);
        sph_stop_carrying(solver, aside, 1);
    }
    for (int k = 0; k < instruction->uniforms.count; k++)
        solver->uniform[instruction->uniforms.at[k]] = stepping->set_aside[instruction->uniforms.at[k]];
    if (stepping->has_unsound) SPH_TRY(sph_check_finite(solver, SPH_AFTER_STEP));
    return follow_uniforms(solver, instruction);
}

static void go_to_sites(const void *argument, SphWorker *worker, SphRange slots) {
    const SphSolver *solver = argument;
    (void)worker;
    for (int axis = 0; axis < solver->model->dim; axis++)
        memcpy(solver->particles.array[SPH_POSITION + axis] + slots.first,
               solver->particles.array[SPH_SITE + axis] + slots.first,
               sizeof(double) * (size_t)(slots.end - slots.first));
}

SphStatus sph_remesh(SphSolver *solver, const SphInstruction *instruction) {
    SPH_TRY(sph_need_lattice_sites(solver));
    SPH_TRY(sph_replace(solver, instruction->program[SPH_VALUES], SPH_FIELDS));
    SPH_TRY(sph_sweep_fluid(solver, &(SphEpilogue){go_to_sites, solver}));
    return sph_moved(solver, -1);
}
