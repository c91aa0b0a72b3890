/* vec: one double for each particle of a cluster. A cluster fills one register of the pair loops, so with
 * SPH_SINGLE a vec takes two registers. Define SPH_PORTABLE to leave the x86 instruction sets unused. */
#ifndef SPHC_SIMD_H
#define SPHC_SIMD_H

#include <math.h>

#if defined(__AVX512F__) && !defined(SPH_PORTABLE)
#include "sphc/simd/avx512.h"
#elif defined(__AVX2__) && defined(__FMA__) && !defined(SPH_PORTABLE)
#include "sphc/simd/avx2.h"
#else
#include "sphc/simd/portable.h"
#endif

#ifdef SPH_SINGLE
#define SPH_REGISTERS 2
#else
#define SPH_REGISTERS 1
#endif
#define SPH_LANES (SPH_REGISTERS * SPH_REGISTER_BYTES / 8)

typedef double vec __attribute__((vector_size(8 * SPH_LANES), aligned(SPH_REGISTER_BYTES)));
typedef int64_t vmask __attribute__((vector_size(8 * SPH_LANES), aligned(SPH_REGISTER_BYTES)));
typedef double SphStored __attribute__((vector_size(8 * SPH_LANES), aligned(SPH_REGISTER_BYTES), may_alias));

typedef union {
    vec whole;
    vmask mask;
    SphDoubles part[SPH_REGISTERS];
    SphLongs bits[SPH_REGISTERS];
} SphParts;

#define SPH_BY_REGISTER(name, type, member, formula)                                                         \
    SPH_INLINE type name(vec first, vec second, vec third) {                                                 \
        SphParts out = {first};                                                                              \
        const SphParts in[] = {{first}, {second}, {third}};                                                  \
        _Pragma("GCC unroll 2") for (int k = 0; k < SPH_REGISTERS; k++) {                                    \
            __attribute__((unused)) const SphDoubles a = in[0].part[k], b = in[1].part[k],                   \
                                                     c = in[2].part[k];                                      \
            out.part[k] = (SphDoubles)(formula);                                                             \
        }                                                                                                    \
        return out.member;                                                                                   \
    }
SPH_BY_REGISTER(sph_fma, vec, whole, sph_isa_fma(a, b, c))
SPH_BY_REGISTER(sph_sqrt_of, vec, whole, sph_isa_sqrt(a))
SPH_BY_REGISTER(sph_floor_of, vec, whole, sph_isa_floor(a))
SPH_BY_REGISTER(sph_smaller_of, vec, whole, sph_isa_smaller(a, b))
SPH_BY_REGISTER(sph_larger_of, vec, whole, sph_isa_larger(a, b))
SPH_BY_REGISTER(sph_less_of, vmask, mask, a < b)
SPH_BY_REGISTER(sph_less_equal_of, vmask, mask, a <= b)
SPH_BY_REGISTER(sph_equal_of, vmask, mask, a == b)

SPH_INLINE vec sph_sqrt(vec a) {
    return sph_sqrt_of(a, a, a);
}
SPH_INLINE vec sph_floor(vec a) {
    return sph_floor_of(a, a, a);
}
/* These two give b if either is NaN. */
SPH_INLINE vec sph_smaller(vec a, vec b) {
    return sph_smaller_of(a, b, b);
}
SPH_INLINE vec sph_larger(vec a, vec b) {
    return sph_larger_of(a, b, b);
}
SPH_INLINE vec sph_positive(vec a) {
    return sph_larger((vec){0}, a);
}
SPH_INLINE vmask sph_less(vec a, vec b) {
    return sph_less_of(a, b, b);
}
SPH_INLINE vmask sph_less_equal(vec a, vec b) {
    return sph_less_equal_of(a, b, b);
}
SPH_INLINE vmask sph_equal(vec a, vec b) {
    return sph_equal_of(a, b, b);
}
SPH_INLINE bool sph_any(vmask test) {
    const SphParts parts = {.mask = test};
    return sph_isa_any(parts.bits[0] | parts.bits[SPH_REGISTERS - 1]);
}

#define SPH_OP(name) sph_##name
#define SPH_VEC vec
#define SPH_MASK vmask
#define SPH_REAL double
#include "sphc/simd/lanewise.h"

SPH_INLINE vec sph_load(const double *array, int cluster) {
    return ((const SphStored *)array)[cluster];
}
SPH_INLINE void sph_store(double *array, int cluster, vec value) {
    ((SphStored *)array)[cluster] = value;
}
SPH_INLINE double sph_first(vec a) {
    return a[0];
}
/* For a value that is the same in every lane. */
SPH_INLINE vec sph_once(double (*function)(double), vec a) {
    return sph_all(function(a[0]));
}
SPH_INLINE vec sph_once2(double (*function)(double, double), vec a, vec b) {
    return sph_all(function(a[0], b[0]));
}
SPH_INLINE vec sph_power(vec base, int exponent) {
    vec product = base;
    for (int k = 1; k < exponent; k++) product *= base;
    return product;
}
/* A term that a zero parameter switches off was never computed, and may hold anything. */
SPH_INLINE vec sph_switched(vec factor, vec term) {
    return sph_select(sph_equal(factor, sph_all(0)), sph_all(0), factor * term);
}

#ifdef SPH_SINGLE
#include "sphc/simd/single.h"
#else

SPH_INLINE vec sph_root(vec a) {
    return sph_isa_root(a);
}
/* It comes in two halves, so that a loop can put other work between them. */
SPH_INLINE vec sph_begin_inverse_root(vec a) {
    return sph_isa_begin_inverse_root(a);
}
SPH_INLINE vec sph_finish_inverse_root(vec begun) {
    return sph_isa_finish_inverse_root(begun);
}
SPH_INLINE vec sph_inverse_root(vec a) {
    return sph_finish_inverse_root(sph_begin_inverse_root(a));
}
#endif

#endif
