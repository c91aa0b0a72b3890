/* Schemes that are hard on the emitter and the stepper. */
#include <math.h>

#include "core/runs.h"

static const char RING[] = "case ring\ndomain 0 to 1 periodic x\ndx = 1/16\nfluid lattice\nuntil 1\n";

static const char *const NAMES[] = {
    "do",      "y0",     "gamma",    "main",     "vec",     "c",       "j",   "at",   "work",
    "uniform", "I",      "linux",    "NAN",      "sph_all", "_x",      "int", "near", "kept",
    "cache",   "end",    "errno",    "NULL",     "bool",    "SPH_DIM", "v",   "v2",   "q",
    "shape",   "double", "__LINE__", "singular", "point",   "M_PI",
};
enum { NAME_COUNT = sizeof NAMES / sizeof *NAMES };

/* The names take turns at being a parameter, a field and a definition; the kth has the value k + 1. */
static const char *scheme_of_names(int turn) {
    const char *text = "scheme main # */ int /* ?\?/ \"%s%n\" \\\nintegrate euler\nfield total : scalar\n",
               *sum = "0";
    for (int k = 0; k < NAME_COUNT; k++) {
        const char *name = NAMES[k];
        const int role = (k + turn) % 3;
        text = role == 0   ? text_of("%sparam %s = %d\n", text, name, k + 1)
               : role == 1 ? text_of("%sfield %s : scalar\ninitial %s = %d\nd%s/dt = 0\n", text, name, name,
                                     k + 1, name)
                           : text_of("%s%s = %d*sum_j(1)/7 # \\\n", text, name, k + 1);
        sum = text_of("%s + %d*sum_j(%s_j*%s_i)/7 # */ /*\n", sum, k + 1, name, name);
    }
    return text_of("%sdtotal/dt = %s", text, sum);
}

static void names_and_comments_never_reach_the_c_compiler(void **state) {
    (void)state;
    for (int turn = 0; turn < 3; turn++) {
        const Result result = run(scheme_of_names(turn), RING, "--dt 1");
        assert_near(cell(&result.final, 5, "total"), pow(NAME_COUNT * (NAME_COUNT + 1) / 2.0, 2), 1e-8);
    }
}

static void a_nan_is_not_hidden_by_a_kernel_bracket(void **state) {
    (void)state;
    const char *scheme = write_scratch(
        "bracket.sph", "scheme bracket\nfield f : scalar\ndf/dt = sum_j(max(sqrt(0.01 - t) - dist_ij, 0))\n");
    const Outcome outcome = SPHC("run", scheme, write_scratch("ring.sph", RING), "--dt", "0.004");
    assert_int_equal(outcome.status, 3);
    assert_contains(outcome.err, "f is NaN on particle 0 in step 4");
}

static void a_start_value_cannot_use_the_time_step(void **state) {
    (void)state;
    const Outcome outcome =
        SPHC("check", write_scratch("early.sph", "scheme early\nfield f : scalar\ninitial f = dt\n"));
    assert_int_equal(outcome.status, 1);
    assert_contains(outcome.err, "early.sph:3:13: error: the time step is found from the start values");
}

static const char SOURING[] =
    "scheme souring\nparam in_rate = 0\nparam in_update = 0\nparam in_motion = 0\n"
    "param in_step = 0\nfield fine : scalar\nfield heat : scalar\nfield soot : scalar\n"
    "sour = if x > 0.5 then sqrt(0.01 - t) else 1\nintegrate euler\n"
    "dfine/dt = 1\ndheat/dt = if in_rate > 0 then sour else 0\n"
    "dr/dt = if in_motion > 0 then sour/100 else 0\n"
    "update soot = if in_update > 0 then sour else 0 every 1\n"
    "timestep if in_step > 0 then min(0.004, sour) else 0.004\n";

static void expect_failure(const char *parameter, const char *message) {
    const Outcome outcome =
        try_run(SOURING, RING, text_of("--threads 2 --every 0.004 --set %s=1", parameter));
    assert_int_equal(outcome.status, 3);
    assert_contains(outcome.err, message);
    const Table earlier = read_table(scratch("out/fluid_000002.csv"));
    assert_near(cell(&earlier, 0, "fine"), 0.008, 1e-15);
}

