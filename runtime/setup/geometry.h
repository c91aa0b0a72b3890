/* The regions of a case: where the fluid starts, and where the walls are. */
#ifndef SPHC_SETUP_GEOMETRY_H
#define SPHC_SETUP_GEOMETRY_H

#include "geometry/lattice.h"
#include "setup/place.h"

/* At most one member says what the region is. With none it is all space. */
typedef struct {
    SphLevelFunction *level;
    struct SphMesh *mesh;
    struct SphCloud *cloud;
    bool hollow;
} SphRegion;

/* The walls that stand still form one solid, and those that move another: motion may part the two. */
typedef enum { SPH_STILL, SPH_MOVING, SPH_SOLIDS } SphSolid;

typedef struct {
    SphSolver *solver;
    SphInputs inputs;
    SphLattice lattice;
    SphRegion fluid, *walls;
    uint8_t *wet; /* if not NULL, a bit for each cell of the box that is beside a particle from a file */
} SphGeometry;

/* Reads the walls' files, and the STL surface that the fluid fills unless that is NULL. Close it either way.
 */
SphStatus sph_geometry_open(SphGeometry *geometry, SphSolver *solver, const SphInputs *inputs,
                            const char *fluid_surface);
void sph_geometry_close(SphGeometry *geometry);
bool sph_names_stl(const char *path);

/* Positive outside the solid. A surface counts as solid, so that walls that touch leave no seam. */
double sph_solid_level(const SphGeometry *geometry, SphSolid solid, SphVector point);
/* The first of a solid's walls that holds a point, or -1. */
int sph_wall_of_solid(const SphGeometry *geometry, SphSolid solid, SphVector point);
/* The same of all walls. One that stands still wins, so a piston slides over its floor and not through it. */
int sph_wall_holding(const SphGeometry *geometry, SphVector point);
SphSolid sph_solid_of(const SphGeometry *geometry, int wall);
/* Whether the fluid's region holds a point, walls aside. */
bool sph_fluid_region_holds(const SphGeometry *geometry, SphVector point);

#endif
