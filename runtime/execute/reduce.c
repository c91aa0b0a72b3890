/* Reductions over the fluid. None depends on the order of the particles. */
#include <math.h>

#include "execute/execute.h"

static bool is_sum(const SphReduction *reduction) {
    return reduction->kind == SPH_SUM || reduction->kind == SPH_MEAN;
}

/* A minimum is kept as the maximum of the negated values. A NaN wins. */
static double larger(double a, double b) {
    return a > b || isnan(a) ? a : b;
}

SphStatus sph_start_reductions(SphSolver *solver, const SphPass *pass) {
    for (int thread = 0; pass->reduction_count && thread < solver->threads; thread++) {
        SphPartial *partials =
            SPH_FIT(&sph_worker(solver, thread)->partials, SphPartial, pass->reduction_count);
        if (!partials) return sph_out_of_memory(solver);
        for (int k = 0; k < pass->reduction_count; k++) partials[k] = (SphPartial){.extreme = -INFINITY};
    }
    return SPH_OK;
}

/* Padding repeats a real particle, so only sums need to skip it. */
void sph_reduce_slots(const SphSolver *solver, const SphPass *pass, SphKind kind, SphWorker *worker,
                      SphRange slots) {
    const double *id = solver->particles.array[SPH_ID];
    for (int k = 0; k < pass->reduction_count; k++) {
        const SphReduction *reduction = &pass->reductions[k];
        if (reduction->over != kind || slots.first == slots.end) continue;
        const double *values = solver->particles.array[reduction->array];
        SphPartial *partial = (SphPartial *)worker->partials.data + k;
        if (is_sum(reduction)) {
            for (int slot = slots.first; slot < slots.end; slot++)
                if (values[slot] != 0 && id[slot] >= 0) sph_sum_add(&partial->sum, values[slot]);
            continue;
        }
        const bool largest = reduction->kind == SPH_MAX;
        const double extreme =
            solver->model->native->extreme(values + slots.first, slots.end - slots.first, largest);
        partial->extreme = larger(partial->extreme, largest ? extreme : -extreme);
    }
}

double sph_total_of(const SphSolver *solver, int k) {
    SphExactSum total = {{0}};
    for (int thread = 0; thread < solver->threads; thread++) {
        SphExactSum *part = &((SphPartial *)sph_worker(solver, thread)->partials.data)[k].sum;
        sph_sum_carry(part);
        for (int word = 0; word < SPH_SUM_WORDS; word++) total.word[word] += part->word[word];
    }
    solver->comm->sum(total.word, SPH_SUM_WORDS);
    return sph_sum_value(total);
}

static double largest_of(const SphSolver *solver, int k) {
    double largest = -INFINITY;
    for (int thread = 0; thread < solver->threads; thread++)
        largest = larger(largest, ((const SphPartial *)sph_worker(solver, thread)->partials.data)[k].extreme);
    double shared[2] = {isnan(largest) ? 0 : largest, isnan(largest) != 0};
    solver->comm->max(shared, 2);
    return shared[1] != 0 ? NAN : shared[0] + 0;
}

void sph_finish_reductions(SphSolver *solver, const SphPass *pass) {
    for (int k = 0; k < pass->reduction_count; k++) {
        const SphReduction *reduction = &pass->reductions[k];
        double value = is_sum(reduction) ? sph_total_of(solver, k) : largest_of(solver, k);
        if (reduction->kind == SPH_MEAN) value /= (double)solver->particles.total[SPH_FLUID];
        solver->uniform[reduction->uniform] = reduction->kind == SPH_MIN ? 0 - value : value;
    }
}
