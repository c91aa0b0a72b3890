/* Who runs which clusters, and in what order. It is planned afresh for each set of lists. */
#include <math.h>

#include "neighbours/neighbours.h"
#include "step/execute.h"

enum {
    CHUNK_ENTRIES = 1024,
    BLOCK_SPACINGS = 400, /* a wider wave would not keep its ring in the last cache */
    OUTSIDE = UINT16_MAX,
};

int sph_chunk_end(const SphSolver *solver, int first, int end) {
    const size_t *offsets = solver->neighbours->offsets.data;
    int last = first + 1;
    while (last < end && offsets[last + 1] - offsets[first] <= CHUNK_ENTRIES) last++;
    return last;
}

static int cluster_at(const size_t *offsets, int clusters, size_t entries) {
    int low = 0, high = clusters;
    while (low < high) {
        const int middle = low + (high - low) / 2;
        if (offsets[middle] < entries)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void survey_share(void *argument, int thread, int threads) {
    const SphSolver *solver = argument;
    const SphList *near = solver->neighbours->near.data;
    const size_t *offsets = solver->neighbours->offsets.data;
    const int clusters = solver->neighbours->first_cluster[SPH_WALL];
    SphWorker *worker = sph_worker(solver, thread);
    worker->share = (SphRange){
        cluster_at(offsets, clusters, offsets[clusters] * (size_t)thread / (size_t)threads),
        thread + 1 == threads
            ? clusters
            : cluster_at(offsets, clusters, offsets[clusters] * (size_t)(thread + 1) / (size_t)threads)};
    worker->widest = CHUNK_ENTRIES;
    for (int c = worker->share.first; c < worker->share.end; c++) {
        if (offsets[c + 1] - offsets[c] > worker->widest) worker->widest = offsets[c + 1] - offsets[c];
        if (solver->comm->size == 1) continue;
        int last = 0;
        for (const int *j = near[c].first; j < near[c].end; j++) last = *j > last ? *j : last;
        ((bool *)solver->executor->at_border.data)[c] = last >= solver->particles.count;
    }
}

SphStatus sph_plan_shares(SphSolver *solver) {
    SphExecutor *executor = solver->executor;
    if (executor->worker_count != solver->threads) {
        sph_executor_free(executor);
        if (!SPH_FIT(&executor->workers, SphWorker, solver->threads)) return sph_out_of_memory(solver);
        executor->worker_count = solver->threads;
    }
    if (executor->has_shares) return SPH_OK;
    if (!SPH_FIT(&executor->at_border, bool, solver->neighbours->first_cluster[SPH_WALL]))
        return sph_out_of_memory(solver);
    sph_parallel(solver, survey_share, solver);
    executor->has_shares = true;
    return SPH_OK;
}

static SphRange clusters_of(const SphSolver *solver, int strip, SphRange share) {
    const SphRow *row = (const SphRow *)solver->neighbours->own.rows.data + strip;
    const int lanes = solver->model->native->lanes;
    const int first = row->first / lanes, end = (row->first + row->count + lanes - 1) / lanes;
    return (SphRange){first > share.first ? first : share.first, end < share.end ? end : share.end};
}

/* Cuts each strip of the share into bands, one for each block along x. */
static bool cut_bands(const SphSolver *solver, SphWorker *worker) {
    const SphGrid *grid = &solver->neighbours->grid;
    const size_t *offsets = solver->neighbours->offsets.data;
    const double *x = solver->particles.array[SPH_ANCHOR],
                 length = grid->window.high[0] - grid->window.low[0];
    const int lanes = solver->model->native->lanes;
    uint16_t *block_of = solver->executor->blocks.data;
    int first = 0, end = grid->strips;
    while (first < end && clusters_of(solver, first, worker->share).end <= worker->share.first) first++;
    while (first < end && clusters_of(solver, end - 1, worker->share).first >= worker->share.end) end--;
    worker->strips = end - first;
    const double most =
        fmin(OUTSIDE - 1, 1 + (worker->share.end - worker->share.first) / (worker->strips + 1.0));
    worker->blocks = (int)sph_clamped(ceil(length / (BLOCK_SPACINGS * solver->uniform[SPH_DX])), 1, most);
    SphRange *bands = SPH_FIT(&worker->bands, SphRange, (size_t)worker->blocks * (size_t)worker->strips);
    for (int strip = 0; bands && strip < worker->strips; strip++) {
        const SphRange row = clusters_of(solver, first + strip, worker->share);
        for (int block = 0, c = row.first; block < worker->blocks; block++) {
            const double edge = block + 1 < worker->blocks
                                    ? grid->window.low[0] + length * (block + 1) / worker->blocks
                                    : INFINITY;
            const int start = c;
            for (; c < row.end && x[c * lanes] < edge; c++) block_of[c] = (uint16_t)block;
            bands[block * worker->strips + strip] = (SphRange){start, c};
            if (offsets[c] - offsets[start] > worker->widest) worker->widest = offsets[c] - offsets[start];
        }
    }
    return bands != NULL;
}

/* Whether the wave will have taken every neighbour of a cluster through `passes` passes before it. */
static bool is_preceded(const SphSolver *solver, SphRange share, int cluster, int passes) {
    const SphList list = ((const SphList *)solver->neighbours->near.data)[cluster];
    const uint16_t *block_of = solver->executor->blocks.data;
    const uint8_t *depths = solver->executor->depths.data;
    const int shift = __builtin_ctz((unsigned)solver->model->native->lanes);
    bool is_ready = true;
    for (const int *j = list.first; j < list.end && is_ready; j++) {
        const int other = *j >> shift;
        is_ready = other >= share.first && other < share.end && block_of[other] <= block_of[cluster] &&
                   depths[other] >= passes;
    }
    return is_ready;
}

static void plan_share(void *argument, int thread, int threads) {
    (void)threads;
    const SphSolver *solver = argument;
    const SphExecutor *executor = solver->executor;
    SphWorker *worker = sph_worker(solver, thread);
    uint8_t *depths = executor->depths.data;
    worker->failed = !cut_bands(solver, worker);
    /* With other ranks, the wave runs while their positions are still on the way. */
    for (int c = worker->share.first; c < worker->share.end; c++)
        depths[c] = solver->comm->size == 1 || !((const bool *)executor->at_border.data)[c];
    for (int passes = 1; passes < executor->wave_depth && !worker->failed; passes++)
        for (int c = worker->share.first; c < worker->share.end; c++)
            if (depths[c] == passes && is_preceded(solver, worker->share, c, passes)) depths[c]++;
}

SphStatus sph_plan_wave(SphSolver *solver, int depth) {
    SphExecutor *executor = solver->executor;
    if (executor->wave_depth >= depth) return SPH_OK;
    const int clusters = solver->neighbours->first_cluster[SPH_WALL];
    if (!SPH_FIT(&executor->depths, uint8_t, clusters) || !SPH_FIT(&executor->blocks, uint16_t, clusters))
        return sph_out_of_memory(solver);
    executor->wave_depth = depth;
    executor->lag = (int)(sph_reach(solver, false) * solver->neighbours->grid.per_width[1] + 1e-6) + 1;
    sph_parallel(solver, plan_share, solver);
    for (int thread = 0; thread < solver->threads; thread++)
        if (sph_worker(solver, thread)->failed) return sph_out_of_memory(solver);
    return SPH_OK;
}
