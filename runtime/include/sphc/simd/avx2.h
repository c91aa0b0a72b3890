#ifndef SPHC_SIMD_AVX2_H
#define SPHC_SIMD_AVX2_H

#include <immintrin.h>

#define SPH_INSTRUCTION_SET "AVX2"
#define SPH_REGISTER_BYTES 32
#include "sphc/simd/registers.h"

SPH_INLINE SphDoubles sph_isa_fma(SphDoubles a, SphDoubles b, SphDoubles c) {
    return _mm256_fmadd_pd(a, b, c);
}
SPH_INLINE SphDoubles sph_isa_sqrt(SphDoubles a) {
    return _mm256_sqrt_pd(a);
}
SPH_INLINE SphDoubles sph_isa_floor(SphDoubles a) {
    return _mm256_floor_pd(a);
}
SPH_INLINE SphDoubles sph_isa_smaller(SphDoubles a, SphDoubles b) {
    return _mm256_min_pd(a, b);
}
SPH_INLINE SphDoubles sph_isa_larger(SphDoubles a, SphDoubles b) {
    return _mm256_max_pd(a, b);
}
SPH_INLINE SphDoubles sph_isa_root(SphDoubles a) {
    return sph_isa_sqrt(a);
}
SPH_INLINE SphDoubles sph_isa_begin_inverse_root(SphDoubles a) {
    return sph_isa_sqrt(a);
}
SPH_INLINE SphDoubles sph_isa_finish_inverse_root(SphDoubles root) {
    return (SphDoubles)((SphLongs)(1 / root) & (SphLongs)(root > 0));
}
SPH_INLINE bool sph_isa_any(SphLongs mask) {
    return _mm256_movemask_pd((SphDoubles)mask) != 0;
}
SPH_INLINE bool sph_isa_any_less(SphDoubles a, SphDoubles b) {
    return sph_isa_any((SphLongs)(a < b));
}

SPH_INLINE SphFloats sphf_fma(SphFloats a, SphFloats b, SphFloats c) {
    return _mm256_fmadd_ps(a, b, c);
}
SPH_INLINE SphFloats sphf_sqrt(SphFloats a) {
    return _mm256_sqrt_ps(a);
}
SPH_INLINE SphFloats sphf_smaller(SphFloats a, SphFloats b) {
    return _mm256_min_ps(a, b);
}
SPH_INLINE SphFloats sphf_larger(SphFloats a, SphFloats b) {
    return _mm256_max_ps(a, b);
}
SPH_INLINE SphFloats sphf_root(SphFloats a) {
    return sphf_sqrt(a);
}
SPH_INLINE SphFloats sphf_begin_inverse_root(SphFloats a) {
    return sphf_sqrt(a);
}
SPH_INLINE SphFloats sphf_finish_inverse_root(SphFloats root) {
    return (SphFloats)((SphInts)(1 / root) & (root > 0));
}

#endif
