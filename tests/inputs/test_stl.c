/* STL files as programs write them, and as they break. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "geometry/stl.h"
#include "support/harness.h"

enum { MOST_FACETS = 1200, FACET_BYTES = 50, HEADER_BYTES = 84 };

typedef struct {
    SphVector corner[MOST_FACETS][3];
    int count;
} Shape;

typedef struct {
    unsigned char bytes[HEADER_BYTES + FACET_BYTES * MOST_FACETS];
    size_t count;
} Binary;

static void add_quad(Shape *shape, const SphVector corner[4], bool flipped) {
    for (int half = 1; half <= 2; half++, shape->count++) {
        shape->corner[shape->count][0] = corner[0];
        shape->corner[shape->count][1 + flipped] = corner[half];
        shape->corner[shape->count][2 - flipped] = corner[half + 1];
    }
}

static void add_cube(Shape *shape, SphVector low, double side, bool inward) {
    for (int face = 0; face < 6; face++) {
        SphVector corner[4] = {low, low, low, low};
        for (int k = 0; k < 4; k++) {
            corner[k].at[face / 2] += side * (face % 2);
            corner[k].at[(face / 2 + 1) % 3] += side * (k == 1 || k == 2);
            corner[k].at[(face / 2 + 2) % 3] += side * (k >= 2);
        }
        add_quad(shape, corner, (face % 2 == 0) != inward);
    }
}

static Shape unit_cube(void) {
    Shape shape = {0};
    add_cube(&shape, (SphVector){{0}}, 1, false);
    return shape;
}

static const char *as_text(const Shape *shape, const char *number_format) {
    static char text[MOST_FACETS * 400];
    char *end = text + sprintf(text, "solid part\n");
    for (int facet = 0; facet < shape->count; facet++) {
        end += sprintf(end, "facet normal 0 0 0\nouter loop");
        for (int k = 0; k < 9; k++) {
            end += sprintf(end, k % 3 ? " " : "\nvertex ");
            end += sprintf(end, number_format, shape->corner[facet][k / 3].at[k % 3]);
        }
        end += sprintf(end, "\nendloop\nendfacet\n");
    }
    return text_of("%sendsolid part\n", text);
}

static Binary as_binary(const Shape *shape, const char *title) {
    Binary file = {.count = HEADER_BYTES + FACET_BYTES * (size_t)shape->count};
    snprintf((char *)file.bytes, 81, "%-80s", title);
    memcpy(file.bytes + 80, &shape->count, 4);
    for (int k = 0; k < 9 * shape->count; k++) {
        const float value = (float)shape->corner[k / 9][k / 3 % 3].at[k % 3];
        memcpy(file.bytes + HEADER_BYTES + k / 9 * FACET_BYTES + 12 + k % 9 * 4, &value, 4);
    }
    return file;
}

static const char *replaced(const char *text, const char *old, const char *fresh) {
    const char *found = strstr(text, old);
    return found ? text_of("%.*s%s%s", (int)(found - text), text, fresh,
                           replaced(found + strlen(old), old, fresh))
                 : text;
}

static SphMesh *parsed(const void *bytes, size_t count) {
    SphMesh *mesh;
    SphError error;
    if (sph_stl_parse("part.stl", bytes, count, &mesh, &error) != SPH_OK) fail_msg("%s", error.message);
    return mesh;
}

static SphMesh *mesh_of(const Shape *shape) {
    const char *text = as_text(shape, "%.17g");
    return parsed(text, strlen(text));
}

static const char *refusal(const void *bytes, size_t count) {
    SphMesh *mesh;
    SphError error;
    assert_int_equal(sph_stl_parse("part.stl", bytes, count, &mesh, &error), SPH_BAD_INPUT);
    assert_null(mesh);
    return text_of("%s", error.message);
}

static const char *text_refusal(const char *text) {
    return refusal(text, strlen(text));
}

/* The grid's rays run along the cube's faces, edges and diagonals. */
static void expect_unit_cube(const void *bytes, size_t count) {
    SphMesh *mesh = parsed(bytes, count);
    for (int k = 0; k < 9 * 9 * 9; k++) {
        SphVector point, beyond;
        double deepest = -INFINITY;
        for (int axis = 0, left = k; axis < 3; axis++, left /= 9) {
            point.at[axis] = left % 9 * 0.25 - 0.5;
            beyond.at[axis] = fmax(fabs(point.at[axis] - 0.5) - 0.5, 0);
            deepest = fmax(deepest, fabs(point.at[axis] - 0.5) - 0.5);
        }
        assert_near(sph_mesh_distance(mesh, point, 10), deepest < 0 ? deepest : sph_length(beyond), 1e-15);
    }
    sph_mesh_free(mesh);
}

