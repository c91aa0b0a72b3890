/* Surfaces for tests, as facets, as files and as meshes. */
#ifndef SPHC_TEST_SHAPES_H
#define SPHC_TEST_SHAPES_H

#include "geometry/mesh.h"

enum { MOST_FACETS = 1200 };

typedef struct {
    SphFacet facets[MOST_FACETS];
    int count;
} Shape;

/* Faces are in the order -x, +x, -y, +y, -z, +z, with two facets each. */
enum { LOW_X = 1, HIGH_X = 2, LOW_Y = 4, HIGH_Y = 8, LOW_Z = 16, HIGH_Z = 32, ALL_FACES = 63 };

void add_quad(Shape *shape, const SphVector corner[4], bool flipped);
void add_box(Shape *shape, SphVector low, SphVector high, int faces, bool inward);
void add_cube(Shape *shape, SphVector low, double side, bool inward);
Shape unit_cube(void);
/* As a script makes it: the seam closes only to rounding, and the facets at the poles have no area. */
Shape unit_sphere(void);

const char *as_text(const Shape *shape, const char *number_format);
const char *replaced(const char *text, const char *old, const char *fresh);

/* A wall in the box from -1 to 2, with z up. */
SphSurroundings usual_surroundings(void);
SphMesh *mesh_in(const Shape *shape, const SphSurroundings *surroundings);
SphMesh *mesh_of(const Shape *shape);
/* The name gives the format. */
SphMesh *parsed(const char *name, const void *bytes, size_t count);
const char *refusal(const char *name, const void *bytes, size_t count);
/* Checks the signed distance on a grid, and frees the mesh. */
void expect_unit_cube(SphMesh *mesh);

#endif
