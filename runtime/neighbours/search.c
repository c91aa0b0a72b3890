#include "neighbours/search.h"

#include <math.h>
#include <string.h>

#include "neighbours/neighbours.h"
#include "particles/store.h"

SphSearch sph_search_around(const SphSolver *solver, int anchor, SphBuffer *found) {
    return (SphSearch){solver, anchor, .widening = 1,
                       .farthest_reach = sph_reach(solver, anchor == SPH_SITE_ANCHOR), .found = found};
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
    if (model->lengths.name)
        search->centre[model->dim] = search->solver->particles.array[SPH_LISTED_LENGTH] + cluster * lanes;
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
    int bounds[2 * MOST_RUNS];
    int count, slots;
} Candidates;

static int *filter_by_length(const SphSearch *search, const Candidates *candidates, int *found) {
    const SphSolver *solver = search->solver;
    const double *point[4] = {NULL};
    for (int axis = 0; axis < solver->model->dim; axis++)
        point[axis] = solver->particles.array[SPH_ANCHOR + axis];
    point[solver->model->dim] = solver->particles.array[SPH_LISTED_LENGTH];
    return solver->model->native->filter_by_length(
        search->centre, point, candidates->bounds, candidates->count,
        search->widening * sph_reach_in_lengths(solver),
        search->widening * solver->clock.skin * solver->uniform[SPH_H], found);
}

static void filter(SphSearch *search, Candidates *candidates) {
    const SphSolver *solver = search->solver;
    int *found = candidates->count ? make_room(search, candidates->slots) : NULL, *end = found;
    if (found && search->by_length)
        end = filter_by_length(search, candidates, found);
    else if (found)
        end =
            solver->model->native->filter(search->centre, sph_vector(solver, SPH_ANCHOR), candidates->bounds,
                                          candidates->count, search->reach * search->reach, found);
    if (found) search->count += (int)(end - found);
    candidates->count = candidates->slots = 0;
}

static inline void propose_row(SphSearch *search, Candidates *candidates, const SphSorted *sorted,
                               const SphRow *row, double margin) {
    for (int k = 0, done = 0; k < search->interval_count; k++) {
        SphRange range = sph_row_between(sorted, row, search->intervals[k].low - margin,
                                         search->intervals[k].high + margin);
        if (range.first < done) range.first = done;
        if (range.first >= range.end) continue;
        candidates->bounds[2 * candidates->count] = range.first;
        candidates->bounds[2 * candidates->count + 1] = done = range.end;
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
    const SphLevel *level = search->level;
    if (level->count[axis] == 1) return 0;
    const double width = search->width[axis], low = level->origin[axis] + strip * width;
    const double above = strip > 0 ? low - search->box.high[axis] : 0;
    const double below = strip < level->count[axis] - 1 ? search->box.low[axis] - low - width : 0;
    return sph_clamped(above > below ? above : below, 0, INFINITY);
}

static void turn_to_level(SphSearch *search, const SphLevel *level, double reach) {
    const SphModel *model = search->solver->model;
    for (int axis = 1; level != search->level && axis < model->dim; axis++)
        search->width[axis] = 1 / level->per_width[axis];
    search->level = level;
    search->reach = search->widening * reach;
    search->intervals[0] = (SphInterval){search->box.low[0], search->box.high[0]};
    search->interval_count = 1;
    if (search->box.high[0] - search->box.low[0] > 4 * search->reach)
        split_at_gaps(search, model->native->lanes);
}

static void scan_level(SphSearch *search, SphKind kind) {
    const SphLevel *level = search->level;
    const SphBox box = search->box;
    const double reach = search->reach;
    const SphRange ys = sph_strips_between(level, 1, box.low[1] - reach, box.high[1] + reach);
    const SphRange zs = sph_strips_between(level, 2, box.low[2] - reach, box.high[2] + reach);
    Candidates candidates;
    candidates.count = candidates.slots = 0;
    for (int z = zs.first; z < zs.end; z++) {
        const double z_gap = gap_to(search, 2, z);
        const int layer =
            (int)kind * search->solver->domain->grid.strips + level->first + z * level->count[1];
        for (int y = ys.first; y < ys.end; y++) {
            const double y_gap = gap_to(search, 1, y), left = reach * reach - y_gap * y_gap - z_gap * z_gap;
            if (left > 0) scan_strip(search, &candidates, layer + y, left);
        }
    }
    filter(search, &candidates);
}

static double own_length(const SphSearch *search) {
    const SphModel *model = search->solver->model;
    return model->native->extreme(search->centre[model->dim], model->native->lanes, true);
}

/* A probe has a length of 0, and a wall that of sph_wall_length. Between two of them, and around a
 * lattice point, the reach is the same for all. */
static void find(SphSearch *search, int cluster, SphKind kind) {
    const SphSolver *solver = search->solver;
    const SphDomain *domain = solver->domain;
    const bool has_fluid = kind == SPH_FLUID || cluster < domain->first_cluster[SPH_WALL];
    const bool is_lattice = search->anchor == SPH_SITE_ANCHOR && domain->has_lattice_sites;
    search->by_length = solver->model->lengths.name && has_fluid && !is_lattice;
    const double own = search->by_length ? own_length(search) : 0;
    for (int k = 0; k < (kind == SPH_FLUID ? domain->grid.level_count : 1); k++) {
        double reach = search->farthest_reach;
        if (search->by_length) {
            const double longest =
                fmax(own, kind == SPH_FLUID ? solver->neighbours->longest[k] : sph_wall_length(solver));
            reach = sph_reach_in_lengths(solver) * longest + solver->clock.skin * solver->uniform[SPH_H];
        }
        turn_to_level(search, &domain->grid.levels[k], reach);
        scan_level(search, kind);
    }
}

SphList sph_make_list(SphSearch *search, int cluster, unsigned kinds, SphPile *pile) {
    static const int nothing[1];
    const SphList empty = {nothing, nothing, nothing};
    if (!kinds) return empty;
    aim_at(search, cluster);
    if (kinds & SPH_FLUID_NEAR) find(search, cluster, SPH_FLUID);
    int fluid = search->count;
    if (kinds & SPH_WALLS_NEAR) find(search, cluster, SPH_WALL);
    int *found = search->found->data, all = search->count;
    if (search->packs && all) {
        const int words = sph_pack_entries(found, fluid, found);
        all = words + sph_pack_entries(found + fluid, all - fluid, found + words);
        fluid = words;
    }
    const int *kept = sph_pile_add(pile, found, all);
    search->failed |= !kept;
    return kept ? (SphList){kept, kept + fluid, kept + all} : empty;
}

bool sph_has_fluid_near(SphSearch *search, int cluster) {
    aim_at(search, cluster);
    find(search, cluster, SPH_FLUID);
    return search->count > 0;
}
