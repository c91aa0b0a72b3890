#include "execute/execute.h"

#include <string.h>

#include "execute/plain.h"
#include "execute/run.h"
#include "particles/store.h"

/* A pair cache this small is kept whole, and needs no wave. */
static const size_t KEPT_BYTES_A_THREAD = (size_t)8 << 20;
enum { DEEPEST_WAVE = 6 };

static void run_part(Run *run, Part part) {
    run->part = part;
    for (int thread = 0; thread < run->solver->threads; thread++)
        sph_worker(run->solver, thread)->next = sph_worker(run->solver, thread)->share.first;
    sph_parallel(run->solver, sph_run_share, run);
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
    const bool with_positions = pass->visits_neighbours && !solver->domain->ghosts_are_placed;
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
    solver->domain->ghosts_are_placed |= with_positions;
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
    run->may_have_stencils = solver->model->fixed.name && run->program == solver->model->busiest;
    for (int pass = run->program->pass_count - 1; pass >= 0; pass--)
        if (cache_use(run, pass) != SPH_NO_CACHE) run->filling_pass = pass;
    const size_t bytes = bytes_between(run, 0, solver->domain->first_cluster[SPH_WALL]);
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
        if (!SPH_FIT(&worker->entries, int, SPH_CHUNK_ENTRIES + sph_unpacking_room(solver->neighbours)))
            return sph_out_of_memory(solver);
    }
    return SPH_OK;
}

static SphStatus need_fixed(SphSolver *solver) {
    const SphModel *model = solver->model;
    if (!model->fixed.name || solver->executor->has_fixed) return SPH_OK;
    solver->executor->has_fixed = true;
    SPH_TRY(sph_run(solver, &model->fixed, NULL));
    for (int k = 0; k < model->fixed.result_count; k++)
        sph_swap_arrays(solver, model->first_fixed + k, model->first_result + k);
    return model->busiest && model->busiest->cached_values
               ? sph_gather_stencils(solver, entry_bytes_of(model, model->busiest))
               : SPH_OK;
}

/* A cluster that runs a loop needs some list, if only an empty one. */
static SphStatus need_wall_lists(SphSolver *solver, const SphProgram *program) {
    SphWallWants wants = {{0}};
    for (const SphPass *pass = program->passes; pass < program->passes + program->pass_count; pass++)
        for (int k = 0; k < pass->wall_loop_count; k++) {
            const SphWallLoop *loop = &pass->wall_loops[k];
            if (is_switched_off(solver, loop->off_if)) continue;
            for (SphWetness wetness = pass->walls_from; wetness < SPH_WETNESSES; wetness++)
                wants.of[wetness] |= wetness < loop->from ? SPH_EMPTY_LISTS : loop->lists;
        }
    return sph_need_wall_lists(solver, wants);
}

SphStatus sph_need_arrays_of(SphSolver *solver, const SphProgram *program) {
    SPH_TRY(sph_need(solver, solver->model->first_result, program->result_count));
    return sph_need(solver, solver->model->first_scratch, program->scratch_count);
}

SphStatus sph_run_then(SphSolver *solver, const SphProgram *program, const SphEpilogue *epilogue,
                       double *global_results) {
    if (program->uses_sites[SPH_FLUID] && !solver->model->opening_count)
        SPH_TRY(sph_need_lattice_sites(solver));
    /* A new thread count discards the fixed geometry, so the shares come before asking for it. */
    SPH_TRY(sph_plan_shares(solver));
    if (!program->needs_no_fixed) SPH_TRY(need_fixed(solver));
    SPH_TRY(sph_need_arrays_of(solver, program));
    if (program->plain) {
        SPH_TRY(sph_run_plain(solver, program, global_results));
        return epilogue ? sph_sweep_fluid(solver, epilogue) : SPH_OK;
    }
    if (solver->model->wall_count) SPH_TRY(need_wall_lists(solver, program));
    SPH_TRY(ready_workers(solver));
    Run run = {solver, program, epilogue, .filling_pass = -1};
    SPH_TRY(prepare_cache(&run));
    for (run.pass = 0; run.pass < program->pass_count; run.pass++) SPH_TRY(run_pass(&run));
    sph_take_stock(solver, program);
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

void sph_executor_free(SphExecutor *executor) {
    for (int thread = 0; thread < executor->worker_count; thread++) {
        SphWorker *worker = (SphWorker *)executor->workers.data + thread;
        sph_buffer_free(&worker->entries);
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
