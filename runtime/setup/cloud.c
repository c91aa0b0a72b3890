#include "setup/cloud.h"

#include <string.h>

#include "setup/parts.h"

enum { POSITION, NORMAL, DEPTH, REQUESTS, SAMPLES = 1000 };
static const double SPLINE_REACH = 1.5;

typedef struct {
    const SphCloud *cloud;
    SphVector point;
    double filled;
} Query;

/* The quadratic B-spline sums to 1 over a lattice, so a flat face lies exactly dx/2 beyond the last layer. */
static double spline(double q) {
    return q < 0.5 ? 0.75 - q * q : (SPLINE_REACH - q) * (SPLINE_REACH - q) / 2;
}

static void add_share(void *context, int index) {
    Query *query = context;
    const SphCloudPoint *near = sph_item(&query->cloud->points, (size_t)index);
    double share = 1;
    for (int axis = 0; axis < query->cloud->lattice.dim; axis++)
        share *= spline(fabs(near->position.at[axis] - query->point.at[axis]) / query->cloud->lattice.dx);
    query->filled += share;
}

static double filled_near(const SphCloud *cloud, SphVector point) {
    Query query = {cloud, point, 0};
    sph_tree_search(&cloud->tree,
                    &(SphSearch){sph_box_around(point, SPLINE_REACH * cloud->lattice.dx), add_share, &query});
    return query.filled;
}

double sph_cloud_level(const SphCloud *cloud, SphVector point) {
    return (0.5 - filled_near(cloud, point)) * cloud->lattice.dx;
}

static SphCloudPoint point_from(const SphLattice *lattice, const double *values) {
    SphCloudPoint point = {.depth = values[2 * lattice->dim]};
    memcpy(point.position.at, values, (size_t)lattice->dim * sizeof(double));
    memcpy(point.normal.at, values + lattice->dim, (size_t)lattice->dim * sizeof(double));
    point.position = sph_lattice_wrap(lattice, point.position);
    return point;
}

static SphStatus read_points(SphSolver *solver, const SphParticleReader *reader, const char *path,
                             SphParticleFile *file, SphCloud *cloud) {
    for (;; cloud->count++) {
        double values[7];
        long line;
        SPH_TRY(reader->next(file, values, &line, &solver->error));
        if (line == 0) return SPH_OK;
        if (cloud->count % (1 << 20) == 0) SPH_TRY(sph_check_room(solver, cloud->count));
        SphCloudPoint *point = sph_grow(&cloud->points);
        if (!point) return sph_out_of_memory(solver);
        *point = point_from(&cloud->lattice, values);
        if (!cloud->has_normals) continue;
        if (!isnormal(sph_length(point->normal)) || point->depth < 0)
            return sph_fail(
                &solver->error, SPH_BAD_INPUT,
                "%s:%ld:1: error: a wall particle needs a normal that points into the fluid, and a depth "
                "below the surface of 0 or more",
                path, line);
        point->normal = sph_unit(point->normal);
    }
}

static SphStatus read_file(SphSolver *solver, const SphParticleReader *reader, const char *path,
                           SphCloud *cloud) {
    const SphShape vector = {1, {cloud->lattice.dim}, cloud->lattice.dim};
    SphColumnRequest requests[REQUESTS] = {[POSITION] = {.name = "r", .shape = vector},
                                           [NORMAL] = {.name = "normal", .shape = vector},
                                           [DEPTH] = {.name = "depth", .shape = {.size = 1}}};
    SphParticleFile *file;
    SPH_TRY(reader->open(&(SphParticleQuery){.path = path, requests, REQUESTS}, &file, &solver->error));
    cloud->has_normals = requests[NORMAL].found;
    const SphStatus status = requests[NORMAL].found == requests[DEPTH].found
                                 ? read_points(solver, reader, path, file, cloud)
                                 : sph_fail(&solver->error, SPH_BAD_INPUT,
                                            "%s has only one of the normal and the depth; give both, or "
                                            "neither to have the surface estimated",
                                            path);
    reader->close(file);
    return status;
}

static bool add_images(SphCloud *cloud, int axis) {
    const double low = cloud->lattice.low.at[axis], high = cloud->lattice.high.at[axis];
    const double reach = SPLINE_REACH * cloud->lattice.dx;
    for (size_t k = 0, count = cloud->points.count; k < count; k++) {
        for (int side = -1; side <= 1; side += 2) {
            SphCloudPoint image = *(SphCloudPoint *)sph_item(&cloud->points, k);
            image.position.at[axis] += side * (high - low);
            if (image.position.at[axis] < low - reach || image.position.at[axis] > high + reach) continue;
            SphCloudPoint *added = sph_grow(&cloud->points);
            if (!added) return false;
            *added = image;
        }
    }
    return true;
}

static SphBox point_box(const void *points, int index) {
    return sph_box_around(((const SphCloudPoint *)points)[index].position, 0);
}

/* Each wall particle stands for a volume of dx^dim, so another spacing gives a wall too soft or too hard. */
static void warn_of_spacing(const SphSolver *solver, const char *path, const SphCloud *cloud) {
    const int stride = cloud->count / SAMPLES + 1;
    double filled = 0, samples = 0;
    for (int k = 0; k < cloud->count; k += stride, samples++)
        filled += filled_near(cloud, ((const SphCloudPoint *)sph_item(&cloud->points, (size_t)k))->position);
    if (filled / samples < 0.78 || filled / samples > 1.15)
        sph_warn(
            solver,
            "the wall particles in %s fill %.0f%% of the space around them; they should lie dx = %g apart, "
            "in layers as deep as the kernel's support",
            path, 100 * filled / samples, cloud->lattice.dx);
}

SphStatus sph_cloud_read(SphSolver *solver, const SphParticleReader *reader, const char *path,
                         SphCloud **result) {
    SphCloud *cloud = *result = malloc(sizeof *cloud);
    if (!cloud) return sph_out_of_memory(solver);
    *cloud = (SphCloud){.points = {.item_bytes = sizeof(SphCloudPoint)}, .lattice = sph_lattice_of(solver)};
    SPH_TRY(read_file(solver, reader, path, cloud));
    if (cloud->count == 0)
        return sph_fail(&solver->error, SPH_BAD_INPUT,
                        "%s has no particles: it needs a row for each, below the header", path);
    for (int axis = 0; axis < cloud->lattice.dim; axis++)
        if (cloud->lattice.periodic[axis] && !add_images(cloud, axis)) return sph_out_of_memory(solver);
    if (!sph_tree_build(&cloud->tree, (int)cloud->points.count, point_box, cloud->points.items))
        return sph_out_of_memory(solver);
    warn_of_spacing(solver, path, cloud);
    return SPH_OK;
}

void sph_cloud_free(SphCloud *cloud) {
    if (!cloud) return;
    sph_tree_free(&cloud->tree);
    free(cloud->points.items);
    free(cloud);
}
