/* Who runs which clusters, and in what order. It is planned afresh for each set of lists. */
#include <math.h>

#include "execute/execute.h"
#include "neighbours/neighbours.h"

enum {
    BLOCK_SPACINGS = 350, /* a wider wave would not keep its ring in the last cache */
};

static const double LEAST_WEIGHT = 0.7;

int sph_chunk_end(const SphSolver *solver, int first, int end) {
    const size_t *offsets = solver->neighbours->offsets.data;
    int last = first + 1;
    while (last < end && offsets[last + 1] - offsets[first] <= SPH_CHUNK_ENTRIES) last++;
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

/* Cores differ in speed, and from moment to moment on a shared machine. A worker that took longer than the
 * others gets less. No result depends on the shares. */
static void weigh_workers(const SphSolver *solver) {
    double mean_busy = 0, total = 0;
    for (int thread = 0; thread < solver->threads; thread++)
        mean_busy += sph_worker(solver, thread)->busy / solver->threads;
    for (int thread = 0; thread < solver->threads; thread++) {
        SphWorker *worker = sph_worker(solver, thread);
        worker->weight = worker->busy > 0 ? sph_clamped(worker->weight * sqrt(mean_busy / worker->busy),
                                                        LEAST_WEIGHT, 1 / LEAST_WEIGHT)
                                          : 1;
        worker->busy = 0;
        worker->before = total;
        total += worker->weight;
    }
    for (int thread = 0; thread < solver->threads; thread++) {
        sph_worker(solver, thread)->weight *= solver->threads / total;
        sph_worker(solver, thread)->before *= solver->threads / total;
    }
}

static int share_start(const SphSolver *solver, int thread) {
    const size_t *offsets = solver->neighbours->offsets.data;
    const int clusters = solver->domain->first_cluster[SPH_WALL];
    if (thread == solver->threads) return clusters;
    return cluster_at(
        offsets, clusters,
        (size_t)((double)offsets[clusters] * sph_worker(solver, thread)->before / solver->threads));
}

static void survey_share(void *argument, int thread, int threads) {
    (void)threads;
    const SphSolver *solver = argument;
    const size_t *offsets = solver->neighbours->offsets.data;
    SphWorker *worker = sph_worker(solver, thread);
    worker->share = (SphRange){share_start(solver, thread), share_start(solver, thread + 1)};
    worker->ring.is_hot = true;
    worker->widest = SPH_CHUNK_ENTRIES;
    for (int c = worker->share.first; c < worker->share.end; c++)
        if (offsets[c + 1] - offsets[c] > worker->widest) worker->widest = offsets[c + 1] - offsets[c];
}

static void forget_what_is_stale(SphExecutor *executor, SphGenerations now) {
    if (executor->seen.positions != now.positions) executor->has_fixed = false;
    if (executor->seen.lists != now.lists) {
        executor->has_fixed = executor->has_shares = false;
        executor->wave_depth = 0;
    }
    executor->seen = now;
}

SphStatus sph_plan_shares(SphSolver *solver) {
    SphExecutor *executor = solver->executor;
    if (executor->worker_count != solver->threads) {
        sph_executor_free(executor);
        if (!SPH_FIT(&executor->workers, SphWorker, solver->threads)) return sph_out_of_memory(solver);
        executor->worker_count = solver->threads;
    }
    forget_what_is_stale(executor, solver->generation);
    if (executor->has_shares) return SPH_OK;
    executor->kept.is_hot = true;
    weigh_workers(solver);
    sph_parallel(solver, survey_share, solver);
    executor->has_shares = true;
    return SPH_OK;
}

static SphRange clusters_of(const SphSolver *solver, int strip, SphRange share) {
    const SphRow *row = (const SphRow *)solver->domain->own.rows.data + strip;
    const int lanes = solver->model->native->lanes;
    const int first = row->first / lanes, end = (row->first + row->count + lanes - 1) / lanes;
    return (SphRange){first > share.first ? first : share.first, end < share.end ? end : share.end};
}

SphRange sph_ghosts_of(const SphSolver *solver, int strip) {
    const SphRow *row = (const SphRow *)solver->domain->ghosts.rows.data + strip;
    return (SphRange){row->first, row->first + row->count};
}

static void find_sources(const SphSolver *solver) {
    const SphHalo *halo = &solver->domain->halo;
    int *sources = solver->executor->sources.data;
    for (int ghost = 0; ghost < solver->particles.ghost_count; ghost++) sources[ghost] = -1;
    for (const SphLink *link = halo->links.data, *end = link + halo->link_count; link < end; link++)
        for (int k = 0; link->rank == solver->comm->rank && k < link->exports.end - link->exports.first;
             k++) {
            const SphExport image = ((const SphExport *)halo->exports.data)[link->exports.first + k];
            const int ghost =
                ((const int *)halo->targets.data)[link->imports.first + k] - solver->particles.count;
            if (!image.image[1] && !image.image[2]) sources[ghost] = image.slot;
        }
}

/* The cluster that holds a listed particle, or the original of its image; negative for other ghosts. */
static int cluster_of(const SphSolver *solver, int slot) {
    const int count = solver->particles.count;
    const int own = slot < count ? slot : ((const int *)solver->executor->sources.data)[slot - count];
    return own < 0 ? -1 : own >> __builtin_ctz((unsigned)solver->model->native->lanes);
}

static bool is_within(SphRange range, int k) {
    return k >= range.first && k < range.end;
}

/* The passes that a cluster could run in the wave, as far as its own list tells. */
static uint8_t own_depth(const SphSolver *solver, const SphWorker *worker, int cluster, double last_safe_x) {
    const SphList list = ((const SphList *)solver->neighbours->near.data)[cluster];
    const bool has_ghosts = ((const bool *)solver->neighbours->at_border.data)[cluster];
    /* With other ranks, the wave runs while the ghosts' positions are still on the way. */
    if (has_ghosts && (solver->comm->size > 1 || worker->blocks > 1)) return solver->comm->size == 1;
    bool is_enclosed =
        solver->particles.array[SPH_ANCHOR][(cluster + 1) * solver->model->native->lanes - 1] < last_safe_x &&
        is_within(worker->share, cluster_of(solver, list.end[-1]));
    /* A list with no ghosts ascends, so its ends speak for it. */
    for (const int *j = list.first; is_enclosed && j < (has_ghosts ? list.end : list.first + 1); j++)
        is_enclosed = is_within(worker->share, cluster_of(solver, *j));
    return is_enclosed ? (uint8_t)solver->executor->wave_depth : 1;
}

static void cut_strip(const SphSolver *solver, SphWorker *worker, SphRange row, SphRange *bands) {
    const SphBox *window = &solver->domain->grid.window;
    const size_t *offsets = solver->neighbours->offsets.data;
    const double *x = solver->particles.array[SPH_ANCHOR], reach = sph_reach(solver, false);
    const double width = (window->high[0] - window->low[0]) / worker->blocks;
    uint8_t *depths = solver->executor->depths.data;
    for (int block = 0, c = row.first; block < worker->blocks; block++) {
        const double edge = block + 1 < worker->blocks ? window->low[0] + width * (block + 1) : INFINITY;
        const int start = c;
        for (; c < row.end && x[c * solver->model->native->lanes] < edge; c++)
            depths[c] = own_depth(solver, worker, c, edge - reach);
        bands[block * worker->strips] = (SphRange){start, c};
        if (offsets[c] - offsets[start] > worker->widest) worker->widest = offsets[c] - offsets[start];
    }
}

/* Cuts each strip of the share into bands, one for each block along x. */
static bool cut_bands(const SphSolver *solver, SphWorker *worker) {
    const SphGrid *grid = &solver->domain->grid;
    int first = 0, end = grid->strips;
    while (first < end && clusters_of(solver, first, worker->share).end <= worker->share.first) first++;
    while (first < end && clusters_of(solver, end - 1, worker->share).first >= worker->share.end) end--;
    worker->first_strip = first;
    worker->strips = end - first;
    const double spacings = (grid->window.high[0] - grid->window.low[0]) / solver->uniform[SPH_DX];
    const double most = 1 + (worker->share.end - worker->share.first) / (worker->strips + 1.0);
    worker->blocks = (int)sph_clamped(round(spacings / BLOCK_SPACINGS), 1, most);
    SphRange *bands = SPH_FIT(&worker->bands, SphRange, (size_t)worker->blocks * (size_t)worker->strips);
    for (int strip = 0; bands && strip < worker->strips; strip++)
        cut_strip(solver, worker, clusters_of(solver, first + strip, worker->share), bands + strip);
    return bands != NULL;
}

/* A cluster can get one pass further than its neighbours, and lists are mutual. */
static void hold_back_neighbours(const SphSolver *solver, SphRange share, int cluster) {
    const SphList list = ((const SphList *)solver->neighbours->near.data)[cluster];
    uint8_t *depths = solver->executor->depths.data;
    const uint8_t most = depths[cluster] + 1;
    for (const int *j = list.first; j < list.end; j++) {
        const int other = cluster_of(solver, *j);
        if (is_within(share, other) && depths[other] > most) depths[other] = most;
    }
}

static void plan_share(void *argument, int thread, int threads) {
    (void)threads;
    const SphSolver *solver = argument;
    SphWorker *worker = sph_worker(solver, thread);
    const uint8_t *depths = solver->executor->depths.data;
    worker->failed = !cut_bands(solver, worker);
    if (worker->failed) return;
    for (int depth = 0; depth + 1 < solver->executor->wave_depth; depth++)
        for (int c = worker->share.first; c < worker->share.end; c++)
            if (depths[c] == depth) hold_back_neighbours(solver, worker->share, c);
}

SphStatus sph_plan_wave(SphSolver *solver, int depth) {
    SphExecutor *executor = solver->executor;
    if (executor->wave_depth >= depth) return SPH_OK;
    const int clusters = solver->domain->first_cluster[SPH_WALL];
    if (!SPH_FIT(&executor->depths, uint8_t, clusters) ||
        !SPH_FIT(&executor->sources, int, solver->particles.ghost_count))
        return sph_out_of_memory(solver);
    executor->wave_depth = depth;
    find_sources(solver);
    executor->lag = (int)(sph_reach(solver, false) * solver->domain->grid.levels[0].per_width[1] + 1e-6) + 1;
    sph_parallel(solver, plan_share, solver);
    for (int thread = 0; thread < solver->threads; thread++)
        if (sph_worker(solver, thread)->failed) return sph_out_of_memory(solver);
    return SPH_OK;
}
