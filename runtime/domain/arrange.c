/* The steps that put particles in their places, ready for lists to be built. */
#include <math.h>
#include <string.h>

#include "domain/domain.h"
#include "particles/store.h"

/* From the domain, in units of h. */
static const double FARTHEST_FLIGHT = 1e12;

static void free_sorted(SphSorted *sorted) {
    sph_buffer_free(&sorted->rows);
    sph_buffer_free(&sorted->bins);
    sph_buffer_free(&sorted->order);
}

static void free_workspaces(SphDomain *domain) {
    for (int k = 0; k < domain->workspace_count; k++) {
        SphWorkspace *workspace = (SphWorkspace *)domain->workspaces.data + k;
        sph_buffer_free(&workspace->items);
        sph_buffer_free(&workspace->histogram);
    }
    sph_buffer_free(&domain->workspaces);
    domain->workspace_count = 0;
}

void sph_domain_free(SphDomain *domain) {
    SphHalo *halo = &domain->halo;
    SphBuffer *const buffers[] = {&domain->territories, &domain->work,   &halo->links,    &halo->exports,
                                  &halo->targets,       &halo->outgoing, &halo->incoming, &halo->messages};
    for (size_t k = 0; k < sizeof buffers / sizeof *buffers; k++) sph_buffer_free(buffers[k]);
    free_sorted(&domain->own);
    free_sorted(&domain->ghosts);
    free_workspaces(domain);
}

static SphStatus need_workspaces(SphSolver *solver) {
    SphDomain *domain = solver->domain;
    if (domain->workspace_count >= solver->threads) return SPH_OK;
    free_workspaces(domain);
    if (!SPH_FIT(&domain->workspaces, SphWorkspace, solver->threads)) return sph_out_of_memory(solver);
    domain->workspace_count = solver->threads;
    return SPH_OK;
}

void sph_count_kinds(SphSolver *solver) {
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
    const SphDomain *domain = solver->domain;
    const int *first = domain->first_cluster + (domain->has_lattice_sites ? SPH_FLUID : SPH_WALL);
    const int lanes = solver->model->native->lanes;
    widen(&box, sph_vector(solver, SPH_SITE_ANCHOR), solver->model->dim,
          (SphRange){solver->model->opening_count ? 0 : first[0] * lanes, first[1] * lanes});
    const double reach = SPH_MUTUAL_REACH * fmax(sph_reach(solver, false), sph_reach(solver, true));
    for (int axis = 0; axis < 3; axis++) {
        box.low[axis] -= reach;
        box.high[axis] += reach;
    }
    return box;
}

static SphStatus sort_into_clusters(SphSolver *solver) {
    SphDomain *domain = solver->domain;
    const int lanes = solver->model->native->lanes;
    SPH_TRY(sph_sort(solver, &domain->own, 0, solver->particles.count, lanes));
    const SphRow *rows = domain->own.rows.data;
    for (int kind = 0; kind < SPH_KINDS; kind++)
        domain->first_cluster[kind] = rows[kind * domain->grid.strips].first / lanes;
    domain->first_cluster[SPH_KINDS] = domain->own.slots / lanes;
    const SphOrder order = {domain->own.order.data, domain->first_cluster[SPH_WALL] * lanes,
                            domain->own.slots, domain->has_lattice_sites || solver->model->opening_count};
    return sph_reorder(solver, &order);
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

SphStatus sph_arrange(SphSolver *solver) {
    SphDomain *domain = solver->domain;
    SPH_TRY(need_workspaces(solver));
    SphBox bounds = sph_bounds(solver, SPH_ANCHOR);
    SPH_TRY(refuse_fliers(solver, bounds));
    sph_fit_grid(solver, bounds);
    if (solver->comm->size > 1) SPH_TRY(sph_migrate(solver));
    SPH_TRY(sort_into_clusters(solver));
    domain->work_count = 0;
    domain->ghosts_are_placed = false;
    if (solver->comm->size > 1) bounds = sph_bounds(solver, SPH_ANCHOR);
    if (domain->has_lattice_sites) SPH_TRY(place_lattice_sites(solver));
    return sph_make_ghosts(solver, wanted_box(solver, bounds));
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
    const bool has_sites = sph_has_sites(solver->model);
    for (int axis = 0; axis < solver->model->dim; axis++) {
        const double *x = array[SPH_POSITION + axis], low = solver->uniform[SPH_LOW + axis],
                     high = solver->uniform[SPH_HIGH + axis];
        for (int slot = share.first; solver->model->periodic[axis] && slot < share.end; slot++)
            if (x[slot] < low || x[slot] >= high) wrap_slot(solver, axis, slot);
        memcpy(array[SPH_ANCHOR + axis] + share.first, x + share.first, bytes);
        /* Most fluid has no site, and its pages cost nothing while they are not written. */
        const double *site = array[SPH_SITE + axis];
        double *site_anchor = array[SPH_SITE_ANCHOR + axis];
        for (int slot = share.first; has_sites && slot < share.end; slot++)
            if (site_anchor[slot] != site[slot]) site_anchor[slot] = site[slot];
    }
}

void sph_drop_anchors(SphSolver *solver) {
    solver->domain->has_lattice_sites = false;
    if (!sph_has_sites(solver->model)) sph_stop_carrying(solver, SPH_SITE, SPH_REST - SPH_SITE);
    sph_parallel(solver, drop_anchors, solver);
    double *const *array = solver->particles.array;
    if (solver->model->lengths.name)
        memcpy(array[SPH_LENGTH_ANCHOR], array[SPH_LENGTH], sizeof(double) * (size_t)solver->particles.count);
}
