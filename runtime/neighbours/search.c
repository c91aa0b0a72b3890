#include "neighbours/search.h"

#include <math.h>
#include <string.h>

#include "particles/store.h"

SphSearch sph_search_around(const SphSolver *solver, int anchor, SphBuffer *found) {
    SphSearch search = {solver, anchor, sph_reach(solver, anchor == SPH_SITE_ANCHOR), .found = found};
    for (int axis = 1; axis < solver->model->dim; axis++)
        search.width[axis] = 1 / solver->domain->grid.per_width[axis];
    return search;
}

static void split_at_gaps(SphSearch *search, int lanes) {
    const double *unsorted = search->centre[0];
    double x[SPH_MOST_LANES] = {0};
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

static void aim_at(SphSearch *search, int cluster) {
    const SphModel *model = search->solver->model;
    const int lanes = model->native->lanes;
    for (int axis = 0; axis < model->dim; axis++) {
        const double *x = search->solver->particles.array[search->anchor + axis] + cluster * lanes;
        double low = x[0], high = x[0];
        for (int lane = 1; lane < lanes; lane++) {
            low = x[lane] < low ? x[lane] : low;
            high = x[lane] > high ? x[lane] : high;
        }
        search->centre[axis] = x;
        search->box.low[axis] = low;
        search->box.high[axis] = high;
    }
    search->intervals[0] = (SphInterval){search->box.low[0], search->box.high[0]};
    search->interval_count = 1;
    if (search->box.high[0] - search->box.low[0] > 4 * search->reach) split_at_gaps(search, lanes);
    search->count = 0;
    search->met_ghost = false;
}

static int *make_room(SphSearch *search, int more) {
    const size_t used = sizeof(int) * (size_t)search->count, bytes = used + sizeof(int) * (size_t)more;
    if (bytes > search->found->bytes && !sph_buffer_fit(search->found, bytes, used)) search->failed = true;
    return search->failed ? NULL : (int *)search->found->data + search->count;
}

/* Runs of slots that may hold neighbours. They are filtered together, as a call for each would cost more than
 * its few candidates. */
enum { MOST_RUNS = 64 };
typedef struct {
    int bounds[MOST_RUNS][2];
    int count, slots;
} Candidates;

static void filter(SphSearch *search, Candidates *candidates) {
    const SphSolver *solver = search->solver;
    int *found = candidates->count ? make_room(search, candidates->slots) : NULL;
    if (found)
        search->count += (int)(solver->model->native->filter(search->centre, sph_vector(solver, SPH_ANCHOR),
                                                             candidates->bounds[0], candidates->count,
                                                             search->reach * search->reach, found) -
                               found);
    candidates->count = candidates->slots = 0;
}

static inline void propose_row(SphSearch *search, Candidates *candidates, const SphSorted *sorted,
                               const SphRow *row, double margin) {
    for (int k = 0, done = 0; k < search->interval_count; k++) {
        SphRange range = sph_row_between(sorted, row, search->intervals[k].low - margin,
                                         search->intervals[k].high + margin);
        if (range.first < done) range.first = done;
        if (range.first >= range.end) continue;
        candidates->bounds[candidates->count][0] = range.first;
        candidates->bounds[candidates->count][1] = done = range.end;
        candidates->slots += range.end - range.first;
        if (++candidates->count == MOST_RUNS) filter(search, candidates);
    }
}

/* Two sorted runs, from `first` and from `middle` to the end, become one. */
static void merge_runs(SphSearch *search, int first, int middle) {
    const int left_count = middle - first;
    int *left = make_room(search, left_count), *entries = search->found->data;
    if (!left) return;
    memcpy(left, entries + first, sizeof *left * (size_t)left_count);
    for (int k = 0; k < left_count; first++) {
        const bool takes_right = middle < search->count &&
                                 sph_comes_before(search->solver->particles.array, entries[middle], left[k]);
        entries[first] = takes_right ? entries[middle++] : left[k++];
    }
}

static bool meets(const SphSearch *search, const SphSorted *sorted, const SphRow *row, double margin) {
    const SphRange range =
        sph_row_between(sorted, row, search->box.low[0] - margin, search->box.high[0] + margin);
    const double *x = search->solver->particles.array[SPH_ANCHOR];
    for (int slot = range.first; slot < range.end; slot++)
        if (x[slot] >= search->box.low[0] - margin && x[slot] <= search->box.high[0] + margin) return true;
    return false;
}

static inline void scan_strip(SphSearch *search, Candidates *candidates, int row, double margin_squared) {
    const SphDomain *domain = search->solver->domain;
    const SphRow *own = (const SphRow *)domain->own.rows.data + row;
    const SphRow *ghosts = (const SphRow *)domain->ghosts.rows.data + row;
    const bool has_own = own->count && !search->ghosts_only;
    if (!has_own && !ghosts->count) return;
    const double margin = sqrt(margin_squared);
    if (!ghosts->count || !meets(search, &domain->ghosts, ghosts, margin)) {
        if (has_own) propose_row(search, candidates, &domain->own, own, margin);
        return;
    }
    filter(search, candidates);
    const int first = search->count;
    if (has_own) propose_row(search, candidates, &domain->own, own, margin);
    filter(search, candidates);
    const int middle = search->count;
    propose_row(search, candidates, &domain->ghosts, ghosts, margin);
    filter(search, candidates);
    search->met_ghost |= middle < search->count;
    if (first < middle && middle < search->count) merge_runs(search, first, middle);
}

/* How far a strip is from the cluster along one axis. The outermost strips have no outer edge. */
static inline double gap_to(const SphSearch *search, int axis, int strip) {
    const SphGrid *grid = &search->solver->domain->grid;
    if (grid->count[axis] == 1) return 0;
    const double width = search->width[axis], low = grid->origin[axis] + strip * width;
    const double above = strip > 0 ? low - search->box.high[axis] : 0;
    const double below = strip < grid->count[axis] - 1 ? search->box.low[axis] - low - width : 0;
    return sph_clamped(above > below ? above : below, 0, INFINITY);
}

static void find(SphSearch *search, SphKind kind) {
    const SphGrid *grid = &search->solver->domain->grid;
    const SphBox box = search->box;
    const double reach = search->reach;
    const SphRange ys = sph_strips_between(grid, 1, box.low[1] - reach, box.high[1] + reach);
    const SphRange zs = sph_strips_between(grid, 2, box.low[2] - reach, box.high[2] + reach);
    Candidates candidates;
    candidates.count = candidates.slots = 0;
    for (int z = zs.first; z < zs.end; z++) {
        const double z_gap = gap_to(search, 2, z);
        const int layer = (int)kind * grid->strips + z * grid->count[1];
        for (int y = ys.first; y < ys.end; y++) {
            const double y_gap = gap_to(search, 1, y), left = reach * reach - y_gap * y_gap - z_gap * z_gap;
            if (left > 0) scan_strip(search, &candidates, layer + y, left);
        }
    }
    filter(search, &candidates);
}

SphList sph_make_list(SphSearch *search, int cluster, unsigned kinds, SphPile *pile) {
    static const int nothing[1];
    const SphList empty = {nothing, nothing, nothing};
    if (!kinds) return empty;
    aim_at(search, cluster);
    if (kinds & SPH_FLUID_NEAR) find(search, SPH_FLUID);
    const int fluid = search->count;
    if (kinds & SPH_WALLS_NEAR) find(search, SPH_WALL);
    const int *entries = sph_pile_add(pile, search->found->data, search->count);
    search->failed |= !entries;
    return entries ? (SphList){entries, entries + fluid, entries + search->count} : empty;
}

bool sph_has_fluid_near(SphSearch *search, int cluster) {
    aim_at(search, cluster);
    find(search, SPH_FLUID);
    return search->count > 0;
}
