/* A surface of triangles, mended and placed, that can say what is inside it. */
#ifndef SPHC_GEOMETRY_MESH_H
#define SPHC_GEOMETRY_MESH_H

#include "geometry/affine.h"
#include "geometry/closing.h"
#include "geometry/winding.h"

typedef struct SphMesh {
    SphGrowing facets; /* SphFacet: the file's, then those that close it */
    SphBox bounds;     /* of the file's */
    double tolerance;  /* of its coordinates */
    int dim;
    SphClosure closure;
    SphTree tree;
    SphDipole *dipoles; /* if it is leaky */
} SphMesh;

/* Takes over an array of SphFacet. `name` is for messages. Free `*mesh` even after a failure. */
SphStatus sph_mesh_make(SphGrowing facets, const SphAffine *placing, const SphSurroundings *surroundings,
                        const char *name, SphMesh **mesh, SphError *error);
void sph_mesh_free(SphMesh *mesh);

/* The distance to the surface, negative inside, and no larger in size than `cap`. It passes through 0 in a
 * hole too. In fewer than three dimensions the point is taken to be in the slice. */
double sph_mesh_level(const SphMesh *mesh, SphVector point, double cap);
/* The nearest point of a facet, in three dimensions; false if there is none within reach. */
bool sph_mesh_nearest(const SphMesh *mesh, SphVector point, double reach, SphVector *nearest);

#endif
