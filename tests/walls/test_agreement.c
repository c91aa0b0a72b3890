/* Files are put in their place, and a file or a scheme that does not suit the case is named. */
#include <math.h>
#include <string.h>

#include "support/harness.h"

#define START(...) SPHC("run", __VA_ARGS__, "--steps", "0", "--threads", "1", "--json")

static const char *refusal(Outcome outcome) {
    assert_int_equal(outcome.status, 1);
    return outcome.err;
}

static void expect_silence(Outcome outcome) {
    assert_null(strstr(expect_success(outcome).err, "warning"));
}

static const char *inert(void) {
    return write_scratch("inert.sph",
                         "scheme inert\nfield T : scalar\nkernel cubic_spline\ndT/dt = 0\ndr/dt = 0\n");
}

/* From the origin to a corner. */
static void write_block(int x, int y, int z, const char *lid) {
    const char *text = "";
    for (int k = 0; k < 8; k++)
        text =
            text_of("%sv %d %d %d\n", text, (k % 4 == 1 || k % 4 == 2) * x, (k % 4 >= 2) * y, (k >= 4) * z);
    write_scratch("part.obj",
                  text_of("%sf 1 4 3 2\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n%s", text, lid));
}

static const char *with_part(void) {
    return write_scratch(
        "with_part.sph",
        "case with_part\nparam s = 0.001\nparam turn : vector = 0\nparam place : vector = 0\n"
        "domain (0, 0, 0) to (1, 1, 1)\ndx = 0.1\nfluid lattice\n"
        "wall part from \"part.obj\" scale s rotate turn*pi/180 at place\n"
        "monitor hole = (1000*(0.5, 0.5, 0.5) - sum_all(r))/(1000 - sum_all(1))\n");
}

static void a_surface_is_scaled_then_turned_then_moved(void **state) {
    (void)state;
    write_block(600, 400, 500, "f 5 6 7 8\n");
    const Outcome outcome =
        START(inert(), with_part(), "--set", "turn=90,0,90", "--set", "place=0.1,0.2,0.3");
    expect_silence(outcome);
    assert_near(json_at(outcome.out, "particles"), 1000 - 120, 0);
    assert_near(json_at(outcome.out, "monitors.hole_x"), 0.1 + 0.25, 1e-9);
    assert_near(json_at(outcome.out, "monitors.hole_y"), 0.2 + 0.3, 1e-9);
    assert_near(json_at(outcome.out, "monitors.hole_z"), 0.3 + 0.2, 1e-9);
}

static void a_surface_of_the_wrong_size_gets_its_size_and_the_cure(void **state) {
    (void)state;
    write_block(600, 400, 500, "f 5 6 7 8\n");
    const char *swallowed = refusal(START(inert(), with_part(), "--set", "s=1"));
    assert_contains(swallowed, "part.obj measures 600 x 400 x 500 m");
    assert_contains(swallowed, "`scale 0.001`");
    assert_contains(START(inert(), with_part(), "--set", "s=1", "--set", "place=0.5,0,0").err,
                    "`scale 0.001`");
    assert_contains(START(inert(), with_part(), "--set", "s=1e-6").err, "`scale 0.001`");
    assert_contains(START(inert(), with_part(), "--set", "place=9,0,0").err, "move it with `at`");
    assert_contains(refusal(START(inert(), with_part(), "--set", "s=0")), "must be above 0");
}

static void an_open_box_is_a_tank_if_it_spans_the_domain_and_else_is_asked_about(void **state) {
    (void)state;
    write_block(1000, 1000, 500, "");
    const Outcome tank = START(inert(), with_part());
    expect_silence(tank);
    assert_near(json_at(tank.out, "particles"), 1000, 0);
    write_block(600, 600, 500, "");
    const Outcome hull = expect_success(START(inert(), with_part()));
    assert_contains(hull.err, "if it is a tank, add `hollow`");
    assert_near(json_at(hull.out, "particles"), 1000 - 180, 0);
}

/* As it stands, it moves its particles with the fluid and no more. */
static const char *flow(void) {
    return write_scratch(
        "flow.sph",
        "scheme flow\nparam rho0 = 1000\nparam follow = 1\nparam drift = 0\nparam jump = 0\nparam glide = 0\n"
        "field u : vector\nfield rho : scalar\ninitial rho = rho0\nkernel cubic_spline\ndu/dt = 0\n"
        "push = -max_all(norm(u))*h*sum_j(gradW_ij)*dx^2\n"
        "dr/dt = follow*u + drift*push + glide*(-push.y, push.x)\nshift by jump*dt*push every 1\ntimestep "
        "0.1\n");
}

static const char *from_file(void) {
    return write_scratch("from_file.sph", "case from_file\nparam s = 1\nparam turn = 0\nparam place : vector "
                                          "= 0\ndomain (0, 0) to (1, 1)\ndx = 0.02\n"
                                          "fluid from \"block.csv\" scale s rotate turn*pi/180 at place\n"
                                          "monitor middle = mean_all(r)\nmonitor mean_u = mean_all(u)\n");
}

