/* The lists of the fluid and the probes. */
#include <math.h>
#include <string.h>

#include "neighbours/neighbours.h"
#include "neighbours/search.h"
#include "particles/store.h"

static void free_listers(SphNeighbours *neighbours) {
    for (int k = 0; k < neighbours->lister_count; k++) {
        SphLister *lister = (SphLister *)neighbours->listers.data + k;
        sph_pile_free(&lister->fluid);
        sph_pile_free(&lister->walls);
        sph_buffer_free(&lister->found);
    }
    sph_buffer_free(&neighbours->listers);
    neighbours->lister_count = 0;
}

void sph_neighbours_free(SphNeighbours *neighbours) {
    SphBuffer *const buffers[] = {&neighbours->near,    &neighbours->near_site, &neighbours->packed,
                                  &neighbours->offsets, &neighbours->at_border, &neighbours->wetness,
                                  &neighbours->walls};
    for (size_t k = 0; k < sizeof buffers / sizeof *buffers; k++) sph_buffer_free(buffers[k]);
    free_listers(neighbours);
}

static SphStatus need_listers(SphSolver *solver) {
    SphNeighbours *neighbours = solver->neighbours;
    if (neighbours->lister_count >= solver->threads) return SPH_OK;
    const size_t kept = sizeof(SphLister) * (size_t)neighbours->lister_count;
    const size_t bytes = sizeof(SphLister) * (size_t)solver->threads;
    char *listers = sph_buffer_fit(&neighbours->listers, bytes, kept);
    if (!listers) return sph_out_of_memory(solver);
    memset(listers + kept, 0, bytes - kept);
    neighbours->lister_count = solver->threads;
    return SPH_OK;
}

SphStatus sph_list_in_parallel(SphSolver *solver, SphTask *task) {
    SPH_TRY(need_listers(solver));
    sph_parallel(solver, task, solver);
    for (int thread = 0; thread < solver->threads; thread++)
        if (sph_lister(solver, thread)->failed) return sph_out_of_memory(solver);
    return SPH_OK;
}

/* Of the fluid, an open boundary's buffer has mirror points, and remeshed particles have lattice points. */
static bool has_sites(const SphSolver *solver, int cluster) {
    const int lanes = solver->model->native->lanes;
    if (solver->domain->has_lattice_sites) return true;
    for (int slot = cluster * lanes; slot < (cluster + 1) * lanes; slot++)
        if (solver->particles.array[SPH_GROUP][slot] != 0) return true;
    return false;
}

static bool fluid_has_sites(const SphSolver *solver) {
    return solver->domain->has_lattice_sites || solver->model->opening_count;
}

static SphRange share_of(const SphSolver *solver, SphKind kind, int thread, int threads) {
    const int *first = solver->domain->first_cluster;
    return sph_share(first[kind], first[kind + 1], thread, threads);
}

static void list_share(void *argument, int thread, int threads) {
    const SphSolver *solver = argument;
    SphLister *lister = sph_lister(solver, thread);
    SphList *near = solver->neighbours->near.data, *near_site = solver->neighbours->near_site.data;
    const SphRange fluid = share_of(solver, SPH_FLUID, thread, threads);
    const SphRange probes = share_of(solver, SPH_PROBE, thread, threads);
    const unsigned wanted = SPH_FLUID_NEAR | (solver->model->wall_count ? SPH_WALLS_NEAR : 0);
    SphSearch search = sph_search_around(solver, SPH_ANCHOR, &lister->found);
    SphSearch site_search = sph_search_around(solver, SPH_SITE_ANCHOR, &lister->found);
    sph_pile_reset(&lister->fluid);
    search.packs = solver->neighbours->is_packed;
    SphList *lists = search.packs ? solver->neighbours->packed.data : near;
    for (int c = fluid.first; c < fluid.end; c++) {
        lists[c] = sph_make_list(&search, c, wanted, &lister->fluid);
        ((size_t *)solver->neighbours->offsets.data)[c + 1] = (size_t)search.count;
        ((bool *)solver->neighbours->at_border.data)[c] = search.met_ghost;
    }
    for (int c = fluid.first; fluid_has_sites(solver) && c < fluid.end; c++) {
        near_site[c] =
            sph_make_list(&site_search, c, has_sites(solver, c) ? SPH_FLUID_NEAR : 0, &lister->fluid);
        ((bool *)solver->neighbours->at_border.data)[c] |= site_search.met_ghost;
    }
    search.packs = false;
    for (int c = probes.first; c < probes.end; c++)
        near[c] = sph_make_list(&search, c, wanted, &lister->fluid);
    sph_pile_trim(&lister->fluid);
    lister->failed = search.failed || site_search.failed;
}

/* In 3-D the lists are most of a run's memory. Those of particles that stay put are read with their stencils.
 */
static SphStatus choose_packing(SphSolver *solver) {
    SphNeighbours *neighbours = solver->neighbours;
    const bool was_packed = neighbours->is_packed;
    neighbours->is_packed = solver->model->dim == 3 && !solver->model->fixed.name &&
                            solver->particles.count + solver->particles.ghost_count < SPH_MOST_PACKED_SLOTS;
    if (!neighbours->is_packed) return SPH_OK;
    if (!was_packed) sph_unpacker_fill(&neighbours->unpacker);
    return SPH_FIT(&neighbours->packed, SphList, solver->domain->first_cluster[SPH_WALL])
               ? SPH_OK
               : sph_out_of_memory(solver);
}

