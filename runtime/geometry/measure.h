/* The volume and the moments of a solid. */
#ifndef SPHC_GEOMETRY_MEASURE_H
#define SPHC_GEOMETRY_MEASURE_H

#include "geometry/bounds.h"
#include "geometry/foot.h"

typedef struct {
    double volume;
    SphVector centroid;
    SphVector spread[3]; /* the mean of outer(r - centroid, r - centroid), by rows */
} SphMeasures;

/* Adds a cube of even density that is `share` full. Start from zeros. */
void sph_add_cube(SphMeasures *measures, int dim, SphVector centre, double side, double share);
/* Of the part within a box whose sides are multiples of dx. Features finer than dx/2 may be missed. */
SphMeasures sph_measure(const SphLevelSet *solid, const SphBox *bounds);

#endif
