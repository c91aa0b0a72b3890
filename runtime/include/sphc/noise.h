/* Random numbers with no state, so that they do not depend on who asks first. */
#ifndef SPHC_NOISE_H
#define SPHC_NOISE_H

#include <stdint.h>
#include <string.h>

/* The output function of SplitMix64 (Steele, Lea and Flood 2014). It is one to one. */
static inline uint64_t sph_mixed(uint64_t bits) {
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EBU;
    return bits ^ bits >> 31;
}

/* Uniform between 0 and 1, which it never is. */
static inline double sph_scramble(double a, double b) {
    uint64_t first, second;
    memcpy(&first, &a, sizeof first);
    memcpy(&second, &b, sizeof second);
    const uint64_t golden = 0x9E3779B97F4A7C15U;
    return ((double)(sph_mixed(sph_mixed(first + golden) ^ second) >> 12) + 0.5) * 0x1p-52;
}

#endif
