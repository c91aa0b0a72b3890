/* The pair cache of particles that stay put. It is filled once, and clusters with the same pair values share
 * them. On a lattice there are only a few kinds of cluster, so the cache is small however many there are. */
#include <stdlib.h>
#include <string.h>

#include "execute/execute.h"
#include "neighbours/neighbours.h"

/* Disordered particles share nothing, and a cache of all their values would treble the memory of a large run.
 */
static const size_t MOST_BYTES_A_THREAD = (size_t)64 << 20;
enum { TABLE_SIZE = 1 << 16, MOST_STENCILS = TABLE_SIZE / 2 };

typedef struct {
    const SphSolver *solver;
    size_t entry_bytes;
} Gathering;

typedef struct {
    size_t at, bytes; /* in the worker's pool; an empty slot has no bytes */
} Stencil;

static Stencil *slot_for(Stencil *table, const char *pool, Stencil wanted) {
    uint64_t hash = wanted.bytes, word = 0;
    for (size_t k = 0; k < wanted.bytes; k += sizeof word) {
        memcpy(&word, pool + wanted.at + k, sizeof word);
        hash = (hash << 7 | hash >> 57) + word;
    }
    for (hash = hash * 0x9E3779B97F4A7C15U >> 40;; hash++) {
        Stencil *slot = &table[hash % TABLE_SIZE];
        if (!slot->bytes ||
            (slot->bytes == wanted.bytes && memcmp(pool + slot->at, pool + wanted.at, wanted.bytes) == 0))
            return slot;
    }
}

static bool gather_stencils(const Gathering *job, SphWorker *worker, Stencil *table) {
    const SphSolver *solver = job->solver;
    const size_t *offsets = solver->neighbours->offsets.data;
    size_t used = 0;
    worker->stencils.is_hot = true;
    for (int c = worker->share.first, count = 0; c < worker->share.end; c++) {
        const Stencil fresh = {used, (offsets[c + 1] - offsets[c]) * job->entry_bytes};
        const bool fits = used + fresh.bytes <= MOST_BYTES_A_THREAD && count < MOST_STENCILS;
        char *pool = fits ? sph_buffer_fit(&worker->stencils, used + fresh.bytes, used) : NULL;
        if (!pool) return false;
        solver->model->busiest->fill_cache(&(SphWork){
            solver->uniform, solver->particles.array, solver->neighbours->near.data, .cache = pool + used,
            .entry_at = offsets, .first_entry = offsets[c], .first = c, .end = c + 1});
        Stencil *slot = slot_for(table, pool, fresh);
        if (!slot->bytes) {
            *slot = fresh;
            used += fresh.bytes;
            count++;
        }
        ((size_t *)solver->executor->stencil_at.data)[c] = slot->at / job->entry_bytes;
    }
    return true;
}

static void gather_share(void *argument, int thread, int threads) {
    (void)threads;
    const Gathering *job = argument;
    SphWorker *worker = sph_worker(job->solver, thread);
    Stencil *table = calloc(TABLE_SIZE, sizeof *table);
    worker->has_stencils = table && gather_stencils(job, worker, table);
    if (!worker->has_stencils) sph_buffer_free(&worker->stencils);
    free(table);
}

SphStatus sph_gather_stencils(SphSolver *solver, size_t entry_bytes) {
    if (!SPH_FIT(&solver->executor->stencil_at, size_t, solver->domain->first_cluster[SPH_WALL]))
        return sph_out_of_memory(solver);
    sph_parallel(solver, gather_share, &(Gathering){solver, entry_bytes});
    return SPH_OK;
}