static void every_spelling_of_text_gives_the_cube(void **state) {
    (void)state;
    const Shape cube = unit_cube();
    const char *text = as_text(&cube, "%.3f");
    const char *const spellings[] = {
        text,
        as_text(&cube, "%+E"),
        as_text(&cube, "%.1fD0"),
        replaced(text, ".", ","),
        replaced(text, "\n", "\r\n"),
        replaced(text, "\n", "\r"),
        replaced(text, " ", "\t "),
        replaced(replaced(text, "vertex", "VERTEX"), "solid", "SOLID"),
        replaced(text, "normal 0 0 0", "normal nan -1.#IND 0"),
        replaced(text, " normal 0 0 0", ""),
        replaced(text, "part",
                 "facet pi\xE8"
                 "ce 2"),
        replaced(text, "endfacet\nfacet", "endfacet\nendsolid\nsolid\nfacet"),
        text_of("\xEF\xBB\xBF\n%s\n\x1A", text),
    };
    for (size_t k = 0; k < sizeof spellings / sizeof *spellings; k++)
        expect_unit_cube(spellings[k], strlen(spellings[k]));
}

static void utf16_gives_the_cube(void **state) {
    (void)state;
    const Shape cube = unit_cube();
    const char *text = as_text(&cube, "%g");
    for (size_t big = 0; big < 2; big++) {
        unsigned char wide[8000] = {big ? 0xFE : 0xFF, big ? 0xFF : 0xFE};
        for (size_t k = 0; text[k]; k++) wide[2 + 2 * k + big] = (unsigned char)text[k];
        expect_unit_cube(wide, 2 + 2 * strlen(text));
    }
}

static void binary_gives_the_cube_whatever_its_title(void **state) {
    (void)state;
    const Shape cube = unit_cube();
    const Binary plain = as_binary(&cube, "exported"), misleading = as_binary(&cube, "solid part");
    expect_unit_cube(plain.bytes, plain.count);
    expect_unit_cube(misleading.bytes, misleading.count);
    expect_unit_cube(misleading.bytes, misleading.count + 2);
}

static void shells_may_face_inward_nest_and_overlap(void **state) {
    (void)state;
    Shape shape = {0};
    add_cube(&shape, (SphVector){{0}}, 1, true);
    const Binary inward = as_binary(&shape, "");
    expect_unit_cube(inward.bytes, inward.count);

    add_cube(&shape, (SphVector){{-1, -1, -1}}, 3, false);
    add_cube(&shape, (SphVector){{1.25, 1.25, 1.25}}, 2, false);
    SphMesh *mesh = mesh_of(&shape);
    assert_near(sph_mesh_distance(mesh, (SphVector){{0.5, 0.5, 0.25}}, 10), 0.25, 1e-15);
    assert_near(sph_mesh_distance(mesh, (SphVector){{-0.5, 0.5, 0.5}}, 10), -0.5, 1e-15);
    assert_near(sph_mesh_distance(mesh, (SphVector){{1.5, 1.5, 1.5}}, 10), -0.25, 1e-15);
    sph_mesh_free(mesh);
}

/* As a script makes it: the seam closes only to rounding, and the facets at the poles have no area. */
static void a_sphere_from_sines_is_closed(void **state) {
    (void)state;
    Shape shape = {0};
    for (int k = 0; k < 16 * 32; k++) {
        SphVector corner[4];
        for (int c = 0; c < 4; c++) {
            const int ring = k / 32 + (c == 1 || c == 2), sector = k % 32 + (c >= 2);
            const double polar = M_PI * ring / 16, azimuth = M_PI * sector / 16;
            corner[c] = (SphVector){{sin(polar) * cos(azimuth), sin(polar) * sin(azimuth), cos(polar)}};
        }
        add_quad(&shape, corner, false);
    }
    SphMesh *mesh = mesh_of(&shape);
    uint64_t seed = 1;
    for (int k = 0; k < 500; k++) {
        SphVector point;
        for (int axis = 0; axis < 3; axis++) point.at[axis] = 3 * random_unit(&seed) - 1.5;
        assert_near(sph_mesh_distance(mesh, point, 0.3), fmax(fmin(sph_length(point) - 1, 0.3), -0.3), 0.01);
    }
    sph_mesh_free(mesh);
}

