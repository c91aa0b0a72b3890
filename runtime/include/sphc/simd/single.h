/* Pair arithmetic in single precision. What neighbours read is stored in a double's place as two floats,
 * the value and what rounding took from it, so that a difference of positions keeps its digits. */
#ifndef SPHC_SIMD_SINGLE_H
#define SPHC_SIMD_SINGLE_H

typedef SphFloats fvec;
typedef SphInts fmask;
typedef float SphStoredFloat __attribute__((may_alias));
typedef uint32_t SphWords __attribute__((vector_size(SPH_REGISTER_BYTES)));
typedef uint64_t SphWordPairs __attribute__((vector_size(8 * SPH_LANES)));

SPH_INLINE fmask sphf_less(fvec a, fvec b) {
    return a < b;
}
SPH_INLINE fmask sphf_less_equal(fvec a, fvec b) {
    return a <= b;
}
SPH_INLINE fmask sphf_equal(fvec a, fvec b) {
    return a == b;
}

#define SPH_OP(name) sphf_##name
#define SPH_VEC fvec
#define SPH_MASK fmask
#define SPH_REAL float
#include "sphc/simd/lanewise.h"

SPH_INLINE fvec sphf_positive(fvec a) {
    return sphf_larger((fvec){0}, a);
}
SPH_INLINE fvec sphf_inverse_root(fvec a) {
    return sphf_finish_inverse_root(sphf_begin_inverse_root(a));
}
SPH_INLINE fvec sphf_floor(fvec a) {
    return sphf_each(floor, a);
}
SPH_INLINE fvec sph_narrow(vec a) {
    return __builtin_convertvector(a, fvec);
}
SPH_INLINE fmask sph_narrow_mask(vmask a) {
    return __builtin_convertvector(a, fmask);
}
SPH_INLINE vec sph_widen(fvec a) {
    return __builtin_convertvector(a, vec);
}

typedef struct {
    fvec high, low;
} SphSplit;

SPH_INLINE SphSplit sph_split(vec a) {
    const fvec high = sph_narrow(a);
    return (SphSplit){high, sph_narrow(a - sph_widen(high))};
}
SPH_INLINE void sph_store_split(double *array, int cluster, vec value) {
    const SphSplit split = sph_split(value);
    const SphWordPairs high = __builtin_convertvector((SphWords)split.high, SphWordPairs);
    const SphWordPairs low = __builtin_convertvector((SphWords)split.low, SphWordPairs);
    sph_store(array, cluster,
              (vec)(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? high | low << 32 : low | high << 32));
}
SPH_INLINE fvec sphf_high(const double *array, long j) {
    return sphf_all(((const SphStoredFloat *)(array + j))[0]);
}
SPH_INLINE fvec sphf_offset(SphSplit centre, const double *array, long j) {
    const SphStoredFloat *other = (const SphStoredFloat *)(array + j);
    return (centre.high - other[0]) + (centre.low - other[1]);
}

#endif
