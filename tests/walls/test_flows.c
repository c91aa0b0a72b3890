/* Short versions of the validation's flows, and flows that test moving and free-slip walls. */
#include <math.h>

#include "walls/solving.h"

static double order_of(const char *flow, int n, const char *until) {
    const char *coarse = SOLVE("l_ipst_c", flow, "-n", text_of("%d", n), "--until", until);
    const char *fine = SOLVE("l_ipst_c", flow, "-n", text_of("%d", 2 * n), "--until", until);
    return log2(json_at(coarse, "errors.u.l1") / json_at(fine, "errors.u.l1"));
}

static void poiseuille_flow_is_second_order_and_the_plates_hold_it(void **state) {
    (void)state;
    assert_true(order_of("poiseuille", 20, "1") >= 1.8);
    const Table monitors = output("monitors.csv");
    assert_near(last(&monitors, "drag"), 0.8 * 0.4, 0.06 * 0.32);
}

static void couette_flow_is_second_order_and_drags_on_the_lid(void **state) {
    (void)state;
    assert_true(order_of("couette", 20, "1") >= 1.8);
    const Table monitors = output("monitors.csv");
    const double shear = 0.1 * (1 + 2 * exp(-0.1 * M_PI * M_PI));
    assert_near(last(&monitors, "drag"), -0.4 * shear, 0.01 * 0.4 * shear);
}

static void a_curved_wall_is_second_order(void **state) {
    (void)state;
    assert_true(order_of("taylor_couette", 32, "0.25") >= 1.8);
}

static void a_coarse_cavity_is_near_the_table(void **state) {
    (void)state;
    SOLVE("l_ipst_c", "cavity", "-n", "26", "--until", "6");
    const Table probe = output("probe_centre_u.csv");
    static const struct {
        int point;
        double u;
    } ghia[] = {{125, 0.84123}, {109, 0.23151}, {94, 0.00332}, {64, -0.20581}, {36, -0.15662}, {8, -0.04192}};
    for (size_t k = 0; k < sizeof ghia / sizeof *ghia; k++)
        assert_near(cell(&probe, probe.rows - 129 + ghia[k].point, "centre_u"), ghia[k].u, 0.03);
}

static void a_still_tank_stays_hydrostatic(void **state) {
    (void)state;
    const double floor_pressure = 1000 * 9.81 * 0.5;
    const char *summary = SOLVE("delta_sph", "still_tank", "-n", "16", "--until", "2");
    assert_true(json_at(summary, "errors.p.max") < 0.02 * floor_pressure);
    const Table monitors = output("monitors.csv"), probe = output("probe_pressure.csv");
    assert_near(last(&monitors, "load"), floor_pressure, 0.02 * floor_pressure);
    for (int row = 0; row < monitors.rows; row++) assert_true(cell(&monitors, row, "clearance") > 0);
    for (int row = probe.rows - 11; row < probe.rows; row++)
        assert_near(cell(&probe, row, "pressure"), floor_pressure * (1 - cell(&probe, row, "y") / 0.5),
                    0.02 * floor_pressure);
}

static void the_front_of_a_dam_break_follows_the_experiment(void **state) {
    (void)state;
    const double width = 0.05715;
    SOLVE("delta_sph", "dam_break", "-n", "16", "--until", text_of("%g", 4.034 * sqrt(width / (2 * 9.81))));
    const Table monitors = output("monitors.csv"), final = output("final.csv");
    assert_near(last(&monitors, "front") / width, 4.944, 0.15 * 4.944);
    for (int row = 0; row < final.rows; row++)
        assert_true(cell(&final, row, "x") > 0 && cell(&final, row, "y") > 0);
}

/* Shifting that fights a wall pumps the density down. */
static void shifting_leaves_the_density_beside_a_wall_alone(void **state) {
    (void)state;
    SOLVE("delta_plus", "dam_break", "-n", "12");
    const Table final = output("final.csv");
    for (int row = 0; row < final.rows; row++) assert_near(cell(&final, row, "rho"), 1000, 25);
}

