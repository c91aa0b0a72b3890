/* Triangles. */
#ifndef SPHC_GEOMETRY_FACET_H
#define SPHC_GEOMETRY_FACET_H

#include "geometry/vector.h"

typedef struct {
    SphVector corner[3]; /* anticlockwise, seen from outside */
} SphFacet;

/* The area times the outward normal. */
static inline SphVector sph_facet_area(const SphFacet *facet) {
    const SphVector *corner = facet->corner;
    return sph_scaled(0.5, sph_cross(sph_minus(corner[1], corner[0]), sph_minus(corner[2], corner[0])));
}

/* With `origin` at 0. */
static inline SphFacet sph_facet_from(const SphFacet *facet, SphVector origin) {
    const SphVector *corner = facet->corner;
    return (SphFacet){
        {sph_minus(corner[0], origin), sph_minus(corner[1], origin), sph_minus(corner[2], origin)}};
}

#endif
