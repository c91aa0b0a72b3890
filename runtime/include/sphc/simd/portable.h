/* Plain vector extensions, at the width that SSE2 and NEON share. */
#ifndef SPHC_SIMD_PORTABLE_H
#define SPHC_SIMD_PORTABLE_H

#include <math.h>

#define SPH_INSTRUCTION_SET "portable"
#define SPH_REGISTER_BYTES 16
#include "sphc/simd/registers.h"

SPH_INLINE SphDoubles sph_isa_fma(SphDoubles a, SphDoubles b, SphDoubles c) {
    return a * b + c;
}
SPH_INLINE SphDoubles sph_isa_sqrt(SphDoubles a) {
    return (SphDoubles){sqrt(a[0]), sqrt(a[1])};
}
SPH_INLINE SphDoubles sph_isa_floor(SphDoubles a) {
    return (SphDoubles){floor(a[0]), floor(a[1])};
}
SPH_INLINE SphDoubles sph_isa_smaller(SphDoubles a, SphDoubles b) {
    return (SphDoubles)(((SphLongs)a & (SphLongs)(a < b)) | ((SphLongs)b & ~(SphLongs)(a < b)));
}
SPH_INLINE SphDoubles sph_isa_larger(SphDoubles a, SphDoubles b) {
    return (SphDoubles)(((SphLongs)a & (SphLongs)(a > b)) | ((SphLongs)b & ~(SphLongs)(a > b)));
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
    return (mask[0] | mask[1]) != 0;
}
SPH_INLINE bool sph_isa_any_less(SphDoubles a, SphDoubles b) {
    return sph_isa_any((SphLongs)(a < b));
}

SPH_INLINE SphFloats sphf_fma(SphFloats a, SphFloats b, SphFloats c) {
    return a * b + c;
}
SPH_INLINE SphFloats sphf_sqrt(SphFloats a) {
    return (SphFloats){sqrtf(a[0]), sqrtf(a[1]), sqrtf(a[2]), sqrtf(a[3])};
}
SPH_INLINE SphFloats sphf_smaller(SphFloats a, SphFloats b) {
    return (SphFloats)(((SphInts)a & (a < b)) | ((SphInts)b & ~(a < b)));
}
SPH_INLINE SphFloats sphf_larger(SphFloats a, SphFloats b) {
    return (SphFloats)(((SphInts)a & (a > b)) | ((SphInts)b & ~(a > b)));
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
