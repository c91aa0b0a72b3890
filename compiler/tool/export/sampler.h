/* What is at a point of a frame: fluid, wall or air, and the fluid's values. It rests on the positions alone,
 * so it is the same for any scheme. */
#ifndef SPHC_EXPORT_SAMPLER_H
#define SPHC_EXPORT_SAMPLER_H

#include "tool/export/cloud.h"

typedef struct {
    Cloud cloud;
    const SphColumns *fluid;
    const double *material; /* NULL if there is only one */
    double surface_share;   /* the fluid's, half a spacing beyond the last layer of a lattice */
} Sampler;

/* For points in `region`. */
Sampler sampler_of(const Snapshot *snapshot, const Scene *scene, Region region, double radius);
void sampler_free(Sampler *sampler);

/* Both change sign at a surface, and by about a half over a spacing. */
typedef struct {
    double fluid; /* positive under the free surface, which it continues a little way into walls */
    double wall;  /* positive in a wall */
} Levels;

Levels sampler_visit(Sampler *sampler, const double *point);
/* In the fluid, or on a wall that it touches. */
bool is_wet(Levels levels);
/* The fluid's columns after the positions, at the point last visited; NaN if no fluid is near. They come from
 * the one material that fills most of the place. */
void sampler_values(Sampler *sampler, double *values);

#endif
