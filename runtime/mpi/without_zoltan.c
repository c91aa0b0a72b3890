/* Territories by recursive coordinate bisection, for an MPI that has no Zoltan built for it.
 * A region is a run of ranks, and is named by its first. All regions of one depth are halved together. */
#include <math.h>
#include <mpi.h>
#include <stdlib.h>

#include "mpi/world.h"

enum { HALVINGS = 40 };

/* The cut lies between two ends; `below` counts the region's points that are less than each. */
typedef struct {
    int ranks, axis;
    double end[2], wanted;
    int64_t below[2];
} Region;

typedef struct {
    int dim, count, size;
    const double *const *point;
    int *region_of; /* by point */
    Region *regions;
    SphBox *extents; /* of each region's points, with the low side negated so that one reduction serves */
    int64_t *tally;
} Bisection;

static void sum_tally(const Bisection *work) {
    MPI_Allreduce(MPI_IN_PLACE, work->tally, work->size, MPI_INT64_T, MPI_SUM, MPI_COMM_WORLD);
}

static void measure_regions(const Bisection *work) {
    for (int first = 0; first < work->size; first++) {
        work->extents[first] = (SphBox){{-INFINITY, -INFINITY, -INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
        work->tally[first] = 0;
    }
    for (int k = 0; k < work->count; k++) {
        SphBox *extent = &work->extents[work->region_of[k]];
        work->tally[work->region_of[k]]++;
        for (int axis = 0; axis < work->dim; axis++) {
            extent->low[axis] = fmax(extent->low[axis], -work->point[axis][k]);
            extent->high[axis] = fmax(extent->high[axis], work->point[axis][k]);
        }
    }
    MPI_Allreduce(MPI_IN_PLACE, work->extents, 6 * work->size, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
    sum_tally(work);
}

static void bracket_cut(Region *region, const SphBox *extent, const SphBox *box, int64_t points) {
    const int lower_ranks = region->ranks / 2;
    int longest = 0;
    for (int axis = 1; axis < 3; axis++)
        if (extent->high[axis] + extent->low[axis] > extent->high[longest] + extent->low[longest])
            longest = axis;
    *region = (Region){.ranks = region->ranks,
                       .axis = longest,
                       .end = {-extent->low[longest], nextafter(extent->high[longest], INFINITY)},
                       .wanted = (double)points * lower_ranks / region->ranks,
                       .below = {0, points}};
    if (points == 0) region->end[0] = region->end[1] = fmin(fmax(0, box->low[0]), box->high[0]);
}

static double middle_of(const Region *region) {
    return region->end[0] / 2 + region->end[1] / 2;
}

static void narrow_cuts(const Bisection *work) {
    for (int first = 0; first < work->size; first++) work->tally[first] = 0;
    for (int k = 0; k < work->count; k++) {
        const Region *region = &work->regions[work->region_of[k]];
        work->tally[work->region_of[k]] += work->point[region->axis][k] < middle_of(region);
    }
    sum_tally(work);
    for (int first = 0; first < work->size; first += work->regions[first].ranks) {
        Region *region = &work->regions[first];
        const int side = (double)work->tally[first] > region->wanted;
        region->end[side] = middle_of(region);
        region->below[side] = work->tally[first];
    }
}

/* Points on one plane stay together, so the nearer of the two counts must do. */
static double cut_of(const Region *region) {
    return region->end[(double)region->below[1] - region->wanted < region->wanted - (double)region->below[0]];
}

static void halve_regions(const Bisection *work, SphBox *boxes) {
    for (int k = 0; k < work->count; k++) {
        const Region *region = &work->regions[work->region_of[k]];
        if (work->point[region->axis][k] >= cut_of(region)) work->region_of[k] += region->ranks / 2;
    }
    for (int first = 0, ranks = 0; first < work->size; first += ranks) {
        Region *lower = &work->regions[first];
        ranks = lower->ranks;
        if (ranks == 1) continue;
        const int second = first + ranks / 2;
        boxes[second] = boxes[first];
        boxes[first].high[lower->axis] = boxes[second].low[lower->axis] = cut_of(lower);
        lower->ranks = ranks / 2;
        work->regions[second].ranks = ranks - ranks / 2;
    }
}

static void bisect(const Bisection *work, SphBox *boxes) {
    boxes[0] = (SphBox){{-INFINITY, -INFINITY, -INFINITY}, {INFINITY, INFINITY, INFINITY}};
    work->regions[0].ranks = work->size;
    for (int most_ranks = work->size; most_ranks > 1; most_ranks -= most_ranks / 2) {
        measure_regions(work);
        for (int first = 0; first < work->size; first += work->regions[first].ranks)
            bracket_cut(&work->regions[first], &work->extents[first], &boxes[first], work->tally[first]);
        for (int k = 0; k < HALVINGS; k++) narrow_cuts(work);
        halve_regions(work, boxes);
    }
}

bool sph_mpi_partition(int dim, const double *const *point, int count, SphBox *boxes) {
    Bisection work = {.dim = dim, .count = count, .point = point};
    MPI_Comm_size(MPI_COMM_WORLD, &work.size);
    work.region_of = calloc((size_t)count + 1, sizeof *work.region_of);
    work.regions = calloc((size_t)work.size, sizeof *work.regions);
    work.extents = calloc((size_t)work.size, sizeof *work.extents);
    work.tally = calloc((size_t)work.size, sizeof *work.tally);
    if (!work.region_of || !work.regions || !work.extents || !work.tally)
        sph_mpi_abort(&(SphError){SPH_FAILED, "out of memory; use fewer particles or more machines"});
    bisect(&work, boxes);
    free(work.region_of);
    free(work.regions);
    free(work.extents);
    free(work.tally);
    return true;
}
