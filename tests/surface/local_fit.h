/* The polynomial that the plain-C reference of smooth_surface fits about each particle, in 2-D.
 * Lengths are in spacings, and a point or a vector is a complex number. */
#ifndef SURFACE_LOCAL_FIT_H
#define SURFACE_LOCAL_FIT_H

#include <complex.h>

typedef double complex Point;

enum { PRESSURE, U_X, U_Y, IMMERSION, FIELD_COUNT };
enum { TERM_COUNT = 10 };

static const double SMOOTHING_LENGTH = 1.35, SUPPORT = 3 * 1.35;

typedef struct {
    Point at;
    double field[FIELD_COUNT];
} Particle;

typedef struct {
    double of[FIELD_COUNT + 1][TERM_COUNT]; /* each field's, then those of a spike on the particle itself */
    double fullness, spread[2][2];
    Point lopsidedness;
    double share_terms[3];
} Fit;

static inline double inner(Point a, Point b) {
    return creal(a * conj(b));
}

double kernel(double distance);
/* `walled` is the kernel's sum over the wall particles. */
Fit fit_about(const Particle *particles, int count, int i, double walled);

double value_at(const double *coefficients, Point offset);
/* Of the quadratic part. */
Point gradient_at(const double *coefficients, Point offset);
double laplacian_of(const double *coefficients);

#endif
