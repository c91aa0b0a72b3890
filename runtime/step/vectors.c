#include "step/vectors.h"

#include <math.h>

typedef struct {
    const SphSpace *space;
    double *out, a, b;
    const double *x, *y;
    int size;
} Job;

static SphRange share_of(const Job *job, int thread, int threads) {
    return sph_slot_share(job->space->solver, (int)job->space->slots, thread, threads);
}

static void combine_share(void *argument, int thread, int threads) {
    const Job *job = argument;
    const SphRange share = share_of(job, thread, threads);
    for (int c = 0; c < job->size && share.first < share.end; c++) {
        const size_t at = (size_t)c * job->space->slots + (size_t)share.first;
        job->space->solver->model->native->combine(job->out + at, job->a, job->x + at, job->b, job->y + at,
                                                   share.end - share.first);
    }
}

void sph_combine(const SphSpace *space, double *out, double a, const double *x, double b, const double *y) {
    sph_parallel(space->solver, combine_share, &(Job){space, out, a, b, x, y, space->size});
}

static void multiply_share(void *argument, int thread, int threads) {
    const Job *job = argument;
    const SphRange share = share_of(job, thread, threads);
    for (size_t first = 0; first < (size_t)job->size * job->space->slots; first += job->space->slots)
        for (size_t k = first + (size_t)share.first; k < first + (size_t)share.end; k++)
            job->out[k] = job->x[k] * job->y[k];
}

void sph_multiply(const SphSpace *space, double *out, const double *x, const double *y) {
    sph_parallel(space->solver, multiply_share, &(Job){space, out, .x = x, .y = y, .size = space->size});
}

static SphExactSum *partial_of(const SphSolver *solver, int thread) {
    return &((SphPartial *)sph_worker(solver, thread)->partials.data)->sum;
}

/* Of x times y, or of x alone. */
static void sum_share(void *argument, int thread, int threads) {
    const Job *job = argument;
    const SphRange share = share_of(job, thread, threads);
    const double *id = job->space->solver->particles.array[SPH_ID];
    SphExactSum *sum = partial_of(job->space->solver, thread);
    *sum = (SphExactSum){{0}};
    for (int slot = share.first; slot < share.end; slot++) {
        double term = 0;
        for (size_t k = (size_t)slot; k < (size_t)job->size * job->space->slots; k += job->space->slots)
            term += job->y ? job->x[k] * job->y[k] : job->x[k];
        if (id[slot] >= 0) sph_sum_add(sum, term);
    }
}

static SphStatus sum_of(Job job, double *sum) {
    SphSolver *solver = job.space->solver;
    for (int thread = 0; thread < solver->threads; thread++)
        if (!SPH_FIT(&sph_worker(solver, thread)->partials, SphPartial, 1)) return sph_out_of_memory(solver);
    sph_parallel(solver, sum_share, &job);
    *sum = sph_total_of(solver, 0);
    return SPH_OK;
}

SphStatus sph_inner_product(const SphSpace *space, const double *x, const double *y, double *dot) {
    return sum_of((Job){space, .x = x, .y = y, .size = space->size}, dot);
}

SphStatus sph_remove_mean(const SphSpace *space, double *values) {
    double sum = 0;
    SPH_TRY(sum_of((Job){space, .x = values, .size = 1}, &sum));
    const SphParticles *particles = &space->solver->particles;
    const double mean = sum / (double)(particles->total[SPH_FLUID] + particles->hidden[SPH_FLUID]);
    for (size_t k = 0; k < space->slots; k++) values[k] -= mean;
    return SPH_OK;
}

double sph_largest_magnitude(const SphSpace *space, const double *x) {
    double largest = 0;
    for (size_t k = 0; k < (size_t)space->size * space->slots; k++)
        if (!(fabs(x[k]) <= largest)) largest = isnan(x[k]) ? INFINITY : fabs(x[k]);
    space->solver->comm->max(&largest, 1);
    return largest;
}
