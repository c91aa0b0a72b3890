/* Each instruction set, precision and C compiler gives the same flow. */
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "core/runs.h"

#define WARNINGS " -Wall -Wextra -Wpedantic -Wshadow -Werror"

/* A vortex that uses each vector operation: roots, selects, a factored matrix, libm and reductions. */
static const char SCHEME[] =
    "scheme mixed\nfield p : scalar\nfield u : vector\nparam nu = 0.01\n"
    "push = sum_j((1 + 0.2*(W_ij/W_at(dx))^4)*gradW_ij*V_j)\n"
    "drag = sum_j(if dot(u_ij, r_ij) < 0 then tanh(p_ij)^2*dot(u_ij, e_ij)*gradW_ij*V_j else 0)\n"
    "dp/dt = -100*div_c(u) + 0.1*h*lap_korzilius(p)\n"
    "du/dt = -grad_c(p) + nu*lap(u) + drag\ndr/dt = u - h*max_all(norm(u))*h*push\n"
    "timestep 0.025*h\nshift iterative every 10\n";

static const char VORTEX[] =
    "case vortex\nparam far = 0\nparam L = 1\ndomain (far, -far) to (far + L, L - far) periodic x y\n"
    "dx = L/24\nfluid packed\nuntil 1\na = 2*pi*(x - far)/L\nb = 2*pi*(y + far)/L\n"
    "initial u = (-cos(a)*sin(b), sin(a)*cos(b))\ninitial p = -(cos(2*a) + cos(2*b))/4\n";

static Result vortex(const char *flags, const char *options) {
    use_flags(text_of("%s" WARNINGS, flags));
    return run(SCHEME, VORTEX, text_of("--steps 25 %s", options));
}

static void check_flow(const Result *result, double tolerance) {
    static Table portable;
    if (!portable.rows) portable = vortex("-DSPH_PORTABLE", "").final;
    assert_near(largest_difference(&portable, &result->final, "u_x"), 0, tolerance);
    assert_near(largest_difference(&portable, &result->final, "u_y"), 0, tolerance);
    assert_near(largest_difference(&portable, &result->final, "p"), 0, 10 * tolerance);
}

/* A float that held a position 1e5 boxes from the origin would be wrong by a tenth of a spacing. */
static void check_instruction_set(const char *name, const char *flags) {
    const Result full = vortex(flags, ""), single = vortex(flags, "--precision single");
    assert_contains(full.json, text_of("\"%s\"", name));
    assert_contains(single.json, text_of("\"%s\"", name));
    assert_null(strstr(single.messages, "note:"));
    check_flow(&full, 1e-12);
    check_flow(&single, 1e-5);
    assert_true(largest_difference(&full.final, &single.final, "u_x") > 1e-10);
    assert_string_equal(vortex(flags, "--precision single --threads 3").csv, single.csv);
    const Result far = vortex(flags, "--precision single --set far=1e5");
    check_flow(&far, 1e-5);
}

static void the_portable_path_agrees(void **state) {
    (void)state;
    check_instruction_set("portable", "-DSPH_PORTABLE");
}

#ifdef __x86_64__
#define CPU_HAS(feature) __builtin_cpu_supports(feature)
#else
#define CPU_HAS(feature) false
#endif

static void avx2_agrees(void **state) {
    (void)state;
    if (!CPU_HAS("avx2") || !CPU_HAS("fma")) skip();
    check_instruction_set("AVX2", "-march=haswell");
}

static void avx512_agrees(void **state) {
    (void)state;
    if (!CPU_HAS("avx512f")) skip();
    check_instruction_set("AVX-512", "");
}

static const char SLOPES[] = "scheme slopes\nfield rho : scalar\ninitial rho = 1000 + 1e-3*x/dx\n"
                             "slope = 1e3*dx*grad_c(rho).x\n";
static const char CUBE[] =
    "case cube\nparam L = 1\ndomain (0, 0, 0) to (L, L, L)\ndx = L/6\nfluid lattice\nuntil 1\n";

/* A float holds that density only to a sixteenth of the step between neighbours. */
static void single_precision_is_right_or_refused_at_any_scale(void **state) {
    (void)state;
    use_flags(QUICK_FLAGS);
    for (int exponent = -12; exponent <= 12; exponent += 2) {
        const Outcome outcome = try_run(
            SLOPES, CUBE, text_of("--steps 0 --fields slope --precision single --set L=1e%d", exponent));
        if (outcome.status == 1 && abs(exponent) > 4) {
            assert_contains(outcome.err, "--precision single");
            continue;
        }
        expect_success(outcome);
        const Table final = read_table(scratch("out/final.csv"));
        for (int i = 0; i < final.rows; i++) assert_near(cell(&final, i, "slope"), 1, 1e-5);
    }
}

static void clang_builds_the_same_solver(void **state) {
    (void)state;
    setenv("CC", "clang", 1);
    const Result full = vortex("", "--threads 2"), single = vortex("", "--precision single");
    unsetenv("CC");
    check_flow(&full, 1e-12);
    check_flow(&single, 1e-5);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_portable_path_agrees),
        cmocka_unit_test(avx2_agrees),
        cmocka_unit_test(avx512_agrees),
        cmocka_unit_test(single_precision_is_right_or_refused_at_any_scale),
        cmocka_unit_test(clang_builds_the_same_solver),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
