/* Sharing work among the solver's threads. */
#ifndef SPHC_THREADS_H
#define SPHC_THREADS_H

#include "base/solver.h"

typedef struct {
    int first, end;
} SphRange;

static inline void sph_parallel(const SphSolver *solver, SphTask *task, void *argument) {
    solver->model->native->parallel(solver->threads, task, argument);
}

/* One thread's even share of first..end. */
static inline SphRange sph_share(int first, int end, int thread, int threads) {
    const int64_t count = end - first;
    return (SphRange){first + (int)(count * thread / threads), first + (int)(count * (thread + 1) / threads)};
}

/* One thread's share of the first `slots` slots, in whole clusters. */
static inline SphRange sph_slot_share(const SphSolver *solver, int slots, int thread, int threads) {
    const int lanes = solver->model->native->lanes;
    const SphRange clusters = sph_share(0, (slots + lanes - 1) / lanes, thread, threads);
    return (SphRange){clusters.first * lanes, clusters.end * lanes < slots ? clusters.end * lanes : slots};
}

#endif
