/* LU factorisation of a small matrix for each particle of a cluster, with pivots chosen lane by lane. */
#ifndef SPHC_LANE_MATRIX_H
#define SPHC_LANE_MATRIX_H

#include "sphc/simd.h"

/* A pivot this much smaller than the terms that it is the difference of is taken for rounding error.
 * The test does not depend on how rows and columns are scaled. */
#ifdef SPH_SINGLE
#define SPH_LOST_PIVOT 1e-5
#else
#define SPH_LOST_PIVOT 1e-11
#endif
/* Rows are exchanged only for a clearly better pivot, which a well-posed correction never has. */
#define SPH_PIVOT_GAIN 8

typedef struct {
    int size;
    const vec *lu; /* with the reciprocals of the pivots on its diagonal */
    const vec *pivot_rows;
    vec determinant;
    vmask singular;
} SphFactors;

SPH_INLINE void sph_exchange_rows(vec *rows, int size, int width, int k, vec pivot_row) {
    if (!sph_any(~sph_equal(pivot_row, sph_all(k)))) return;
    for (int row = k + 1; row < size; row++) {
        const vmask chosen = sph_equal(pivot_row, sph_all(row));
        for (int column = 0; sph_any(chosen) && column < width; column++) {
            const vec upper = rows[k * width + column], lower = rows[row * width + column];
            rows[k * width + column] = sph_select(chosen, lower, upper);
            rows[row * width + column] = sph_select(chosen, upper, lower);
        }
    }
}

SPH_INLINE vec sph_choose_pivot(const vec *a, int size, int k) {
    vec best = SPH_PIVOT_GAIN * sph_abs(a[k * size + k]), best_row = sph_all(k);
    for (int row = k + 1; row < size; row++) {
        const vec magnitude = sph_abs(a[row * size + k]);
        const vmask better = sph_less(best, magnitude);
        best = sph_select(better, magnitude, best);
        best_row = sph_select(better, sph_all(row), best_row);
    }
    return best_row;
}

static __attribute__((unused)) SphFactors sph_factor(int size, vec *a, vec *pivot_rows) {
    SphFactors factors = {size, a, pivot_rows, sph_all(1), {0}};
    for (int k = 0; k < size; k++) {
        pivot_rows[k] = sph_choose_pivot(a, size, k);
        sph_exchange_rows(a, size, size, k, pivot_rows[k]);
        const vec pivot = a[k * size + k];
        vec terms = {0};
        for (int m = 0; m < k; m++) terms += sph_abs(a[k * size + m] * a[m * size + k]);
        factors.singular |= sph_less_equal(sph_abs(pivot), SPH_LOST_PIVOT * terms);
        factors.determinant *= sph_select(sph_equal(pivot_rows[k], sph_all(k)), pivot, -pivot);
        const vec reciprocal = a[k * size + k] =
            1 / sph_select(sph_equal(pivot, sph_all(0)), sph_all(1), pivot);
        for (int row = k + 1; row < size; row++) {
            const vec multiple = a[row * size + k] *= reciprocal;
            for (int column = k + 1; column < size; column++)
                a[row * size + column] = sph_fma(-multiple, a[k * size + column], a[row * size + column]);
        }
    }
    return factors;
}

/* In place. The lanes that are singular get numbers with no meaning. */
static __attribute__((unused)) void sph_solve(const SphFactors *factors, vec *b) {
    const int size = factors->size;
    const vec *lu = factors->lu;
    for (int k = 0; k < size; k++) sph_exchange_rows(b, size, 1, k, factors->pivot_rows[k]);
    for (int k = 0; k < size; k++)
        for (int row = k + 1; row < size; row++) b[row] = sph_fma(-lu[row * size + k], b[k], b[row]);
    for (int k = size - 1; k >= 0; k--) {
        b[k] *= lu[k * size + k];
        for (int row = 0; row < k; row++) b[row] = sph_fma(-lu[row * size + k], b[k], b[row]);
    }
}

#endif
