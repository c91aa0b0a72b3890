/* Points and directions. Axes beyond the case's dimension hold 0. */
#ifndef SPHC_GEOMETRY_VECTOR_H
#define SPHC_GEOMETRY_VECTOR_H

#include <math.h>

typedef struct {
    double at[3];
} SphVector;

/* a + factor*b */
static inline SphVector sph_along(SphVector a, double factor, SphVector b) {
    return (SphVector){{a.at[0] + factor * b.at[0], a.at[1] + factor * b.at[1], a.at[2] + factor * b.at[2]}};
}

static inline SphVector sph_minus(SphVector a, SphVector b) {
    return sph_along(a, -1, b);
}

static inline SphVector sph_scaled(double factor, SphVector a) {
    return (SphVector){{factor * a.at[0], factor * a.at[1], factor * a.at[2]}};
}

static inline double sph_dot(SphVector a, SphVector b) {
    return a.at[0] * b.at[0] + a.at[1] * b.at[1] + a.at[2] * b.at[2];
}

static inline SphVector sph_cross(SphVector a, SphVector b) {
    return (SphVector){{a.at[1] * b.at[2] - a.at[2] * b.at[1], a.at[2] * b.at[0] - a.at[0] * b.at[2],
                        a.at[0] * b.at[1] - a.at[1] * b.at[0]}};
}

static inline double sph_length(SphVector a) {
    return sqrt(sph_dot(a, a));
}

static inline double sph_distance(SphVector a, SphVector b) {
    return sph_length(sph_minus(a, b));
}

static inline SphVector sph_unit(SphVector a) {
    const double length = sph_length(a);
    return (SphVector){{a.at[0] / length, a.at[1] / length, a.at[2] / length}};
}

/* Points that scatter evenly over the unit cube (Roberts's R3 sequence). */
static inline SphVector sph_scattered(int index) {
    return (SphVector){{fmod(index * 0.8191725133961645, 1), fmod(index * 0.6710436067037893, 1),
                        fmod(index * 0.5497004779019703, 1)}};
}

#endif
