/* Walls that push and never pull, and a library that leaves a scheme's fields alone. */
#include <math.h>
#include <stdbool.h>
#include <string.h>

#include "walls/solving.h"

static const char CEILING[] = "tests/walls/cases/ceiling.sph", FLIGHT[] = "tests/walls/cases/flight.sph";

static void water_falls_freely_from_a_ceiling(void **state) {
    (void)state;
    static const char *const schemes[] = {"delta_sph", "delta_plus", "riemann"};
    for (int k = 0; k < 3; k++)
        assert_near(json_at(SOLVE(schemes[k], CEILING, "--until", "0.1"), "monitors.speed_ratio"), 1, 1e-3);
}

static void the_released_wall_parameters_are_accepted(void **state) {
    (void)state;
    const char *summary = SOLVE("delta_sph", CEILING, "--until", "0.1", "--set", "wall_filter=0", "--set",
                                "wall_curvature=0", "--set", "free_surface=1");
    assert_near(json_at(summary, "monitors.speed_ratio"), 1, 1e-3);
    SPHC_OK("explain", "delta_plus", "dam_break", "--walls", "adami");
}

static void drifting_particles_keep_a_lump_s_momentum(void **state) {
    (void)state;
    assert_near(json_at(SOLVE("delta_plus", FLIGHT), "monitors.momentum_error"), 0, 0.01);
}

/* The flow's own pressure is 640 Pa. A wall that made volume would raise the mean by ten times that. */
static void a_blade_stays_dry_inside_and_pumps_up_no_pressure(void **state) {
    (void)state;
    const char *summary = SOLVE("delta_sph", "mixer", "--until", "1", "--monitor-every", "0.01");
    /* A particle's centre may cut a corner, but its cell never lies inside. */
    assert_always_above("monitors.csv", "clearance", -0.25);
    assert_near(json_at(summary, "monitors.mean_p"), 0, 3 * 640);
}

/* Buchner's gauge falls from 0.66 at T = 2.7 to 0.55 at 3.2, and stays there. */
static void a_gauge_on_the_wall_reads_the_wave(void **state) {
    (void)state;
    SOLVE("delta_sph", "wall_impact", "-n", "30", "--monitor-every", "0.004");
    assert_always_above("probe_gauge.csv", "gauge", -0.3);
    const Table probe = output("probe_gauge.csv");
    double squares = 0;
    int count = 0;
    for (int row = 0; row < probe.rows; row++) {
        const double time = cell(&probe, row, "t") * sqrt(9.81 / 0.6);
        if (time < 2.7) continue;
        squares += pow(cell(&probe, row, "gauge") - 0.55 - 0.22 * fmax(3.2 - time, 0), 2);
        count++;
    }
    assert_near(sqrt(squares / count), 0, 0.25);
}

static const char *write_step_in_a_box(void) {
    return write_scratch("step.sph",
                         "case step\nparam reach = 1\ndomain (0, 0) to (1, 1)\ndx = 0.05\nuntil 0.3\n"
                         "fluid lattice where x < reach\nwall where y < 0.3*dx or outside_domain\n"
                         "exact rho = if y < 0.5 then 0.125 else 1\n"
                         "exact p = if y < 0.5 then -5 else 1\nexact u = (0, -1e-3*(1 + sign(x - 0.3)))\n");
}

static void fields_with_no_rates_stay_as_they_are(void **state) {
    (void)state;
    const char *idle =
        write_scratch("idle.sph", "scheme idle\nparam c0 = 1\nparam rho0 = 1\nfield rho : scalar\n"
                                  "field p : scalar\nfield u : vector\ndr/dt = u\ntimestep 0.01\n");
    for (int is_full = 0; is_full < 2; is_full++) {
        const char *summary = SOLVE(idle, write_step_in_a_box(), "--set", is_full ? "reach=1" : "reach=0.5");
        assert_near(json_at(summary, "errors.rho.max"), 0, 0);
        assert_near(json_at(summary, "errors.p.max"), 0, 0);
        assert_near(json_at(summary, "errors.u.max"), 0, 0);
    }
}

static void walls_accept_a_scheme_s_own_names_and_units(void **state) {
    (void)state;
    static const char *const extras[] = {"", "param c0 = 2 [mol/m^3]\n", "param g = 9.81 [m/s^2]\n",
                                         "param rho0 = 1 [kg/m^3]\nparam nu = 0.3\n"};
    for (size_t k = 0; k < sizeof extras / sizeof *extras; k++) {
        const char *scheme = write_scratch(
            "own.sph",
            text_of("scheme own\nfield rho : scalar [kg/m^3]\nfield p : scalar [Pa]\nfield u : vector [m/s]\n"
                    "drho/dt = -rho*div(u)\ndu/dt = -grad(p + rho*dot(u, u))/rho\ntimestep 0.01\n%s",
                    extras[k]));
        SPHC_OK("check", scheme, write_step_in_a_box());
    }
}

static bool is_updated(const char *force, const char *request) {
    const char *scheme = write_scratch(
        "asking.sph",
        text_of("scheme asking\nparam c0 = 10\nfield rho : scalar\nfield u : vector\np = c0^2*(rho - 1)\n"
                "drho/dt = -rho*div_c(u)\ndu/dt = -%s(p)/rho\ndr/dt = u\n%s\n",
                force, request));
    return strstr(SPHC_OK("explain", scheme, "cavity").out, "update of rho") != NULL;
}

static void a_scheme_chooses_the_filter_and_the_restraints(void **state) {
    (void)state;
    assert_false(is_updated("grad_sym1", ""));
    assert_true(is_updated("grad_sym1", "const filter_at_walls = 1"));
    assert_true(is_updated("grad_sym1", "const restrain_at_walls = 1"));
    assert_true(is_updated("grad_c", ""));
    assert_false(is_updated("grad_c", "const filter_at_walls = 0"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(water_falls_freely_from_a_ceiling),
        cmocka_unit_test(the_released_wall_parameters_are_accepted),
        cmocka_unit_test(drifting_particles_keep_a_lump_s_momentum),
        cmocka_unit_test(a_blade_stays_dry_inside_and_pumps_up_no_pressure),
        cmocka_unit_test(a_gauge_on_the_wall_reads_the_wave),
        cmocka_unit_test(fields_with_no_rates_stay_as_they_are),
        cmocka_unit_test(walls_accept_a_scheme_s_own_names_and_units),
        cmocka_unit_test(a_scheme_chooses_the_filter_and_the_restraints),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
