#ifndef SPHC_SIMD_AVX512_H
#define SPHC_SIMD_AVX512_H

#include <immintrin.h>

#define SPH_INSTRUCTION_SET "AVX-512"
#define SPH_REGISTER_BYTES 64
#include "sphc/simd/registers.h"

SPH_INLINE SphDoubles sph_isa_fma(SphDoubles a, SphDoubles b, SphDoubles c) {
    return _mm512_fmadd_pd(a, b, c);
}
SPH_INLINE SphDoubles sph_isa_sqrt(SphDoubles a) {
    return _mm512_sqrt_pd(a);
}
SPH_INLINE SphDoubles sph_isa_floor(SphDoubles a) {
    return _mm512_roundscale_pd(a, _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC);
}
SPH_INLINE SphDoubles sph_isa_smaller(SphDoubles a, SphDoubles b) {
    return _mm512_min_pd(a, b);
}
SPH_INLINE SphDoubles sph_isa_larger(SphDoubles a, SphDoubles b) {
    return _mm512_max_pd(a, b);
}
/* Both roots start from one estimate y of 14 bits, and the C compiler shares that work between them. */
SPH_INLINE SphDoubles sph_isa_estimate(SphDoubles a) {
    return _mm512_maskz_rsqrt14_pd(_mm512_test_epi64_mask((__m512i)a, (__m512i)a), a);
}
/* With e = 1 - a y^2, three terms of (1 - e)^(-1/2) - 1 leave an error of 2^-54. */
SPH_INLINE SphDoubles sph_isa_refined(SphDoubles a, SphDoubles rough) {
    const SphDoubles y = sph_isa_estimate(a), e = _mm512_fnmadd_pd(a * y, y, _mm512_set1_pd(1));
    const SphDoubles tail = sph_isa_fma(e, _mm512_set1_pd(0.3125), _mm512_set1_pd(0.375));
    return sph_isa_fma(rough, e * sph_isa_fma(e, tail, _mm512_set1_pd(0.5)), rough);
}
SPH_INLINE SphDoubles sph_isa_root(SphDoubles a) {
    return sph_isa_refined(a, a * sph_isa_estimate(a));
}
SPH_INLINE SphDoubles sph_isa_begin_inverse_root(SphDoubles a) {
    return sph_isa_refined(a, sph_isa_estimate(a));
}
SPH_INLINE SphDoubles sph_isa_finish_inverse_root(SphDoubles begun) {
    return begun;
}
SPH_INLINE bool sph_isa_any_less(SphDoubles a, SphDoubles b) {
    return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ) != 0;
}
SPH_INLINE bool sph_isa_any(SphLongs mask) {
    return _mm512_test_epi64_mask((__m512i)mask, (__m512i)mask) != 0;
}

SPH_INLINE SphFloats sphf_fma(SphFloats a, SphFloats b, SphFloats c) {
    return _mm512_fmadd_ps(a, b, c);
}
SPH_INLINE SphFloats sphf_sqrt(SphFloats a) {
    return _mm512_sqrt_ps(a);
}
SPH_INLINE SphFloats sphf_smaller(SphFloats a, SphFloats b) {
    return _mm512_min_ps(a, b);
}
SPH_INLINE SphFloats sphf_larger(SphFloats a, SphFloats b) {
    return _mm512_max_ps(a, b);
}
SPH_INLINE SphFloats sphf_begin_inverse_root(SphFloats a) {
    const SphFloats y = _mm512_maskz_rsqrt14_ps(_mm512_cmp_ps_mask(a, _mm512_set1_ps(1e-36F), _CMP_GT_OQ), a);
    return sphf_fma(0.5F * y, _mm512_fnmadd_ps(a * y, y, _mm512_set1_ps(1)), y);
}
SPH_INLINE SphFloats sphf_finish_inverse_root(SphFloats begun) {
    return begun;
}
SPH_INLINE SphFloats sphf_root(SphFloats a) {
    return a * sphf_begin_inverse_root(a);
}

#endif
