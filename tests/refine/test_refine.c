/* Particles split and merge. The fluid here is carried through a patch at a given velocity, with a quadratic
 * field that the fits must keep. */
#include <math.h>
#include <string.h>

#include "support/harness.h"

static const char *carried(void) {
    return write_scratch("carried.sph",
                         "scheme carried\nfield T : scalar\nfield dye : scalar carried\nkernel wendland_c2\n"
                         "h = 1.5*dx\nm = 3*dx^dim\ndT/dt = 0\ndr/dt = (1, 0)\n"
                         "integrate euler\ntimestep 0.03*h\n");
}

/* The second line has no effect unless T_limit is set. */
static const char *channel(void) {
    return write_scratch(
        "channel.sph",
        "case channel\nparam factor = 2\nparam stop = 100\nparam T_limit = 100\n"
        "domain (0, 0) to (1.5, 0.5) periodic x\ndx = 0.05\nfluid lattice\nuntil 0.6\n"
        "wall sides where y < 0 or y > 0.5\n"
        "refine factor where ball((0.5, 0.1), 0.1) and t < stop\nrefine 2 where T > T_limit\n"
        "initial T = y^2 + y\ninitial dye = if y < 0.25 then 1 else 0\n"
        "monitor mass = sum_all(m)\nmonitor volume = sum_all(dx^2)\n"
        "monitor misfit = max_all(abs(T - y^2 - y))\nmonitor blend = max_all(dye*(1 - dye))\n"
        "monitor in_patch = mean_all(dx, ball((0.5, 0.1), 0.08))\nmonitor afar = mean_all(dx, x > 1.2)\n"
        "monitor on_top = mean_all(dx, y > 0.45)\nmonitor lowest = min_all(y/dx)\n"
        "monitor roughness = max_all(max_j(dx_j, fluid)/dx)\n"
        "monitor gap = max_all(abs(sum_j(W_ij*dx_j^2) - 1))\nmonitor wall_ratio = max_all(max_j(dx_j, "
        "wall)/dx)\n");
}

#define CHANNEL(...) SPHC_OK("run", carried(), channel(), "--json", __VA_ARGS__).out

static double monitor(const char *summary, const char *name) {
    return json_at(summary, text_of("monitors.%s", name));
}

static void expect_sound(const char *summary, double factor) {
    assert_near(monitor(summary, "mass"), 3 * 0.75, 1e-12);
    assert_near(monitor(summary, "volume"), 0.75, 1e-12);
    assert_near(monitor(summary, "misfit"), 0, 2e-5);
    assert_near(monitor(summary, "blend"), 0, 0);
    assert_near(monitor(summary, "in_patch") * factor / 0.05, 1, 0.1);
    assert_near(monitor(summary, "afar") / 0.05, 1, 0.1);
    assert_near(monitor(summary, "gap"), 0, 0.15);
    assert_true(monitor(summary, "roughness") < 1.6 && monitor(summary, "wall_ratio") < 1.45);
    assert_true(monitor(summary, "lowest") > 0.1);
}

static void a_patch_starts_fine_and_graded_with_exact_start_values(void **state) {
    (void)state;
    for (int factor = 2; factor <= 4; factor++) {
        const char *summary =
            CHANNEL("--threads", "1", "--steps", "0", "--set", text_of("factor=%d", factor));
        expect_sound(summary, factor);
        assert_near(monitor(summary, "misfit"), 0, 1e-15);
    }
    assert_near(json_at(CHANNEL("--threads", "1", "--steps", "0", "--set", "factor=1"), "particles"), 300, 0);
}

static void fluid_splits_as_it_enters_and_merges_as_it_leaves(void **state) {
    (void)state;
    expect_sound(CHANNEL("--threads", "1"), 2);
}

static void a_condition_may_end_or_read_the_flow(void **state) {
    (void)state;
    expect_sound(CHANNEL("--threads", "1", "--set", "stop=0.05"), 1);
    const char *summary =
        CHANNEL("--threads", "1", "--steps", "0", "--set", "factor=1", "--set", "T_limit=0.55");
    assert_near(monitor(summary, "on_top"), 0.025, 0.0025);
}

#define SHORT(out, ...)                                                                                      \
    (void)CHANNEL("--until", "0.15", "--format", "csv", "--out", scratch(out), __VA_ARGS__)

static void the_bits_are_the_same_on_any_threads_and_ranks_and_across_a_restart(void **state) {
    (void)state;
    SHORT("whole", "--threads", "1");
    SHORT("parts", "--threads", "3", "--steps", "57");
    SHORT("parts", "--threads", "2", "--resume");
    SHORT("ranks", "--threads", "1", "--ranks", "2");
    assert_string_equal(read_file(scratch("parts/final.csv")), read_file(scratch("whole/final.csv")));
    assert_string_equal(read_file(scratch("ranks/final.csv")), read_file(scratch("whole/final.csv")));
    const Table final = read_table(scratch("whole/final.csv"));
    for (int row = 1; row < final.rows; row++)
        assert_true(cell(&final, row, "id") > cell(&final, row - 1, "id"));
}

static void a_patch_leaves_the_vortex_no_worse(void **state) {
    (void)state;
#define VORTEX(case)                                                                                         \
    SPHC_OK("run", "l_ipst_c", case, "-n", "24", "--until", "0.15", "--threads", "1", "--json").out
    assert_true(json_at(VORTEX("refined_vortex"), "errors.u.l1") <
                json_at(VORTEX("taylor_green"), "errors.u.l1"));
}

static const char *refusal(Outcome outcome) {
    assert_int_equal(outcome.status, 1);
    return outcome.err;
}

static void what_cannot_be_refined_is_refused(void **state) {
    (void)state;
    assert_contains(refusal(SPHC("check", "l_rr_c", "refined_vortex")), "cannot serve a case with `refine`");
    assert_contains(refusal(SPHC("check", "gas", "refined_vortex")), "cannot be split or merged when");
    for (int k = 0; k < 3; k++)
        assert_contains(refusal(SPHC("run", carried(), channel(), "--set",
                                     (const char *[]){"factor=1000", "factor=-2", "factor=0.5"}[k])),
                        "it must be from 1 to 64");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_patch_starts_fine_and_graded_with_exact_start_values),
        cmocka_unit_test(fluid_splits_as_it_enters_and_merges_as_it_leaves),
        cmocka_unit_test(a_condition_may_end_or_read_the_flow),
        cmocka_unit_test(the_bits_are_the_same_on_any_threads_and_ranks_and_across_a_restart),
        cmocka_unit_test(a_patch_leaves_the_vortex_no_worse),
        cmocka_unit_test(what_cannot_be_refined_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
