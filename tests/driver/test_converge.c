#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "driver/mock.h"
#include "tool/base/fit.h"

#define CONVERGE(...) SPHC("converge", small_scheme(), small_case(), __VA_ARGS__)

/* Its error in f is dx^2, in g zero. It blows up at n = 30, crashes at 31, and refuses 32. */
static void use_known_errors(void) {
    use_mock_compiler("case $2 in 30) echo 'blew up' >&2; exit 3 ;; 31) kill -KILL $$ ;; 32) exit 1 ;; esac\n"
                      "awk -v n=$2 'BEGIN { printf \"{\\\"particles\\\": %d, \\\"steps\\\": 5, \\\"time\\\": "
                      "1, \\\"dx\\\": %.17g, "
                      "\\\"errors\\\": {\\\"f\\\": {\\\"l1\\\": %.17g, \\\"l1_magnitude\\\": %.17g}, "
                      "\\\"g\\\": {\\\"l1\\\": 0}}}\", "
                      "n, 1/n, 1/n^2, 1/n^3 }'");
}

TEST(the_fit_is_least_squares) {
    const double dx[] = {1, 2, 8, 4, 16}, error[] = {1, 2, 64, 0, NAN};
    assert_near(fitted_order(dx, error, 5), 29.0 / 14, 1e-14);
    assert_true(isnan(fitted_order(dx, error, 1)));
    assert_true(isnan(fitted_order((const double[]){3, 3}, error, 2)));
}

TEST(prints_a_table) {
    use_known_errors();
    assert_string_equal(expect_success(CONVERGE("-n", "10,20")).out,
                        "small on line: mean errors (l1) at the end\n"
                        "     n         dx  particles   steps     f error  order     g error  order\n"
                        "    10        0.1         10       5   1.000e-02      -   0.000e+00      -\n"
                        "    20       0.05         20       5   2.500e-03   2.00   0.000e+00      -\n"
                        "                        fitted order               2.00                  -\n");
    assert_int_equal(compiler_calls(), 1);
}

TEST(prints_and_saves_json_and_csv) {
    use_known_errors();
    const char *json = expect_success(CONVERGE("-n", "40, 10,20", "--json", "--out", scratch("study"))).out;
    assert_near(json_at(json, "order.f"), 2, 1e-12);
    assert_near(json_at(json, "order_magnitude.f"), 3, 1e-12);
    assert_near(json_at(json, "runs.1.errors.f.l1"), 0.01, 1e-15);
    assert_contains(json, "\"g\": null");
    assert_string_equal(read_file(scratch("study/convergence.json")), json);
    assert_string_equal(read_file(scratch("study/convergence.csv")),
                        expect_success(CONVERGE("-n=40,10,20", "--csv")).out);
    const Table table = read_table(scratch("study/convergence.csv"));
    assert_near(cell(&table, 0, "f_l1"), 1.0 / 1600, 0);
    assert_near(cell(&table, 2, "f_order"), 2, 1e-12);
}

TEST(goes_on_after_a_failed_run) {
    use_known_errors();
    const Outcome outcome = CONVERGE("-n", "10,30,31,40", "--json");
    assert_refused(outcome, 3, "blew up");
    assert_contains(outcome.err, "was stopped: Killed");
    assert_near(json_at(outcome.out, "order.f"), 2, 1e-12);
    assert_contains(outcome.out, "\"status\": \"failed\"");
    assert_contains(CONVERGE("-n", "30,40").out, "    30  failed\n");
}

TEST(stops_at_bad_input) {
    use_known_errors();
    const Outcome outcome = CONVERGE("-n", "10,32,40");
    assert_int_equal(outcome.status, 1);
    assert_null(strstr(outcome.err, "n = 40"));
}

TEST(refuses_what_gives_no_order) {
    use_known_errors();
    assert_refused(CONVERGE("--json"), 2, "-n 32,64,128");
    assert_refused(CONVERGE("-n", "10"), 2, "two resolutions or more");
    assert_refused(CONVERGE("-n", "10,,20"), 2, "-n takes numbers above 0");
    assert_refused(CONVERGE("-n", "10,20,10"), 2, "lists 10 twice");
    assert_refused(CONVERGE("-n", "10,20", "--set", "n=5"), 2, "would undo -n");
    assert_refused(SPHC("converge", "l_ipst_c", "shear_layer", "-n", "10,20"), 1, "has no true solution");
    assert_int_equal(compiler_calls(), 0);
}

/* On a lattice the corrected operators are second order. The scheme has no rates and no time step. */
static void measures_a_bare_operator(void **state __attribute__((unused))) {
    const char *json = SPHC_OK("converge", "examples/derivatives.sph", "examples/test_field.sph", "-n",
                               "30,60", "--steps", "0", "--particles", "lattice", "--threads", "1", "--json")
                           .out;
    assert_near(json_at(json, "order.grad_f"), 2, 0.1);
    assert_near(json_at(json, "order.lap_f"), 2, 0.1);
    assert_near(json_at(json, "runs.1.particles"), 3600, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(measures_a_bare_operator), /* first, while the real compiler is in use */
        cmocka_unit_test(the_fit_is_least_squares),
        cmocka_unit_test(prints_a_table),
        cmocka_unit_test(prints_and_saves_json_and_csv),
        cmocka_unit_test(goes_on_after_a_failed_run),
        cmocka_unit_test(stops_at_bad_input),
        cmocka_unit_test(refuses_what_gives_no_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
