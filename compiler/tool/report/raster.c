#include "tool/report/raster.h"

#include <math.h>
#include <stdlib.h>

enum { AREA = 480 * 480, LONGEST_SIDE = 840, SHORTEST_SIDE = 8 };

/* In spacings. A flat picture gives each pixel to the nearest particle, so the cells meet without gaps. */
static const double CELL_REACH = 0.95, BALL_RADIUS = 0.8, SLICE_REACH = 0.75;
/* The walls between the eye and the fluid are cut away to this depth, in spacings. */
static const double CUTAWAY = 6.5;
static const double TURN = 0.5, TILT = 0.45;

static int third_axis(const Scene *scene) {
    return 3 - scene->across - scene->up;
}

/* The eye stands above the high end of `across`, on the side from which the axes are right-handed. */
static double eye_side(const Scene *scene) {
    return (scene->across + 1) % 3 == scene->up ? 1 : -1;
}

static void aim(Raster *raster) {
    const Scene *scene = &raster->scene;
    const double turn = raster->is_solid ? TURN : 0, tilt = raster->is_solid ? TILT : 0,
                 side = eye_side(scene);
    const double local[3][3] = {{cos(turn), 0, -side * sin(turn)},
                                {-sin(turn) * sin(tilt), cos(tilt), -side * cos(turn) * sin(tilt)},
                                {-sin(turn) * cos(tilt), -sin(tilt), -side * cos(turn) * cos(tilt)}};
    const int world[3] = {scene->across, scene->up, third_axis(scene)};
    for (int k = 0; k < 9; k++) raster->axes[k / 3][world[k % 3]] = local[k / 3][k % 3];
}

void raster_project(const Raster *raster, const double *point, double *projected) {
    for (int k = 0; k < 3; k++)
        projected[k] =
            raster->axes[k][0] * point[0] + raster->axes[k][1] * point[1] + raster->axes[k][2] * point[2];
}

static double extent_along(Raster *raster, int which) {
    const Scene *scene = &raster->scene;
    const double margin = raster->is_solid ? BALL_RADIUS * scene->dx : 0;
    double extent = 2 * margin;
    raster->corner[which] = -margin;
    for (int axis = 0; axis < scene->dim; axis++) {
        const double share = raster->axes[which][axis];
        raster->corner[which] += fmin(share * scene->low[axis], share * scene->high[axis]);
        extent += fabs(share) * (scene->high[axis] - scene->low[axis]);
    }
    return extent;
}

Raster raster_new(const Scene *scene, bool is_solid) {
    Raster raster = {.scene = *scene, .is_solid = is_solid};
    aim(&raster);
    const double wide = extent_along(&raster, 0), high = extent_along(&raster, 1);
    raster.size = fmax(sqrt(wide) * sqrt(high / AREA), fmax(wide, high) / LONGEST_SIDE);
    raster.width = (int)fmax(round(wide / raster.size), SHORTEST_SIDE);
    raster.height = (int)fmax(round(high / raster.size), SHORTEST_SIDE);
    raster.pixels = malloc(sizeof *raster.pixels * (size_t)(raster.width * raster.height));
    for (int k = 0; raster.pixels && k < raster.width * raster.height; k++)
        raster.pixels[k] = (Pixel){.fluid = {INFINITY, 1}, .wall = {INFINITY, 1}};
    return raster;
}

void raster_free(Raster *raster) {
    free(raster->pixels);
    raster->pixels = NULL;
}

/* A particle in pixels. `depth` is from the middle of the scene. */
typedef struct {
    double x, y, depth, radius;
    bool is_wall;
    float value, arrow[2];
    int group;
} Spot;

static Cover cover_at(const Raster *raster, const Spot *spot, double right, double up) {
    const double square = right * right + up * up, room = spot->radius * spot->radius - square;
    if (room < 0) return (Cover){INFINITY, 1};
    if (!raster->is_solid) return (Cover){(float)(square + spot->depth * spot->depth), 1};
    const double facing = (0.75 * sqrt(room) + 0.55 * up - 0.37 * right) / spot->radius;
    return (Cover){(float)(spot->depth - sqrt(room)), (float)(0.62 + 0.42 * fmax(facing, 0))};
}

