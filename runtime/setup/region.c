#include "setup/region.h"

#include "geometry/formats/surface_file.h"
#include "setup/values.h"

/* Against gravity, or else along the last axis. */
static SphVector upward(const SphSolver *solver) {
    const int dim = solver->model->dim;
    const double *gravity = sph_parameter_named(solver, "g", dim);
    int axis = dim - 1;
    for (int k = 0; gravity && k < dim; k++)
        if (fabs(gravity[k]) > fabs(gravity[axis])) axis = k;
    SphVector up = {{0}};
    up.at[axis] = gravity && gravity[axis] > 0 ? -1 : 1;
    return up;
}

static SphStatus read_mesh(const SphScene *scene, const SphAffine *placing, bool may_be_vessel,
                           SphRegion *region) {
    enum { MANY_FACETS = 50000 };
    const SphLattice *lattice = &scene->lattice;
    const SphSurroundings surroundings = {lattice->dim,
                                          sph_lattice_bounds(lattice),
                                          {lattice->periodic[0], lattice->periodic[1], lattice->periodic[2]},
                                          upward(scene->solver),
                                          may_be_vessel,
                                          region->hollow};
    SphGrowing facets;
    sph_show_task(scene->progress, "Reading", region->path);
    SphStatus status = sph_read_surface(region->path, &facets, &scene->solver->error);
    if (facets.count > MANY_FACETS) sph_show_task(scene->progress, "Joining the facets of", region->path);
    if (status == SPH_OK)
        status =
            sph_mesh_make(facets, placing, &surroundings, region->path, &region->mesh, &scene->solver->error);
    else
        free(facets.items);
    sph_hide_progress(scene->progress);
    return status;
}

SphStatus sph_open_wall(const SphScene *scene, const SphWall *wall, const SphPose *pose, SphRegion *region) {
    *region = (SphRegion){.level = wall->level, .path = wall->path, .hollow = wall->hollow};
    if (wall->level) {
        region->pose = pose->kind == SPH_AT_REST ? NULL : pose;
        return SPH_OK;
    }
    SphAffine placing;
    SPH_TRY(sph_placing_of(scene->solver, wall->path, wall->placing, &placing));
    region->scale = sph_length(placing.column[0]);
    if (!sph_names_surface(wall->path)) return sph_read_wall_file(scene, &placing, pose, region);
    if (pose->kind == SPH_BENT) region->pose = pose;
    if (pose->kind == SPH_DISPLACED) placing = sph_composed(&pose->forward, &placing);
    SPH_TRY(read_mesh(scene, &placing, !wall->measures, region));
    region->hollow |= region->mesh->closure.kind == SPH_VESSEL;
    return SPH_OK;
}

SphStatus sph_open_fluid_surface(const SphScene *scene, const char *path, SphRegion *region) {
    const SphModel *model = scene->solver->model;
    SphAffine placing;
    *region = (SphRegion){.path = path};
    SPH_TRY(sph_placing_of(scene->solver, path, path == model->particle_path ? model->particle_placing : 0,
                           &placing));
    region->scale = sph_length(placing.column[0]);
    return read_mesh(scene, &placing, false, region);
}

void sph_close_region(SphRegion *region) {
    sph_mesh_free(region->mesh);
    sph_cloud_free(region->cloud);
    *region = (SphRegion){0};
}

double sph_region_level(const SphScene *scene, const SphRegion *region, SphVector point, double range) {
    if (region->pose) point = sph_lattice_wrap(&scene->lattice, sph_rest_of_start(region->pose, point));
    double level = -1;
    if (region->level)
        level = region->level(scene->solver->uniform, point.at);
    else if (region->mesh)
        level = sph_mesh_level(region->mesh, point, range * scene->lattice.dx);
    else if (region->cloud)
        level = sph_cloud_level(region->cloud, point);
    return region->hollow ? -level : level;
}
