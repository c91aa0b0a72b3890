/* One run of a program, as the files that carry it out share it. */
#ifndef SPHC_STEP_RUN_H
#define SPHC_STEP_RUN_H

#include "execute/execute.h"
#include "neighbours/neighbours.h"

enum { CLUSTERS_A_CALL = 64, REFILLING = SPH_TIMED_PASSES };

typedef enum { PART_ALL, PART_INTERIOR, PART_BORDER } Part;

typedef struct {
    SphSolver *solver;
    const SphProgram *program;
    const SphEpilogue *epilogue;
    size_t entry_bytes;
    int filling_pass; /* the first to use the cache, or -1 */
    char *kept;       /* the whole cache, or NULL */
    bool may_have_stencils;
    SphRange wave; /* of passes; empty if there is no wave */
    int pass;
    Part part;
} Run;

/* share.c. One thread's part of the current pass; the argument is the Run. */
void sph_run_share(void *argument, int thread, int threads);

/* tally.c. Gathers the workers' counts and times. */
void sph_take_stock(SphSolver *solver, const SphProgram *program);

static inline SphCacheUse cache_use(const Run *run, int pass) {
    const SphPass *entry = &run->program->passes[pass];
    return entry->is_idle && entry->is_idle(run->solver->uniform) ? SPH_NO_CACHE : entry->cache;
}

static inline int clusters_on(int first, int end) {
    return end - first > CLUSTERS_A_CALL ? first + CLUSTERS_A_CALL : end;
}

static inline bool is_switched_off(const SphSolver *solver, uint64_t switches) {
    for (; switches; switches &= switches - 1)
        if (solver->uniform[solver->model->switches[__builtin_ctzll(switches)]] == 0) return true;
    return false;
}

static inline int ring_places(const Run *run) {
    return (run->wave.end - run->wave.first - 1) * run->solver->executor->lag + 1;
}

static inline size_t bytes_between(const Run *run, int first, int cluster) {
    const size_t *offsets = run->solver->neighbours->offsets.data;
    return (offsets[cluster] - offsets[first]) * run->entry_bytes;
}

#endif