static void a_nan_ends_the_run_with_the_field_the_particle_and_the_step(void **state) {
    (void)state;
    expect_failure("in_rate", "heat is NaN on particle 8 in step 4");
    expect_failure("in_update", "soot is NaN on particle 8 after step 3");
    expect_failure("in_motion", "r is NaN on particle 8 in step 4");
    expect_failure("in_step", "nan at step 4");
}

static void updates_read_old_values_only(void **state) {
    (void)state;
    const Result result = run("scheme filter\nfield a : scalar\nfield b : scalar\nfield rho : scalar\n"
                              "initial a = 1\ninitial b = 2\ninitial rho = floor(16*x)^2\n"
                              "update a = b every 1\nupdate b = a every 1\n"
                              "update rho = sum_j(rho_j) + a every 2\n",
                              RING, "--dt 0.1 --steps 3");
    for (int i = 0; i < 16; i++) {
        double sum = 2;
        for (int j = i - 3; j <= i + 3; j++) sum += pow((j + 16) % 16, 2);
        assert_near(cell(&result.final, i, "a"), 2, 0);
        assert_near(cell(&result.final, i, "b"), 1, 0);
        assert_near(cell(&result.final, i, "rho"), sum, 0);
    }
}

static void a_term_is_switched_off_only_where_its_factor_is_zero(void **state) {
    (void)state;
    const Result result =
        run("scheme patchy\nparam nu = 2\nfield k : scalar\nfield f : scalar\nintegrate euler\n"
            "initial k = mod(floor(16*x), 4)\ndf/dt = nu*k*sum_j(1)\n",
            RING, "--dt 1");
    for (int i = 0; i < 16; i++) assert_near(cell(&result.final, i, "f"), 2 * (i % 4) * 7, 0);
}

/* A parameter just short of 0 switches nothing off. */
static void check_switches(const char *rate) {
    const char *scheme = text_of("scheme relay\nparam a = 1\nparam b = 1\nfield f : scalar\nintegrate euler\n"
                                 "initial f = sin(2*pi*x)\nonce = a*sum_j(f_j*W_ij)*dx\ndf/dt = %s\n",
                                 rate);
    for (int a = 0; a < 2; a++)
        for (int b = 0; b < 2; b++) {
            const Result switched = run(scheme, RING, text_of("--dt 1 --set a=%d --set b=%d", a, b));
            const Result whole =
                run(scheme, RING, text_of("--dt 1 --set a=%g --set b=%g", a + 1e-100, b + 1e-100));
            for (int i = 0; i < 16; i++)
                assert_near(cell(&switched.final, i, "f"), cell(&whole.final, i, "f"), 1e-14);
        }
}

/* The first pass computes the kernel values for the second, even if it has no use for them itself. */
static void kernel_values_outlive_the_term_that_computes_them(void **state) {
    (void)state;
    check_switches("b*sum_j((once_j + f_j)*W_ij)*dx");
    check_switches("b*a*sum_j((once_j + f_j)*W_ij)*dx");
}

/* Particle 2 is alone, and shares a cluster with the others. */
static void a_nan_beyond_the_support_stays_out_of_sums(void **state) {
    (void)state;
    const Result result =
        run("scheme spread\nfield f : scalar\nothers = sum_j(if dist_ij > 0 then W_ij else 0)\n"
            "ratio = sum_j(dist_ij)/others\nlogs = sum_j(log(f_j)*W_ij)\ninitial f = others\n"
            "a = sum_j(ratio_j*W_ij)\nb = sum_j(logs_j*W_ij)\n",
            RING,
            text_of("--steps 0 --fields a,b --particles %s",
                    write_scratch("few.csv", "x\n0.1\n0.12\n0.43\n0.7\n0.72\n")));
    for (int i = 0; i < 5; i++) {
        assert_int_equal(isfinite(cell(&result.final, i, "a")) != 0, i != 2);
        assert_int_equal(isfinite(cell(&result.final, i, "b")) != 0, i != 2);
    }
}

