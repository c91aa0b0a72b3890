/* Errors on the Taylor-Green vortex at t = 0.5, against those of an independent implementation. */
#include <math.h>

#include "support/harness.h"

typedef struct {
    const char *scheme, *particles;
    int n;
    double c0, speed_error, pressure_error;
} Row;

static Row rows[] = {
    {"l_ipst_c", "packed", 32, 10, 1.01e-2, 2.2e-2},  {"l_ipst_c", "packed", 50, 20, 4.12e-3, 1.6e-2},
    {"l_ipst_c", "packed", 100, 20, 1.09e-3, 4.3e-3}, {"l_ipst_f", "packed", 32, 10, 2.96e-3, 1.7e-2},
    {"l_ipst_k", "packed", 32, 10, 5.35e-3, 1.9e-2},  {"l_pst_c", "packed", 32, 10, 9.66e-3, 5.5e-2},
    {"l_rr_c", "lattice", 32, 10, 9.96e-3, 1.2e-2},   {"pe_ipst_c", "packed", 32, 10, 8.82e-3, 1.7e-2},
    {"tv_c", "packed", 32, 10, 8.46e-3, 5.1e-2},      {"e_c", "lattice", 32, 10, 8.63e-3, 7.2e-3},
};
enum { ROW_COUNT = sizeof rows / sizeof *rows };

static const char *run_row(const Row *row) {
    const double dt = 0.3 * 1.2 / row->n / (row->c0 + 1);
    return SPHC_OK("run", row->scheme, "taylor_green", "-n", text_of("%d", row->n), "--set",
                   text_of("c0=%g", row->c0), "--dt", text_of("%.17g", dt), "--particles", row->particles,
                   "--threads", "1", "--json")
        .out;
}

/* The pressure carries sound waves, so it is only known to a factor of 2. */
static void has_the_known_errors(void **state) {
    const Row *row = *state;
    const char *json = run_row(row);
    assert_near(json_at(json, "errors.u.l1_magnitude") / row->speed_error, 1, 0.05);
    assert_near(log2(json_at(json, "errors.p.l1") / row->pressure_error), 0, 1);
}

/* The known errors are for a first-order update after shifting, which the quartic one must beat. */
static void fourth_order_scheme_keeps_its_pressure_at_high_c0(void **state) {
    (void)state;
    const Row row = {"pe_ipst_4", "packed", 32, 80, 1.7e-4, 1.8e-3};
    const char *json = run_row(&row);
    assert_true(json_at(json, "errors.u.l1_magnitude") < row.speed_error);
    assert_near(log2(json_at(json, "errors.p.l1") / row.pressure_error), 0, 1);
}

int main(void) {
    struct CMUnitTest tests[ROW_COUNT + 1] = {
        [ROW_COUNT] = cmocka_unit_test(fourth_order_scheme_keeps_its_pressure_at_high_c0)};
    for (int k = 0; k < ROW_COUNT; k++) {
        const char *name = text_of("%s at n = %d, c0 = %g", rows[k].scheme, rows[k].n, rows[k].c0);
        tests[k] = (struct CMUnitTest){name, has_the_known_errors, NULL, NULL, &rows[k]};
    }
    return cmocka_run_group_tests(tests, NULL, NULL);
}
