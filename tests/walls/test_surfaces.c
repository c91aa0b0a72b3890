/* The surface points that mirror points are made from, against the true nearest points of simple shapes. */
#include <math.h>

#include "setup/tile.h"
#include "support/harness.h"

/* Gives the true nearest point of the fluid's space. */
typedef SphVector Nearest(SphVector point);

typedef struct {
    int dim, n;
    SphWall walls[2];
    bool periodic;
    Nearest *nearest;
    double tolerance; /* in units of dx */
} Scene;

static const double SUPPORT = 3.6;

static bool is_in_box(const Scene *scene, SphVector point) {
    for (int axis = 0; axis < scene->dim; axis++)
        if (point.at[axis] < 0 || point.at[axis] > 1) return false;
    return true;
}

/* Gives 1 for a particle that was checked. Where two faces are equally near, either will do. */
static int check_cell(const Scene *scene, SphTile *tile, SphCell cell) {
    const int wall = sph_tile_content(tile, cell)->wall;
    if (wall < 0) return 0;
    const SphVector centre = sph_cell_centre(&tile->geometry->scene.lattice, cell),
                    expected = scene->nearest(centre);
    const double dx = 1.0 / scene->n, depth = sph_distance(centre, expected);
    if (depth > SUPPORT * dx || !is_in_box(scene, expected)) return 0;
    SphFoot foot;
    assert_true(sph_tile_foot(tile, cell, centre, NULL, &foot));
    if (sph_distance(foot.point, expected) > scene->tolerance * dx && fabs(foot.depth - depth) > 1e-12)
        fail_msg("(%g, %g, %g) has the foot (%g, %g, %g), not (%g, %g, %g)", centre.at[0], centre.at[1],
                 centre.at[2], foot.point.at[0], foot.point.at[1], foot.point.at[2], expected.at[0],
                 expected.at[1], expected.at[2]);
    assert_near(sph_length(foot.normal), 1, 1e-12);
    return 1;
}

static int check_scene(Scene scene) {
    enum { RIM = 5 };
    double uniform[SPH_UNIFORMS] = {[SPH_DX] = 1.0 / scene.n, [SPH_H] = 1.0 / scene.n, [SPH_HIGH] = 1, 1, 1};
    const SphModel model = {.dim = scene.dim,
                            .support = SUPPORT,
                            .periodic = {scene.periodic},
                            .walls = scene.walls,
                            .wall_count = scene.walls[1].level || scene.walls[1].path ? 2 : 1};
    SphSolver solver = {.model = &model, .uniform = uniform};
    SphSetUpProgress progress = {0};
    SphGeometry geometry;
    SphTile tile;
    assert_int_equal(
        sph_geometry_open(&geometry, &(SphScene){&solver, sph_lattice_of(&solver), NULL, &progress}), SPH_OK);
    assert_int_equal(sph_tile_open(&tile, &geometry, scene.n + 2 * RIM, true), SPH_OK);
    SphCell first = {{0}}, end = {{1, 1, 1}};
    for (int axis = 0; axis < scene.dim; axis++) {
        first.at[axis] = model.periodic[axis] ? 0 : -RIM;
        end.at[axis] = scene.n - first.at[axis];
    }
    sph_tile_select(&tile, SPH_STILL, first, end);
    int checked = 0;
    SphCell cell = first;
    do checked += check_cell(&scene, &tile, cell);
    while (sph_step_cell(first, end, &cell));
    sph_tile_close(&tile);
    sph_geometry_close(&geometry);
    return checked;
}

static SphVector nearer(SphVector point, SphVector a, SphVector b) {
    return sph_distance(point, a) <= sph_distance(point, b) ? a : b;
}

/* The sides have levels of unlike steepness, as conditions in unlike units do. */
static double outside_square(const double *uniform, const double *p) {
    (void)uniform;
    return fmin(1000 * p[0] * (1 - p[0]), fmin(p[1], 1 - p[1]));
}

static double outside_cube(const double *uniform, const double *p) {
    return fmin(outside_square(uniform, p), 0.01 * fmin(p[2], 1 - p[2]));
}

static SphVector in_cube(SphVector point) {
    for (int axis = 0; axis < 3; axis++) point.at[axis] = fmin(fmax(point.at[axis], 0), 1);
    return point;
}

static void a_tank_mirrors_through_its_corners(void **state) {
    (void)state;
    /* Four layers a side, and 11 cells of each corner are within the support. */
    assert_int_equal(check_scene((Scene){2, 150, {{.level = outside_square}}, false, in_cube, 1e-6}),
                     4 * (4 * 150 + 11));
    assert_true(check_scene((Scene){3, 10, {{.level = outside_cube}}, false, in_cube, 1e-6}) > 6 * 4 * 100);
}

static const SphVector CENTRE = {{0.51, 0.48, 0}};

static double ring(const double *uniform, const double *p) {
    (void)uniform;
    const double squared = pow(p[0] - CENTRE.at[0], 2) + pow(p[1] - CENTRE.at[1], 2);
    return fmin(squared - 0.2 * 0.2, 0.45 * 0.45 - squared);
}

static SphVector in_gap(SphVector point) {
    const SphVector out = sph_minus(point, CENTRE);
    return sph_along(CENTRE, sph_length(out) < 0.3 ? 0.2 : 0.45, sph_unit(out));
}

static void curved_walls_mirror_along_their_radius(void **state) {
    (void)state;
    assert_true(check_scene((Scene){2, 40, {{.level = ring}}, false, in_gap, 1e-2}) > 500);
}

static double ground(const double *uniform, const double *p) {
    (void)uniform;
    return p[1];
}

