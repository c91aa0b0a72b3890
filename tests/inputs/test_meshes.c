/* What is inside surfaces as CAD exports them: damaged, touching, or open by design. */
#include "geometry/measure.h"
#include "inputs/shapes.h"
#include "support/harness.h"

static const SphVector ORIGIN = {{0}}, ONES = {{1, 1, 1}};

static bool holds(const SphMesh *mesh, double x, double y, double z) {
    return sph_mesh_level(mesh, (SphVector){{x, y, z}}, 0.1) < 0;
}

static void flip(SphFacet *facet) {
    *facet = (SphFacet){{facet->corner[0], facet->corner[2], facet->corner[1]}};
}

/* At random points that are not within `margin` of the surface. Frees the mesh. */
static void expect_inside(SphMesh *mesh, double (*level)(SphVector point), double margin) {
    uint64_t seed = 1;
    for (int k = 0; k < 3000; k++) {
        SphVector point;
        for (int axis = 0; axis < 3; axis++) point.at[axis] = 3.6 * random_unit(&seed) - 1.3;
        if (fabs(level(point)) > margin &&
            holds(mesh, point.at[0], point.at[1], point.at[2]) != (level(point) < 0))
            fail_msg("(%g, %g, %g) is on the wrong side", point.at[0], point.at[1], point.at[2]);
    }
    sph_mesh_free(mesh);
}

static double ball(SphVector point) {
    return sph_length(point) - 1;
}

static double cube(SphVector point) {
    return fmax(fabs(point.at[0] - 0.5), fmax(fabs(point.at[1] - 0.5), fabs(point.at[2] - 0.5))) - 0.5;
}

static void shells_may_face_inward_nest_and_overlap(void **state) {
    (void)state;
    Shape shape = {0};
    add_cube(&shape, ORIGIN, 1, true);
    expect_unit_cube(mesh_of(&shape));
    add_cube(&shape, (SphVector){{-1, -1, -1}}, 3, false);
    add_cube(&shape, (SphVector){{1.25, 1.25, 1.25}}, 2, false);
    SphMesh *mesh = mesh_of(&shape);
    assert_near(sph_mesh_level(mesh, (SphVector){{0.5, 0.5, 0.25}}, 10), 0.25, 1e-15);
    assert_near(sph_mesh_level(mesh, (SphVector){{-0.5, 0.5, 0.5}}, 10), -0.5, 1e-15);
    assert_near(sph_mesh_level(mesh, (SphVector){{1.5, 1.5, 1.5}}, 10), -0.25, 1e-15);
    sph_mesh_free(mesh);
}

static void flipped_and_doubled_facets_make_no_difference(void **state) {
    (void)state;
    uint64_t seed = 2;
    for (int trial = 0; trial < 40; trial++) {
        Shape shape = unit_cube();
        for (int k = 0; k < 12; k++)
            while (random_unit(&seed) < 0.4) shape.facets[shape.count++] = shape.facets[k];
        for (int k = 0; k < shape.count; k++)
            if (random_unit(&seed) < 0.4) flip(&shape.facets[k]);
        expect_unit_cube(mesh_of(&shape));
    }
}

/* Wherever they fall on any grid, and however far the part is from the origin. */
static void corners_that_differ_by_a_floats_last_bits_are_joined(void **state) {
    (void)state;
    uint64_t seed = 3;
    for (int trial = 0; trial < 50; trial++) {
        Shape shape = {0};
        add_cube(&shape, sph_scaled(trial * random_unit(&seed), ONES), 1, false);
        for (int k = 0; k < 108; k++) {
            double *value = &shape.facets[k / 9].corner[k / 3 % 3].at[k % 3];
            *value = nextafterf((float)*value, random_unit(&seed) < 0.5 ? -INFINITY : INFINITY);
        }
        SphMesh *mesh = mesh_of(&shape);
        assert_true(mesh->facets.count == 12 && !mesh->closure.is_leaky);
        sph_mesh_free(mesh);
    }
}

static void holes_small_or_large_are_spanned(void **state) {
    (void)state;
    Shape sphere = unit_sphere();
    expect_inside(mesh_of(&sphere), ball, 0.01);
    for (int k = 100; k < 900; k += 57) sphere.facets[k] = sphere.facets[--sphere.count];
    expect_inside(mesh_of(&sphere), ball, 0.01);
    for (int missing = 0; missing < 12; missing++) {
        Shape shape = unit_cube();
        shape.facets[missing] = shape.facets[--shape.count];
        expect_inside(mesh_of(&shape), cube, 0.03);
    }
}

