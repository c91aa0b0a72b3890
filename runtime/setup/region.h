/* A part of space that a case names: by a condition, a surface file or a particle file. */
#ifndef SPHC_SETUP_REGION_H
#define SPHC_SETUP_REGION_H

#include "geometry/cloud.h"
#include "geometry/mesh.h"
#include "setup/motion.h"
#include "setup/progress.h"
#include "setup/reader.h"

/* At most one of the first three says what the region is. With none it is all space. */
typedef struct {
    SphLevelFunction *level;
    SphMesh *mesh;
    SphCloud *cloud;
    const char *path;
    double scale;        /* that the case gives the file */
    bool hollow;         /* it is all but that */
    const SphPose *pose; /* through which a point must be taken back first, or NULL */
} SphRegion;

/* What regions are opened in. */
typedef struct {
    SphSolver *solver;
    SphLattice lattice;
    const SphParticleReader *reader;
    SphSetUpProgress *progress;
} SphScene;

/* These put the region where it is at t = 0. Close it even after a failure. */
SphStatus sph_open_wall(const SphScene *scene, const SphWall *wall, const SphPose *pose, SphRegion *region);
SphStatus sph_open_fluid_surface(const SphScene *scene, const char *path, SphRegion *region);
void sph_close_region(SphRegion *region);

/* Negative inside. The distance to a mesh is followed up to `range` spacings. */
double sph_region_level(const SphScene *scene, const SphRegion *region, SphVector point, double range);

/* wall_file.c. Sets the region's cloud. */
SphStatus sph_read_wall_file(const SphScene *scene, const SphAffine *placing, const SphPose *pose,
                             SphRegion *region);

#endif
