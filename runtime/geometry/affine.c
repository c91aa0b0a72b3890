#include "geometry/affine.h"

/* Quarter turns are exact, so that faces stay in the planes of the lattice. */
static double snapped(double value) {
    return fabs(value) < 1e-15 ? 0 : value;
}

static SphVector turned(SphVector v, int axis, double angle) {
    const int a = (axis + 1) % 3, b = (axis + 2) % 3;
    const double cosine = snapped(cos(angle)), sine = snapped(sin(angle)), along_a = v.at[a];
    v.at[a] = cosine * along_a - sine * v.at[b];
    v.at[b] = sine * along_a + cosine * v.at[b];
    return v;
}

SphAffine sph_placing(double scale, SphVector angles, SphVector shift) {
    SphAffine map = {.shift = shift};
    for (int k = 0; k < 3; k++) {
        map.column[k].at[k] = scale;
        for (int axis = 0; axis < 3; axis++) map.column[k] = turned(map.column[k], axis, angles.at[axis]);
    }
    return map;
}

SphAffine sph_inverse(const SphAffine *map) {
    const SphVector *column = map->column;
    const double determinant = sph_dot(column[0], sph_cross(column[1], column[2]));
    SphAffine inverse = sph_identity;
    for (int row = 0; row < 3; row++) {
        const SphVector cofactors = sph_cross(column[(row + 1) % 3], column[(row + 2) % 3]);
        for (int k = 0; k < 3; k++) inverse.column[k].at[row] = cofactors.at[k] / determinant;
    }
    inverse.shift = sph_scaled(-1, sph_map_direction(&inverse, map->shift));
    return inverse;
}

SphAffine sph_composed(const SphAffine *outer, const SphAffine *inner) {
    SphAffine map = {.shift = sph_map_point(outer, inner->shift)};
    for (int k = 0; k < 3; k++) map.column[k] = sph_map_direction(outer, inner->column[k]);
    return map;
}