static void an_empty_sum_is_zero_whatever_its_factors(void **state) {
    (void)state;
    const Result result =
        run("scheme share\nfield f : scalar\nS = sum_j(W_ij, wall)\nwhole = sum_j(W_ij/S_i, wall)\n",
            "case shore\ndomain 0 to 1\ndx = 1/16\nfluid lattice where x > 0.25\n"
            "wall where x < 0.25\nuntil 1\n",
            "--steps 0 --fields whole");
    for (int i = 0; i < 12; i++) assert_near(cell(&result.final, i, "whole"), i < 3, 1e-14);
}

/* A wall that carries the fluid's formula must give the sums of a ring with no wall. The loops over one kind
 * start and stop within a list, and so within the pair cache. */
static void sums_over_the_kinds_add_up_to_the_whole(void **state) {
    (void)state;
    const char *scheme =
        "scheme kinds\nfield f : scalar\nfield s : scalar\nintegrate euler\nwave = sin(2*pi*x)\n"
        "operator parts(p) = sum_j(p_j*gradW_ij.x*dx, wall) + sum_j(p_j*gradW_ij.x*dx, fluid)\n"
        "initial f = wave\nwall f = wave\nds/dt = parts(parts(f)) + sum_j(f_j*gradW_ij.x)\ndr/dt = 0\n";
    const Table open = run(scheme, RING, "--dt 1").final;
    const Table walled = run(scheme, text_of("%swall where x > 0.75\n", RING), "--dt 1").final;
    assert_int_equal(walled.rows, 12);
    for (int i = 0; i < walled.rows; i++) assert_near(cell(&walled, i, "s"), cell(&open, i, "s"), 1e-11);
}

static void a_difference_of_positions_crosses_the_seam(void **state) {
    (void)state;
    const Result result = run("scheme seam\nfield f : scalar\nslope = grad_c(r).xx\n"
                              "miss = sum_j(norm(r_j - r_i + r_ij) + abs(x_i - x_j - x_ij))\n",
                              RING, "--steps 0 --fields slope,miss");
    for (int i = 0; i < 16; i++) {
        assert_near(cell(&result.final, i, "slope"), 1, 1e-14);
        assert_near(cell(&result.final, i, "miss"), 0, 0);
    }
}

static void a_multiple_of_zero_still_takes_any_shape(void **state) {
    (void)state;
    SPHC_OK("check", write_scratch("inviscid.sph",
                                   "scheme inviscid\nconst viscous = 0\nparam nu = 1\nfield u : vector\n"
                                   "du/dt = nu*(if viscous > 0 then lap(u) else 0)/2 + (1, 2)\n"));
}

/* At this size the passes run as a wave, and the step ends with a shift. */
static void a_shipped_scheme_runs_from_end_to_end(void **state) {
    (void)state;
    use_flags("-Og");
    const Result result = run("l_ipst_c", "taylor_green", "-n 125 --particles lattice --steps 10");
    assert_true(json_at(result.json, "errors.u.l1") < 1.5e-4); /* a tenth of what the vortex has slowed by */
    assert_true(json_at(result.json, "sweeps") > 0);
}

int main(void) {
    use_flags(QUICK_FLAGS " -Wall -Wextra -Wpedantic -Wshadow -Werror");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_nan_is_not_hidden_by_a_kernel_bracket),
        cmocka_unit_test(a_start_value_cannot_use_the_time_step),
        cmocka_unit_test(names_and_comments_never_reach_the_c_compiler),
        cmocka_unit_test(a_nan_ends_the_run_with_the_field_the_particle_and_the_step),
        cmocka_unit_test(updates_read_old_values_only),
        cmocka_unit_test(a_term_is_switched_off_only_where_its_factor_is_zero),
        cmocka_unit_test(kernel_values_outlive_the_term_that_computes_them),
        cmocka_unit_test(a_nan_beyond_the_support_stays_out_of_sums),
        cmocka_unit_test(an_empty_sum_is_zero_whatever_its_factors),
        cmocka_unit_test(sums_over_the_kinds_add_up_to_the_whole),
        cmocka_unit_test(a_difference_of_positions_crosses_the_seam),
        cmocka_unit_test(a_multiple_of_zero_still_takes_any_shape),
        cmocka_unit_test(a_shipped_scheme_runs_from_end_to_end),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
