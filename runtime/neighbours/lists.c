/* Finds each cluster's neighbours among the sorted particles and ghosts. */
#include <math.h>
#include <string.h>

#include "neighbours/neighbours.h"
#include "particles/store.h"

enum { MOST_LANES = 16 };

typedef struct {
    double low, high;
} Interval;

/* One thread's search around one set of points. */
typedef struct {
    const SphSolver *solver;
    SphBuffer *entries;
    size_t used;
    int anchor;
    double reach, width[3]; /* of the strips */
    const double *centre[3];
    SphBox box;                     /* of the cluster's lanes */
    Interval intervals[MOST_LANES]; /* along x: one, unless the cluster straddles a gap */
    int interval_count;
    bool met_ghost, failed;
} Search;

static void split_at_gaps(Search *search, const double *unsorted, int lanes) {
    double x[MOST_LANES] = {0};
    for (int lane = 0; lane < lanes; lane++) {
        int at = lane;
        for (; at > 0 && x[at - 1] > unsorted[lane]; at--) x[at] = x[at - 1];
        x[at] = unsorted[lane];
    }
    search->interval_count = 0;
    for (int lane = 0; lane < lanes; lane++) {
        if (lane == 0 || x[lane] - x[lane - 1] > 2 * search->reach)
            search->intervals[search->interval_count++].low = x[lane];
        search->intervals[search->interval_count - 1].high = x[lane];
    }
}

static void aim_at(Search *search, int cluster) {
    const SphModel *model = search->solver->model;
    const int lanes = model->native->lanes;
    for (int axis = 0; axis < model->dim; axis++) {
        const double *x = search->centre[axis] =
            search->solver->particles.array[search->anchor + axis] + cluster * lanes;
        double low = x[0], high = x[0];
        for (int lane = 1; lane < lanes; lane++) {
            low = x[lane] < low ? x[lane] : low;
            high = x[lane] > high ? x[lane] : high;
        }
        search->box.low[axis] = low;
        search->box.high[axis] = high;
    }
    search->intervals[0] = (Interval){search->box.low[0], search->box.high[0]};
    search->interval_count = 1;
    if (search->box.high[0] - search->box.low[0] > 4 * search->reach)
        split_at_gaps(search, search->solver->particles.array[search->anchor] + cluster * lanes, lanes);
}

static int *make_room(Search *search, int more) {
    const size_t bytes = sizeof(int) * (search->used + (size_t)more);
    if (bytes > search->entries->bytes && !sph_buffer_fit(search->entries, bytes, sizeof(int) * search->used))
        search->failed = true;
    return search->failed ? NULL : (int *)search->entries->data + search->used;
}

static void scan_row(Search *search, const SphSorted *sorted, const SphRow *row, double margin) {
    const SphSolver *solver = search->solver;
    for (int k = 0, done = 0; k < search->interval_count; k++) {
        SphRange range = sph_row_between(sorted, row, search->intervals[k].low - margin,
                                         search->intervals[k].high + margin);
        if (range.first < done) range.first = done;
        int *found = range.first < range.end ? make_room(search, range.end - range.first) : NULL;
        if (!found) continue;
        search->used += (size_t)(solver->model->native->filter(search->centre, sph_vector(solver, SPH_ANCHOR),
                                                               range.first, range.end,
                                                               search->reach * search->reach, found) -
                                 found);
        done = range.end;
    }
}

/* Two sorted runs, from `first` and from `middle` to the end, become one. */
static void merge_runs(Search *search, size_t first, size_t middle) {
    const int left_count = (int)(middle - first);
    int *left = make_room(search, left_count), *entries = search->entries->data;
    if (!left) return;
    memcpy(left, entries + first, sizeof *left * (size_t)left_count);
    for (int k = 0; k < left_count; first++) {
        const bool takes_right = middle < search->used &&
                                 sph_comes_before(search->solver->particles.array, entries[middle], left[k]);
        entries[first] = takes_right ? entries[middle++] : left[k++];
    }
}

