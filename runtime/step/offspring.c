#include "step/offspring.h"

#include <math.h>
#include <stdlib.h>

#include "step/stepping.h"

/* Inlets count their ids upward from those of the start, and never come this far. */
static const double BEYOND_INLETS = 1e12;

int64_t sph_unused_id(const SphSolver *solver) {
    double last = solver->model->opening_count ? BEYOND_INLETS - 1 : -1;
    for (int slot = 0; slot < solver->particles.count; slot++) {
        const double id = solver->particles.array[SPH_ID][slot];
        last = fmax(last, id < 0 ? -1 - id : id);
    }
    solver->comm->max(&last, 1);
    return (int64_t)last + 1;
}

static double *row_of(const SphSolver *solver, const SphOffspring *offspring, int index) {
    return (double *)offspring->rows.data + (size_t)index * (size_t)solver->model->first_result;
}

double *sph_note_offspring(const SphSolver *solver, SphOffspring *offspring, int slot) {
    const SphParticles *particles = &solver->particles;
    const size_t row_bytes = sizeof(double) * (size_t)solver->model->first_result,
                 used = row_bytes * (size_t)offspring->count;
    if (!sph_buffer_fit(&offspring->rows, used + row_bytes, used)) return NULL;
    double *row = row_of(solver, offspring, offspring->count++);
    for (int k = 0; k < solver->model->first_result; k++)
        row[k] = particles->carried[k] ? particles->array[k][slot] : 0;
    return row;
}

static int rising(const void *left, const void *right) {
    const double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

static size_t count_below(const double *sorted, size_t count, double value) {
    size_t low = 0;
    while (low < count) {
        const size_t middle = low + (count - low) / 2;
        if (sorted[middle] < value)
            low = middle + 1;
        else
            count = middle;
    }
    return low;
}

/* A parent's offspring follow each other on one rank. `each` is the most rows that any rank has. */
static bool give_ids(const SphSolver *solver, const SphOffspring *offspring, size_t each) {
    const size_t total = each * (size_t)solver->comm->size;
    double *parents = calloc(each + total, sizeof *parents);
    if (!parents) return false;
    double *all = parents + each;
    for (size_t k = 0; k < each; k++)
        parents[k] = (int)k < offspring->count ? row_of(solver, offspring, (int)k)[SPH_ID] : INFINITY;
    solver->comm->all_gather(parents, all, each * sizeof *parents);
    qsort(all, total, sizeof *all, rising);
    const double first = (double)sph_unused_id(solver);
    double id = 0;
    for (int k = 0; k < offspring->count; k++) {
        id = k > 0 && parents[k] == parents[k - 1] ? id + 1
                                                   : first + (double)count_below(all, total, parents[k]);
        row_of(solver, offspring, k)[SPH_ID] = id;
    }
    free(parents);
    return true;
}

static SphStatus add_rows(SphSolver *solver, const SphOffspring *offspring, bool has_changes) {
    double news[2] = {offspring->count, has_changes};
    solver->comm->max(news, 2);
    if (news[0] == 0 && news[1] == 0) return SPH_OK;
    if (news[0] > 0 && !give_ids(solver, offspring, (size_t)news[0])) return sph_out_of_memory(solver);
    int first = 0;
    SPH_TRY(sph_add_particles(solver, offspring->count, &first));
    for (int array = 0; array < solver->model->first_result; array++)
        for (int k = 0; solver->particles.carried[array] && k < offspring->count; k++)
            solver->particles.array[array][first + k] = row_of(solver, offspring, k)[array];
    return sph_recount(solver);
}

SphStatus sph_add_offspring(SphSolver *solver, SphOffspring *offspring, bool has_changes) {
    const SphStatus status = add_rows(solver, offspring, has_changes);
    sph_buffer_free(&offspring->rows);
    return status;
}
