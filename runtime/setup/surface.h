/* Finds the point of a solid's surface that is nearest to a point inside it. */
#ifndef SPHC_SETUP_SURFACE_H
#define SPHC_SETUP_SURFACE_H

#include "setup/geometry.h"

typedef struct {
    SphVector point;
    SphVector normal; /* of unit length, out of the solid; in a corner it points away from the point inside */
    double depth;     /* of the point inside */
} SphFoot;

/* `outside` is a point just outside the solid. The search stays with the part of the surface that it sees. */
SphFoot sph_surface_foot(const SphGeometry *geometry, SphSolid solid, SphVector inside, SphVector outside);

#endif