/* At this spacing the cells of the wall particles cover the box's edges. */
static void a_wave_strikes_the_stl_box_and_stays_out_of_it(void **state) {
    (void)state;
    const char *counted =
        write_scratch("counted.sph", "case counted extends dam_break_3d\n"
                                     "global on_box : scalar [N*s]\ndon_box/dt = wall_force(obstacle).x\n"
                                     "global on_tank : scalar [N*s]\ndon_tank/dt = wall_force(tank).x\n"
                                     "monitor taken = on_box\n"
                                     "monitor lost = -on_tank - sum_all(m*u.x)\n");
    const char *summary = SOLVE("delta_sph", counted, "-n", "11");
    const Table monitors = output("monitors.csv"), final = output("final.csv");
    for (int row = 0; row < monitors.rows; row++)
        assert_true(cell(&monitors, row, "t") > 0.25 || cell(&monitors, row, "impact") == 0);
    assert_true(last(&monitors, "impact") > 0);
    /* The box takes all the momentum that the tank gave the water and that the water no longer has. */
    assert_near(json_at(summary, "monitors.taken") / json_at(summary, "monitors.lost"), 1, 1e-9);
    for (int row = 0; row < final.rows; row++) {
        const double x = cell(&final, row, "x"), y = cell(&final, row, "y"), z = cell(&final, row, "z");
        assert_true(x > 0 && fabs(y) < 0.5 && z > 0);
        assert_false(fabs(x - 2.5) < 0.08 && fabs(y) < 0.2 && z < 0.161);
    }
}

/* The floor cuts its cells at each height in turn, and the slope at all of them. */
static void splashes_stay_out_of_walls_that_cut_the_lattice(void **state) {
    (void)state;
    const char *splash =
        write_scratch("splash.sph", "case splash\nparam cut = 0\nset c0 = 40\nset g = (0, -10)\n"
                                    "domain (0, -0.1) to (2, 2)\ndx = 1/20\nuntil 1.2\n"
                                    "fluid lattice where ball((0.6, 0.6), 0.35)\n"
                                    "above_slope = (y - (x - 1)/2)/sqrt(1.25)\n"
                                    "wall where x < 0 or x > 2 or y < cut*dx or above_slope < 0 slip\n"
                                    "monitor clearance = min_all(min(y - cut*dx, above_slope))\n");
    for (int k = 0; k < 4; k++) {
        SOLVE("delta_sph", splash, "--set", text_of("cut=%g", 0.19 + 0.1 * k), "--monitor-every", "0.002");
        assert_always_above("monitors.csv", "clearance", 0);
    }
}

/* The elliptical drop of Monaghan (1994), which shifting should leave as it finds it. */
static void iterative_shifting_respects_the_surface_of_a_drop(void **state) {
    (void)state;
    const char *drop = write_scratch(
        "drop.sph", "case drop\nset c0 = 14\ndomain (-2, -2) to (2, 2)\ndx = 0.04\nuntil 0.5\n"
                    "fluid lattice where norm(r) < 1\ninitial u = (-x, y)\ninitial p = (1 - dot(r, r))/2\n"
                    "monitor width = max_all(x)\nmonitor height = max_all(y)\n");
    const char *shifting = write_scratch(
        "shifting.sph", text_of("%sshift iterative every 10\n", read_file("schemes/delta_sph.sph")));
    const char *plain = SOLVE("delta_sph", drop), *shifted = SOLVE(shifting, drop);
    assert_true(json_at(shifted, "sweeps") > 0);
    assert_near(json_at(shifted, "monitors.width"), json_at(plain, "monitors.width"), 0.02);
    assert_near(json_at(shifted, "monitors.height"), json_at(plain, "monitors.height"), 0.02);
}

/* The pistons speed up evenly, and the plug between them must follow as a solid, whatever its viscosity. */
static void pistons_carry_a_plug_along_slippery_walls(void **state) {
    (void)state;
    const char *plug =
        write_scratch("plug.sph", "case plug\n"
                                  "set nu = 0.05\nset c0 = 20\n"
                                  "domain (0, 0) to (1, 0.5)\ndx = 1/24\nfluid lattice\nuntil 0.5\n"
                                  "wall pistons where x < 0 or x > 1 moves (-t^2/2, 0)\n"
                                  "wall tube where y < 0 or y > 0.5 slip\n"
                                  "exact u = (-t, 0)\n"
                                  "exact p = x + t^2/2 - 0.5\n"
                                  "monitor push = wall_force(pistons).x\n"
                                  "monitor rub = wall_force(tube).x\n");
    const char *summary = SOLVE("pe_ipst_c", plug);
    assert_true(json_at(summary, "errors.u.max") < 2e-3);
    assert_true(json_at(summary, "errors.p.max") < 0.02);
    assert_near(json_at(summary, "monitors.push"), 0.5, 0.05);
    assert_near(json_at(summary, "monitors.rub"), 0, 0.05);
}

