#include "setup/geometry.h"

#include "setup/values.h"

/* How far, in units of dx, the distance to a mesh is followed: to find the surface, and for a sign. */
static const double NEAR = 2, TOUCHING = 1e-9;

static SphStatus join_solid(SphGeometry *geometry, int wall) {
    SphSolver *solver = geometry->scene.solver;
    const SphLattice *lattice = &geometry->scene.lattice;
    int *solid = &geometry->solid_of[wall];
    if (!solver->model->walls[wall].moves) return SPH_OK;
    if (!geometry->motion.solver && !sph_motion_open(&geometry->motion, solver))
        return sph_out_of_memory(solver);
    if (solver->model->walls[wall].measures) {
        geometry->poses[ *solid = geometry->solid_count++] =
            (SphPose){SPH_AT_REST, sph_identity, sph_identity, &geometry->motion, wall};
        return SPH_OK;
    }
    for (*solid = 1; *solid < geometry->solid_count; ++*solid)
        if (sph_move_together(&geometry->motion, lattice, wall, geometry->poses[*solid].wall)) return SPH_OK;
    geometry->poses[geometry->solid_count++] = sph_start_pose(&geometry->motion, lattice, wall);
    return SPH_OK;
}

SphStatus sph_geometry_open(SphGeometry *geometry, const SphScene *scene) {
    const SphModel *model = scene->solver->model;
    const size_t room = (size_t)model->wall_count + 1;
    *geometry = (SphGeometry){*scene, .fluid = {.level = model->fluid_level}, .solid_count = 1};
    geometry->walls = calloc(room, sizeof *geometry->walls);
    geometry->solid_of = calloc(room, sizeof *geometry->solid_of);
    geometry->poses = calloc(room, sizeof *geometry->poses);
    if (!geometry->walls || !geometry->solid_of || !geometry->poses) return sph_out_of_memory(scene->solver);
    for (int w = 0; w < model->wall_count; w++)
        if (!model->walls[w].measures) SPH_TRY(join_solid(geometry, w));
    geometry->first_body = geometry->solid_count;
    for (int w = 0; w < model->wall_count; w++) {
        if (model->walls[w].measures) SPH_TRY(join_solid(geometry, w));
        SPH_TRY(sph_open_wall(scene, &model->walls[w], &geometry->poses[geometry->solid_of[w]],
                              &geometry->walls[w]));
    }
    return SPH_OK;
}

void sph_geometry_close(SphGeometry *geometry) {
    for (int w = 0; geometry->walls && w < geometry->scene.solver->model->wall_count; w++)
        sph_close_region(&geometry->walls[w]);
    sph_close_region(&geometry->fluid);
    sph_motion_close(&geometry->motion);
    free(geometry->walls);
    free(geometry->solid_of);
    free(geometry->poses);
    free(geometry->wet);
    *geometry = (SphGeometry){0};
}

static SphVector wrapped(const SphGeometry *geometry, SphVector point) {
    return geometry->scene.lattice.has_seam ? sph_lattice_wrap(&geometry->scene.lattice, point) : point;
}

double sph_solid_level(const SphGeometry *geometry, int solid, SphVector start) {
    start = wrapped(geometry, start);
    double least = INFINITY;
    for (int w = 0; w < geometry->scene.solver->model->wall_count; w++) {
        if (geometry->solid_of[w] != solid) continue;
        const double level = sph_region_level(&geometry->scene, &geometry->walls[w], start, NEAR);
        if (level < least) least = level;
    }
    return least;
}

int sph_wall_of_solid(const SphGeometry *geometry, int solid, SphVector start) {
    start = wrapped(geometry, start);
    for (int w = 0; w < geometry->scene.solver->model->wall_count; w++)
        if (geometry->solid_of[w] == solid &&
            sph_region_level(&geometry->scene, &geometry->walls[w], start, TOUCHING) <= 0)
            return w;
    return -1;
}

int sph_wall_among(const SphGeometry *geometry, int end, double time, SphVector point) {
    int wall = -1;
    for (int solid = 0; solid < end && wall < 0; solid++)
        wall = sph_wall_of_solid(geometry, solid, sph_start_of(geometry, solid, time, point));
    return wall;
}

int sph_wall_holding(const SphGeometry *geometry, SphVector point) {
    return geometry->scene.solver->model->wall_count
               ? sph_wall_among(geometry, geometry->solid_count, 0, point)
               : -1;
}

SphVector sph_place_at(const SphGeometry *geometry, int solid, double time, SphVector start) {
    const SphPose *pose = &geometry->poses[solid];
    if (solid == SPH_STILL || time == 0) return start;
    return sph_moved_point(&geometry->motion, pose->wall, time, sph_rest_of_start(pose, start));
}

/* A body may have crossed a periodic side, and turns about where it then is. */
static SphVector image_near_body(const SphGeometry *geometry, int solid, double time, SphVector place) {
    const SphSolver *solver = geometry->scene.solver;
    const SphLattice *lattice = &geometry->scene.lattice;
    const SphVector centroid =
        sph_uniform_vector(solver, solver->model->walls[geometry->poses[solid].wall].measures + 1);
    const SphVector now = sph_place_at(geometry, solid, time, centroid);
    for (int axis = 0; axis < lattice->dim; axis++)
        if (lattice->periodic[axis])
            place.at[axis] = now.at[axis] + remainder(place.at[axis] - now.at[axis],
                                                      lattice->high.at[axis] - lattice->low.at[axis]);
    return place;
}

SphVector sph_start_of(const SphGeometry *geometry, int solid, double time, SphVector place) {
    const SphPose *pose = &geometry->poses[solid];
    if (solid == SPH_STILL || time == 0) return place;
    if (solid >= geometry->first_body && geometry->scene.lattice.has_seam)
        place = image_near_body(geometry, solid, time, place);
    return sph_start_of_rest(pose, sph_rest_point(&geometry->motion, pose->wall, time, place));
}

bool sph_fluid_region_holds(const SphGeometry *geometry, SphVector point) {
    return sph_region_level(&geometry->scene, &geometry->fluid, wrapped(geometry, point), TOUCHING) < 0;
}
