/* The shipped periodic cases, and the ready-made monitors. */
#include <math.h>

#include "support/harness.h"

static const char *converge(const char *scheme, const char *case_name, const char *sizes, const char *end) {
    return SPHC_OK("converge", scheme, case_name, "-n", sizes, "--until", end, "--threads", "1", "--json")
        .out;
}

static void abc_flow_converges(void **state) {
    (void)state;
    const char *json = converge("l_ipst_c", "abc", "14,20", "0.05");
    assert_near(json_at(json, "order.u"), 2, 0.3);
}

static void anisotropic_heat_converges(void **state) {
    (void)state;
    const char *json = converge("examples/conduction.sph", "anisotropic_heat", "24,48", "1");
    assert_near(json_at(json, "order.T"), 2, 0.15);
}

static void bare_operators_converge(void **state) {
    (void)state;
    const char *json = converge("examples/derivatives.sph", "test_field", "25,50", "0");
    assert_near(json_at(json, "order.grad_f"), 2, 0.1);
    assert_near(json_at(json, "order.div_u"), 2, 0.1);
    assert_near(json_at(json, "order.lap_f"), 2, 0.1);
}

static void manufactured_flow_converges_at_fourth_order(void **state) {
    (void)state;
    assert_true(json_at(converge("pe_ipst_4", "manufactured_flow", "24,48", "0.1"), "order.u") > 3.5);
}

static Table monitors_of(const char *name, const char *scheme, const char *case_name, const char *steps) {
    SPHC_OK("run", scheme, case_name, "--steps", steps, "--threads", "1", "--format", "csv", "--out",
            scratch(name));
    return read_table(text_of("%s/monitors.csv", scratch(name)));
}

/* Integrals of the speed profile, with the density 1 + p/c0^2 taken as 1.055. */
static void gresho_vortex_is_steady(void **state) {
    (void)state;
    const Table series = monitors_of("gresho", "pe_ipst_c", "gresho", "50");
    const int last = series.rows - 1;
    assert_near(cell(&series, 0, "kinetic_energy") / (1.055 * 2 * M_PI / 75), 1, 0.005);
    assert_near(cell(&series, 0, "angular_momentum") / (1.055 * 7 * M_PI / 375), 1, 0.005);
    assert_near(cell(&series, last, "kinetic_energy") / cell(&series, 0, "kinetic_energy"), 1, 1e-3);
    assert_near(cell(&series, last, "angular_momentum") / cell(&series, 0, "angular_momentum"), 1, 1e-3);
}

/* Two layers of 30*sech(30*y)^2 give 40; smoothing at n = 100 takes about 5% of it. */
static void shear_layers_have_their_enstrophy(void **state) {
    (void)state;
    const Table series = monitors_of("shear", "pe_ipst_c", "shear_layer", "0");
    assert_near(cell(&series, 0, "enstrophy"), 38, 1);
}

/* Four particles of mass 2 at (0.25 or 0.75, 0.25 or 0.75), with u = (1, 4x) and du/dt = (8x, -6). */
static void monitors_have_the_right_values(void **state) {
    (void)state;
    const char *scheme =
        write_scratch("push.sph", "scheme push\nfield u : vector\nm = 2\ndu/dt = (8*x, -6)\n");
    const char *four =
        write_scratch("four.sph", "case four\ndomain (0, 0) to (1, 1)\ndx = 0.5\nfluid lattice\n"
                                  "until 0\ninitial u = (1, 4*x)\nmonitor kinetic_energy\n"
                                  "monitor linear_momentum\nmonitor angular_momentum\n"
                                  "monitor max_speed\nmonitor force_ratio\n");
    const Table series = monitors_of("four", scheme, four, "0");
    assert_near(cell(&series, 0, "kinetic_energy"), 24, 1e-13);
    assert_near(cell(&series, 0, "linear_momentum_x"), 8, 1e-13);
    assert_near(cell(&series, 0, "linear_momentum_y"), 16, 1e-13);
    assert_near(cell(&series, 0, "angular_momentum"), 6, 1e-13);
    assert_near(cell(&series, 0, "max_speed"), sqrt(10), 1e-13);
    assert_near(cell(&series, 0, "force_ratio"), hypot(16, 24) / hypot(6, 6), 1e-13);
}

static double force_ratio_of(const char *scheme) {
    const char *out = scratch(scheme);
    SPHC_OK("run", scheme, "taylor_green", "-n", "24", "--particles", "packed", "--steps", "5", "--threads",
            "1", "--format", "csv", "--out", out);
    const Table series = read_table(text_of("%s/monitors.csv", out));
    return cell(&series, series.rows - 1, "force_ratio");
}

static void force_ratio_tells_conservative_schemes(void **state) {
    (void)state;
    assert_true(force_ratio_of("tvf") < 1e-12);
    assert_true(force_ratio_of("wcsph") < 1e-12);
    assert_true(force_ratio_of("l_ipst_c") > 1e-6);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(abc_flow_converges),
        cmocka_unit_test(anisotropic_heat_converges),
        cmocka_unit_test(bare_operators_converge),
        cmocka_unit_test(manufactured_flow_converges_at_fourth_order),
        cmocka_unit_test(gresho_vortex_is_steady),
        cmocka_unit_test(shear_layers_have_their_enstrophy),
        cmocka_unit_test(monitors_have_the_right_values),
        cmocka_unit_test(force_ratio_tells_conservative_schemes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