/* Ten by ten. */
static void write_particles(const char *header, double across, double up, const char *more) {
    const char *text = header;
    for (int k = 0; k < 100; k++) {
        const int row = k / 10;
        text = text_of("%s\n%g,%g%s", text, (k % 10 + 0.5) * across, (row + 0.5) * up, more);
    }
    write_scratch("block.csv", text);
}

static void particles_are_placed_and_their_vectors_turned(void **state) {
    (void)state;
    write_particles("x [mm],y [mm],u,v", 20, 20, ",3,0");
    assert_contains(refusal(START(flow(), from_file())), "write a `scale`");
    const Outcome outcome =
        START(flow(), from_file(), "--set", "s=0.001", "--set", "turn=90", "--set", "place=0.5,0.2");
    expect_silence(outcome);
    assert_near(json_at(outcome.out, "monitors.middle_x"), 0.4, 1e-12);
    assert_near(json_at(outcome.out, "monitors.middle_y"), 0.3, 1e-12);
    assert_near(json_at(outcome.out, "monitors.mean_u_y"), 3, 1e-12);
}

static void another_spacing_is_named_beside_the_cases(void **state) {
    (void)state;
    write_particles("x,y", 0.01, 0.01, "");
    assert_contains(refusal(START(flow(), from_file())), "are 0.01 apart, but the case has dx = 0.02");
    write_particles("x,y", 20, 20, "");
    assert_contains(refusal(START(flow(), from_file())), "`scale 0.001`");
    write_particles("x,y", 0.021, 0.021, "");
    assert_contains(expect_success(START(flow(), from_file())).err, "are 0.021 apart");
    write_particles("x,y", 0.02, 0.04, "");
    assert_contains(START(flow(), from_file()).err, "farther along another");
    write_particles("x,y", 0.016, 0.025, "");
    expect_silence(START(flow(), from_file()));
}

static void masses_densities_and_shapes_are_compared_with_the_case(void **state) {
    (void)state;
    write_particles("x,y,m,rho", 0.02, 0.02, ",0.4,1002");
    expect_silence(START(flow(), from_file()));
    assert_contains(START(flow(), from_file(), "--set", "rho0=1").err, "the density in");
    assert_contains(START(flow(), from_file(), "--set", "place=0.9,0").err,
                    "40 of the 100 particles start outside");
    write_particles("x,y,mass", 0.02, 0.02, ",0.1");
    assert_contains(START(flow(), from_file()).err,
                    "masses of 0.1, but 'flow' reads none, and rho0*dx^2 is 0.4");
    write_particles("x,y,m", 0.02, 0.02, ",n/a");
    expect_silence(START(flow(), from_file()));
    write_particles("x,y", 0.02, 0, "");
    assert_contains(START(flow(), from_file()).err, "have y = 0, but the case is 2-D");
}

static void rows_that_are_walls_by_their_type_are_left_out(void **state) {
    (void)state;
    write_scratch("block.csv", "Pos.x [m];Pos.y [m];Idp;Type;Mk;\n0.1;0.1;0;0;10;\n0.5;0.5;1;3;1;\n");
    const Outcome outcome = expect_success(START(flow(), from_file()));
    assert_near(json_at(outcome.out, "monitors.middle_x"), 0.5, 0);
    assert_contains(outcome.err, "are walls by their Type");
}

static void each_way_of_moving_particles_is_tried_against_a_free_surface(void **state) {
    (void)state;
    write_particles("x,y", 0.02, 0.02, "");
    expect_silence(START(flow(), from_file(), "--set", "glide=1"));
    assert_contains(START(flow(), from_file(), "--set", "drift=1").err,
                    "the dr/dt of 'flow' moves the particles on it outward");
    assert_contains(START(flow(), from_file(), "--set", "jump=1").err,
                    "the `shift by` of 'flow' moves the particles on it outward");
    assert_contains(START(flow(), from_file(), "--set", "follow=0").err, "does not carry it along with u");
    const char *fixed =
        write_scratch("fixed.sph", "scheme fixed\nfield u : vector\nkernel cubic_spline\ndu/dt = 0\n");
    assert_contains(START(fixed, from_file()).err, "free surface, but 'fixed' has no dr/dt");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_surface_is_scaled_then_turned_then_moved),
        cmocka_unit_test(a_surface_of_the_wrong_size_gets_its_size_and_the_cure),
        cmocka_unit_test(an_open_box_is_a_tank_if_it_spans_the_domain_and_else_is_asked_about),
        cmocka_unit_test(particles_are_placed_and_their_vectors_turned),
        cmocka_unit_test(another_spacing_is_named_beside_the_cases),
        cmocka_unit_test(masses_densities_and_shapes_are_compared_with_the_case),
        cmocka_unit_test(rows_that_are_walls_by_their_type_are_left_out),
        cmocka_unit_test(each_way_of_moving_particles_is_tried_against_a_free_surface),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
