/* When the lists are rebuilt, and the steps of doing it. */
#include <math.h>
#include <string.h>

#include "domain/domain.h"
#include "neighbours/neighbours.h"
#include "particles/store.h"

/* Skins are in units of h. */
static const double FIRST_SKIN = 0.3, LEAST_SKIN = 0.05, MOST_SKIN = 0.6;
/* A rebuild's time, over the time that a skin of h adds to a step. */
static const double REBUILD_COST[] = {1, 0.6, 0.4};
/* From the domain, in units of h. */
static const double FARTHEST_FLIGHT = 1e12;

static void free_sorted(SphSorted *sorted) {
    sph_buffer_free(&sorted->rows);
    sph_buffer_free(&sorted->bins);
    sph_buffer_free(&sorted->order);
}

static void free_workspaces(SphNeighbours *neighbours) {
    for (int k = 0; k < neighbours->workspace_count; k++) {
        SphWorkspace *workspace = (SphWorkspace *)neighbours->workspaces.data + k;
        SphBuffer *const buffers[] = {&workspace->entries[0], &workspace->entries[1], &workspace->items,
                                      &workspace->histogram};
        for (size_t b = 0; b < sizeof buffers / sizeof *buffers; b++) sph_buffer_free(buffers[b]);
    }
    sph_buffer_free(&neighbours->workspaces);
    neighbours->workspace_count = 0;
}

void sph_neighbours_free(SphNeighbours *neighbours) {
    SphHalo *halo = &neighbours->halo;
    SphBuffer *const buffers[] = {&neighbours->near,      &neighbours->near_site,   &neighbours->offsets,
                                  &neighbours->at_border, &neighbours->territories, &halo->links,
                                  &halo->exports,         &halo->targets,           &halo->outgoing,
                                  &halo->incoming,        &halo->messages};
    for (size_t k = 0; k < sizeof buffers / sizeof *buffers; k++) sph_buffer_free(buffers[k]);
    free_sorted(&neighbours->own);
    free_sorted(&neighbours->ghosts);
    free_workspaces(neighbours);
}

static SphStatus need_workspaces(SphSolver *solver) {
    SphNeighbours *neighbours = solver->neighbours;
    if (neighbours->workspace_count >= solver->threads) return SPH_OK;
    free_workspaces(neighbours);
    if (!SPH_FIT(&neighbours->workspaces, SphWorkspace, solver->threads)) return sph_out_of_memory(solver);
    neighbours->workspace_count = solver->threads;
    return SPH_OK;
}

static void count_kinds(SphSolver *solver) {
    int64_t *total = solver->particles.total, *hidden = solver->particles.hidden;
    memset(total, 0, sizeof solver->particles.total);
    memset(hidden, 0, sizeof solver->particles.hidden);
    for (int slot = 0; slot < solver->particles.count; slot++) {
        const SphSet *set = sph_set_at(solver, slot);
        (set->is_hidden ? hidden : total)[set->kind] += solver->particles.array[SPH_ID][slot] >= 0;
    }
    solver->comm->sum(total, SPH_KINDS);
    solver->comm->sum(hidden, SPH_KINDS);
}

/* Lattice points are numbered as the ids are. Of a point's periodic images, the nearest is taken. */
static SphStatus place_lattice_sites(SphSolver *solver) {
    const int dim = solver->model->dim;
    SPH_TRY(sph_carry(solver, SPH_SITE, dim));
    SPH_TRY(sph_carry(solver, SPH_SITE_ANCHOR, dim));
    double *const *array = solver->particles.array;
    int64_t stride = 1;
    for (int axis = 0; axis < dim; stride *= sph_lattice_count(solver, axis++)) {
        const int64_t points = sph_lattice_count(solver, axis);
        const double period = sph_period(solver, axis);
        for (int slot = 0; slot < solver->particles.count; slot++) {
            const int64_t index = (int64_t)array[SPH_ID][slot] / stride % points;
            double x = solver->uniform[SPH_LOW + axis] + ((double)index + 0.5) * solver->uniform[SPH_DX];
            if (solver->model->periodic[axis])
                x -= period * round((x - array[SPH_ANCHOR + axis][slot]) / period);
            if (sph_kind_of(solver, slot) == SPH_PROBE) x = array[SPH_ANCHOR + axis][slot];
            if (array[SPH_ID][slot] < 0) x = array[SPH_SITE + axis][slot - 1];
            array[SPH_SITE + axis][slot] = array[SPH_SITE_ANCHOR + axis][slot] = x;
        }
    }
    return SPH_OK;
}

static void widen(SphBox *box, const double *const *x, int dim, SphRange slots) {
    for (int axis = 0; axis < dim; axis++)
        for (int slot = slots.first; slot < slots.end; slot++) {
            if (x[axis][slot] < box->low[axis]) box->low[axis] = x[axis][slot];
            if (x[axis][slot] > box->high[axis]) box->high[axis] = x[axis][slot];
        }
}

