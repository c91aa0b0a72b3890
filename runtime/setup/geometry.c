#include "setup/geometry.h"

#include <string.h>
#include <strings.h>

#include "geometry/stl.h"
#include "setup/cloud.h"

/* How far, in units of dx, the distance to an STL surface is followed: to find the surface, and for a sign.
 */
static const double NEAR = 2, TOUCHING = 1e-9;

bool sph_names_stl(const char *path) {
    const char *extension = strrchr(path, '.');
    return extension && strcasecmp(extension, ".stl") == 0;
}

static SphStatus open_wall(SphSolver *solver, const SphParticleReader *reader, const SphWall *wall,
                           SphRegion *region) {
    *region = (SphRegion){.level = wall->level, .hollow = wall->hollow};
    if (wall->level) return SPH_OK;
    if (sph_names_stl(wall->path)) return sph_stl_read(wall->path, &region->mesh, &solver->error);
    if (wall->hollow)
        return sph_fail(&solver->error, SPH_BAD_INPUT,
                        "%s is a particle file, which has no inside to make hollow; leave out 'hollow'",
                        wall->path);
    return sph_cloud_read(solver, reader, wall->path, &region->cloud);
}

SphStatus sph_geometry_open(SphGeometry *geometry, SphSolver *solver, const SphInputs *inputs,
                            const char *fluid_surface) {
    const SphModel *model = solver->model;
    *geometry = (SphGeometry){.solver = solver, .inputs = *inputs, .lattice = sph_lattice_of(solver)};
    geometry->walls = calloc((size_t)model->wall_count + 1, sizeof *geometry->walls);
    if (!geometry->walls) return sph_out_of_memory(solver);
    for (int w = 0; w < model->wall_count; w++)
        SPH_TRY(open_wall(solver, inputs->reader, &model->walls[w], &geometry->walls[w]));
    if (fluid_surface) return sph_stl_read(fluid_surface, &geometry->fluid.mesh, &solver->error);
    geometry->fluid.level = model->fluid_level;
    return SPH_OK;
}

void sph_geometry_close(SphGeometry *geometry) {
    for (int w = 0; geometry->walls && w < geometry->solver->model->wall_count; w++) {
        sph_mesh_free(geometry->walls[w].mesh);
        sph_cloud_free(geometry->walls[w].cloud);
    }
    sph_mesh_free(geometry->fluid.mesh);
    free(geometry->walls);
    free(geometry->wet);
}

/* A 2-D case takes the slice at z = 0, or through the middle of a surface that does not straddle that. */
static SphVector in_slice(const SphMesh *mesh, int dim, SphVector point) {
    for (int axis = dim; axis < 3; axis++) {
        const SphBox bounds = sph_tree_bounds(&mesh->tree);
        if (bounds.low[axis] >= 0 || bounds.high[axis] <= 0)
            point.at[axis] = (bounds.low[axis] + bounds.high[axis]) / 2;
    }
    return point;
}

static double region_level(const SphGeometry *geometry, const SphRegion *region, SphVector point,
                           double range) {
    const SphLattice *lattice = &geometry->lattice;
    const double level = region->level ? region->level(geometry->solver->uniform, point.at)
                         : region->mesh
                             ? sph_mesh_distance(region->mesh, in_slice(region->mesh, lattice->dim, point),
                                                 range * lattice->dx)
                         : region->cloud ? sph_cloud_level(region->cloud, point)
                                         : -1;
    return region->hollow ? -level : level;
}

SphSolid sph_solid_of(const SphGeometry *geometry, int wall) {
    return geometry->solver->model->walls[wall].moves ? SPH_MOVING : SPH_STILL;
}

double sph_solid_level(const SphGeometry *geometry, SphSolid solid, SphVector point) {
    point = sph_lattice_wrap(&geometry->lattice, point);
    double level = INFINITY;
    for (int w = 0; w < geometry->solver->model->wall_count; w++)
        if (sph_solid_of(geometry, w) == solid)
            level = fmin(level, region_level(geometry, &geometry->walls[w], point, NEAR));
    return level;
}

int sph_wall_of_solid(const SphGeometry *geometry, SphSolid solid, SphVector point) {
    point = sph_lattice_wrap(&geometry->lattice, point);
    for (int w = 0; w < geometry->solver->model->wall_count; w++)
        if (sph_solid_of(geometry, w) == solid &&
            region_level(geometry, &geometry->walls[w], point, TOUCHING) <= 0)
            return w;
    return -1;
}

int sph_wall_holding(const SphGeometry *geometry, SphVector point) {
    if (geometry->solver->model->wall_count == 0) return -1;
    const int still = sph_wall_of_solid(geometry, SPH_STILL, point);
    return still >= 0 ? still : sph_wall_of_solid(geometry, SPH_MOVING, point);
}

bool sph_fluid_region_holds(const SphGeometry *geometry, SphVector point) {
    return region_level(geometry, &geometry->fluid, sph_lattice_wrap(&geometry->lattice, point), TOUCHING) <
           0;
}
