/* A sum of doubles with no rounding, so that it does not depend on the order of its terms, and hence not on
 * threads or ranks. It is a fixed-point number that spans the whole range of a double, in 32-bit digits. */
#ifndef SPHC_EXACT_SUM_H
#define SPHC_EXACT_SUM_H

#include <stdint.h>

enum { SPH_DIGITS = 68, SPH_SUM_WORDS = SPH_DIGITS + 3 };

/* Zeroed, it is 0. Two sums are added word by word, after sph_sum_carry. */
typedef struct {
    int64_t word[SPH_SUM_WORDS]; /* the digits, then counts of NaN, infinity and minus infinity */
} SphExactSum;

/* At most 2^31 terms between carries. */
void sph_sum_add(SphExactSum *sum, double term);
void sph_sum_carry(SphExactSum *sum);
double sph_sum_value(SphExactSum sum);

#endif
