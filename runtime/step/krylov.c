/* Solves an equation that is linear in the neighbours' unknowns, by BiCGStab (van der Vorst 1992), as
 * corrected operators are not symmetric. The matrix is never stored: a program gives its product with a
 * direction.
 *
 * Each round starts from the true residual, so that rounding cannot pass for convergence, and a wall rule
 * that switches, as one that never pulls does, is followed. If a constant solves the equation with no source,
 * the mean is taken out of the residual, of each product and of the result. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "step/vectors.h"

enum { MOST_ROUNDS = 40, MOST_COMPONENTS = 64 };
enum { RESIDUAL, SHADOW, DIRECTION, IMAGE, SECOND_IMAGE, SCALED, INVERSE_DIAGONAL, SOLUTION, VECTORS };

typedef struct {
    SphSpace space;
    const SphInstruction *instruction;
    double *vector[VECTORS];
    bool floats[MOST_COMPONENTS]; /* the component's constant is in the null space */
    double source;                /* the norm of the right side */
    int iterations, most_iterations;
} System;

static double *component(const System *system, double *vector, int c) {
    return vector + (size_t)c * system->space.slots;
}

static void copy_from(const System *system, double *vector, int c, int array) {
    memcpy(component(system, vector, c), system->space.solver->particles.array[array],
           sizeof *vector * system->space.slots);
}

static void copy_to(const System *system, int array, double *vector, int c) {
    memcpy(system->space.solver->particles.array[array], component(system, vector, c),
           sizeof *vector * system->space.slots);
}

static SphStatus project(const System *system, double *vector) {
    for (int c = 0; c < system->space.size; c++)
        if (system->floats[c]) SPH_TRY(sph_remove_mean(&system->space, component(system, vector, c)));
    return SPH_OK;
}

static SphStatus evaluate(const System *system, int program, double *result) {
    SphSolver *solver = system->space.solver;
    SPH_TRY(sph_run(solver, system->instruction->program[program], NULL));
    for (int c = 0; c < system->space.size; c++)
        copy_from(system, result, c, solver->model->first_result + c);
    return project(system, result);
}

static SphStatus apply(const System *system, double *direction, double *image) {
    for (int c = 0; c < system->space.size; c++)
        copy_to(system, system->instruction->scratch + c, direction, c);
    return evaluate(system, SPH_PRODUCT, image);
}

static SphStatus norm_of(const System *system, const double *vector, double *norm) {
    SPH_TRY(sph_inner_product(&system->space, vector, vector, norm));
    *norm = sqrt(*norm);
    return SPH_OK;
}

/* Keeps what every product would compute again, such as volumes and corrections. */
static SphStatus prepare(const System *system) {
    SphSolver *solver = system->space.solver;
    const SphInstruction *instruction = system->instruction;
    const int size = system->space.size;
    int kept = instruction->scratch + size;
    SPH_TRY(sph_need(solver, instruction->scratch, size));
    for (int which = SPH_PREPARE; which <= SPH_PREPARE_WALLS && instruction->program[which]; which++) {
        SPH_TRY(sph_run(solver, instruction->program[which], NULL));
        for (int k = 0; k < instruction->program[which]->result_count; k++)
            sph_swap_arrays(solver, kept++, solver->model->first_result + k);
    }
    double *inverse = system->vector[INVERSE_DIAGONAL];
    for (int c = 0; c < size; c++) copy_from(system, inverse, c, instruction->scratch + size + c);
    /* A particle with no neighbours has an empty row, and keeps its value. */
    for (size_t k = 0; k < (size_t)size * system->space.slots; k++)
        inverse[k] = isnormal(inverse[k]) ? 1 / inverse[k] : 0;
    return SPH_OK;
}

static SphStatus find_null_space(System *system) {
    const double rounding = system->space.solver->model->native->pair_bytes == 8 ? 1e-10 : 1e-5;
    double *ones = system->vector[DIRECTION], *image = system->vector[IMAGE];
    bool floats[MOST_COMPONENTS] = {false};
    memset(system->floats, 0, sizeof system->floats);
    for (int c = 0; c < system->space.size; c++) {
        for (size_t k = 0; k < (size_t)system->space.size * system->space.slots; k++)
            ones[k] = k / system->space.slots == (size_t)c;
        SPH_TRY(apply(system, ones, image));
        sph_multiply(&system->space, image, image, system->vector[INVERSE_DIAGONAL]);
        floats[c] = sph_largest_magnitude(&system->space, image) < rounding;
    }
    memcpy(system->floats, floats, sizeof floats);
    return SPH_OK;
}

/* Leaves the preconditioned vector in SCALED. */
static SphStatus apply_scaled(const System *system, const double *vector, double *image) {
    sph_multiply(&system->space, system->vector[SCALED], vector, system->vector[INVERSE_DIAGONAL]);
    return apply(system, system->vector[SCALED], image);
}

/* The residual is the left side less the right, so the solution moves against it. False if the method broke
 * down. */
static bool descend(const System *system, double length, const double *image) {
    double *const *vector = system->vector;
    if (!isnormal(length)) return false;
    sph_combine(&system->space, vector[SOLUTION], 1, vector[SOLUTION], -length, vector[SCALED]);
    sph_combine(&system->space, vector[RESIDUAL], 1, vector[RESIDUAL], -length, image);
    return true;
}

