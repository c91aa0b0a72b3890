/* What the plain scalar C of `sphc run --reference` is written with. Nothing here serves the fast path. */
#ifndef SPHC_REFERENCE_H
#define SPHC_REFERENCE_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

/* While this is in the environment, distances are taken from positions that are changed in their last bit.
 * `sphc compare` learns from that how far rounding alone moves a result. */
#define SPH_NUDGE_VARIABLE "SPHC_REFERENCE_NUDGE"

enum { SPH_ON_FLUID = 1, SPH_ON_WALL = 2, SPH_ON_PROBE = 4 };

/* One neighbour, or one periodic image of it. */
typedef struct {
    int j;
    double offset[3]; /* r_i - r_j */
} SphPair;

typedef struct {
    const SphPair *first, *end;
} SphPairs;

typedef enum {
    SPH_AROUND_PARTICLE, /* within the kernel's support */
    SPH_AROUND_MIRROR,   /* the same, around a wall particle's mirror point */
    SPH_AROUND_LATTICE,  /* within the reach of remeshing, around a particle's lattice point */
} SphAround;

typedef struct SphPlainWork {
    double *uniform, *globals;
    double *const *array;
    int count;
    const unsigned char *kind; /* by particle: one SPH_ON_ bit, or none for a slot that holds no particle */
    bool *singular;            /* by particle: a matrix had no inverse */
    /* The neighbours of the given kinds, found afresh. They last until the next call. */
    SphPairs (*pairs)(struct SphPlainWork *work, int i, SphAround around, unsigned kinds);
} SphPlainWork;

/* In both, a NaN wins. */
static inline double sph_plain_min(double a, double b) {
    return a < b || isnan(a) ? a : b;
}
static inline double sph_plain_max(double a, double b) {
    return a > b || isnan(a) ? a : b;
}

static inline double sph_plain_power(double base, int exponent) {
    double product = base;
    for (int k = 1; k < exponent; k++) product *= base;
    return product;
}

static inline double sph_plain_inverse_root(double a) {
    return a == 0 ? 0 : 1 / sqrt(a);
}

/* A parameter that is 0 switches its term off, even one that is not finite. */
static inline double sph_plain_switched(double factor, double term) {
    return factor == 0 ? 0 : factor * term;
}

static inline bool sph_plain_tally(SphPlainWork *work, int i, bool singular) {
    if (singular) work->singular[i] = true;
    return singular;
}

typedef struct {
    int size;
    double *lu;
    int *order; /* row k of the factors came from row order[k] of the matrix */
    double determinant;
    bool singular;
} SphPlainFactors;

/* Gaussian elimination, in place. */
SphPlainFactors sph_plain_factor(int size, double *matrix, int *order);
void sph_plain_solve(const SphPlainFactors *factors, const double *right_side, double *solution);

#endif
