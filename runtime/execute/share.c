/* What one thread does in a pass: walls and probes, its wave, then the clusters that the wave leaves. */
#include <string.h>

#include "execute/run.h"
#include "particles/store.h"

static int timer_of(int pass) {
    return pass < SPH_TIMED_PASSES ? pass : SPH_TIMED_PASSES - 1;
}

static double start_timing(const Run *run) {
    return run->solver->profile.enabled ? sph_seconds() : 0;
}

/* Gives the time now. */
static double add_time(const Run *run, SphWorker *worker, int timer, double started) {
    const double now = start_timing(run);
    worker->seconds[timer] += now - started;
    return now;
}

static bool uses_stencils(const Run *run, const SphWorker *worker) {
    return run->may_have_stencils && worker->has_stencils;
}

/* `cache` holds the pair values of the first cluster, and then of the others. */
static long call(const Run *run, const SphWorker *worker, SphPassFunction *function, SphRange clusters,
                 void *cache) {
    const SphSolver *solver = run->solver;
    const size_t *offsets = solver->neighbours->offsets.data;
    SphWork work = {solver->uniform,
                    solver->particles.array,
                    solver->neighbours->near.data,
                    solver->neighbours->near_site.data,
                    cache,
                    offsets,
                    cache ? offsets[clusters.first] : 0,
                    clusters.first,
                    clusters.end,
                    0};
    if (uses_stencils(run, worker)) {
        work.cache = worker->stencils.data;
        work.entry_at = solver->executor->stencil_at.data;
        work.first_entry = 0;
    }
    function(&work);
    return work.singular;
}

/* A few lists at a time, so that they stay in the first cache. */
static long call_unpacking(const Run *run, SphWorker *worker, SphPassFunction *function, SphRange clusters) {
    const SphNeighbours *neighbours = run->solver->neighbours;
    long singular = 0;
    for (int first = clusters.first, end = 0; first < clusters.end; first = end) {
        int *room = worker->entries.data;
        end = sph_chunk_end(run->solver, first, clusters.end);
        for (int c = first; c < end; c++) {
            const SphList list = ((SphList *)neighbours->near.data)[c] = sph_fluid_list(neighbours, c, room);
            room += list.end - list.first;
        }
        singular += call(run, worker, function, (SphRange){first, end}, NULL);
    }
    return singular;
}

static void run_fluid(const Run *run, SphWorker *worker, int pass, SphRange clusters, char *cache,
                      bool is_filled) {
    const SphPass *entry = &run->program->passes[pass];
    const int lanes = run->solver->model->native->lanes;
    const SphRange slots = {clusters.first * lanes, clusters.end * lanes};
    SphPassFunction *function = entry->run[SPH_FLUID];
    double started = start_timing(run);
    if (!is_filled && cache_use(run, pass) == SPH_READS_CACHE) {
        call(run, worker, run->program->fill_cache, clusters, cache);
        started = add_time(run, worker, REFILLING, started);
    }
    if (function) {
        const bool unpacks = entry->visits_neighbours && run->solver->neighbours->is_packed;
        worker->singular[timer_of(pass)] += unpacks ? call_unpacking(run, worker, function, clusters)
                                                    : call(run, worker, function, clusters, cache);
        add_time(run, worker, timer_of(pass), started);
    }
    sph_reduce_slots(run->solver, entry, SPH_FLUID, worker, slots);
    if (run->epilogue && pass == run->program->pass_count - 1)
        run->epilogue->apply(run->epilogue->argument, worker, slots);
    if (run->part == PART_INTERIOR && worker == sph_worker(run->solver, 0))
        run->solver->comm->advance_exchange();
}

/* `spare` serves if the whole cache is not kept. */
static void run_clusters(const Run *run, SphWorker *worker, int pass, SphRange clusters, char *spare,
                         bool spare_lasts) {
    const bool is_filled =
        uses_stencils(run, worker) || ((run->kept || spare_lasts) && pass > run->filling_pass);
    run_fluid(run, worker, pass, clusters,
              run->kept ? run->kept + bytes_between(run, 0, clusters.first) : spare, is_filled);
}

static bool is_waved(const Run *run, int pass, int cluster) {
    return run->wave.end && pass >= run->wave.first &&
           ((const uint8_t *)run->solver->executor->depths.data)[cluster] > pass - run->wave.first;
}

static bool is_due(const Run *run, int cluster) {
    const bool *at_border = run->solver->neighbours->at_border.data;
    return !is_waved(run, run->pass, cluster) &&
           (run->part == PART_ALL || at_border[cluster] == (run->part == PART_BORDER));
}

static void run_due(const Run *run, SphWorker *worker, SphRange clusters) {
    const bool is_sparse = run->wave.end || run->part != PART_ALL;
    /* Pair values that are computed again must stay in the nearest caches until they are read. */
    const bool is_refilled =
        !run->kept && !uses_stencils(run, worker) && cache_use(run, run->pass) != SPH_NO_CACHE;
    for (int first = clusters.first, end = 0; first < clusters.end; first = end) {
        end = first + 1;
        if (is_sparse && !is_due(run, first)) continue;
        const int most =
            is_refilled ? sph_chunk_end(run->solver, first, clusters.end) : clusters_on(first, clusters.end);
        if (!is_sparse) end = most;
        while (end < most && is_due(run, end)) end++;
        run_clusters(run, worker, run->pass, (SphRange){first, end}, worker->ring.data, false);
    }
}

