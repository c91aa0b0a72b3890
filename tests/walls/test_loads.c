/* The force and the torque on walls, and gravity that varies. */
#include <math.h>

#include "walls/solving.h"

static void loads_balance_the_fluid_s_momentum_and_its_moment(void **state) {
    (void)state;
    const char *bowl = write_scratch(
        "bowl.sph",
        "case bowl\nset c0 = 30\nset nu = 0.01\nset g = (3*sin(5*t), -10)\n"
        "domain (-1, -1) to (1, 1)\ndx = 0.08\nuntil 0.5\nfluid lattice where y < x/2\n"
        "wall bowl where norm(r) > 1\nwall post where ball((0.1, -0.5), 0.25) slip\n"
        "pivot = (0.3, 0.2)\npush = m*(rate(u) - g)\nweight = sum_all(m*10)\n"
        "monitor force = norm(sum_all(push) + wall_force(bowl) + wall_force(post))/weight\n"
        "monitor torque = (sum_all(cross(r - pivot, push)) + wall_torque(wall, pivot))/weight\n"
        "monitor parts = norm(wall_pressure_force(bowl) + wall_viscous_force(bowl) - wall_force(bowl))\n"
        "monitor rub = norm(wall_viscous_force(post))\nmonitor load = -wall_force(wall).y/weight\n");
    const char *summary = SOLVE("riemann", bowl);
    assert_near(json_at(summary, "monitors.force"), 0, 1e-13);
    assert_near(json_at(summary, "monitors.torque"), 0, 1e-13);
    assert_near(json_at(summary, "monitors.parts"), 0, 1e-12);
    assert_near(json_at(summary, "monitors.rub"), 0, 1e-12);
    assert_true(json_at(summary, "monitors.load") > 0.5);
}

/* tvf does not say that its forces are paired, and adami's wall has the wrong slope for a stress. */
static void plates_hold_the_flow_whatever_the_wall_s_slope(void **state) {
    (void)state;
    const char *summary = SOLVE("tvf", "poiseuille", "--walls", "adami", "-n", "20", "--until", "4");
    assert_near(json_at(summary, "monitors.drag"), 0.32, 0.005 * 0.32);
}

static void riemann_has_the_right_viscosity(void **state) {
    (void)state;
    assert_near(json_at(SOLVE("riemann", "poiseuille", "-n", "20", "--until", "3"), "errors.u.max"), 0,
                0.015);
}

/* A Laplacian alone would give the rotor a third less. */
static void a_rotor_feels_the_torque_of_couette_flow(void **state) {
    (void)state;
    const char *rotor =
        write_scratch("rotor.sph", "case rotor extends taylor_couette\n"
                                   "monitor ratio = wall_torque(rotor, (0, 0))/(-4*pi*rho0*nu*b)\n");
    assert_near(json_at(SOLVE("l_ipst_c", rotor, "-n", "40", "--until", "0.25"), "monitors.ratio"), 1, 0.04);
}

/* Sangani and Acrivos (1982), with eight particles along a radius; the validation has twelve. */
static void cylinders_have_the_drag_of_stokes_flow(void **state) {
    (void)state;
    const char *summary = SOLVE("riemann", "cylinder_array", "-n", "32", "--set", "drive=0.02");
    assert_near(json_at(summary, "monitors.balance"), 1, 0.005);
    assert_near(json_at(summary, "monitors.resistance"), 51.53, 0.04 * 51.53);
}

/* Gravity grows with the distance from the centre, and slowly with time. */
static void an_ocean_rests_on_a_planet(void **state) {
    (void)state;
    const char *planet = write_scratch(
        "planet.sph", "case planet\nset c0 = 20\nset g = -(1 + t/4)*r\ndomain (-1, -1) to (1, 1)\ndx = 0.05\n"
                      "fluid lattice where norm(r) < 1\nwall core where norm(r) < 0.5\nuntil 1\n"
                      "exact u = 0\nexact p = (1 + t/4)*(1 - dot(r, r))/2\n");
    const char *summary = SOLVE("delta_sph", planet);
    assert_near(json_at(summary, "errors.p.l1"), 0, 0.03 * 1.25 * 0.375);
    assert_near(json_at(summary, "errors.u.max"), 0, 0.03);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(loads_balance_the_fluid_s_momentum_and_its_moment),
        cmocka_unit_test(plates_hold_the_flow_whatever_the_wall_s_slope),
        cmocka_unit_test(riemann_has_the_right_viscosity),
        cmocka_unit_test(a_rotor_feels_the_torque_of_couette_flow),
        cmocka_unit_test(cylinders_have_the_drag_of_stokes_flow),
        cmocka_unit_test(an_ocean_rests_on_a_planet),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
