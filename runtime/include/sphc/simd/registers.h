/* One SIMD register, as each kind of number. SPH_REGISTER_BYTES comes from the instruction set's header. */
#ifndef SPHC_SIMD_REGISTERS_H
#define SPHC_SIMD_REGISTERS_H

#include <stdbool.h>
#include <stdint.h>

#define SPH_INLINE static inline __attribute__((always_inline, unused))

typedef double SphDoubles __attribute__((vector_size(SPH_REGISTER_BYTES)));
typedef int64_t SphLongs __attribute__((vector_size(SPH_REGISTER_BYTES)));
typedef float SphFloats __attribute__((vector_size(SPH_REGISTER_BYTES)));
typedef int32_t SphInts __attribute__((vector_size(SPH_REGISTER_BYTES)));

#endif
