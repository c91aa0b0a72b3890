/* Sums that do not depend on the order of their terms. */
#include <float.h>
#include <math.h>

#include "base/exact_sum.h"
#include "support/harness.h"

static double sum_of(const double *terms, size_t count) {
    SphExactSum sum = {{0}};
    for (size_t k = 0; k < count; k++) sph_sum_add(&sum, terms[k]);
    return sph_sum_value(sum);
}
#define SUM(...) sum_of((const double[]){__VA_ARGS__}, sizeof(const double[]){__VA_ARGS__} / sizeof(double))

static void one_term_of_any_size_comes_back(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int exponent = -1074; exponent < 1024; exponent++) {
        const double term = ldexp(1 + random_unit(&seed), exponent);
        assert_true(SUM(term) == term && SUM(-term) == -term && SUM(term, -term) == 0);
    }
}

static void nothing_is_lost_to_cancellation_or_overflow(void **state) {
    (void)state;
    assert_near(SUM(1e300, 1e-300, -1e300), 1e-300, 0);
    assert_near(SUM(DBL_MAX, DBL_MAX, -DBL_TRUE_MIN, -DBL_MAX, -DBL_MAX), -DBL_TRUE_MIN, 0);
    assert_near(SUM(0.1, 0.2, -0.3), 0x1p-55, 0);
    assert_near(SUM(1, 0x1p-53, 0x1p-53), 1 + 0x1p-52, 0);
    assert_true(SUM(DBL_MAX, DBL_MAX) == INFINITY);
}

static void infinities_and_nan_add_as_usual(void **state) {
    (void)state;
    assert_true(SUM(1, INFINITY, INFINITY) == INFINITY);
    assert_true(SUM(-INFINITY, 1e308) == -INFINITY);
    assert_true(isnan(SUM(INFINITY, 1, -INFINITY)));
    assert_true(isnan(SUM(1, NAN)));
}

/* Whole numbers under 2^48, scaled, so that a 64-bit integer holds the true sum. */
static void parts_add_up_to_the_true_sum(void **state) {
    (void)state;
    enum { PARTS = 5, TERMS = 20000 };
    SphExactSum parts[PARTS] = {{{0}}}, total = {{0}};
    uint64_t seed = 2;
    int64_t whole = 0;
    for (int k = 0; k < TERMS; k++) {
        const double term = floor(ldexp(random_unit(&seed) - 0.6, k % 49));
        whole += (int64_t)term;
        sph_sum_add(&parts[(int)(random_unit(&seed) * PARTS)], ldexp(term, -77));
    }
    for (int part = 0; part < PARTS; part++) {
        sph_sum_carry(&parts[part]);
        for (int k = 0; k < SPH_SUM_WORDS; k++) total.word[k] += parts[part].word[k];
    }
    assert_near(sph_sum_value(total), ldexp((double)whole, -77), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_term_of_any_size_comes_back),
        cmocka_unit_test(nothing_is_lost_to_cancellation_or_overflow),
        cmocka_unit_test(infinities_and_nan_add_as_usual),
        cmocka_unit_test(parts_add_up_to_the_true_sum),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
