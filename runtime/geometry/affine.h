/* Maps of the form M x + b. */
#ifndef SPHC_GEOMETRY_AFFINE_H
#define SPHC_GEOMETRY_AFFINE_H

#include "geometry/vector.h"

typedef struct {
    SphVector column[3], shift;
} SphAffine;

static const SphAffine sph_identity = {.column = {{{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}}};

/* Scales, turns about x, then y, then z by the angles, and shifts. */
SphAffine sph_placing(double scale, SphVector angles, SphVector shift);
/* First `inner`, then `outer`. */
SphAffine sph_composed(const SphAffine *outer, const SphAffine *inner);
/* It is not finite if the map flattens space. */
SphAffine sph_inverse(const SphAffine *map);

static inline SphVector sph_map_direction(const SphAffine *map, SphVector v) {
    return sph_along(sph_along(sph_scaled(v.at[0], map->column[0]), v.at[1], map->column[1]), v.at[2],
                     map->column[2]);
}

static inline SphVector sph_map_point(const SphAffine *map, SphVector point) {
    return sph_along(sph_map_direction(map, point), 1, map->shift);
}

#endif
