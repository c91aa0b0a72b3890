/* Arithmetic on whole fields of the fluid. Sums are exact, so none depends on the threads or the ranks. */
#ifndef SPHC_VECTORS_H
#define SPHC_VECTORS_H

#include "step/stepping.h"

/* A vector holds `slots` numbers for each of its `size` components in turn. */
typedef struct {
    SphSolver *solver;
    size_t slots;
    int size;
} SphSpace;

/* out = a*x + b*y */
void sph_combine(const SphSpace *space, double *out, double a, const double *x, double b, const double *y);
void sph_multiply(const SphSpace *space, double *out, const double *x, const double *y);

/* The rest are collective. */
SphStatus sph_inner_product(const SphSpace *space, const double *x, const double *y, double *dot);
/* Of one component. */
SphStatus sph_remove_mean(const SphSpace *space, double *values);
double sph_largest_magnitude(const SphSpace *space, const double *x);

#endif
