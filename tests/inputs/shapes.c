#include "inputs/shapes.h"

#include <stdio.h>
#include <string.h>

#include "geometry/formats/surface_file.h"
#include "support/harness.h"

void add_quad(Shape *shape, const SphVector corner[4], bool flipped) {
    for (int half = 1; half <= 2; half++)
        shape->facets[shape->count++] =
            (SphFacet){{corner[0], corner[half + flipped], corner[half + !flipped]}};
}

void add_box(Shape *shape, SphVector low, SphVector high, int faces, bool inward) {
    for (int face = 0; face < 6; face++) {
        const int a = face / 2, b = (a + 1) % 3, c = (a + 2) % 3;
        SphVector corner[4];
        for (int k = 0; k < 4; k++) {
            corner[k].at[a] = (face % 2 ? high : low).at[a];
            corner[k].at[b] = (k == 1 || k == 2 ? high : low).at[b];
            corner[k].at[c] = (k >= 2 ? high : low).at[c];
        }
        if (faces >> face & 1) add_quad(shape, corner, (face % 2 == 0) != inward);
    }
}

void add_cube(Shape *shape, SphVector low, double side, bool inward) {
    add_box(shape, low, sph_along(low, side, (SphVector){{1, 1, 1}}), ALL_FACES, inward);
}

Shape unit_cube(void) {
    Shape shape = {0};
    add_cube(&shape, (SphVector){{0}}, 1, false);
    return shape;
}

Shape unit_sphere(void) {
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
    return shape;
}

const char *as_text(const Shape *shape, const char *number_format) {
    static char text[MOST_FACETS * 400];
    char *end = text + sprintf(text, "solid part\n");
    for (int facet = 0; facet < shape->count; facet++) {
        end += sprintf(end, "facet normal 0 0 0\nouter loop");
        for (int k = 0; k < 9; k++) {
            end += sprintf(end, k % 3 ? " " : "\nvertex ");
            end += sprintf(end, number_format, shape->facets[facet].corner[k / 3].at[k % 3]);
        }
        end += sprintf(end, "\nendloop\nendfacet\n");
    }
    return text_of("%sendsolid part\n", text);
}

const char *replaced(const char *text, const char *old, const char *fresh) {
    const char *found = strstr(text, old);
    return found ? text_of("%.*s%s%s", (int)(found - text), text, fresh,
                           replaced(found + strlen(old), old, fresh))
                 : text;
}

SphSurroundings usual_surroundings(void) {
    return (SphSurroundings){3, {{-1, -1, -1}, {2, 2, 2}}, .up = {{0, 0, 1}}, .may_be_vessel = true};
}

static SphMesh *made_of(SphGrowing facets, const SphSurroundings *surroundings) {
    SphMesh *mesh;
    SphError error;
    if (sph_mesh_make(facets, &sph_identity, surroundings, "part", &mesh, &error) != SPH_OK)
        fail_msg("%s", error.message);
    return mesh;
}

SphMesh *mesh_in(const Shape *shape, const SphSurroundings *surroundings) {
    SphGrowing facets = {.item_bytes = sizeof(SphFacet)};
    for (int k = 0; k < shape->count; k++) *(SphFacet *)sph_grow(&facets) = shape->facets[k];
    return made_of(facets, surroundings);
}

SphMesh *mesh_of(const Shape *shape) {
    const SphSurroundings surroundings = usual_surroundings();
    return mesh_in(shape, &surroundings);
}

SphMesh *parsed(const char *name, const void *bytes, size_t count) {
    SphGrowing facets;
    SphError error;
    const SphSurroundings surroundings = usual_surroundings();
    if (sph_parse_surface(name, bytes, count, &facets, &error) != SPH_OK) fail_msg("%s", error.message);
    return made_of(facets, &surroundings);
}

const char *refusal(const char *name, const void *bytes, size_t count) {
    SphGrowing facets;
    SphError error;
    assert_int_equal(sph_parse_surface(name, bytes, count, &facets, &error), SPH_BAD_INPUT);
    free(facets.items);
    return text_of("%s", error.message);
}

/* The grid's rays run along the cube's faces, edges and diagonals. */
void expect_unit_cube(SphMesh *mesh) {
    for (int k = 0; k < 9 * 9 * 9; k++) {
        SphVector point, beyond;
        double deepest = -INFINITY;
        for (int axis = 0, left = k; axis < 3; axis++, left /= 9) {
            point.at[axis] = left % 9 * 0.25 - 0.5;
            beyond.at[axis] = fmax(fabs(point.at[axis] - 0.5) - 0.5, 0);
            deepest = fmax(deepest, fabs(point.at[axis] - 0.5) - 0.5);
        }
        assert_near(sph_mesh_level(mesh, point, 10), deepest < 0 ? deepest : sph_length(beyond), 1e-15);
    }
    sph_mesh_free(mesh);
}