static void paint(Pixel *pixel, const Spot *spot, Cover cover) {
    if (spot->is_wall && cover.depth < pixel->wall.depth) {
        pixel->wall = cover;
        pixel->group = spot->group;
    }
    if (!spot->is_wall && cover.depth < pixel->fluid.depth)
        *pixel = (Pixel){cover, pixel->wall, spot->value, {spot->arrow[0], spot->arrow[1]}, pixel->group};
}

/* Negative for a pixel that is outside, unless a periodic seam brings it back. */
static int folded(const Raster *raster, int index, int count, int axis) {
    if (!raster->is_solid && raster->scene.periodic[axis]) return (index % count + count) % count;
    return index < count ? index : -1;
}

static void splat(Raster *raster, const Spot *spot) {
    const double reach = spot->radius;
    if (!(spot->x > -reach && spot->x < raster->width + reach && spot->y > -reach &&
          spot->y < raster->height + reach))
        return;
    for (int y = (int)ceil(spot->y - reach); y <= spot->y + reach; y++) {
        const int row = folded(raster, y, raster->height, raster->scene.up);
        for (int x = (int)ceil(spot->x - reach); row >= 0 && x <= spot->x + reach; x++) {
            const int column = folded(raster, x, raster->width, raster->scene.across);
            if (column >= 0)
                paint(&raster->pixels[row * raster->width + column], spot,
                      cover_at(raster, spot, x - spot->x, y - spot->y));
        }
    }
}

static void add(Raster *raster, const double *point, Spot spot) {
    const Scene *scene = &raster->scene;
    double place[3], middle[3], centre[3];
    for (int k = 0; k < 3; k++) middle[k] = (scene->low[k] + scene->high[k]) / 2;
    middle[third_axis(scene)] += scene->dim == 3 ? 1e-3 * scene->dx : 0; /* between two layers, take one */
    raster_project(raster, point, place);
    raster_project(raster, middle, centre);
    if (!raster->is_solid && !(fabs(place[2] - centre[2]) <= SLICE_REACH * scene->dx)) return;
    spot.x = (place[0] - raster->corner[0]) / raster->size - 0.5;
    spot.y = (place[1] - raster->corner[1]) / raster->size - 0.5;
    spot.depth = (place[2] - centre[2]) / raster->size;
    spot.radius = fmin(fmax((raster->is_solid ? BALL_RADIUS : CELL_REACH) * scene->dx / raster->size, 0.8),
                       LONGEST_SIDE);
    splat(raster, &spot);
}

void raster_add_fluid(Raster *raster, const double *point, double value, const double *vector) {
    double arrow[3] = {0};
    if (vector) raster_project(raster, vector, arrow);
    add(raster, point, (Spot){.value = (float)value, .arrow = {(float)arrow[0], (float)arrow[1]}});
}

static bool is_cut_away(const Raster *raster, const double *point) {
    const Scene *scene = &raster->scene;
    for (int axis = 0; axis < 3; axis++) {
        const double from_eye =
            raster->axes[2][axis] > 0 ? point[axis] - scene->low[axis] : scene->high[axis] - point[axis];
        if (!scene->periodic[axis] && from_eye < CUTAWAY * scene->dx) return true;
    }
    return false;
}

void raster_add_wall(Raster *raster, const double *point, int group) {
    if (!raster->is_solid || !is_cut_away(raster, point))
        add(raster, point, (Spot){.is_wall = true, .group = group});
}

/* In a solid view, fluid shows through the walls before it. */
bool pixel_has_fluid(const Raster *raster, const Pixel *pixel) {
    return isfinite(pixel->fluid.depth) && (raster->is_solid || pixel->fluid.depth <= pixel->wall.depth);
}
