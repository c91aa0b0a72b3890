#include "step/execute.h"

#include <stdio.h>
#include <string.h>

#include "neighbours/neighbours.h"
#include "particles/store.h"

/* A pair cache this small is kept whole, and needs no wave. */
static const size_t KEPT_BYTES_A_THREAD = (size_t)8 << 20;
enum { CLUSTERS_A_CALL = 64, DEEPEST_WAVE = 6, REFILLING = SPH_TIMED_PASSES };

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

static SphCacheUse cache_use(const Run *run, int pass) {
    const SphPass *entry = &run->program->passes[pass];
    return entry->is_idle && entry->is_idle(run->solver->uniform) ? SPH_NO_CACHE : entry->cache;
}

static int clusters_on(int first, int end) {
    return end - first > CLUSTERS_A_CALL ? first + CLUSTERS_A_CALL : end;
}

static int timer_of(int pass) {
    return pass < SPH_TIMED_PASSES ? pass : SPH_TIMED_PASSES - 1;
}

static bool uses_stencils(const Run *run, const SphWorker *worker) {
    return run->may_have_stencils && worker->has_stencils;
}

/* `cache` holds the pair values of the first cluster, and then of the others. */
static long call(const Run *run, SphWorker *worker, SphPassFunction *function, SphRange clusters, void *cache,
                 int timer) {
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
    const double started = solver->profile.enabled ? sph_seconds() : 0;
    function(&work);
    if (solver->profile.enabled) worker->seconds[timer] += sph_seconds() - started;
    return work.singular;
}

static void run_fluid(const Run *run, SphWorker *worker, int pass, SphRange clusters, char *cache,
                      bool is_filled) {
    const SphPass *entry = &run->program->passes[pass];
    const int lanes = run->solver->model->native->lanes;
    const SphRange slots = {clusters.first * lanes, clusters.end * lanes};
    if (!is_filled && cache_use(run, pass) == SPH_READS_CACHE)
        call(run, worker, run->program->fill_cache, clusters, cache, REFILLING);
    if (entry->run[SPH_FLUID])
        worker->singular[timer_of(pass)] +=
            call(run, worker, entry->run[SPH_FLUID], clusters, cache, timer_of(pass));
    sph_reduce_slots(run->solver, entry, worker, slots);
    if (run->epilogue && pass == run->program->pass_count - 1)
        run->epilogue->apply(run->epilogue->argument, worker, slots);
    if (run->part == PART_INTERIOR && worker == sph_worker(run->solver, 0))
        run->solver->comm->advance_exchange();
}