static void a_surface_with_no_inside_is_refused(void **state) {
    (void)state;
    Shape open = unit_cube(), flipped = unit_cube(), touching = unit_cube(), flat = {0};
    open.count--;
    assert_contains(text_refusal(as_text(&open, "%g")),
                    "error: the surface is open, so it has no inside: 3 edges");
    const Binary binary = as_binary(&open, "");
    assert_contains(refusal(binary.bytes, binary.count), "the edge of facet");

    flipped.corner[11][0] = unit_cube().corner[11][1];
    flipped.corner[11][1] = unit_cube().corner[11][0];
    assert_contains(text_refusal(as_text(&flipped, "%g")),
                    "part.stl:79:1: error: the surface has a flipped facet");

    add_cube(&touching, (SphVector){{1, 1, 0}}, 1, false);
    assert_contains(text_refusal(as_text(&touching, "%g")), "belongs to 4 facets");

    flat = unit_cube();
    flat.count = 2;
    for (int k = 0; k < 3; k++) flat.corner[1][k] = flat.corner[0][2 - k];
    assert_contains(text_refusal(as_text(&flat, "%g")), "encloses no volume");
    assert_contains(text_refusal("solid\nendsolid\n"), "no facets");
}

static void broken_text_is_refused_with_its_place(void **state) {
    (void)state;
    const Shape cube = unit_cube();
    const char *text = as_text(&cube, "%g");
    assert_contains(text_refusal(replaced(text, "vertex 0 0 0", "vertex 0 O 0")),
                    "part.stl:4:10: error: expected a coordinate, not 'O'");
    assert_contains(text_refusal(replaced(text, "vertex 0 0 0", "vertex nan 0 0")),
                    "4:8: error: expected a finite coordinate");
    assert_contains(text_refusal(replaced(text, "vertex 0 0 0", "vertex 1e999 0 0")), "finite");
    assert_contains(text_refusal(replaced(text, "endloop", "vertex 1 1 1")), "a facet has three vertices");
    assert_contains(text_refusal("x,y\n0,0\n"), "not an STL file");
    for (size_t count = 10; count < strlen(text) - strlen("d part\n"); count++)
        assert_contains(refusal(text, count), "cut short");
}

static void broken_binary_is_refused(void **state) {
    (void)state;
    Shape cube = unit_cube();
    Binary file = as_binary(&cube, "solid part");
    assert_contains(refusal(file.bytes, 0), "empty");
    assert_contains(refusal(file.bytes, 82), "cut short");
    assert_contains(refusal(file.bytes, file.count - 1), "announces 12 facets, but the file holds 11");
    assert_contains(refusal(file.bytes, file.count + FACET_BYTES), "damaged");
    memset(file.bytes + 80, 0xFF, 4);
    assert_contains(refusal(file.bytes, file.count), "announces 4294967295 facets");
    cube.corner[4][1].at[2] = NAN;
    file = as_binary(&cube, "");
    assert_contains(refusal(file.bytes, file.count), "facet 5 has the coordinate nan");
}

static void files_are_read_or_named(void **state) {
    (void)state;
    SphMesh *mesh;
    SphError error;
    assert_int_equal(sph_stl_read("examples/obstacle.stl", &mesh, &error), SPH_OK);
    assert_near(sph_mesh_distance(mesh, (SphVector){{2.45, 0, 0.08}}, 1), -0.03, 1e-12);
    sph_mesh_free(mesh);
    assert_int_equal(sph_stl_read("examples/absent.stl", &mesh, &error), SPH_BAD_INPUT);
    assert_contains(error.message, "cannot read examples/absent.stl");
    assert_int_equal(sph_stl_read("examples", &mesh, &error), SPH_BAD_INPUT);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_spelling_of_text_gives_the_cube),
        cmocka_unit_test(utf16_gives_the_cube),
        cmocka_unit_test(binary_gives_the_cube_whatever_its_title),
        cmocka_unit_test(shells_may_face_inward_nest_and_overlap),
        cmocka_unit_test(a_sphere_from_sines_is_closed),
        cmocka_unit_test(a_surface_with_no_inside_is_refused),
        cmocka_unit_test(broken_text_is_refused_with_its_place),
        cmocka_unit_test(broken_binary_is_refused),
        cmocka_unit_test(files_are_read_or_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
