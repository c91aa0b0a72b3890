/* The regions of a case: where the fluid starts, and where the walls are.
 *
 * Walls that move alike form a solid, with no seam between them; solid 0 is those that stand still. A solid
 * is described where it is at t = 0, so all its particles start on the fluid's lattice. */
#ifndef SPHC_SETUP_GEOMETRY_H
#define SPHC_SETUP_GEOMETRY_H

#include "setup/region.h"

enum { SPH_STILL };

typedef struct {
    SphScene scene;
    SphRegion fluid, *walls;
    int *solid_of;               /* by wall */
    SphPose *poses;              /* by solid */
    int solid_count, first_body; /* each body is a solid, and they come last */
    SphMotion motion;            /* if there are moving walls */
    uint8_t *wet; /* if not NULL, a bit for each cell of the box that is beside a particle from a file */
} SphGeometry;

/* Reads the walls' files. Close it either way, and do not move it. */
SphStatus sph_geometry_open(SphGeometry *geometry, const SphScene *scene);
void sph_geometry_close(SphGeometry *geometry);

/* Positive outside the solid. A surface counts as solid, so that walls that touch leave no seam. */
double sph_solid_level(const SphGeometry *geometry, int solid, SphVector start);
/* The first of a solid's walls that holds a point, or -1. */
int sph_wall_of_solid(const SphGeometry *geometry, int solid, SphVector start);
/* The same of the solids before `end`, at any time. An earlier solid wins, so a piston slides over its floor
 * and not through it. */
int sph_wall_among(const SphGeometry *geometry, int end, double time, SphVector point);
/* The same of all walls, at t = 0. */
int sph_wall_holding(const SphGeometry *geometry, SphVector point);

/* Where a solid's point is at a time, and where that which is at a place was at t = 0. */
SphVector sph_place_at(const SphGeometry *geometry, int solid, double time, SphVector start);
SphVector sph_start_of(const SphGeometry *geometry, int solid, double time, SphVector place);

/* Whether the fluid's region holds a point, walls aside. */
bool sph_fluid_region_holds(const SphGeometry *geometry, SphVector point);

#endif
