/* STL files as programs write them, and as they break. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "geometry/formats/surface_file.h"
#include "inputs/shapes.h"
#include "support/harness.h"

enum { FACET_BYTES = 50, HEADER_BYTES = 84 };

typedef struct {
    unsigned char bytes[HEADER_BYTES + FACET_BYTES * MOST_FACETS];
    size_t count;
} Binary;

static Binary as_binary(const Shape *shape, const char *title) {
    Binary file = {.count = HEADER_BYTES + FACET_BYTES * (size_t)shape->count};
    snprintf((char *)file.bytes, 81, "%-80s", title);
    memcpy(file.bytes + 80, &shape->count, 4);
    for (int k = 0; k < 9 * shape->count; k++) {
        const float value = (float)shape->facets[k / 9].corner[k / 3 % 3].at[k % 3];
        memcpy(file.bytes + HEADER_BYTES + k / 9 * FACET_BYTES + 12 + k % 9 * 4, &value, 4);
    }
    return file;
}

static const char *text_refusal(const char *text) {
    return refusal("part.stl", text, strlen(text));
}

static void expect_cube_from(const void *bytes, size_t count) {
    expect_unit_cube(parsed("part.stl", bytes, count));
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
        expect_cube_from(spellings[k], strlen(spellings[k]));
}

static void utf16_gives_the_cube(void **state) {
    (void)state;
    const Shape cube = unit_cube();
    const char *text = as_text(&cube, "%g");
    for (size_t big = 0; big < 2; big++) {
        unsigned char wide[8000] = {big ? 0xFE : 0xFF, big ? 0xFF : 0xFE};
        for (size_t k = 0; text[k]; k++) wide[2 + 2 * k + big] = (unsigned char)text[k];
        expect_cube_from(wide, 2 + 2 * strlen(text));
    }
}

static void binary_gives_the_cube_whatever_its_title(void **state) {
    (void)state;
    const Shape cube = unit_cube();
    const Binary plain = as_binary(&cube, "exported"), misleading = as_binary(&cube, "solid part");
    expect_cube_from(plain.bytes, plain.count);
    expect_cube_from(misleading.bytes, misleading.count);
    expect_cube_from(misleading.bytes, misleading.count + 2);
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
    assert_contains(text_refusal("solid\nendsolid\n"), "no facets");
    for (size_t count = 10; count < strlen(text) - strlen("d part\n"); count++)
        assert_contains(refusal("part.stl", text, count), "cut short");
}

static void broken_binary_is_refused(void **state) {
    (void)state;
    Shape cube = unit_cube();
    Binary file = as_binary(&cube, "solid part");
    assert_contains(refusal("part.stl", file.bytes, 0), "empty");
    assert_contains(refusal("part.stl", file.bytes, 82), "cut short");
    assert_contains(refusal("part.stl", file.bytes, file.count - 1),
                    "announces 12 facets, but the file holds 11");
    assert_contains(refusal("part.stl", file.bytes, file.count + FACET_BYTES), "damaged");
    memset(file.bytes + 80, 0xFF, 4);
    assert_contains(refusal("part.stl", file.bytes, file.count), "announces 4294967295 facets");
    cube.facets[4].corner[1].at[2] = NAN;
    file = as_binary(&cube, "");
    assert_contains(refusal("part.stl", file.bytes, file.count), "facet 5 has the coordinate nan");
}

static void files_are_read_or_named(void **state) {
    (void)state;
    SphGrowing facets;
    SphError error;
    assert_int_equal(sph_read_surface("examples/obstacle.stl", &facets, &error), SPH_OK);
    assert_int_equal(facets.count, 12);
    free(facets.items);
    assert_int_equal(sph_read_surface("examples/absent.stl", &facets, &error), SPH_BAD_INPUT);
    assert_contains(error.message, "cannot read examples/absent.stl");
    assert_int_equal(sph_read_surface("examples", &facets, &error), SPH_BAD_INPUT);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_spelling_of_text_gives_the_cube),
        cmocka_unit_test(utf16_gives_the_cube),
        cmocka_unit_test(binary_gives_the_cube_whatever_its_title),
        cmocka_unit_test(broken_text_is_refused_with_its_place),
        cmocka_unit_test(broken_binary_is_refused),
        cmocka_unit_test(files_are_read_or_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
