/* Finds the point of a solid's surface that is nearest to a point inside it. */
#ifndef SPHC_GEOMETRY_FOOT_H
#define SPHC_GEOMETRY_FOOT_H

#include <stdbool.h>

#include "geometry/vector.h"

/* A solid, where a function is 0 or less. */
typedef struct {
    double (*level)(const void *context, SphVector point);
    const void *context;
    int dim;
    double dx; /* the size of the features that matter */
} SphLevelSet;

typedef struct {
    SphVector point;
    SphVector normal; /* of unit length, out of the solid; in a corner it points away from the point inside */
    double depth;     /* of the point inside */
} SphFoot;

/* `outside` is a point just outside the solid. The search stays with the part of the surface that it sees. */
SphFoot sph_surface_foot(const SphLevelSet *solid, SphVector inside, SphVector outside);
/* A quick guess for a flat face: the foot on the tangent plane of another. False if that is off the surface.
 */
bool sph_foot_on_plane(const SphLevelSet *solid, SphVector inside, const SphFoot *plane, SphFoot *foot);

#endif
