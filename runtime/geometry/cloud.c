#include "geometry/cloud.h"

enum { SAMPLES = 1000, MOST_SAMPLED_NEIGHBOURS = 4000000 };
static const double SPLINE_REACH = 1.5;

SphCloud *sph_cloud_new(const SphLattice *lattice) {
    SphCloud *cloud = malloc(sizeof *cloud);
    if (cloud) *cloud = (SphCloud){.points = {.item_bytes = sizeof(SphCloudPoint)}, .lattice = *lattice};
    return cloud;
}

static bool add_images(SphCloud *cloud, int axis) {
    const double low = cloud->lattice.low.at[axis], high = cloud->lattice.high.at[axis];
    const double reach = SPLINE_REACH * cloud->lattice.dx;
    for (int k = 0, count = (int)cloud->points.count; k < count; k++) {
        for (int side = -1; side <= 1; side += 2) {
            SphCloudPoint image = *sph_cloud_point(cloud, k);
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

bool sph_cloud_index(SphCloud *cloud) {
    cloud->count = (int)cloud->points.count;
    for (int axis = 0; axis < cloud->lattice.dim; axis++)
        if (cloud->lattice.periodic[axis] && !add_images(cloud, axis)) return false;
    return sph_tree_build(&cloud->tree, (int)cloud->points.count, point_box, cloud->points.items);
}

void sph_cloud_free(SphCloud *cloud) {
    if (!cloud) return;
    sph_tree_free(&cloud->tree);
    free(cloud->points.items);
    free(cloud);
}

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
    const SphCloudPoint *near = sph_cloud_point(query->cloud, index);
    double share = 1;
    for (int axis = 0; axis < query->cloud->lattice.dim; axis++)
        share *= spline(fabs(near->position.at[axis] - query->point.at[axis]) / query->cloud->lattice.dx);
    query->filled += share;
}

double sph_cloud_filling(const SphCloud *cloud, SphVector point) {
    Query query = {cloud, point, 0};
    sph_tree_search(&cloud->tree,
                    &(SphSearch){sph_box_around(point, SPLINE_REACH * cloud->lattice.dx), add_share, &query});
    return query.filled;
}

double sph_cloud_level(const SphCloud *cloud, SphVector point) {
    return (0.5 - sph_cloud_filling(cloud, point)) * cloud->lattice.dx;
}

typedef struct {
    SphApproach approach;
    const SphCloud *cloud;
} Neighbour;

static void come_nearer(void *context, int index) {
    Neighbour *search = context;
    const SphVector offset =
        sph_minus(sph_cloud_point(search->cloud, index)->position, search->approach.point);
    const double squared = sph_dot(offset, offset);
    if (squared > 0 && squared < search->approach.reach_squared) search->approach.reach_squared = squared;
}

/* Points that coincide do not count. */
static double distance_to_neighbour(const SphCloud *cloud, SphVector point) {
    Neighbour search = {{point, INFINITY, come_nearer, &search}, cloud};
    sph_tree_approach(&cloud->tree, &search.approach);
    return sqrt(search.approach.reach_squared);
}

static int rising(const void *left, const void *right) {
    const double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

/* The golden ratio scatters the sample, where a stride could keep to one face of a block. */
SphSpacing sph_cloud_spacing(const SphCloud *cloud) {
    double distances[SAMPLES], fillings[SAMPLES], work = 0;
    size_t count = 0;
    for (; count < SAMPLES && work < MOST_SAMPLED_NEIGHBOURS; work += fillings[count++]) {
        const int index = (int)(fmod((double)count * 0.6180339887498949, 1) * cloud->count);
        distances[count] = distance_to_neighbour(cloud, sph_cloud_point(cloud, index)->position);
        fillings[count] = sph_cloud_filling(cloud, sph_cloud_point(cloud, index)->position);
    }
    qsort(distances, count, sizeof *distances, rising);
    qsort(fillings, count, sizeof *fillings, rising);
    return (SphSpacing){distances[count / 2],
                        distances[count - 1 - count / 20] < 1.03 * distances[count / 20], fillings[count / 2],
                        fillings[count - 1]};
}