/* The scheme has no pressure or density, and its u is no velocity. */
static void heat_keeps_second_order_at_hot_and_insulated_walls(void **state) {
    (void)state;
    const char *heat =
        write_scratch("heat.sph", "scheme heat\nfield u : scalar\ndu/dt = lap(u)/10\ntimestep 2*h^2\n");
    const char *plate =
        write_scratch("plate.sph", "case plate\nparam n = 20\n"
                                   "domain (0, 0) to (1, 0.5)\ndx = 1/n\nfluid lattice\nuntil 0.3\n"
                                   "wall heater where x < 0\nwall where outside_domain\n"
                                   "wall u = if heater then 2 - wall_value(u) else wall_value(u)\n"
                                   "exact u = 1 + sin(pi*x/2)*exp(-pi^2*t/40)\n");
    const double coarse = json_at(SOLVE(heat, plate), "errors.u.l1");
    assert_true(log2(coarse / json_at(SOLVE(heat, plate, "-n", "40"), "errors.u.l1")) >= 1.8);
}

/* The treatment's stand-ins for c0 and rho0 have no units, and must not clash with those of the scheme. */
static void walls_serve_a_scheme_with_units_and_no_sound(void **state) {
    (void)state;
    const char *viscous =
        write_scratch("viscous.sph", "scheme viscous\nparam k = 0.1 [m^2/s]\nfield u : vector [m/s]\n"
                                     "du/dt = k*lap(u)\ntimestep 0.2*h^2/k\n");
    const char *gap = write_scratch(
        "gap.sph", "case gap\ndomain (0, 0) to (0.5, 1) periodic x\ndx = 1/20\nfluid lattice\n"
                   "wall where outside_domain\nuntil 0.5\nexact u = (sin(pi*y)*exp(-pi^2*t/10), 0)\n");
    assert_true(json_at(SOLVE(viscous, gap), "errors.u.max") < 0.01);
}

static void the_backstop_spares_particles_that_stay_put(void **state) {
    (void)state;
    const char *frozen = write_scratch(
        "frozen.sph",
        "scheme frozen\nconst restrain_at_walls = 1\nfield u : vector\ndu/dt = 0\ntimestep 0.1\n");
    const char *layer = write_scratch(
        "layer.sph", "case layer\ndomain (0, 0) to (0.5, 1) periodic x\ndx = 1/20\n"
                     "fluid lattice where y < 0.5\nwall where y < 0.3*dx\nuntil 0.5\nexact u = (1, -1)\n");
    assert_near(json_at(SOLVE(frozen, layer), "errors.u.max"), 0, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(poiseuille_flow_is_second_order_and_the_plates_hold_it),
        cmocka_unit_test(couette_flow_is_second_order_and_drags_on_the_lid),
        cmocka_unit_test(a_curved_wall_is_second_order),
        cmocka_unit_test(a_coarse_cavity_is_near_the_table),
        cmocka_unit_test(a_still_tank_stays_hydrostatic),
        cmocka_unit_test(the_front_of_a_dam_break_follows_the_experiment),
        cmocka_unit_test(shifting_leaves_the_density_beside_a_wall_alone),
        cmocka_unit_test(a_wave_strikes_the_stl_box_and_stays_out_of_it),
        cmocka_unit_test(splashes_stay_out_of_walls_that_cut_the_lattice),
        cmocka_unit_test(iterative_shifting_respects_the_surface_of_a_drop),
        cmocka_unit_test(pistons_carry_a_plug_along_slippery_walls),
        cmocka_unit_test(walls_serve_a_scheme_with_units_and_no_sound),
        cmocka_unit_test(the_backstop_spares_particles_that_stay_put),
        cmocka_unit_test(heat_keeps_second_order_at_hot_and_insulated_walls),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