static size_t bytes_between(const Run *run, int first, int cluster) {
    const size_t *offsets = run->solver->neighbours->offsets.data;
    return (offsets[cluster] - offsets[first]) * run->entry_bytes;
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

/* All that the wave leaves, which is everything if there is none. */
static void run_rest(const Run *run, SphWorker *worker) {
    const bool is_sparse = run->wave.end || run->part != PART_ALL;
    /* Pair values that are computed again must stay in the nearest caches until they are read. */
    const bool is_refilled =
        !run->kept && !uses_stencils(run, worker) && cache_use(run, run->pass) != SPH_NO_CACHE;
    for (int first = worker->share.first, end = 0; first < worker->share.end; first = end) {
        end = first + 1;
        if (is_sparse && !is_due(run, first)) continue;
        const int most = is_refilled ? sph_chunk_end(run->solver, first, worker->share.end)
                                     : clusters_on(first, worker->share.end);
        if (!is_sparse) end = most;
        while (end < most && is_due(run, end)) end++;
        run_clusters(run, worker, run->pass, (SphRange){first, end}, worker->ring.data, false);
    }
}

static int ring_places(const Run *run) {
    return (run->wave.end - run->wave.first - 1) * run->solver->executor->lag + 1;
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

static bool is_switched_off(const SphSolver *solver, uint64_t switches) {
    for (; switches; switches &= switches - 1)
        if (solver->uniform[solver->model->switches[__builtin_ctzll(switches)]] == 0) return true;
    return false;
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

static void run_share(void *argument, int thread, int threads) {
    const Run *run = argument;
    SphWorker *worker = sph_worker(run->solver, thread);
    const double started = sph_seconds();
    if (run->pass == run->wave.first && run->wave.end && run->part != PART_BORDER) run_wave(run, worker);
    run_rest(run, worker);
    const int *first = run->solver->neighbours->first_cluster;
    for (int kind = SPH_WALL; kind < SPH_KINDS && run->part != PART_INTERIOR; kind++) {
        SphPassFunction *function = run->program->passes[run->pass].run[kind];
        if (function)
            call(run, worker, function, sph_share(first[kind], first[kind + 1], thread, threads), NULL,
                 timer_of(run->pass));
    }
    worker->busy += sph_seconds() - started;
}

static void run_part(Run *run, Part part) {
    run->part = part;
    sph_parallel(run->solver, run_share, run);
}

static void split_share(void *argument, int thread, int threads) {
    const SphSolver *solver = argument;
    const SphRange share = sph_slot_share(solver, solver->particles.count, thread, threads);
    sph_split_positions(solver, share.first, share.end);
}

/* Starts to bring the ghosts what the pass reads of them. */
static SphStatus begin_refresh(SphSolver *solver, const SphPass *pass, bool with_positions) {
    const SphModel *model = solver->model;
    int *arrays = SPH_FIT(&solver->executor->reads, int, pass->read_count + 3), count = 0;
    if (!arrays) return sph_out_of_memory(solver);
    for (int axis = 0; with_positions && axis < model->dim; axis++) arrays[count++] = SPH_POSITION + axis;
    for (int k = 0; k < pass->read_count; k++)
        if (!is_switched_off(solver, pass->reads[k].off_if)) arrays[count++] = pass->reads[k].array;
    if (with_positions && model->native->pair_bytes < 8) {
        SPH_TRY(sph_need(solver, SPH_SPLIT_POSITION, model->dim));
        sph_parallel(solver, split_share, solver);
    }
    return sph_begin_refresh(solver, arrays, count);
}

static SphStatus run_pass(Run *run) {
    SphSolver *solver = run->solver;
    const SphPass *pass = &run->program->passes[run->pass];
    const bool with_positions = pass->visits_neighbours && !solver->neighbours->ghosts_are_placed;
    const bool overlaps = solver->comm->size > 1 && pass->visits_neighbours;
    const bool starts_wave = run->wave.end && run->pass == run->wave.first,
               is_in_wave = run->pass >= run->wave.first && run->wave.end;
    if (starts_wave || !is_in_wave)
        SPH_TRY(sph_start_reductions(solver, starts_wave ? &run->program->passes[run->wave.end - 1] : pass));
    double started = sph_seconds();
    SPH_TRY(begin_refresh(solver, pass, with_positions));
    sph_profile_add(&solver->profile, "ghosts", started);
    if (overlaps) run_part(run, PART_INTERIOR);
    started = sph_seconds();
    sph_end_refresh(solver);
    if (overlaps) sph_profile_add(&solver->profile, "waiting for the halo", started);
    if (with_positions && solver->model->native->pair_bytes < 8)
        sph_split_positions(solver, solver->particles.count,
                            solver->particles.count + solver->particles.ghost_count);
    solver->neighbours->ghosts_are_placed |= with_positions;
    run_part(run, overlaps ? PART_BORDER : PART_ALL);
    sph_finish_reductions(solver, pass);
    return SPH_OK;
}

/* A wave runs to the last pass, so no pass within it may wait for a reduction. */
static SphRange wave_for(const Run *run) {
    const SphProgram *program = run->program;
    const int passes = program->pass_count - run->filling_pass;
    if (run->solver->model->dim != 2 || run->filling_pass < 0 || passes < 2 || passes > DEEPEST_WAVE)
        return (SphRange){0, 0};
    for (int pass = run->filling_pass; pass < program->pass_count - 1; pass++)
        if (program->passes[pass].reduction_count) return (SphRange){0, 0};
    return (SphRange){run->filling_pass, program->pass_count};
}

static size_t entry_bytes_of(const SphModel *model, const SphProgram *program) {
    return (size_t)program->cached_values * (size_t)model->native->lanes * (size_t)model->native->pair_bytes;
}

static SphStatus prepare_cache(Run *run) {
    SphSolver *solver = run->solver;
    run->entry_bytes = entry_bytes_of(solver->model, run->program);
    run->may_have_stencils = solver->model->fixed.name && run->program == &solver->model->rates;
    for (int pass = run->program->pass_count - 1; pass >= 0; pass--)
        if (cache_use(run, pass) != SPH_NO_CACHE) run->filling_pass = pass;
    const size_t bytes = bytes_between(run, 0, solver->neighbours->first_cluster[SPH_WALL]);
    if (run->filling_pass >= 0 && bytes <= KEPT_BYTES_A_THREAD * (size_t)solver->threads)
        run->kept = sph_buffer_fit(&solver->executor->kept, bytes, 0);
    if (!run->kept) run->wave = wave_for(run);
    if (run->wave.end) SPH_TRY(sph_plan_wave(solver, run->wave.end - run->wave.first));
    for (int thread = 0; thread < solver->threads; thread++) {
        SphWorker *worker = sph_worker(solver, thread);
        const size_t places = run->wave.end ? (size_t)ring_places(run) : 1;
        if (!sph_buffer_fit(&worker->ring, places * worker->widest * run->entry_bytes, 0))
            return sph_out_of_memory(solver);
    }
    return SPH_OK;
}

static SphStatus ready_workers(SphSolver *solver) {
    SPH_TRY(sph_plan_shares(solver));
    for (int thread = 0; thread < solver->threads; thread++) {
        SphWorker *worker = sph_worker(solver, thread);
        memset(worker->singular, 0, sizeof worker->singular);
        memset(worker->seconds, 0, sizeof worker->seconds);
        worker->farthest = 0;
        worker->failed = false;
    }
    return SPH_OK;
}

static void add_timer(SphSolver *solver, const SphProgram *program, int timer, int number) {
    char name[sizeof solver->profile.timers->name];
    double seconds = 0;
    for (int thread = 0; thread < solver->threads; thread++)
        seconds += sph_worker(solver, thread)->seconds[timer] / solver->threads;
    if (timer == REFILLING)
        snprintf(name, sizeof name, "%.40s: cache refill", program->name);
    else if (program->passes[timer].visits_neighbours)
        snprintf(name, sizeof name, "%.40s: pass %d", program->name, number);
    else
        snprintf(name, sizeof name, "%.40s", program->name);
    if (seconds > 0) sph_profile_add(&solver->profile, name, sph_seconds() - seconds);
}

static void take_stock(SphSolver *solver, const SphProgram *program) {
    for (int pass = 0, number = 0; pass < program->pass_count && pass < SPH_TIMED_PASSES; pass++) {
        int64_t singular = 0;
        for (int thread = 0; thread < solver->threads; thread++)
            singular += sph_worker(solver, thread)->singular[pass];
        if (singular > solver->counters.most_singular) solver->counters.most_singular = singular;
        number += program->passes[pass].visits_neighbours;
        if (solver->profile.enabled) add_timer(solver, program, pass, number);
    }
    if (solver->profile.enabled) add_timer(solver, program, REFILLING, 0);
}

static SphStatus need_fixed(SphSolver *solver) {
    const SphModel *model = solver->model;
    if (!model->fixed.name || solver->executor->has_fixed) return SPH_OK;
    solver->executor->has_fixed = true;
    SPH_TRY(sph_run(solver, &model->fixed, NULL));
    for (int k = 0; k < model->fixed.result_count; k++)
        sph_swap_arrays(solver, model->first_fixed + k, model->first_result + k);
    return model->rates.cached_values ? sph_gather_stencils(solver, entry_bytes_of(model, &model->rates))
                                      : SPH_OK;
}

SphStatus sph_run_then(SphSolver *solver, const SphProgram *program, const SphEpilogue *epilogue,
                       double *global_results) {
    const SphModel *model = solver->model;
    if (program->uses_sites[SPH_FLUID]) SPH_TRY(sph_need_lattice_sites(solver));
    /* A new thread count discards the fixed geometry, so the shares come before asking for it. */
    SPH_TRY(sph_plan_shares(solver));
    if (program != &model->volume && program != &model->sweep) SPH_TRY(need_fixed(solver));
    SPH_TRY(sph_need(solver, model->first_result, program->result_count));
    SPH_TRY(sph_need(solver, model->first_scratch, program->scratch_count));
    SPH_TRY(ready_workers(solver));
    Run run = {solver, program, epilogue, .filling_pass = -1};
    SPH_TRY(prepare_cache(&run));
    for (run.pass = 0; run.pass < program->pass_count; run.pass++) SPH_TRY(run_pass(&run));
    take_stock(solver, program);
    if (program->finish && global_results) program->finish(solver->uniform, global_results);
    return SPH_OK;
}

SphStatus sph_run(SphSolver *solver, const SphProgram *program, double *global_results) {
    return sph_run_then(solver, program, NULL, global_results);
}

static void sweep_share(void *argument, int thread, int threads) {

    (void)threads;
    const Run *run = argument;
    SphWorker *worker = sph_worker(run->solver, thread);
    const int lanes = run->solver->model->native->lanes;
    for (int first = worker->share.first; first < worker->share.end; first += CLUSTERS_A_CALL) {
        const int end = clusters_on(first, worker->share.end);
        run->epilogue->apply(run->epilogue->argument, worker, (SphRange){first * lanes, end * lanes});
    }
}

SphStatus sph_sweep_fluid(SphSolver *solver, const SphEpilogue *epilogue) {
    SPH_TRY(ready_workers(solver));
    sph_parallel(solver, sweep_share, &(Run){.solver = solver, .epilogue = epilogue});
    return SPH_OK;
}

double *sph_result(const SphSolver *solver, int k) {
    return solver->particles.array[solver->model->first_result + k];
}

void sph_forget_positions(SphExecutor *executor) {
    executor->has_fixed = false;
}

void sph_forget_geometry(SphExecutor *executor) {
    sph_forget_positions(executor);
    executor->has_shares = false;
    executor->wave_depth = 0;
}

void sph_executor_free(SphExecutor *executor) {
    for (int thread = 0; thread < executor->worker_count; thread++) {
        SphWorker *worker = (SphWorker *)executor->workers.data + thread;
        sph_buffer_free(&worker->ring);

        sph_buffer_free(&worker->stencils);
        sph_buffer_free(&worker->bands);
        sph_buffer_free(&worker->partials);
    }
    SphBuffer *const buffers[] = {&executor->workers,    &executor->depths, &executor->sources,
                                  &executor->stencil_at, &executor->kept,   &executor->reads};
    for (size_t k = 0; k < sizeof buffers / sizeof *buffers; k++) sph_buffer_free(buffers[k]);
    *executor = (SphExecutor){0};
}
