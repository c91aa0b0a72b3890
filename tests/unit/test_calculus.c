/* The compiler's derivatives and integrals. */
#include <math.h>

#include "graph/algebra.h"
#include "graph/derivative.h"
#include "graph/quadrature.h"
#include "graph/walk.h"
#include "support/harness.h"

static Node *q;

static int set_up(void **state) {
    (void)state;
    graph_reset();
    q = leaf(OP_VARIABLE, 0);
    return 0;
}

static int tear_down(void **state) {
    (void)state;
    arena_release();
    return 0;
}

static double value_at(Node *formula, double point) {
    const Node *folded = substitute(formula, q, constant(point));
    assert_int_equal(folded->op, OP_CONSTANT);
    return folded->value;
}

/* The first two derivatives, each against central differences of the one before. */
static void check_derivatives(Node *formula) {
    const double step = 1e-6, points[] = {0.21, 0.58, 0.93};
    for (int order = 1; order <= 2; order++) {
        Node *slope = derivative(formula, q);
        for (int k = 0; k < 3; k++) {
            const double expected =
                (value_at(formula, points[k] + step) - value_at(formula, points[k] - step)) / (2 * step);
            assert_near(value_at(slope, points[k]), expected, 1e-7 * (1 + fabs(expected)));
        }
        formula = slope;
    }
}

static void every_function_is_differentiated(void **state) {
    (void)state;
    Node *rising = add(constant(0.1), scale(0.8, power(q, 2))), *falling = unary(OP_COS, scale(1.5, q));
    const Op arithmetic[] = {OP_ADD, OP_SUBTRACT, OP_MULTIPLY, OP_DIVIDE};
    for (int k = 0; k < COUNT_OF(arithmetic); k++) check_derivatives(binary(arithmetic[k], rising, falling));
    for (Op op = OP_SQRT; op < OP_COUNT; op++)
        check_derivatives(op_info[op].unary ? unary(op, rising) : binary(op, rising, falling));
}

static void pieces_are_differentiated_one_by_one(void **state) {
    (void)state;
    Node *line = subtract(constant(0.7), q);
    check_derivatives(unary(OP_ABS, multiply(line, q)));
    check_derivatives(choose(binary(OP_LESS, q, constant(0.5)), power(q, 3), unary(OP_EXP, negate(q))));
    for (int exponent = 1; exponent <= 5; exponent++)
        check_derivatives(multiply(q, power(binary(OP_MAX, line, constant(0)), exponent)));
}

static void a_negative_base_needs_no_logarithm(void **state) {
    (void)state;
    check_derivatives(binary(OP_POW, subtract(q, constant(2)), constant(-3)));
    assert_near(value_at(derivative(binary(OP_POW, q, constant(100)), q), -1), -100, 0);
}

static void other_leaves_are_held_constant(void **state) {
    (void)state;
    Node *other = leaf(OP_UNIFORM, 0);
    assert_ptr_equal(derivative(multiply(other, q), q), other);
    assert_ptr_equal(derivative(unary(OP_SQRT, other), q), constant(0));
}

static void smooth_integrals_are_exact_to_rounding(void **state) {
    (void)state;
    assert_near(integrate(power(q, 7), 2), 32, 2e-14);
    assert_near(integrate(unary(OP_SIN, q), M_PI), 2, 2e-15);
    assert_near(integrate(unary(OP_EXP, negate(power(q, 2))), 24), sqrt(M_PI) / 2, 1e-15);
}

static void kinks_jumps_and_roots_may_lie_anywhere(void **state) {
    (void)state;
    for (int k = 1; k < 40; k++) {
        const double edge = sqrt(k + 0.5) / 3.3;
        Node *line = subtract(constant(edge), q);
        assert_near(integrate(power(binary(OP_MAX, line, constant(0)), 3), 2), pow(edge, 4) / 4, 1e-13);
        assert_near(integrate(binary(OP_MAX, line, constant(0)), 2), edge * edge / 2, 1e-12);
        assert_near(integrate(indicator(binary(OP_LESS, q, constant(edge))), 2), edge, 1e-12);
    }
    assert_near(integrate(unary(OP_SQRT, q), 1), 2.0 / 3, 1e-14);
}

static void what_cannot_be_integrated_is_nan(void **state) {
    (void)state;
    assert_true(isnan(integrate(multiply(q, leaf(OP_UNIFORM, 0)), 1)));
    assert_true(isnan(integrate(unary(OP_SQRT, subtract(constant(1), q)), 2)));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_function_is_differentiated),
        cmocka_unit_test(pieces_are_differentiated_one_by_one),
        cmocka_unit_test(a_negative_base_needs_no_logarithm),
        cmocka_unit_test(other_leaves_are_held_constant),
        cmocka_unit_test(smooth_integrals_are_exact_to_rounding),
        cmocka_unit_test(kinks_jumps_and_roots_may_lie_anywhere),
        cmocka_unit_test(what_cannot_be_integrated_is_nan),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