static void facets_that_do_not_meet_still_enclose(void **state) {
    (void)state;
    Shape sphere = unit_sphere();
    for (SphFacet *facet = sphere.facets; facet < sphere.facets + sphere.count; facet++) {
        const SphVector middle = sph_scaled(
            1.0 / 3, sph_along(sph_along(facet->corner[0], 1, facet->corner[1]), 1, facet->corner[2]));
        for (int k = 0; k < 3; k++)
            facet->corner[k] = sph_along(facet->corner[k], 0.02, sph_minus(middle, facet->corner[k]));
    }
    expect_inside(mesh_of(&sphere), ball, 0.01);
}

/* The face between them is cut alike or not, is missing from one, or lies a rounding error from its twin. */
static void bodies_that_touch_are_one(void **state) {
    (void)state;
    for (int form = 0; form < 5; form++) {
        Shape shape = {0};
        add_box(&shape, ORIGIN, (SphVector){{0.5, 1, 1}}, ALL_FACES, false);
        add_box(&shape, (SphVector){{form == 1 ? 0.5 + 1e-7 : 0.5}}, ONES,
                form >= 3 ? ALL_FACES - LOW_X : ALL_FACES, form == 2);
        if (form == 4)
            add_quad(&shape, (SphVector[]){{{0.5, 1, 0}}, {{0.5, 1, 1}}, {{0.5, 0, 1}}, {{0.5, 0, 0}}}, true);
        if (form < 2) expect_unit_cube(mesh_of(&shape));
        expect_inside(mesh_of(&shape), cube, 0.03);
    }
    Shape stack = unit_cube();
    add_box(&stack, (SphVector){{0.2, 0.2, 1 + 2e-7}}, (SphVector){{0.8, 0.8, 1.5}}, ALL_FACES, false);
    add_cube(&stack, (SphVector){{1, 1, 0}}, 1, false);
    SphMesh *mesh = mesh_of(&stack);
    assert_true(holds(mesh, 0.5, 0.5, 1 + 1e-7) && holds(mesh, 1.5, 1.5, 0.5) && !holds(mesh, 1.5, 0.5, 0.5));
    sph_mesh_free(mesh);
}

static double chimney(SphVector point) {
    return fmax(fmax(fabs(point.at[0] - 0.5), fabs(point.at[1] - 0.5)) - 0.5, -point.at[2]);
}

/* Deep or shallow, whichever way it faces, and with a facet missing from its floor. */
static void a_tank_has_no_lid_unless_it_is_taken_as_a_body(void **state) {
    (void)state;
    SphSurroundings hollow = usual_surroundings(), snug = usual_surroundings();
    hollow.is_hollow = true;
    snug.domain = (SphBox){{0, 0, 0}, {1, 1, 2}};
    for (int form = 0; form < 4; form++) {
        Shape tank = {0};
        add_box(&tank, ORIGIN, (SphVector){{1, 1, form % 2 ? 0.05 : 1}}, ALL_FACES - HIGH_Z, form >= 2);
        expect_inside(mesh_in(&tank, &hollow), chimney, 1e-9);
        SphMesh *spanning = mesh_in(&tank, &snug), *hull = mesh_of(&tank);
        assert_true(spanning->closure.kind == SPH_VESSEL && hull->closure.kind == SPH_OPEN_BODY);
        assert_true(holds(hull, 0.5, 0.5, 0.02) && !holds(hull, 0.5, 0.5, 1.1) &&
                    !holds(hull, 0.5, 0.5, -0.02));
        sph_mesh_free(spanning);
        sph_mesh_free(hull);
        tank.count--;
        expect_inside(mesh_in(&tank, &hollow), chimney, 1e-9);
    }
}

static double height_at(double x, double y) {
    return 0.3 * sin(3 * x) * cos(2 * y) + 0.1 * x;
}

static double below_hills(SphVector point) {
    const double beside = fmax(fabs(point.at[0] - 0.5), fabs(point.at[1] - 0.5)) - 1.5;
    return fmax(beside, point.at[2] - height_at(point.at[0], point.at[1]));
}

static void ground_is_solid_below_whichever_way_it_faces(void **state) {
    (void)state;
    for (int flipped = 0; flipped < 2; flipped++) {
        Shape hills = {0};
        for (int k = 0; k < 400; k++) {
            SphVector corner[4];
            for (int c = 0; c < 4; c++) {
                const int row = k / 20 + (c >= 2), column = k % 20 + (c == 1 || c == 2);
                const double x = 0.15 * column - 1, y = 0.15 * row - 1;
                corner[c] = (SphVector){{x, y, height_at(x, y)}};
            }
            if (k != 210) add_quad(&hills, corner, flipped);
        }
        expect_inside(mesh_of(&hills), below_hills, 0.03);
    }
}

