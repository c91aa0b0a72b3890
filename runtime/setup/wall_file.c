/* A wall from a particle file. */
#include <string.h>

#include "setup/kinds.h"
#include "setup/parts.h"

enum { POSITION, NORMAL, DEPTH, TYPE, REQUESTS = TYPE + SPH_TYPE_REQUESTS };

typedef struct {
    const SphScene *scene;
    const SphAffine *placing;
    const SphPose *pose;
    SphRegion *region;
    SphColumnRequest requests[REQUESTS];
} Reading;

static SphVector placed(const Reading *reading, SphVector point) {
    return sph_start_of_rest(reading->pose, sph_map_point(reading->placing, point));
}

static SphStatus take_row(const Reading *reading, const double *values, long line) {
    SphSolver *solver = reading->scene->solver;
    SphCloud *cloud = reading->region->cloud;
    const int dim = cloud->lattice.dim;
    SphVector position = {{0}}, normal = {{0}};
    memcpy(position.at, values, (size_t)dim * sizeof(double));
    memcpy(normal.at, values + dim, (size_t)dim * sizeof(double));
    if (cloud->points.count % (1 << 20) == 0) SPH_TRY(sph_check_room(solver, (double)cloud->points.count));
    SphCloudPoint *point = sph_grow(&cloud->points);
    if (!point) return sph_out_of_memory(solver);
    *point = (SphCloudPoint){sph_lattice_wrap(&cloud->lattice, placed(reading, position)),
                             .depth = values[2 * dim] * reading->region->scale};
    if (!cloud->has_normals) return SPH_OK;
    if (!isnormal(sph_length(normal)) || point->depth < 0)
        return sph_fail(
            &solver->error, SPH_BAD_INPUT,
            "%s:%ld:1: error: a wall particle needs a normal that points into the fluid, and a depth "
            "below the surface of 0 or more",
            reading->region->path, line);
    normal = sph_unit(sph_map_direction(reading->placing, normal));
    if (reading->pose->kind != SPH_AT_REST) {
        const SphVector tip = sph_along(sph_map_point(reading->placing, position), cloud->lattice.dx, normal);
        normal = sph_unit(sph_minus(sph_start_of_rest(reading->pose, tip), placed(reading, position)));
    }
    point->normal = normal;
    return SPH_OK;
}

static SphStatus read_rows(const Reading *reading, SphParticleFile *file) {
    SphError *error = &reading->scene->solver->error;
    if (reading->requests[NORMAL].found != reading->requests[DEPTH].found)
        return sph_fail(error, SPH_BAD_INPUT,
                        "%s has only one of the normal and the depth; give both, or neither to have the "
                        "surface estimated",
                        reading->region->path);
    for (;;) {
        double values[7 + SPH_TYPE_REQUESTS];
        long line;
        SPH_TRY(reading->scene->reader->next(file, values, &line, error));
        if (line == 0) return SPH_OK;
        if (sph_kind_of_row(&reading->requests[TYPE], values[2 * reading->scene->lattice.dim + 1]) !=
            SPH_FLUID)
            SPH_TRY(take_row(reading, values, line));
    }
}

SphStatus sph_read_wall_file(const SphScene *scene, const SphAffine *placing, const SphPose *pose,
                             SphRegion *region) {
    SphSolver *solver = scene->solver;
    if (region->hollow)
        return sph_fail(&solver->error, SPH_BAD_INPUT,
                        "%s is a particle file, which has no inside to make hollow; leave out 'hollow'",
                        region->path);
    region->cloud = sph_cloud_new(&scene->lattice);
    if (!region->cloud) return sph_out_of_memory(solver);
    const SphShape vector = {1, {scene->lattice.dim}, scene->lattice.dim};
    Reading reading = {scene,
                       placing,
                       pose,
                       region,
                       {[POSITION] = {.name = "r", .shape = vector},
                        [NORMAL] = {.name = "normal", .shape = vector},
                        [DEPTH] = {.name = "depth", .shape = {.size = 1}}}};
    sph_request_type(&reading.requests[TYPE]);
    const SphParticleQuery query = {region->path, reading.requests, REQUESTS,
                                    .is_scaled = fabs(region->scale - 1) > 1e-9};
    SphParticleFile *file;
    SPH_TRY(scene->reader->open(&query, &file, &solver->error));
    region->cloud->has_normals = reading.requests[NORMAL].found;
    const SphStatus status = read_rows(&reading, file);
    scene->reader->close(file);
    SPH_TRY(status);
    if (region->cloud->points.count == 0)
        return sph_fail(&solver->error, SPH_BAD_INPUT,
                        "%s has no particles: it needs a row for each, below the header", region->path);
    return sph_cloud_index(region->cloud) ? SPH_OK : sph_out_of_memory(solver);
}