/* How far a strip is from the cluster along one axis. The outermost strips have no outer edge. */
static inline double gap_to(const Search *search, int axis, int strip) {
    const SphGrid *grid = &search->solver->neighbours->grid;
    if (grid->count[axis] == 1) return 0;
    const double width = search->width[axis], low = grid->origin[axis] + strip * width;
    const double above = strip > 0 ? low - search->box.high[axis] : 0;
    const double below = strip < grid->count[axis] - 1 ? search->box.low[axis] - low - width : 0;
    return above > 0 ? above : below > 0 ? below : 0;
}

static void scan_strip(Search *search, int row, double margin) {
    const SphNeighbours *neighbours = search->solver->neighbours;
    const SphRow *own = (const SphRow *)neighbours->own.rows.data + row,
                 *ghosts = (const SphRow *)neighbours->ghosts.rows.data + row;
    const size_t first = search->used;
    if (own->count) scan_row(search, &neighbours->own, own, margin);
    const size_t middle = search->used;
    if (ghosts->count) scan_row(search, &neighbours->ghosts, ghosts, margin);
    search->met_ghost |= middle < search->used;
    if (first < middle && middle < search->used) merge_runs(search, first, middle);
}

static void scan_kind(Search *search, SphKind kind) {
    const SphGrid *grid = &search->solver->neighbours->grid;
    const SphBox box = search->box;
    const double reach = search->reach;
    const SphRange ys = sph_strips_between(grid, 1, box.low[1] - reach, box.high[1] + reach);
    const SphRange zs = sph_strips_between(grid, 2, box.low[2] - reach, box.high[2] + reach);
    for (int z = zs.first; z < zs.end; z++) {
        const double z_gap = gap_to(search, 2, z);
        for (int y = ys.first; y < ys.end; y++) {
            const double y_gap = gap_to(search, 1, y), left = reach * reach - y_gap * y_gap - z_gap * z_gap;
            if (left > 0) scan_strip(search, (int)kind * grid->strips + z * grid->count[1] + y, sqrt(left));
        }
    }
}

/* The buffer may still move, so each list's two lengths are noted first and made pointers after. */
typedef struct {
    size_t fluid, all;
} Lengths;

static void place_lists(SphList *lists, SphRange clusters, const int **next) {
    for (int c = clusters.first; c < clusters.end; c++) {
        Lengths lengths;
        memcpy(&lengths, &lists[c], sizeof lengths);
        lists[c] = (SphList){*next, *next + lengths.fluid, *next + lengths.all};
        *next += lengths.all;
    }
}

/* Of the fluid, only an open boundary's buffer has mirror points. */
static bool lacks_sites(const SphSolver *solver, int cluster) {
    const int lanes = solver->model->native->lanes;
    if (solver->neighbours->has_lattice_sites) return false;
    for (int slot = cluster * lanes; slot < (cluster + 1) * lanes; slot++)
        if (solver->particles.array[SPH_GROUP][slot] != 0) return false;
    return true;
}

static void search_clusters(Search *search, SphList *lists, SphRange clusters, bool with_walls) {
    for (int c = clusters.first; c < clusters.end; c++) {
        const size_t start = search->used;
        search->met_ghost = false;
        if (search->anchor == SPH_SITE_ANCHOR && lacks_sites(search->solver, c)) {
            memset(&lists[c], 0, sizeof(Lengths));
            continue;
        }
        aim_at(search, c);
        scan_kind(search, SPH_FLUID);
        const size_t fluid = search->used - start;
        if (with_walls) scan_kind(search, SPH_WALL);
        if (search->anchor == SPH_ANCHOR)
            ((bool *)search->solver->neighbours->at_border.data)[c] = search->met_ghost;
        memcpy(&lists[c], &(Lengths){fluid, search->used - start}, sizeof(Lengths));
    }
}