static void an_upright_sheet_is_solid_behind_and_a_flat_drawing_within(void **state) {
    (void)state;
    Shape screen = {0}, drawing = {0};
    add_box(&screen, ORIGIN, ONES, HIGH_X, false);
    SphMesh *mesh = mesh_of(&screen);
    assert_true(mesh->closure.kind == SPH_SCREEN && holds(mesh, -3, 0.5, 0.5) && !holds(mesh, 1.1, 0.5, 0.5));
    sph_mesh_free(mesh);
    add_box(&drawing, ORIGIN, ONES, LOW_Z, false);
    mesh =
        mesh_in(&drawing, &(SphSurroundings){2, {{-1, -1}, {2, 2}}, .up = {{0, 1}}, .may_be_vessel = true});
    assert_near(sph_mesh_level(mesh, (SphVector){{0.25, 0.5}}, 1), -0.25, 1e-15);
    assert_near(sph_mesh_level(mesh, (SphVector){{1.25, 0.5}}, 1), 0.25, 1e-15);
    sph_mesh_free(mesh);
}

static void a_pipe_goes_on_through_a_periodic_side_and_a_slice_ignores_its_ends(void **state) {
    (void)state;
    Shape pipe = {0};
    add_box(&pipe, ORIGIN, (SphVector){{1, 1, 0.1}}, ALL_FACES - LOW_Z - HIGH_Z, false);
    SphMesh *mesh =
        mesh_in(&pipe, &(SphSurroundings){2, {{-1, -1}, {2, 2}}, .up = {{0, 1}}, .may_be_vessel = true});
    assert_true(holds(mesh, 0.5, 0.5, 0) && !holds(mesh, 1.1, 0.5, 0));
    sph_mesh_free(mesh);
    mesh = mesh_in(&pipe, &(SphSurroundings){
                              3, {{0, 0, 0}, {1, 1, 0.1}}, {false, false, true}, {{0, 1, 0}}, true, true});
    assert_true(holds(mesh, 0.5, 0.5, 0.001) && holds(mesh, 0.5, 0.5, 0.099) && !holds(mesh, 1.1, 0.5, 0.05));
    sph_mesh_free(mesh);
}

static double ball_level(const void *centre, SphVector point) {
    return sph_distance(point, *(const SphVector *)centre) - 0.4;
}

static double mesh_level(const void *mesh, SphVector point) {
    return sph_mesh_level(mesh, point, 0.4);
}

static void solids_a_few_spacings_across_are_measured_closely(void **state) {
    (void)state;
    const SphBox bounds = {{-0.2, -0.2, -0.2}, {1.2, 1.2, 1.2}};
    const SphVector centre = {{0.51, 0.47, 0.55}};
    SphMeasures found = sph_measure(&(SphLevelSet){ball_level, &centre, 3, 0.2}, &bounds);
    assert_near(found.volume / (4 * M_PI / 3 * 0.064), 1, 1e-3);
    assert_near(sph_distance(found.centroid, centre), 0, 1e-4);
    assert_near(found.spread[1].at[1] / (0.16 / 5), 1, 1e-3);

    Shape overlapping = {0};
    add_box(&overlapping, (SphVector){{0.03, 0.11, 0}}, (SphVector){{0.7, 0.61, 0.33}}, ALL_FACES, false);
    add_box(&overlapping, (SphVector){{0.4, 0.11, 0}}, (SphVector){{1.03, 0.61, 0.33}}, ALL_FACES, false);
    SphMesh *mesh = mesh_of(&overlapping);
    found = sph_measure(&(SphLevelSet){mesh_level, mesh, 3, 0.2}, &bounds);
    assert_near(found.volume / (0.5 * 0.33), 1, 3e-3);
    assert_near(found.spread[0].at[0] * 12, 1, 3e-3);
    assert_near(found.spread[0].at[2], 0, 1e-4);
    sph_mesh_free(mesh);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(shells_may_face_inward_nest_and_overlap),
        cmocka_unit_test(flipped_and_doubled_facets_make_no_difference),
        cmocka_unit_test(corners_that_differ_by_a_floats_last_bits_are_joined),
        cmocka_unit_test(holes_small_or_large_are_spanned),
        cmocka_unit_test(facets_that_do_not_meet_still_enclose),
        cmocka_unit_test(bodies_that_touch_are_one),
        cmocka_unit_test(a_tank_has_no_lid_unless_it_is_taken_as_a_body),
        cmocka_unit_test(ground_is_solid_below_whichever_way_it_faces),
        cmocka_unit_test(an_upright_sheet_is_solid_behind_and_a_flat_drawing_within),
        cmocka_unit_test(a_pipe_goes_on_through_a_periodic_side_and_a_slice_ignores_its_ends),
        cmocka_unit_test(solids_a_few_spacings_across_are_measured_closely),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