/* Turns the lengths of the fluid's lists into their offsets. */
static SphStatus add_up_lengths(SphSolver *solver) {
    SphNeighbours *neighbours = solver->neighbours;
    size_t *offsets = neighbours->offsets.data;
    offsets[0] = neighbours->longest_list = 0;
    for (int c = 0; c < solver->domain->first_cluster[SPH_WALL]; c++) {
        if (offsets[c + 1] > neighbours->longest_list) neighbours->longest_list = offsets[c + 1];
        offsets[c + 1] += offsets[c];
    }
    for (int thread = 0; thread < solver->threads; thread++)
        if (!SPH_FIT(&sph_lister(solver, thread)->found, int, sph_unpacking_room(neighbours)))
            return sph_out_of_memory(solver);
    return SPH_OK;
}

SphStatus sph_build_lists(SphSolver *solver) {
    SphNeighbours *neighbours = solver->neighbours;
    const int clusters = solver->domain->first_cluster[SPH_KINDS],
              fluid = solver->domain->first_cluster[SPH_WALL];
    const SphList *near = SPH_FIT(&neighbours->near, SphList, clusters);
    size_t *offsets = SPH_FIT(&neighbours->offsets, size_t, fluid + 1);
    const bool any_sites = solver->model->wall_count || fluid_has_sites(solver);
    if (!near || !offsets || !SPH_FIT(&neighbours->at_border, bool, fluid) ||
        (any_sites && !SPH_FIT(&neighbours->near_site, SphList, clusters)))
        return sph_out_of_memory(solver);
    if (solver->model->lengths.name) SPH_TRY(sph_list_lengths(solver));
    SPH_TRY(choose_packing(solver));
    SPH_TRY(sph_list_in_parallel(solver, list_share));
    SPH_TRY(add_up_lengths(solver));
    return sph_find_wet_walls(solver);
}

static int length_of(const SphBuffer *lists, int cluster) {
    const SphList *list = (const SphList *)lists->data + cluster;
    return (int)(list->end - list->first);
}

SphStatus sph_weigh_clusters(SphSolver *solver) {
    /* What a particle costs apart from its pairs. A dry one is only sorted. */
    enum { FLUID_WORK = 24, WET_WORK = 6, DRY_WORK = 2 };
    const SphNeighbours *neighbours = solver->neighbours;
    const int *first = solver->domain->first_cluster;
    const size_t *offsets = neighbours->offsets.data;
    int *work = SPH_FIT(&solver->domain->work, int, first[SPH_KINDS]);
    if (!work) return sph_out_of_memory(solver);
    for (int c = 0; c < first[SPH_KINDS]; c++)
        work[c] = c < first[SPH_WALL] ? FLUID_WORK + (int)(offsets[c + 1] - offsets[c]) : DRY_WORK;
    for (int k = neighbours->first_wall[SPH_WET]; k < neighbours->first_wall[SPH_WETNESSES]; k++) {
        const int c = ((const int *)neighbours->walls.data)[k];
        work[c] = WET_WORK;
        if (neighbours->built.of[SPH_WET])
            work[c] += length_of(&neighbours->near, c) + length_of(&neighbours->near_site, c);
    }
    solver->domain->work_count = first[SPH_KINDS];
    return SPH_OK;
}

static int pairs_within_support(const SphSolver *solver, int i, SphList list) {
    const double *const *x = sph_vector(solver, SPH_ANCHOR),
                        *lengths = solver->particles.array[SPH_LENGTH_ANCHOR];
    int pairs = 0;
    for (const int *j = list.first; j < list.end; j++) {
        const double h = lengths ? fmax(lengths[i], lengths[*j]) : solver->uniform[SPH_H],
                     radius = solver->model->support * h;
        double squared = 0;
        for (int axis = 0; axis < solver->model->dim; axis++)
            squared += (x[axis][i] - x[axis][*j]) * (x[axis][i] - x[axis][*j]);
        pairs += squared < radius * radius;
    }
    return pairs;
}

/* Counted at the anchors, in a sample of the clusters. */
void sph_neighbour_statistics(const SphSolver *solver, double *listed, double *within_support) {
    enum { SAMPLE = 499 };
    const int clusters = solver->domain->first_cluster[SPH_WALL], lanes = solver->model->native->lanes;
    double particles = 0, entries = 0, pairs = 0;
    for (int c = 0; c < clusters; c += clusters / SAMPLE + 1) {
        const SphList list = sph_fluid_list(solver->neighbours, c, sph_lister(solver, 0)->found.data);
        for (int i = c * lanes; i < (c + 1) * lanes && solver->particles.array[SPH_ID][i] >= 0; i++) {
            particles++;
            entries += (double)(list.end - list.first);
            pairs += pairs_within_support(solver, i, list);
        }
    }
    *listed = particles > 0 ? entries / particles : 0;
    *within_support = particles > 0 ? pairs / particles : 0;
}
