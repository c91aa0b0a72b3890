/* Boxes along the axes. */
#ifndef SPHC_GEOMETRY_BOUNDS_H
#define SPHC_GEOMETRY_BOUNDS_H

#include "base/comm.h"
#include "geometry/vector.h"

static inline SphBox sph_box_around(SphVector centre, double half_side) {
    const double *at = centre.at;
    return (SphBox){{at[0] - half_side, at[1] - half_side, at[2] - half_side},
                    {at[0] + half_side, at[1] + half_side, at[2] + half_side}};
}

static inline SphBox sph_no_box(void) {
    return sph_box_around((SphVector){{0}}, -INFINITY);
}

static inline SphBox sph_box_union(SphBox a, SphBox b) {
    for (int axis = 0; axis < 3; axis++) {
        a.low[axis] = b.low[axis] < a.low[axis] ? b.low[axis] : a.low[axis];
        a.high[axis] = b.high[axis] > a.high[axis] ? b.high[axis] : a.high[axis];
    }
    return a;
}

static inline SphBox sph_box_with(SphBox box, SphVector point) {
    return sph_box_union(box, sph_box_around(point, 0));
}

static inline SphVector sph_box_sides(const SphBox *box) {
    return (SphVector){{box->high[0] - box->low[0], box->high[1] - box->low[1], box->high[2] - box->low[2]}};
}

static inline SphVector sph_box_middle(const SphBox *box) {
    return sph_along((SphVector){{box->low[0], box->low[1], box->low[2]}}, 0.5, sph_box_sides(box));
}

static inline double sph_box_diagonal(const SphBox *box) {
    return sph_length(sph_box_sides(box));
}

/* 0 for a point in the box. */
static inline double sph_box_distance_squared(const SphBox *box, SphVector point) {
    double sum = 0;
    for (int axis = 0; axis < 3; axis++) {
        const double below = box->low[axis] - point.at[axis], above = point.at[axis] - box->high[axis];
        const double beyond = below > above ? below : above;
        sum += beyond > 0 ? beyond * beyond : 0;
    }
    return sum;
}

#endif
