/* Where particles stand: in the arrays, and among the ranks.
 *
 * Space is cut into strips along x, about as wide as a cluster. Particles are sorted by kind, level, strip, x
 * and id, and each run of one register's worth is a cluster. Periodic images and other ranks' particles are
 * ghosts, sorted the same way. That order depends only on the anchors, the positions at the last
 * arrangement: not on the clusters, the threads or the ranks. */
#ifndef SPHC_DOMAIN_H
#define SPHC_DOMAIN_H

#include "base/memory.h"
#include "base/threads.h"

/* Where smoothing lengths differ, particles fall into levels that are a factor of 2 apart, and each level has
 * strips of its own width. With one h there is one level, the first; walls and probes are always in it. */
enum { SPH_LEVELS = 24 };

/* Strips are counted along y, then z. Points beyond them count as on their edge. */
typedef struct {
    double origin[3], per_width[3];
    int count[3]; /* of the strips along each axis */
    int first;    /* among the strips of all levels */
} SphLevel;

typedef struct {
    SphLevel levels[SPH_LEVELS];
    int level_count;
    int8_t level_of_size[SPH_LEVELS];
    int strips;
    SphBox window;
} SphGrid;

/* One kind's particles in one strip, with as many bins along x as it has particles. */
typedef struct {
    int first, count;
    double low, per_bin;
} SphRow;

typedef struct {
    int base, slots; /* where the sorted particles stand in the arrays */
    SphBuffer rows;  /* SphRow, by kind and strip */
    SphBuffer bins;  /* int: by slot, the first slot of that bin */
    SphBuffer order; /* int: by slot, the slot that it came from, or -1 for padding */
} SphSorted;

/* What one rank and another send each other. A rank's link with itself holds its periodic images. */
typedef struct {
    int rank;
    SphRange exports, imports;
} SphLink;

typedef struct {
    int slot;
    int8_t image[3]; /* in periods */
} SphExport;

typedef struct {
    SphBuffer links, exports;
    SphBuffer targets; /* int: the ghost slot of each import */
    int link_count, export_count;
    SphBuffer outgoing, incoming, messages;
    const int *in_flight; /* the arrays of the exchange under way */
    int in_flight_count;
} SphHalo;

typedef struct {
    SphBuffer items, histogram;
    SphBox bounds;
    bool failed;
    char apart[64]; /* from the next thread's cache lines */
} SphWorkspace;

typedef struct SphDomain {
    SphGrid grid;
    SphSorted own, ghosts;
    SphHalo halo;
    int first_cluster[SPH_KINDS + 1];
    SphBuffer workspaces; /* SphWorkspace, by thread */
    int workspace_count;
    SphBuffer territories; /* SphBox, by rank */
    double imbalance;      /* when they were drawn; 0 if they are not yet */
    SphBuffer work;        /* int, by cluster: what each of its particles costs, in list entries */
    int work_count;        /* of the clusters that it is known for */
    bool has_lattice_sites, ghosts_are_placed;
} SphDomain;

static inline SphWorkspace *sph_workspace(const SphSolver *solver, int thread) {
    return (SphWorkspace *)solver->domain->workspaces.data + thread;
}

/* arrange.c; collective where they can fail */
void sph_domain_free(SphDomain *domain);
/* Brings the particles into a periodic box, and makes their positions their anchors. */
void sph_drop_anchors(SphSolver *solver);
/* By their anchors: sends the particles to their ranks, sorts them into clusters, and chooses the ghosts. */
SphStatus sph_arrange(SphSolver *solver);
/* Fills in the totals of SphParticles. */
void sph_count_kinds(SphSolver *solver);

/* box.c */
/* The lattice points along an axis of the box. Point k is at low + (k + 1/2) dx. */
int64_t sph_lattice_count(const SphSolver *solver, int axis);
/* Whether there are no walls, and fluid of that many particles borders on empty space. */
bool sph_is_unconfined(const SphSolver *solver, int64_t fluid_count);
/* How far the lists reach, skin and all. */
double sph_reach(const SphSolver *solver, bool around_sites);
/* The same in units of h, without the skin. */
double sph_reach_in_lengths(const SphSolver *solver);
/* Within this many reaches of a particle stands every ghost whose original lists it, whatever the rounding.
 */
#define SPH_MUTUAL_REACH (1 + 1e-6)

/* grid.c */
SphBox sph_empty_box(void);
/* Of this rank's anchors. */
SphBox sph_bounds(SphSolver *solver, int anchor);
void sph_fit_grid(SphSolver *solver, SphBox bounds);
SphRange sph_strips_between(const SphLevel *level, int axis, double low, double high);
/* The size of a particle with this smoothing length, from 0 to SPH_LEVELS. */
int sph_size_of(const SphSolver *solver, double length);

static inline double sph_clamped(double x, double low, double high) {
    const double above = x > low ? x : low;
    return above < high ? above : high;
}

static inline int sph_strip_along(const SphLevel *level, int axis, double x) {
    const double strip = (x - level->origin[axis]) * level->per_width[axis];
    return (int)sph_clamped(strip, 0, level->count[axis] - 1);
}

static inline int sph_bin_of(const SphRow *row, double x) {
    return (int)sph_clamped((x - row->low) * row->per_bin, 0, row->count - 1);
}

/* Slots that include all of a row's particles from `low` to `high`. */
static inline SphRange sph_row_between(const SphSorted *sorted, const SphRow *row, double low, double high) {
    if (!row->count) return (SphRange){0, 0};
    const int *bins = (const int *)sorted->bins.data + (row->first - sorted->base),
              last = sph_bin_of(row, high);
    return (SphRange){bins[sph_bin_of(row, low)],
                      last + 1 < row->count ? bins[last + 1] : row->first + row->count};
}

/* sort.c. Sorts slots first..first+count by their anchors, padding each row to a multiple of `lanes`. */
SphStatus sph_sort(SphSolver *solver, SphSorted *sorted, int first, int count, int lanes);

/* Whether slot a comes before slot b in their row. */
static inline bool sph_comes_before(double *const *array, int a, int b) {
    static const int keys[] = {SPH_ANCHOR, SPH_ID, SPH_ANCHOR + 1, SPH_ANCHOR + 2};
    for (int k = 0; k < 4 && array[keys[k]]; k++)
        if (array[keys[k]][a] != array[keys[k]][b]) return array[keys[k]][a] < array[keys[k]][b];
    return false;
}

/* halo.c; collective */
SphStatus sph_make_ghosts(SphSolver *solver, SphBox wanted);
/* exchange.c. Copies the arrays to the ghosts; those of other ranks are ready after the end. */
SphStatus sph_begin_refresh(SphSolver *solver, const int *arrays, int count);
void sph_end_refresh(SphSolver *solver);
/* For single precision: writes slots first..end of the positions as two floats each. */
void sph_split_positions(const SphSolver *solver, int first, int end);

/* migrate.c; collective. Sends each particle to the rank whose territory holds its anchor. */
SphStatus sph_migrate(SphSolver *solver);

#endif