/* All that this rank's lists can reach. */
static SphBox wanted_box(SphSolver *solver, SphBox box) {
    const SphNeighbours *neighbours = solver->neighbours;
    const int *first = neighbours->first_cluster + (neighbours->has_lattice_sites ? SPH_FLUID : SPH_WALL);
    const int lanes = solver->model->native->lanes;
    widen(&box, sph_vector(solver, SPH_SITE_ANCHOR), solver->model->dim,
          (SphRange){solver->model->opening_count ? 0 : first[0] * lanes, first[1] * lanes});
    const double reach = fmax(sph_reach(solver, false), sph_reach(solver, true));
    for (int axis = 0; axis < 3; axis++) {
        box.low[axis] -= reach;
        box.high[axis] += reach;
    }
    return box;
}

static SphStatus sort_into_clusters(SphSolver *solver) {
    SphNeighbours *neighbours = solver->neighbours;
    const int lanes = solver->model->native->lanes;
    SPH_TRY(sph_sort(solver, &neighbours->own, 0, solver->particles.count, lanes));
    const SphRow *rows = neighbours->own.rows.data;
    for (int kind = 0; kind < SPH_KINDS; kind++)
        neighbours->first_cluster[kind] = rows[kind * neighbours->grid.strips].first / lanes;
    neighbours->first_cluster[SPH_KINDS] = neighbours->own.slots / lanes;
    return sph_reorder(solver, neighbours->own.order.data, neighbours->own.slots);
}

static double distance_outside(const SphSolver *solver, int axis, double x) {
    return fmax(solver->uniform[SPH_LOW + axis] - x, x - solver->uniform[SPH_HIGH + axis]);
}

/* A kernel's polynomial would overflow at such distances, and spoil the sums of the particles nearby in
 * memory. */
static SphStatus refuse_fliers(SphSolver *solver, SphBox bounds) {
    const double limit = FARTHEST_FLIGHT * solver->uniform[SPH_H];
    SphStatus status = SPH_OK;
    for (int axis = 0; axis < solver->model->dim; axis++) {
        const double *x = solver->particles.array[SPH_ANCHOR + axis], *id = solver->particles.array[SPH_ID];
        if (distance_outside(solver, axis, bounds.low[axis]) < limit &&
            distance_outside(solver, axis, bounds.high[axis]) < limit)
            continue;
        for (int slot = 0; slot < solver->particles.count && status == SPH_OK; slot++)
            if (id[slot] >= 0 && distance_outside(solver, axis, x[slot]) >= limit)
                status = sph_fail(&solver->error, SPH_FAILED,
                                  "particle %.0f has flown to %c = %g by step %lld (t = %g); check its "
                                  "start, or try a smaller time step or more damping",
                                  id[slot], "xyz"[axis], x[slot], (long long)solver -> clock.step,
                                  solver->uniform[SPH_TIME]);
    }
    return sph_agree(solver->comm, &solver->error, status);
}

static SphStatus build_at_anchors(SphSolver *solver, double started) {
    SphNeighbours *neighbours = solver->neighbours;
    SPH_TRY(need_workspaces(solver));
    SphBox bounds = sph_bounds(solver, SPH_ANCHOR);
    SPH_TRY(refuse_fliers(solver, bounds));
    sph_fit_grid(solver, bounds);
    if (solver->comm->size > 1) SPH_TRY(sph_migrate(solver));
    SPH_TRY(sort_into_clusters(solver));
    if (solver->comm->size > 1) bounds = sph_bounds(solver, SPH_ANCHOR);
    if (neighbours->has_lattice_sites) SPH_TRY(place_lattice_sites(solver));
    SPH_TRY(sph_make_ghosts(solver, wanted_box(solver, bounds)));
    SPH_TRY(sph_build_lists(solver));
    neighbours->ghosts_are_placed = false;
    solver->generation.lists++;
    solver->counters.rebuilds++;
    sph_profile_add(&solver->profile, "list building", started);
    return SPH_OK;
}

/* A particle's other positions move with it: its mirror point, and where the step began. */
static void wrap_slot(const SphSolver *solver, int axis, int slot) {
    const SphParticles *particles = &solver->particles;
    double *x = &particles->array[SPH_POSITION + axis][slot];
    const double inside = sph_wrapped(solver, axis, *x), jump = inside - *x;
    const int others[] = {SPH_SITE + axis, sph_banked(solver->model, SPH_BANK_BASE, SPH_POSITION + axis)};
    *x = inside;
    for (int k = 0; k < 2; k++)
        if (particles->carried[others[k]]) particles->array[others[k]][slot] += jump;
}

