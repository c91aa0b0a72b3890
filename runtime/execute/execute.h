/* Runs a program's passes over the clusters.
 *
 * The passes share kernel values through the pair cache, which is too large to hold for all clusters. So
 * each thread runs them as a wave down its strips, a later pass trailing a few strips behind the one
 * before, with the cache in a ring. The wave refreshes a strip's own periodic images as it goes. A cluster
 * whose neighbours it cannot finish in time, being other ghosts, walls or another thread's, is in the
 * fringe: that runs after a barrier, and computes its pair values again. */
#ifndef SPHC_EXECUTE_H
#define SPHC_EXECUTE_H

#include "base/exact_sum.h"
#include "base/memory.h"
#include "base/threads.h"

enum { SPH_TIMED_PASSES = 16, SPH_CHUNK_ENTRIES = 1024 };

typedef struct {
    SphExactSum sum;
    double extreme;
} SphPartial;

typedef struct {
    double before;      /* the weights of the workers before it */
    SphRange share;     /* of the fluid's clusters */
    int next;           /* the first of them that no thread has taken up */
    SphBuffer entries;  /* of the lists that it has unpacked */
    SphBuffer ring;     /* of pair values */
    SphBuffer stencils; /* the rates' pair values, if particles stay put and they fit */
    bool has_stencils;
    SphBuffer bands; /* SphRange: the clusters of each strip, block by block */
    int blocks, first_strip, strips;
    size_t widest; /* the most list entries in a band or a chunk */
    SphBuffer partials;
    long singular[SPH_TIMED_PASSES];
    double seconds[SPH_TIMED_PASSES + 1]; /* the last is for refilling */
    double busy, weight; /* seconds since the shares were drawn, and its share over an even one */
    double farthest;     /* for an epilogue */
    bool failed;
    char apart[64];
} SphWorker;

typedef struct SphExecutor {
    SphBuffer workers;
    int worker_count;
    SphGenerations seen;
    bool has_shares, has_fixed;
    int wave_depth;       /* the passes that the plan is for; 0 if there is none */
    int lag;              /* in strips, between passes */
    SphBuffer depths;     /* uint8_t, by cluster: the passes that it can run within the wave */
    SphBuffer sources;    /* int, by ghost: the slot that it is an image of along x, or -1 */
    SphBuffer kept;       /* the whole pair cache, when it is small */
    SphBuffer stencil_at; /* size_t, by cluster: its first entry in its worker's stencils */
    SphBuffer reads;
    double longest_dt;
} SphExecutor;

/* Is given each run of fluid slots once its results are complete, while they are still in the cache. */
typedef struct {
    void (*apply)(const void *argument, SphWorker *worker, SphRange slots);
    const void *argument;
} SphEpilogue;

/* Collective. Result k is then sph_result(solver, k), by slot, until the next program runs.
 */
SphStatus sph_run(SphSolver *solver, const SphProgram *program, double *global_results /* or NULL */);
double *sph_result(const SphSolver *solver, int k);

/* execute.c; collective. The epilogue may be NULL. */
SphStatus sph_run_then(SphSolver *solver, const SphProgram *program, const SphEpilogue *epilogue,
                       double *global_results);
/* Only the epilogue, with no program. */
SphStatus sph_sweep_fluid(SphSolver *solver, const SphEpilogue *epilogue);
/* Makes sure that the program's result and scratch arrays exist. */
SphStatus sph_need_arrays_of(SphSolver *solver, const SphProgram *program);
void sph_executor_free(SphExecutor *executor);

static inline SphWorker *sph_worker(const SphSolver *solver, int thread) {
    return (SphWorker *)solver->executor->workers.data + thread;
}

/* plan.c */
/* The ghost slots of one strip's fluid. */
SphRange sph_ghosts_of(const SphSolver *solver, int strip);
SphStatus sph_plan_shares(SphSolver *solver);
SphStatus sph_plan_wave(SphSolver *solver, int depth);
/* The end of a run from `first` whose lists are short enough to stay in the nearest caches. */
int sph_chunk_end(const SphSolver *solver, int first, int end);

/* stencils.c. The ghosts must be in place. */
SphStatus sph_gather_stencils(SphSolver *solver, size_t entry_bytes);

/* reduce.c */
SphStatus sph_start_reductions(SphSolver *solver, const SphPass *pass);
void sph_reduce_slots(const SphSolver *solver, const SphPass *pass, SphKind kind, SphWorker *worker,
                      SphRange slots);
/* Collective. */
double sph_total_of(const SphSolver *solver, int partial);
void sph_finish_reductions(SphSolver *solver, const SphPass *pass);

#endif