/* With no pair cache any thread can run any cluster, so one that is done helps the next few. */
static void run_and_help(const Run *run, int thread, int threads) {
    enum { MOST_HELPED = 8 };
    for (int k = 0; k < threads && k <= MOST_HELPED; k++) {
        SphWorker *owner = sph_worker(run->solver, (thread + k) % threads);
        for (;;) {
            const int first = __atomic_fetch_add(&owner->next, CLUSTERS_A_CALL, __ATOMIC_RELAXED);
            if (first >= owner->share.end) break;
            run_due(run, sph_worker(run->solver, thread),
                    (SphRange){first, clusters_on(first, owner->share.end)});
        }
    }
}

static void run_band(const Run *run, SphWorker *worker, int pass, SphRange band, int strip) {
    char *place =
        (char *)worker->ring.data + (size_t)(strip % ring_places(run)) * worker->widest * run->entry_bytes;
    for (int first = band.first, end = 0; first < band.end; first = end) {
        end = first + 1;
        if (!is_waved(run, pass, first)) continue;
        while (end < band.end && is_waved(run, pass, end)) end++;
        run_clusters(run, worker, pass, (SphRange){first, end}, place + bytes_between(run, band.first, first),
                     true);
    }
}

/* Brings a strip's images along x what a pass will read of them. */
static void refresh_images(const Run *run, const SphWorker *worker, const SphPass *pass, int strip) {
    const SphSolver *solver = run->solver;
    const SphRange ghosts = sph_ghosts_of(solver, worker->first_strip + strip);
    const int *sources = solver->executor->sources.data, lanes = solver->model->native->lanes;
    const int first = worker->share.first * lanes, end = worker->share.end * lanes,
              count = solver->particles.count;
    for (int k = 0; k < pass->read_count; k++) {
        if (is_switched_off(solver, pass->reads[k].off_if)) continue;
        double *values = solver->particles.array[pass->reads[k].array];
        for (int slot = ghosts.first; slot < ghosts.end; slot++)
            if (sources[slot - count] >= first && sources[slot - count] < end)
                memcpy(&values[slot], &values[sources[slot - count]], sizeof *values);
    }
}

static void run_wave(const Run *run, SphWorker *worker) {
    const int lag = run->solver->executor->lag;
    const bool has_images = worker->blocks == 1 && run->solver->comm->size == 1;
    for (int block = 0; block < worker->blocks; block++) {
        const SphRange *bands = (const SphRange *)worker->bands.data + block * worker->strips;
        for (int front = 0; front < worker->strips + ring_places(run) - 1; front++)
            for (int pass = run->wave.first, strip = front; pass < run->wave.end; pass++, strip -= lag) {
                if (strip < 0 || strip >= worker->strips) continue;
                run_band(run, worker, pass, bands[strip], strip);
                if (has_images && pass + 1 < run->wave.end)
                    refresh_images(run, worker, &run->program->passes[pass + 1], strip);
            }
    }
}

static void run_others(const Run *run, SphWorker *worker, SphKind kind, SphRange clusters) {
    const SphPass *pass = &run->program->passes[run->pass];
    const int lanes = run->solver->model->native->lanes;
    if (pass->run[kind]) call(run, worker, pass->run[kind], clusters, NULL);
    sph_reduce_slots(run->solver, pass, kind, worker,
                     (SphRange){clusters.first * lanes, clusters.end * lanes});
}

static void run_walls(const Run *run, int thread, int threads) {
    const SphPass *pass = &run->program->passes[run->pass];
    const SphNeighbours *neighbours = run->solver->neighbours;
    const int *walls = neighbours->walls.data;
    for (SphWetness wetness = pass->walls_from; pass->run[SPH_WALL] && wetness < SPH_WETNESSES; wetness++) {
        const SphRange share =
            sph_share(neighbours->first_wall[wetness], neighbours->first_wall[wetness + 1], thread, threads);
        for (int first = share.first, end = 0; first < share.end; first = end) {
            end = first + 1;
            while (end < share.end && walls[end] == walls[end - 1] + 1) end++;
            run_others(run, sph_worker(run->solver, thread), SPH_WALL,
                       (SphRange){walls[first], walls[end - 1] + 1});
        }
    }
}

void sph_run_share(void *argument, int thread, int threads) {
    const Run *run = argument;
    SphWorker *worker = sph_worker(run->solver, thread);
    const int *first = run->solver->domain->first_cluster;
    const double started = sph_seconds();
    if (run->part != PART_INTERIOR && first[SPH_WALL] < first[SPH_KINDS]) {
        run_walls(run, thread, threads);
        run_others(run, worker, SPH_PROBE, sph_share(first[SPH_PROBE], first[SPH_KINDS], thread, threads));
        if (run->solver->profile.enabled) add_time(run, worker, timer_of(run->pass), started);
    }
    if (run->pass == run->wave.first && run->wave.end && run->part != PART_BORDER) run_wave(run, worker);
    if (run->filling_pass < 0 && run->program->passes[run->pass].visits_neighbours)
        run_and_help(run, thread, threads);
    else
        run_due(run, worker, worker->share);
    worker->busy += sph_seconds() - started;
}