static void build_share(const SphSolver *solver, bool around_sites, int thread, int threads) {
    enum { ENTRIES_EXPECTED = 64 };
    SphNeighbours *neighbours = solver->neighbours;
    SphWorkspace *workspace = (SphWorkspace *)neighbours->workspaces.data + thread;
    SphList *lists = around_sites ? neighbours->near_site.data : neighbours->near.data;
    Search search = {solver, &workspace->entries[around_sites],
                     .anchor = around_sites ? SPH_SITE_ANCHOR : SPH_ANCHOR,
                     .reach = sph_reach(solver, around_sites)};
    for (int axis = 1; axis < solver->model->dim; axis++)
        search.width[axis] = 1 / neighbours->grid.per_width[axis];
    SphRange shares[SPH_KINDS] = {{0}};
    make_room(&search, ENTRIES_EXPECTED);
    for (int kind = 0; kind < SPH_KINDS; kind++) {
        const bool fluid_has_sites = neighbours->has_lattice_sites || solver->model->opening_count;
        if (around_sites && (kind == SPH_PROBE || (kind == SPH_FLUID && !fluid_has_sites))) continue;
        shares[kind] =
            sph_share(neighbours->first_cluster[kind], neighbours->first_cluster[kind + 1], thread, threads);
        search_clusters(&search, lists, shares[kind], solver->model->wall_count && !around_sites);
    }
    const int *next = search.entries->data;
    for (int kind = 0; kind < SPH_KINDS && !search.failed; kind++) place_lists(lists, shares[kind], &next);
    workspace->failed |= search.failed;
}

static bool has_sites(const SphSolver *solver) {
    return sph_has_sites(solver->model) || solver->neighbours->has_lattice_sites;
}

static void build_task(void *argument, int thread, int threads) {
    build_share(argument, false, thread, threads);
    if (has_sites(argument)) build_share(argument, true, thread, threads);
}

SphStatus sph_build_lists(SphSolver *solver) {
    SphNeighbours *neighbours = solver->neighbours;
    const int clusters = neighbours->first_cluster[SPH_KINDS], fluid = neighbours->first_cluster[SPH_WALL];
    const SphList *near = SPH_FIT(&neighbours->near, SphList, clusters);
    size_t *offsets = SPH_FIT(&neighbours->offsets, size_t, fluid + 1);
    if (!near || !offsets || !SPH_FIT(&neighbours->at_border, bool, clusters) ||
        (has_sites(solver) && !SPH_FIT(&neighbours->near_site, SphList, clusters)))
        return sph_out_of_memory(solver);
    sph_parallel(solver, build_task, solver);
    for (int thread = 0; thread < solver->threads; thread++)
        if (((const SphWorkspace *)neighbours->workspaces.data)[thread].failed)
            return sph_out_of_memory(solver);
    offsets[0] = 0;
    for (int c = 0; c < fluid; c++) offsets[c + 1] = offsets[c] + (size_t)(near[c].end - near[c].first);
    return SPH_OK;
}

/* Counted at the anchors, in a sample of the clusters. */
void sph_neighbour_statistics(const SphSolver *solver, double *listed, double *within_support) {
    enum { SAMPLE = 499 };
    const SphModel *model = solver->model;
    const SphList *near = solver->neighbours->near.data;
    const double *const *x = sph_vector(solver, SPH_ANCHOR), radius = model->support * solver->uniform[SPH_H];
    const int clusters = solver->neighbours->first_cluster[SPH_WALL], lanes = model->native->lanes;
    double particles = 0, entries = 0, pairs = 0;
    for (int c = 0; c < clusters; c += clusters / SAMPLE + 1)
        for (int i = c * lanes; i < (c + 1) * lanes && solver->particles.array[SPH_ID][i] >= 0;
             i++, particles++)
            for (const int *j = near[c].first; j < near[c].end; j++, entries++) {
                double squared = 0;
                for (int axis = 0; axis < model->dim; axis++)
                    squared += (x[axis][i] - x[axis][*j]) * (x[axis][i] - x[axis][*j]);
                pairs += squared < radius * radius;
            }
    *listed = particles > 0 ? entries / particles : 0;
    *within_support = particles > 0 ? pairs / particles : 0;
}
