/* A cube whose corners differ in sign is halved along each axis, a few times over. What is left is taken to
 * be cut by a plane along which the level is linear. */
#include "geometry/measure.h"

/* About this many of the smallest cubes lie on the surface, at most. */
static const double MOST_CUT_CUBES = 1e5;
enum { MOST_HALVINGS = 7 };

void sph_add_cube(SphMeasures *measures, int dim, SphVector centre, double side, double share) {
    const double volume = share * pow(side, dim);
    if (!(volume > 0)) return;
    measures->volume += volume;
    const double weight = volume / measures->volume;
    const SphVector offset = sph_minus(centre, measures->centroid);
    measures->centroid = sph_along(measures->centroid, weight, offset);
    for (int row = 0; row < dim; row++) {
        measures->spread[row] =
            sph_scaled(1 - weight, sph_along(measures->spread[row], weight * offset.at[row], offset));
        measures->spread[row].at[row] += weight * side * side / 12;
    }
}

/* A cube's levels at its corners, or at those of its halves: the points of a grid of 2 or 3 each way. */
typedef struct {
    double at[27];
} Levels;

static SphVector grid_point(int dim, SphVector low, double step, int points, int index) {
    for (int axis = 0; axis < dim; axis++, index /= points) low.at[axis] += step * (index % points);
    return low;
}

static int in_grid_of_halves(int half, int corner) {
    int index = 0;
    for (int axis = 2; axis >= 0; axis--) index = 3 * index + (half >> axis & 1) + (corner >> axis & 1);
    return index;
}

static void add_part(const SphLevelSet *solid, SphVector low, double side, const Levels *corners,
                     int halvings, SphMeasures *measures);

static void add_halves(const SphLevelSet *solid, SphVector low, double side, int halvings,
                       SphMeasures *measures) {
    const int dim = solid->dim;
    Levels grid = {{0}};
    for (int k = 0; k < (int)pow(3, dim); k++)
        grid.at[k] = solid->level(solid->context, grid_point(dim, low, side / 2, 3, k));
    for (int half = 0; half < 1 << dim; half++) {
        Levels corners = {{0}};
        for (int corner = 0; corner < 1 << dim; corner++)
            corners.at[corner] = grid.at[in_grid_of_halves(half, corner)];
        add_part(solid, grid_point(dim, low, side / 2, 2, half), side / 2, &corners, halvings - 1, measures);
    }
}

static void add_part(const SphLevelSet *solid, SphVector low, double side, const Levels *corners,
                     int halvings, SphMeasures *measures) {
    double below = 0, above = 0;
    for (int k = 0; k < 1 << solid->dim; k++) *(corners->at[k] > 0 ? &above : &below) += fabs(corners->at[k]);
    if (above > 0 && below > 0 && halvings > 0)
        add_halves(solid, low, side, halvings, measures);
    else
        sph_add_cube(measures, solid->dim, grid_point(solid->dim, low, side / 2, 2, 7), side,
                     above > 0 ? below / (below + above) : 1);
}

SphMeasures sph_measure(const SphLevelSet *solid, const SphBox *bounds) {
    long count[3] = {1, 1, 1};
    double faces = 0;
    for (int axis = 0; axis < solid->dim; axis++)
        count[axis] = lround(sph_box_sides(bounds).at[axis] / solid->dx);
    const long cubes = count[0] * count[1] * count[2];
    for (int axis = 0; axis < solid->dim; axis++) faces += 2 * (double)cubes / (double)count[axis];
    int halvings = 1;
    while (halvings < MOST_HALVINGS && ldexp(faces, (solid->dim - 1) * (halvings + 1)) <= MOST_CUT_CUBES)
        halvings++;
    SphMeasures measures = {0};
    for (long k = 0; k < cubes; k++) {
        SphVector low = {{0}};
        long rest = k;
        for (int axis = 0; axis < solid->dim; rest /= count[axis++])
            low.at[axis] = bounds->low[axis] + solid->dx * (double)(rest % count[axis]);
        add_halves(solid, low, solid->dx, halvings, &measures);
    }
    return measures;
}