static SphStatus iterate(System *system, double residual, double wanted) {
    const SphSpace *space = &system->space;
    double *r = system->vector[RESIDUAL], *shadow = system->vector[SHADOW], *p = system->vector[DIRECTION];
    double *v = system->vector[IMAGE], *t = system->vector[SECOND_IMAGE], rho = residual * residual;
    sph_combine(space, shadow, 1, r, 0, r);
    sph_combine(space, p, 1, r, 0, r);
    while (system->iterations++ < system->most_iterations) {
        double along = 0, overlap = 0, length = 0, next_rho = 0;
        SPH_TRY(apply_scaled(system, p, v));
        SPH_TRY(sph_inner_product(space, shadow, v, &along));
        if (!descend(system, rho / along, v)) break;
        SPH_TRY(apply_scaled(system, r, t));
        SPH_TRY(sph_inner_product(space, t, r, &overlap));
        SPH_TRY(sph_inner_product(space, t, t, &length));
        const double omega = overlap / length;
        if (!descend(system, omega, t)) break;
        SPH_TRY(norm_of(system, r, &residual));
        if (residual <= wanted) break;
        SPH_TRY(sph_inner_product(space, shadow, r, &next_rho));
        sph_combine(space, p, 1, p, -omega, v);
        sph_combine(space, p, next_rho / (along * omega), p, 1, r);
        rho = next_rho;
    }
    return SPH_OK;
}

static SphStatus store_solution(const System *system) {
    SPH_TRY(project(system, system->vector[SOLUTION]));
    for (int c = 0; c < system->space.size; c++)
        copy_to(system, system->instruction->arrays.at[c], system->vector[SOLUTION], c);
    return SPH_OK;
}

/* The right side is what the residual has besides the product with the unknown. */
static SphStatus measure(System *system, double *residual) {
    double *const *vector = system->vector;
    SPH_TRY(prepare(system));
    SPH_TRY(find_null_space(system));
    SPH_TRY(evaluate(system, SPH_VALUES, vector[RESIDUAL]));
    SPH_TRY(apply(system, vector[SOLUTION], vector[IMAGE]));
    sph_combine(&system->space, vector[IMAGE], 1, vector[IMAGE], -1, vector[RESIDUAL]);
    SPH_TRY(norm_of(system, vector[IMAGE], &system->source));
    return norm_of(system, vector[RESIDUAL], residual);
}

static SphStatus give_up(const System *system, double residual) {
    SphSolver *solver = system->space.solver;
    const SphInstruction *instruction = system->instruction;
    const char *cure =
        "check that the equation has one solution, or try a smaller time step or a looser tolerance";
    if (solver->model->native->pair_bytes < 8) cure = "single precision reaches about 1e-4 at best";
    if (!isfinite(residual))
        cure = "check the equation for a division by zero; if the run has blown up, try a smaller time step";
    return sph_fail(&solver->error, SPH_FAILED,
                    "%s cannot be solved for by step %lld (t = %g): after %d iterations the relative "
                    "residual is %.2g, above the tolerance of %g at %s; %s",
                    instruction->subject, (long long)solver->clock.step, solver->uniform[SPH_TIME],
                    system->iterations, residual / system->source, solver->uniform[instruction->amount],
                    instruction->place, cure);
}

static SphStatus solve(System *system) {
    const double tolerance = system->space.solver->uniform[system->instruction->amount];
    double *solution = system->vector[SOLUTION], residual = 0;
    for (int c = 0; c < system->space.size; c++)
        copy_from(system, solution, c, system->instruction->arrays.at[c]);
    for (int round = 0;; round++) {
        SPH_TRY(measure(system, &residual));
        if (residual <= tolerance * system->source && isfinite(residual)) return SPH_OK;
        if (!isfinite(residual) || round == MOST_ROUNDS || system->iterations >= system->most_iterations)
            return give_up(system, residual);
        /* From a start so poor that its rounding exceeds the source, no iteration would arrive. */
        if (system->source < 1e-6 * residual && round == 0)
            sph_combine(&system->space, solution, 0, solution, 0, solution);
        else
            SPH_TRY(iterate(system, residual, 0.9 * tolerance * system->source));
        SPH_TRY(store_solution(system));
    }
}

SphStatus sph_solve_linear(SphSolver *solver, const SphInstruction *instruction) {
    const double across = pow((double)solver->particles.total[SPH_FLUID], 1.0 / solver->model->dim);
    System system = {{solver, (size_t)sph_fluid_slots(solver), instruction->arrays.count},
                     instruction,
                     .most_iterations = (int)fmin(2000 + 50 * across, 1e6)};
    const size_t length = system.space.slots * (size_t)system.space.size;
    double *block = sph_block_new(sizeof *block * (VECTORS * length + 1), 0);
    if (!block) return sph_out_of_memory(solver);
    for (int k = 0; k < VECTORS; k++) system.vector[k] = block + (size_t)k * length;
    const SphStatus status = solve(&system);
    sph_block_free(block);
    solver->counters.solves++;
    solver->counters.iterations += system.iterations;
    return status;
}
