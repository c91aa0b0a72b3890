/* A closed surface of triangles. */
#ifndef SPHC_SETUP_MESH_H
#define SPHC_SETUP_MESH_H

#include "geometry/tree.h"

typedef struct {
    SphVector corner[3];
    int number; /* in its file, from 1 */
    long line;  /* 0 in a binary file */
} SphFacet;

typedef struct SphMesh {
    SphFacet *facets;
    int count;
    SphTree tree;
} SphMesh;

/* mesh_check.c. Joins corners that differ by rounding, drops facets that collapse, and checks that the rest
 * enclose a volume. `name` is for messages. */
SphStatus sph_mesh_check(SphMesh *mesh, const char *name, SphError *error);

/* mesh.c. False if memory is short. */
bool sph_mesh_index(SphMesh *mesh);
/* The distance to the surface, negative inside, and no larger in size than `cap`. */
double sph_mesh_distance(const SphMesh *mesh, SphVector point, double cap);
void sph_mesh_free(SphMesh *mesh);

#endif
