/* Walls are wherever fluid and moving walls go. The fluid here is carried at a given velocity, and notes the
 * most that it ever lacks of the walls that it had around it at the start. */
#include <math.h>
#include <string.h>

#include "support/harness.h"

static const char *carried(void) {
    return write_scratch("carried.sph",
                         "scheme carried\nparam U : vector = 0\nkernel cubic_spline\nh = 1.3*dx\n"
                         "field T : scalar\ndT/dt = 0\ndr/dt = U\nintegrate euler\ntimestep 0.01\n");
}

/* The side keeps pace with the fluid, and slides up or down. It is stated `offset` away from where it starts.
 */
static const char *corner(void) {
    return write_scratch(
        "corner.sph",
        "case corner\nparam pace = 0\nparam rise = 0\nparam offset = 0\nparam bend = 0\n"
        "domain (0, 0) to (0.4, 0.4)\ndx = 0.05\nfluid lattice where y < 0.3\nuntil 3\n"
        "wall floor where y < 0\n"
        "wall side where x > 0.3 - offset - bend*y^2 moves (offset + bend*y^2 + pace*t, rise*t)\n"
        "felt = (sum_j(W_ij, floor), if y > 0.15 then sum_j(W_ij, side) else 0)*dx^2\n"
        "field first : vector carried\nfield lack : vector carried\ninitial first = felt\n"
        "update lack = (max(lack.x, first.x - felt.x), max(lack.y, first.y - felt.y)) every 1\n"
        "monitor lack = max_all(lack)\nmonitor first = max_all(first)\n");
}

#define CORNER(...) SPHC_OK("run", carried(), corner(), "--threads", "1", "--json", __VA_ARGS__)

static void expect_whole_walls(Outcome outcome) {
    assert_true(json_at(outcome.out, "monitors.first_x") > 0.2 &&
                json_at(outcome.out, "monitors.first_y") > 0.2);
    assert_near(json_at(outcome.out, "monitors.lack_x"), 0, 0.005);
    assert_near(json_at(outcome.out, "monitors.lack_y"), 0, 0.005);
}

static void the_floor_goes_on_under_fluid_that_leaves(void **state) {
    (void)state;
    const Outcome away = CORNER("--set", "U=-1,0", "--set", "pace=-1");
    expect_whole_walls(away);
    assert_contains(away.err, "36 particles have left the domain");
    const Outcome following = CORNER("--set", "U=1,0", "--set", "pace=1");
    expect_whole_walls(following);
    assert_null(strstr(following.err, "left the domain"));
}

static void a_moving_wall_brings_new_parts_from_afar_and_out_of_the_floor(void **state) {
    (void)state;
    expect_whole_walls(CORNER("--set", "rise=-0.5"));
    expect_whole_walls(CORNER("--set", "rise=0.5"));
}

static void a_wall_starts_where_its_motion_puts_it(void **state) {
    (void)state;
    const char *plain = CORNER("--steps", "0").out;
    static const char *const settings[] = {"offset=0.137", "offset=-7", "bend=0.8"};
    for (int k = 0; k < 3; k++) {
        const char *summary = CORNER("--steps", "9", "--set", settings[k]).out;
        assert_near(json_at(summary, "particles"), 36, 0);
        assert_near(json_at(summary, "wall_particles"), json_at(plain, "wall_particles"), 0);
        assert_near(json_at(summary, "monitors.first_y"), json_at(plain, "monitors.first_y"), 1e-9);
    }
}

static void fluid_that_starts_beyond_the_domain_has_its_floor(void **state) {
    (void)state;
    const Outcome outcome =
        CORNER("--steps", "0", "--particles", write_scratch("far.csv", "x,y\n-5.025,0.025\n"));
    assert_contains(outcome.err, "1 of the 1 particles start outside the domain");
    assert_near(json_at(outcome.out, "monitors.first_x"),
                json_at(CORNER("--steps", "0").out, "monitors.first_x"), 1e-12);
}

static void fluid_in_a_wall_is_reported(void **state) {
    (void)state;
    assert_contains(CORNER("--set", "U=0,-1", "--steps", "10").err,
                    "6 particles have passed into a wall, such as particle 0, at (0.025, -0.075) in 'floor'");
}

#define SLIDE(...)                                                                                           \
    CORNER("--set", "U=-1,0", "--set", "pace=-1", "--set", "rise=0.3", "--format", "csv", __VA_ARGS__)

static void extended_walls_are_the_same_on_any_ranks_and_across_a_restart(void **state) {
    (void)state;
    SLIDE("--out", scratch("whole"), "--every", "3");
    SLIDE("--out", scratch("parts"), "--every", "3", "--steps", "137");
    SLIDE("--out", scratch("parts"), "--resume");
    SLIDE("--out", scratch("ranks"), "--every", "3", "--ranks", "2");
    assert_string_equal(read_file(scratch("parts/final.csv")), read_file(scratch("whole/final.csv")));
    assert_string_equal(read_file(scratch("ranks/final.csv")), read_file(scratch("whole/final.csv")));
    assert_string_equal(read_file(scratch("ranks/walls_000001.csv")),
                        read_file(scratch("whole/walls_000001.csv")));
}

/* The angle is t^2, in rows a hundredth apart. Each wall particle compares its motion with the true one. */
static void a_wall_turns_as_a_table_says(void **state) {
    (void)state;
    const char *rows = "time,angle\n";
    for (int k = 0; k <= 100; k++) rows = text_of("%s%g,%g\n", rows, k / 100.0, k * k / 1e4);
    write_scratch("roll.csv", rows);
    const char *drum = write_scratch(
        "drum.sph",
        "case drum\ndomain (0, 0) to (1, 1)\ndx = 0.1\nfluid lattice\nuntil 0.505\nc = (0.5, 0.5)\n"
        "wall drum where not ball(c, 0.5) moves turned(c, table(\"roll.csv\", \"angle\", t))\n"
        "lever = (r + mirror)/2 - c\nahead = (-lever.y, lever.x)\nmiss = 0*c\n"
        "wall miss = (norm(wall_velocity - 2*t*ahead), norm(wall_acceleration - 2*ahead + 4*t^2*lever))\n"
        "monitor miss = max_all(max_j(miss_j, wall))\n");
    const char *summary = SPHC_OK("run", carried(), drum, "--threads", "1", "--json").out;
    assert_near(json_at(summary, "monitors.miss_x"), 0, 1e-9);
    assert_near(json_at(summary, "monitors.miss_y"), 0, 1e-9);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_floor_goes_on_under_fluid_that_leaves),
        cmocka_unit_test(a_moving_wall_brings_new_parts_from_afar_and_out_of_the_floor),
        cmocka_unit_test(a_wall_starts_where_its_motion_puts_it),
        cmocka_unit_test(fluid_that_starts_beyond_the_domain_has_its_floor),
        cmocka_unit_test(fluid_in_a_wall_is_reported),
        cmocka_unit_test(extended_walls_are_the_same_on_any_ranks_and_across_a_restart),
        cmocka_unit_test(a_wall_turns_as_a_table_says),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
