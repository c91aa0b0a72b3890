#include "execute/plain.h"

#include <stdlib.h>

#include "neighbours/plain_search.h"
#include "particles/store.h"

typedef struct {
    SphPlainWork work; /* first, so that the program's pointer leads back here */
    const SphSolver *solver;
    SphPlainSearch *within_support, *for_remeshing; /* each made when first needed */
    bool is_nudged, lacks_memory;
} PlainRun;

/* Up or down, by a hash of the particle and the axis. */
static double nudged(double x, double id, int axis) {
    uint64_t hash = (3 * (uint64_t)id + (uint64_t)axis + 1) * 0x9E3779B97F4A7C15U;
    hash = (hash ^ hash >> 29) * 0xBF58476D1CE4E5B9U;
    return nextafter(x, hash >> 63 ? INFINITY : -INFINITY);
}

static void read_point(const PlainRun *run, int first_array, int slot, double *point) {
    for (int axis = 0; axis < run->solver->model->dim; axis++) {
        point[axis] = run->work.array[first_array + axis][slot];
        if (run->is_nudged) point[axis] = nudged(point[axis], run->work.array[SPH_ID][slot], axis);
    }
}

static SphPlainSearch *search_within(const PlainRun *run, double radius) {
    const SphSolver *solver = run->solver;
    SphPlainSpace space = {.dim = solver->model->dim, .radius = radius};
    for (int axis = 0; axis < space.dim; axis++)
        if (solver->model->periodic[axis]) space.period[axis] = sph_period(solver, axis);
    SphPlainSearch *search = sph_plain_search_new(space, run->work.count);
    for (int slot = 0; search && slot < run->work.count; slot++) {
        if (!run->work.kind[slot]) continue;
        double point[3] = {0};
        read_point(run, SPH_POSITION, slot, point);
        sph_plain_search_add(search, slot, run->work.kind[slot], point);
    }
    return search;
}

static SphPlainSearch *search_for(PlainRun *run, SphAround around) {
    const SphModel *model = run->solver->model;
    const double *uniform = run->solver->uniform;
    if (around == SPH_AROUND_LATTICE) {
        /* The weights of remeshing reach two spacings along each axis. */
        if (!run->for_remeshing)
            run->for_remeshing = search_within(run, 2 * sqrt(model->dim) * uniform[SPH_DX]);
        return run->for_remeshing;
    }
    if (!run->within_support) run->within_support = search_within(run, model->support * uniform[SPH_H]);
    return run->within_support;
}

static SphPairs pairs_of(SphPlainWork *work, int i, SphAround around, unsigned kinds) {
    PlainRun *run = (PlainRun *)work;
    SphPlainSearch *search = search_for(run, around);
    SphPairs pairs = {NULL, NULL};
    double centre[3] = {0};
    read_point(run, around == SPH_AROUND_PARTICLE ? SPH_POSITION : SPH_SITE, i, centre);
    if (!search || !sph_plain_search_near(search, centre, kinds, &pairs)) run->lacks_memory = true;
    return pairs;
}

/* The runtime expects a slot that is padding to repeat the one before it. */
static void fill_padding(const PlainRun *run, const SphProgram *program) {
    for (int k = 0; k < program->result_count; k++) {
        double *values = run->work.array[run->solver->model->first_result + k];
        for (int slot = 1; slot < run->work.count; slot++)
            if (!run->work.kind[slot]) values[slot] = values[slot - 1];
    }
}

static void count_singular(SphSolver *solver, const SphPlainWork *work) {
    int64_t count = 0;
    for (int slot = 0; slot < work->count; slot++)
        count += work->singular[slot] && work->kind[slot] == SPH_ON_FLUID;
    if (count > solver->counters.most_singular) solver->counters.most_singular = count;
}

SphStatus sph_run_plain(SphSolver *solver, const SphProgram *program, double *global_results) {
    if (solver->comm->size > 1)
        return sph_fail(&solver->error, SPH_BAD_USAGE,
                        "the reference runs in one process: leave out --ranks");
    const int count = solver->particles.count;
    unsigned char *kinds = calloc((size_t)count + 1, sizeof *kinds);
    bool *singular = calloc((size_t)count + 1, sizeof *singular);
    PlainRun run = {{solver->uniform, NULL, solver->particles.array, count, kinds, singular, pairs_of},
                    solver,
                    .is_nudged = getenv(SPH_NUDGE_VARIABLE) != NULL,
                    .lacks_memory = !kinds || !singular};
    run.work.globals = global_results;
    if (kinds && singular) {
        const double started = sph_seconds();
        for (int slot = 0; slot < count; slot++)
            if (sph_kind_of(solver, slot) != SPH_KINDS)
                kinds[slot] = (unsigned char)(1U << sph_kind_of(solver, slot));
        program->plain(&run.work);
        fill_padding(&run, program);
        count_singular(solver, &run.work);
        sph_profile_add(&solver->profile, program->name, started);
    }
    sph_plain_search_free(run.within_support);
    sph_plain_search_free(run.for_remeshing);
    free(kinds);
    free(singular);
    return run.lacks_memory ? sph_out_of_memory(solver) : SPH_OK;
}