static void drop_anchors(void *argument, int thread, int threads) {
    const SphSolver *solver = argument;
    double *const *array = solver->particles.array;
    const SphRange share = sph_slot_share(solver, solver->particles.count, thread, threads);
    if (share.first >= share.end) return;
    const size_t bytes = sizeof(double) * (size_t)(share.end - share.first);
    for (int axis = 0; axis < solver->model->dim; axis++) {
        const double *x = array[SPH_POSITION + axis], low = solver->uniform[SPH_LOW + axis],
                     high = solver->uniform[SPH_HIGH + axis];
        for (int slot = share.first; solver->model->periodic[axis] && slot < share.end; slot++)
            if (x[slot] < low || x[slot] >= high) wrap_slot(solver, axis, slot);
        memcpy(array[SPH_ANCHOR + axis] + share.first, x + share.first, bytes);
        if (sph_has_sites(solver->model))
            memcpy(array[SPH_SITE_ANCHOR + axis] + share.first, array[SPH_SITE + axis] + share.first, bytes);
    }
}

static SphStatus build_here(SphSolver *solver) {
    const double started = sph_seconds();
    solver->neighbours->has_lattice_sites = false;
    if (!sph_has_sites(solver->model)) sph_stop_carrying(solver, SPH_SITE, SPH_REST - SPH_SITE);
    solver->clock.built_at = solver->clock.step;
    sph_parallel(solver, drop_anchors, solver);
    return build_at_anchors(solver, started);
}

SphStatus sph_rebuild(SphSolver *solver) {
    solver->clock.skin = solver->model->anything_moves ? FIRST_SKIN : 0;
    solver->neighbours->imbalance = 0;
    count_kinds(solver);
    return build_here(solver);
}

SphStatus sph_recount(SphSolver *solver) {
    count_kinds(solver);
    return build_here(solver);
}

SphStatus sph_rebuild_as_saved(SphSolver *solver) {
    count_kinds(solver);
    return build_at_anchors(solver, sph_seconds());
}

SphStatus sph_need_lattice_sites(SphSolver *solver) {
    if (solver->neighbours->has_lattice_sites) return SPH_OK;
    solver->neighbours->has_lattice_sites = true;
    return build_at_anchors(solver, sph_seconds());
}

/* Lists cost more with the skin and rebuilds less; the sum is least at the root of their ratio. */
static double next_skin(const SphSolver *solver) {
    const SphClock *clock = &solver->clock;
    const double used_each_step =
        fmax(clock->skin, LEAST_SKIN) / fmax((double)(clock->step - clock->built_at), 0.5);
    const double best = sqrt(REBUILD_COST[solver->model->dim - 1] * used_each_step);
    return sph_clamped((clock->skin + best) / 2, LEAST_SKIN, MOST_SKIN);
}

static void measure_share(void *argument, int thread, int threads) {
    const SphSolver *solver = argument;
    const SphRange share = sph_slot_share(solver, solver->particles.count, thread, threads);
    SphBox *bounds = &((SphWorkspace *)solver->neighbours->workspaces.data)[thread].bounds;
    bounds->high[0] = solver->model->native->farthest(sph_vector(solver, SPH_POSITION),
                                                      sph_vector(solver, SPH_ANCHOR), share.first, share.end);
}

static double measure_farthest(SphSolver *solver) {
    double farthest = 0;
    sph_parallel(solver, measure_share, solver);
    for (int thread = 0; thread < solver->threads; thread++)
        farthest = fmax(farthest,
                        ((const SphWorkspace *)solver->neighbours->workspaces.data)[thread].bounds.high[0]);
    return farthest;
}

SphStatus sph_moved(SphSolver *solver, double farthest) {
    const SphNative *native = solver->model->native;
    const int *first = solver->neighbours->first_cluster;
    if (solver->neighbours->workspace_count < solver->threads) SPH_TRY(sph_rebuild_as_saved(solver));
    if (farthest < 0) farthest = measure_farthest(solver);
    for (int site = 0; solver->model->motion.name && site < 2; site++)
        farthest = fmax(farthest, native->farthest(sph_vector(solver, site ? SPH_SITE : SPH_POSITION),
                                                   sph_vector(solver, site ? SPH_SITE_ANCHOR : SPH_ANCHOR),
                                                   first[SPH_WALL] * native->lanes,
                                                   first[site ? SPH_PROBE : SPH_KINDS] * native->lanes));
    solver->comm->max(&farthest, 1);
    solver->neighbours->ghosts_are_placed = false;
    solver->generation.positions++;
    if (2 * sqrt(farthest) <= solver->clock.skin * solver->uniform[SPH_H]) return SPH_OK;
    solver->clock.skin = next_skin(solver);
    return build_here(solver);
}
