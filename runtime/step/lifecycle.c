#include "step/step.h"

#include <math.h>
#include <stdlib.h>

#include "execute/execute.h"
#include "neighbours/neighbours.h"
#include "particles/store.h"
#include "step/stepping.h"

/* Ghost images multiply as a periodic box shrinks. */
enum { MOST_PERIODS_IN_SUPPORT = 8 };

static bool allocate_state(SphSolver *solver) {
    for (int k = 0; k < SPH_FIELDS + solver->model->component_count; k++)
        if (sph_is_state(solver->model, k) && sph_carry(solver, k, 1) != SPH_OK) return false;
    return true;
}

SphSolver *sph_solver_new(const SphModel *model, const SphComm *comm) {
    SphSolver *solver = calloc(1, sizeof *solver);
    if (!solver) return NULL;
    SphParticles *particles = &solver->particles;
    solver->model = model;
    solver->comm = comm;
    solver->threads = model->native->default_threads();
    solver->uniform = calloc((size_t)model->uniform_count, sizeof *solver->uniform);
    solver->given = calloc((size_t)model->uniform_count, sizeof *solver->given);
    solver->domain = calloc(1, sizeof *solver->domain);
    solver->neighbours = calloc(1, sizeof *solver->neighbours);
    solver->executor = calloc(1, sizeof *solver->executor);
    const int array_count = sph_banked(model, SPH_BANKS, 0);
    particles->array = calloc((size_t)array_count, sizeof *particles->array);
    particles->carried = calloc((size_t)array_count, sizeof *particles->carried);
    if (particles->array && particles->carried) particles->array_count = array_count;
    if (solver->uniform && solver->given && solver->domain && solver->neighbours && solver->executor &&
        particles->array_count && allocate_state(solver))
        return solver;
    sph_solver_free(solver);
    return NULL;
}

void sph_solver_free(SphSolver *solver) {
    if (!solver) return;
    if (solver->companion) solver->companion->release(solver->companion);
    sph_release(solver, 0, solver->particles.array_count);
    if (solver->domain) sph_domain_free(solver->domain);
    if (solver->neighbours) sph_neighbours_free(solver->neighbours);
    if (solver->executor) sph_executor_free(solver->executor);
    sph_free_solids(solver);
    free(solver->watch);
    free(solver->domain);
    free(solver->neighbours);
    free(solver->executor);
    free(solver->particles.array);
    free(solver->particles.carried);
    free(solver->uniform);
    free(solver->given);
    free(solver);
}

static SphStatus check_length(SphSolver *solver, const char *name, double length) {
    if (length > 0 && isfinite(length)) return SPH_OK;
    return sph_fail(&solver->error, SPH_BAD_INPUT,
                    "%s is %g, but must be above 0; check the parameters that it is made of", name, length);
}

/* A pair sum can hold a volume times two lengths, which must stay well within a float's range. */
static SphStatus check_range(SphSolver *solver) {
    enum { FLOAT_DECADES = 28 };
    const SphModel *model = solver->model;
    const double h = solver->uniform[SPH_H];
    if (model->native->pair_bytes == 8 || fabs((model->dim + 2) * log10(h)) <= FLOAT_DECADES) return SPH_OK;
    return sph_fail(&solver->error, SPH_BAD_INPUT,
                    "h is %g, too %s for --precision single in %d-D; use double, or other units", h,
                    h < 1 ? "small" : "large", model->dim);
}

static SphStatus check_axis(SphSolver *solver, int axis) {
    const double period = sph_period(solver, axis);
    const double least = solver->model->support * solver->uniform[SPH_H] / MOST_PERIODS_IN_SUPPORT;
    if (!(period > 0) || isinf(period))
        return sph_fail(&solver->error, SPH_BAD_INPUT,
                        "the domain runs from %g to %g along %c; give its lower corner first",
                        solver->uniform[SPH_LOW + axis], solver->uniform[SPH_HIGH + axis], "xyz"[axis]);
    if (solver->model->periodic[axis] && period < least)
        return sph_fail(&solver->error, SPH_BAD_INPUT,
                        "the periodic box is %g wide along %c, but must be at least %g, an eighth of the "
                        "kernel's support; "
                        "widen it, or make h smaller",
                        period, "xyz"[axis], least);
    return SPH_OK;
}

static bool is_count(double number) {
    return number >= 1 && number <= INT32_MAX && number == floor(number);
}

static SphStatus check_instruction(SphSolver *solver, const SphInstruction *instruction) {
    const double every = solver->uniform[instruction->every], amount = solver->uniform[instruction->amount];
    if (instruction->every && !is_count(every))
        return sph_fail(&solver->error, SPH_BAD_INPUT,
                        "an `every` of the scheme is %g, but must be a whole number of steps from 1", every);
    if (instruction->amount && instruction->operation == SPH_REPEAT && !is_count(amount))
        return sph_fail(&solver->error, SPH_BAD_INPUT,
                        "the loop at %s has %g rounds; give it a whole number from 1", instruction->place,
                        amount);
    if (instruction->amount && instruction->operation != SPH_REPEAT && !(amount > 0 && amount < 1))
        return sph_fail(&solver->error, SPH_BAD_INPUT,
                        "the tolerance at %s is %g, but must lie between 0 and 1", instruction->place,
                        amount);
    for (int k = 0; k < instruction->body.count; k++)
        SPH_TRY(check_instruction(solver, &instruction->body.at[k]));
    return SPH_OK;
}

static SphStatus check_numbers(SphSolver *solver) {
    const SphModel *model = solver->model;
    for (int k = 0; k < model->step.count; k++) SPH_TRY(check_instruction(solver, &model->step.at[k]));
    for (int k = 0; k < model->parameter_count; k++)
        for (int c = 0; c < model->parameters[k].shape.size; c++)
            if (isnan(solver->uniform[model->parameters[k].uniform + c]))
                return sph_fail(&solver->error, SPH_BAD_INPUT,
                                "the parameter %s is NaN; check the parameters that it is made of",
                                model->parameters[k].name);
    return SPH_OK;
}

SphStatus sph_configure(SphSolver *solver) {
    solver->given[SPH_H] = solver->model->lengths.name && solver->generation.positions > 0;
    solver->model->configure(solver->uniform, solver->given);
    solver->uniform[SPH_STEP] = (double)solver->clock.step;
    solver->generation.lists++;
    SPH_TRY(check_length(solver, "dx", solver->uniform[SPH_DX]));
    SPH_TRY(check_length(solver, "h", solver->uniform[SPH_H]));
    SPH_TRY(check_range(solver));
    for (int axis = 0; axis < solver->model->dim; axis++) SPH_TRY(check_axis(solver, axis));
    return check_numbers(solver);
}
