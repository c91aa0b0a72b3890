/* The runtime's threads and its own inner loops. They are compiled with each model, so that they use its
 * instruction set and its compiler's OpenMP library. SphNative in model.h says what each does. */
#ifndef SPHC_NATIVE_H
#define SPHC_NATIVE_H

#ifdef _OPENMP
#include <omp.h>
#endif

#include "sphc/model.h"
#include "sphc/simd.h"

static int sph_default_threads(void) {
#ifdef _OPENMP
    return omp_get_max_threads();
#else
    return 1;
#endif
}

/* Every share is run, however many threads OpenMP grants. */
static void sph_in_parallel(int threads, SphTask *task, void *argument) {
#ifdef _OPENMP
#pragma omp parallel for schedule(static, 1) num_threads(threads) if (threads > 1)
#endif
    for (int thread = 0; thread < threads; thread++) task(argument, thread, threads);
}

static int *sph_filter(const double *const *centre, const double *const *point, const int *runs,
                       int run_count, double reach_squared, int *found) {
    const SphDoubles reach = reach_squared - (SphDoubles){0};
    SphParts own[SPH_DIM];
    const double *other[SPH_DIM];
#pragma GCC unroll 3
    for (int a = 0; a < SPH_DIM; a++) {
        own[a].whole = sph_load(centre[a], 0);
        other[a] = point[a];
    }
    for (const int *run = runs; run < runs + 2 * run_count; run += 2)
        for (int j = run[0], end = run[1]; j < end; j++) {
            bool is_near = false;
#pragma GCC unroll 2
            for (int k = 0; k < SPH_REGISTERS; k++) {
                SphDoubles side = own[0].part[k] - other[0][j], squared = side * side;
#pragma GCC unroll 2
                for (int a = 1; a < SPH_DIM; a++) {
                    side = own[a].part[k] - other[a][j];
                    squared = sph_isa_fma(side, side, squared);
                }
                is_near |= sph_isa_any_less(squared, reach);
            }
            *found = j;
            found += is_near;
        }
    return found;
}

static int *sph_filter_by_length(const double *const *centre, const double *const *point, const int *runs,
                                 int run_count, double scale, double skin, int *found) {
    vec own[SPH_DIM + 1];
    for (int a = 0; a <= SPH_DIM; a++) own[a] = sph_load(centre[a], 0);
    for (const int *run = runs; run < runs + 2 * run_count; run += 2)
        for (int j = run[0], end = run[1]; j < end; j++) {
            const vec reach = scale * sph_larger(own[SPH_DIM], sph_all(point[SPH_DIM][j])) + skin;
            vec squared = {0};
#pragma GCC unroll 3
            for (int a = 0; a < SPH_DIM; a++)
                squared = sph_fma(own[a] - point[a][j], own[a] - point[a][j], squared);
            *found = j;
            found += sph_any(sph_less(squared, reach * reach));
        }
    return found;
}

static bool sph_combine(double *out, double a, const double *x, double b, const double *y, int count) {
    vec poison = {0}; /* 0 times anything finite is 0 */
    for (int c = 0; c < count / SPH_LANES; c++) {
        const vec value = sph_fma(sph_all(b), sph_load(y, c), a * sph_load(x, c));
        sph_store(out, c, value);
        poison += 0 * value;
    }
    return !sph_any(~sph_equal(poison, sph_all(0)));
}

/* NaNs are passed over. */
SPH_INLINE double sph_largest_lane(vec values) {
    double largest = values[0];
    for (int lane = 1; lane < SPH_LANES; lane++) largest = values[lane] > largest ? values[lane] : largest;
    return largest;
}

SPH_INLINE double sph_farthest_from(const double *const *a, const double *const *b, const double *drift,
                                    int first, int end) {
    vec farthest = {0};
    for (int c = first / SPH_LANES; c < end / SPH_LANES; c++) {
        vec squared = {0};
#pragma GCC unroll 3
        for (int axis = 0; axis < SPH_DIM; axis++) {
            const vec side = sph_load(a[axis], c) - sph_load(b[axis], c) - drift[axis];
            squared = sph_fma(side, side, squared);
        }
        farthest = sph_larger(squared, farthest);
    }
    return sph_largest_lane(farthest);
}

static double sph_farthest(const double *const *a, const double *const *b, int first, int end) {
    return sph_farthest_from(a, b, (const double[3]){0}, first, end);
}

static void sph_span(const double *a, const double *b, int count, double *low, double *high) {
    vec below = {0}, above = {0};
    for (int c = 0; c < count / SPH_LANES; c++) {
        const vec difference = sph_load(a, c) - sph_load(b, c);
        below = sph_larger(-difference, below);
        above = sph_larger(difference, above);
    }
    *low = -sph_largest_lane(below);
    *high = sph_largest_lane(above);
}

static double sph_extreme(const double *values, int count, bool largest) {
    const double sign = largest ? 1 : -1;
    vec best = sph_all(-(double)INFINITY);
    vmask sound = ~(vmask){0};
    for (int c = 0; c < count / SPH_LANES; c++) {
        const vec value = sign * sph_load(values, c);
        best = sph_larger(value, best);
        sound &= sph_equal(value, value);
    }
    return sph_any(~sound) ? (double)NAN : sign * sph_largest_lane(best);
}

static const SphNative sph_native = {
    .instruction_set = SPH_INSTRUCTION_SET,
    .lanes = SPH_LANES,
    .pair_bytes = 8 / SPH_REGISTERS,
    .default_threads = sph_default_threads,
    .parallel = sph_in_parallel,
    .filter = sph_filter,
    .filter_by_length = sph_filter_by_length,
    .combine = sph_combine,
    .farthest = sph_farthest,
    .farthest_from = sph_farthest_from,
    .span = sph_span,
    .extreme = sph_extreme,
};

#endif