static double block(const double *uniform, const double *p) {
    (void)uniform;
    return fmax(50 * (fabs(p[0] - 0.51) - 0.2), fmax(-p[1], p[1] - 0.417));
}

static SphVector beside_block(SphVector point) {
    const double x = point.at[0], y = point.at[1];
    const SphVector left = {{fmin(x, 0.31), fmax(y, 0)}}, right = {{fmax(x, 0.71), fmax(y, 0)}};
    return nearer(point, nearer(point, left, right), (SphVector){{x, 0.417}});
}

static void a_block_on_the_ground_has_no_underside(void **state) {
    (void)state;
    assert_true(
        check_scene((Scene){2, 30, {{.level = block}, {.level = ground}}, false, beside_block, 1e-6}) > 150);
}

static double beach(const double *uniform, const double *p) {
    (void)uniform;
    return fmin(p[0] - 0.1, p[1] - 0.1 - 0.6 * (p[0] - 0.1));
}

static SphVector above_beach(SphVector point) {
    const SphVector apex = {{0.1, 0.1}}, slope = sph_unit((SphVector){{1, 0.6}});
    return nearer(point, (SphVector){{0.1, fmax(point.at[1], 0.1)}},
                  sph_along(apex, fmax(sph_dot(sph_minus(point, apex), slope), 0), slope));
}

static void a_sharp_corner_mirrors_through_its_apex(void **state) {
    (void)state;
    assert_true(check_scene((Scene){2, 33, {{.level = beach}}, false, above_beach, 1e-6}) > 200);
}

static double post_on_seam(const double *uniform, const double *p) {
    (void)uniform;
    return hypot(fmin(p[0], 1 - p[0]), p[1] - 0.5) - 0.2;
}

static SphVector around_post(SphVector point) {
    const SphVector centre = {{round(point.at[0]), 0.5}};
    return sph_along(centre, 0.2, sph_unit(sph_minus(point, centre)));
}

static void a_wall_may_cross_a_periodic_seam(void **state) {
    (void)state;
    assert_true(check_scene((Scene){2, 40, {{.level = post_on_seam}}, true, around_post, 1e-2}) > 130);
}

/* A prism whose section is the triangle (0.1, 0.1), (0.9, 0.1), (0.1, 0.7). */
static const char *write_prism(void) {
    static const char *const corners[] = {".1 .1 0", ".9 .1 0", ".1 .7 0", ".1 .1 1", ".9 .1 1", ".1 .7 1"};
    static const int facets[8][3] = {{0, 2, 1}, {3, 4, 5}, {0, 1, 4}, {0, 4, 3},
                                     {1, 2, 5}, {1, 5, 4}, {2, 0, 3}, {2, 3, 5}};
    const char *text = "solid\n";
    for (int k = 0; k < 8; k++)
        text = text_of("%sfacet outer loop vertex %s vertex %s vertex %s endloop endfacet\n", text,
                       corners[facets[k][0]], corners[facets[k][1]], corners[facets[k][2]]);
    return write_scratch("prism.STL", text_of("%sendsolid\n", text));
}

static SphVector on_triangle(SphVector point) {
    static const SphVector corner[] = {{{0.1, 0.1}}, {{0.9, 0.1}}, {{0.1, 0.7}}, {{0.1, 0.1}}};
    SphVector best = corner[0];
    for (int k = 0; k < 3; k++) {
        const SphVector edge = sph_minus(corner[k + 1], corner[k]);
        const double along = sph_dot(sph_minus(point, corner[k]), edge) / sph_dot(edge, edge);
        best = nearer(point, best, sph_along(corner[k], fmin(fmax(along, 0), 1), edge));
    }
    return best;
}

static void an_stl_surface_is_sliced_and_may_be_hollow(void **state) {
    (void)state;
    assert_true(check_scene((Scene){2, 41, {{.path = write_prism()}}, false, on_triangle, 1e-6}) > 250);
    assert_true(check_scene((Scene){
                    2, 41, {{.path = write_prism(), .hollow = true}}, false, on_triangle, 1e-6}) > 350);
}

static SphVector on_cube(SphVector point) {
    SphVector best = {{9, 9, 9}};
    for (int side = 0; side < 6; side++) {
        SphVector foot = point;
        for (int axis = 0; axis < 3; axis++) foot.at[axis] = fmin(fmax(foot.at[axis], 0.21), 0.78);
        foot.at[side / 2] = side % 2 ? 0.78 : 0.21;
        best = nearer(point, best, foot);
    }
    return best;
}

static void a_mesh_mirrors_through_its_nearest_point(void **state) {
    (void)state;
    const char *cube =
        write_scratch("cube.obj", "v .21 .21 .21\nv .78 .21 .21\nv .78 .78 .21\nv .21 .78 .21\n"
                                  "v .21 .21 .78\nv .78 .21 .78\nv .78 .78 .78\nv .21 .78 .78\n"
                                  "f 1 4 3 2\nf 5 6 7 8\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n");
    assert_true(check_scene((Scene){3, 20, {{.path = cube}}, false, on_cube, 1e-6}) > 1400);
    assert_true(check_scene((Scene){3, 20, {{.path = cube, .hollow = true}}, false, on_cube, 1e-6}) > 3000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_tank_mirrors_through_its_corners),
        cmocka_unit_test(curved_walls_mirror_along_their_radius),
        cmocka_unit_test(a_block_on_the_ground_has_no_underside),
        cmocka_unit_test(a_sharp_corner_mirrors_through_its_apex),
        cmocka_unit_test(a_wall_may_cross_a_periodic_seam),
        cmocka_unit_test(a_mesh_mirrors_through_its_nearest_point),
        cmocka_unit_test(an_stl_surface_is_sliced_and_may_be_hollow),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
