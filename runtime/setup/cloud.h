/* A wall given as particles, about dx apart. Its surface is where half of the space nearby is filled. */
#ifndef SPHC_SETUP_CLOUD_H
#define SPHC_SETUP_CLOUD_H

#include "geometry/growing.h"
#include "geometry/lattice.h"
#include "geometry/tree.h"
#include "setup/reader.h"

typedef struct {
    SphVector position;
    SphVector normal; /* of unit length, if the file gives one */
    double depth;
} SphCloudPoint;

typedef struct SphCloud {
    SphGrowing points; /* the file's, then their images beside periodic seams */
    int count;         /* of the file's */
    bool has_normals;
    SphLattice lattice;
    SphTree tree;
} SphCloud;

/* Free `*cloud` even after a failure. */
SphStatus sph_cloud_read(SphSolver *solver, const SphParticleReader *reader, const char *path,
                         SphCloud **cloud);
void sph_cloud_free(SphCloud *cloud);
/* Negative inside. */
double sph_cloud_level(const SphCloud *cloud, SphVector point);

#endif
