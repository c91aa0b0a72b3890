#include "tool/export/sampler.h"

#include <math.h>

/* The least variance of the neighbours, over the radius squared, along which a slope can be fitted. That of a
 * full neighbourhood is 0.07. */
static const double LEAST_VARIANCE = 1e-3;
/* So that a slice along a wall has values, whatever the rounding. */
static const double WALL_SURFACE = 0.1;

/* The weights of one layer of a lattice, at a point `height` spacings above one of its particles. */
static double layer_weight(int dim, double reach, double height) {
    const int wide = dim > 1 ? (int)reach : 0, deep = dim > 2 ? (int)reach : 0;
    double sum = 0;
    for (int a = -wide; a <= wide; a++)
        for (int b = -deep; b <= deep; b++)
            sum += cloud_weight(sqrt(a * a + b * b + height * height) / reach);
    return sum;
}

/* Of a particle with so many layers above it, and no end of them below. */
static double lattice_density(int dim, double reach, int above) {
    double sum = 0;
    for (int layer = -(int)reach; layer <= above; layer++) sum += layer_weight(dim, reach, layer);
    return sum;
}

/* Particles at a surface get too large a volume, so the fluid's share there is above a half. */
static double surface_share(int dim, double reach) {
    double share = 0;
    for (int depth = 0; depth <= (int)reach; depth++)
        share += layer_weight(dim, reach, depth + 0.5) / lattice_density(dim, reach, depth);
    return share;
}

/* A fluid particle's volume comes from how crowded it is: a gas may be thin, and a lone drop still shows. */
static void measure_volumes(Cloud *cloud, Region region, double wall_volume) {
    for (Member *member = cloud->members; member < cloud->members + cloud->count; member++) {
        member->volume = wall_volume;
        if (member->row == WALL_ROW || !region_holds(&region, member->at)) continue;
        cloud_gather(cloud, member->at);
        double density = 0;
        for (size_t k = 0; k < cloud->near_count; k++) density += cloud->near[k].weight;
        member->volume = 1 / density;
    }
}

Sampler sampler_of(const Snapshot *snapshot, const Scene *scene, Region region, double radius) {
    const double reach = radius / scene->dx;
    Sampler sampler = {cloud_of(snapshot, scene, region, radius), &snapshot->fluid,
                       snapshot->has_material ? snapshot->fluid.column[snapshot->fluid.count - 1] : NULL,
                       surface_share(scene->dim, reach)};
    measure_volumes(&sampler.cloud, region_grown(region, scene->dim, radius),
                    1 / lattice_density(scene->dim, reach, (int)reach));
    return sampler;
}

void sampler_free(Sampler *sampler) {
    cloud_free(&sampler->cloud);
}

/* The fluid is measured against the room that the walls leave, so its surface meets them level. */
Levels sampler_visit(Sampler *sampler, const double *point) {
    Cloud *cloud = &sampler->cloud;
    cloud_gather(cloud, point);
    double fluid = 0, wall = 0;
    size_t kept = 0;
    for (size_t k = 0; k < cloud->near_count; k++) {
        Neighbour near = cloud->near[k];
        near.weight *= near.member->volume;
        if (near.member->row == WALL_ROW) {
            wall += near.weight;
        } else {
            fluid += near.weight;
            cloud->near[kept++] = near;
        }
    }
    cloud->near_count = kept;
    return (Levels){fluid - sampler->surface_share * (1 - wall), wall - 0.5};
}

bool is_wet(Levels levels) {
    return levels.fluid > 0 && levels.wall < WALL_SURFACE;
}

/* Solves in place, without pivoting, as the matrix is a covariance. False if it is nearly singular. */
static bool solve(double matrix[3][3], double *vector, int dim) {
    for (int pivot = 0; pivot < dim; pivot++) {
        if (!(matrix[pivot][pivot] > LEAST_VARIANCE)) return false;
        for (int row = 0; row < dim; row++) {
            const double factor = row == pivot ? 0 : matrix[row][pivot] / matrix[pivot][pivot];
            for (int column = 0; column < dim; column++)
                matrix[row][column] -= factor * matrix[pivot][column];
            vector[row] -= factor * vector[pivot];
        }
    }
    for (int row = 0; row < dim; row++) vector[row] /= matrix[row][row];
    return true;
}

/* A neighbour counts for weight*(1 - dot(offset - centre, tilt))/total. That is the least-squares plane; with
 * too few neighbours for one, as in spray, the tilt is 0 and it is their mean. */
typedef struct {
    double total, centre[3], tilt[3];
} Fit;

static Fit fit_of(const Cloud *cloud) {
    Fit fit = {0};
    double covariance[3][3] = {{0}};
    for (const Neighbour *near = cloud->near; near < cloud->near + cloud->near_count; near++) {
        fit.total += near->weight;
        for (int a = 0; a < 3; a++) {
            fit.centre[a] += near->weight * near->offset[a];
            for (int b = 0; b < 3; b++) covariance[a][b] += near->weight * near->offset[a] * near->offset[b];
        }
    }
    for (int a = 0; a < 3; a++) fit.tilt[a] = fit.centre[a] /= fit.total;
    for (int a = 0; a < 3; a++)
        for (int b = 0; b < 3; b++)
            covariance[a][b] = covariance[a][b] / fit.total - fit.centre[a] * fit.centre[b];
    if (!solve(covariance, fit.tilt, cloud->dim)) fit.tilt[0] = fit.tilt[1] = fit.tilt[2] = 0;
    return fit;
}

static double weight_of(const Cloud *cloud, const double *material, double which) {
    double weight = 0;
    for (size_t k = 0; k < cloud->near_count; k++)
        if (material[cloud->near[k].member->row] == which) weight += cloud->near[k].weight;
    return weight;
}

/* Values jump between materials, so a fit across them would be of neither. */
static void keep_main_material(Cloud *cloud, const double *material) {
    double chosen = NAN, most = 0;
    for (size_t k = 0; k < cloud->near_count; k++) {
        const double which = material[cloud->near[k].member->row];
        const double weight = which == chosen ? most : weight_of(cloud, material, which);
        if (weight > most) chosen = which;
        most = fmax(most, weight);
    }
    size_t kept = 0;
    for (size_t k = 0; k < cloud->near_count; k++)
        if (material[cloud->near[k].member->row] == chosen) cloud->near[kept++] = cloud->near[k];
    cloud->near_count = kept;
}

void sampler_values(Sampler *sampler, double *values) {
    Cloud *cloud = &sampler->cloud;
    if (sampler->material) keep_main_material(cloud, sampler->material);
    const int count = sampler->fluid->count - cloud->dim - (sampler->material != NULL);
    double *const *columns = sampler->fluid->column + cloud->dim;
    for (int k = 0; k < count; k++) values[k] = cloud->near_count ? 0 : NAN;
    const Fit fit = fit_of(cloud);
    for (const Neighbour *near = cloud->near; near < cloud->near + cloud->near_count; near++) {
        double share = 1;
        for (int a = 0; a < 3; a++) share -= (near->offset[a] - fit.centre[a]) * fit.tilt[a];
        share *= near->weight / fit.total;
        for (int k = 0; k < count; k++) values[k] += share * columns[k][near->member->row];
    }
}
