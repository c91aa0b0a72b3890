#include "base/exact_sum.h"

#include <math.h>
#include <string.h>

enum { NAN_COUNT = SPH_DIGITS, PLUS_INFINITY_COUNT, MINUS_INFINITY_COUNT, LEAST_EXPONENT = -1074 };
static const uint64_t DIGIT = 0xFFFFFFFFU;

void sph_sum_add(SphExactSum *sum, double term) {
    if (!isfinite(term)) {
        sum->word[isnan(term) ? NAN_COUNT : term > 0 ? PLUS_INFINITY_COUNT : MINUS_INFINITY_COUNT]++;
        return;
    }
    uint64_t bits = 0;
    memcpy(&bits, &term, sizeof bits);
    const int exponent = (int)(bits >> 52 & 0x7FF), position = exponent ? exponent - 1 : 0,
              shift = position % 32;
    const uint64_t mantissa = (bits & ((UINT64_C(1) << 52) - 1)) | (uint64_t)(exponent != 0) << 52;
    const uint64_t upper = mantissa >> (32 - shift);
    const int64_t sign = bits >> 63 ? -1 : 1;
    int64_t *digit = &sum->word[position / 32];
    digit[0] += sign * (int64_t)(mantissa << shift & DIGIT);
    digit[1] += sign * (int64_t)(upper & DIGIT);
    digit[2] += sign * (int64_t)(upper >> 32);
}

void sph_sum_carry(SphExactSum *sum) {
    for (int k = 0; k < SPH_DIGITS - 1; k++) {
        const int64_t digit = (int64_t)((uint64_t)sum->word[k] & DIGIT);
        sum->word[k + 1] += (sum->word[k] - digit) / (INT64_C(1) << 32);
        sum->word[k] = digit;
    }
}

double sph_sum_value(SphExactSum sum) {
    const int64_t *word = sum.word;
    if (word[NAN_COUNT] || (word[PLUS_INFINITY_COUNT] && word[MINUS_INFINITY_COUNT])) return NAN;
    if (word[PLUS_INFINITY_COUNT] || word[MINUS_INFINITY_COUNT])
        return word[PLUS_INFINITY_COUNT] ? INFINITY : -INFINITY;
    sph_sum_carry(&sum);
    const int sign = word[SPH_DIGITS - 1] < 0 ? -1 : 1;
    for (int k = 0; k < SPH_DIGITS; k++) sum.word[k] *= sign;
    sph_sum_carry(&sum);
    long double total = 0;
    for (int k = 0; k < SPH_DIGITS; k++) total += ldexpl((long double)word[k], 32 * k + LEAST_EXPONENT);
    return sign * (double)total;
}
