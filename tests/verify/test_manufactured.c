/* `manufactured`: none of these fields solves the equations without its source, so an error that falls at the
 * scheme's order shows that the source is right. */
#include <math.h>

#include "support/harness.h"

#define PLANE_FLOW                                                                                           \
    "case plane\n"                                                                                           \
    "param n = 16\n"                                                                                         \
    "param L = 1 [m]\n"                                                                                      \
    "param U = 1 [m/s]\n"                                                                                    \
    "set nu = 0.01*U*L\n"                                                                                    \
    "domain (0, 0) to (L, L) periodic x y\n"                                                                 \
    "dx = L/n\n"                                                                                             \
    "fluid lattice\n"                                                                                        \
    "until 0.05 [s]\n"                                                                                       \
    "k = 2*pi/L\n"                                                                                           \
    "manufactured u = U*(sin(k*(y - U*t)) + 0.1*sin(k*x), exp(U*t/L)*cos(k*x))\n"                            \
    "manufactured p = rho0*U^2*cos(k*(x + U*t))*sin(k*y)\n"

static const char SPACE_FLOW[] =
    "case space\n"
    "param n = 16\n"
    "set nu = 0.01\n"
    "domain (0, 0, 0) to (1, 1, 1) periodic x y z\n"
    "dx = 1/n\n"
    "fluid lattice\n"
    "until 0.02\n"
    "k = 2*pi\n"
    "manufactured u = (sin(k*(y - t)), exp(t)*cos(k*z), sin(k*x) + 0.1*sin(k*z))\n"
    "manufactured p = cos(k*(z + t))\n";

/* The velocity meets the no-slip condition, and the pressure has no normal gradient. */
static const char CHANNEL_FLOW[] = "case channel\n"
                                   "param n = 16\n"
                                   "set nu = 0.05\n"
                                   "domain (0, 0) to (1, 1) periodic x\n"
                                   "dx = 1/n\n"
                                   "fluid lattice\n"
                                   "wall where y < 0 or y > 1\n"
                                   "until 0.05\n"
                                   "k = 2*pi\n"
                                   "manufactured u = (1 + t)*(sin(k*y)*cos(k*x), 0)/4\n"
                                   "manufactured p = cos(k*(x - t))*cos(pi*y)\n";

static const char *errors_at(const char *scheme, const char *problem, int n) {
    return SPHC_OK("run", scheme, write_scratch("flow.sph", problem), "-n", text_of("%d", n), "--threads",
                   "1", "--json")
        .out;
}

static void assert_second_order(const char *scheme, const char *problem, int coarse_n, int fine_n) {
    const char *coarse = errors_at(scheme, problem, coarse_n), *fine = errors_at(scheme, problem, fine_n);
    const char *const norms[] = {"errors.u.l1", "errors.p.l1"};
    for (int k = 0; k < 2; k++) {
        const double ratio = json_at(coarse, norms[k]) / json_at(fine, norms[k]);
        assert_near(log(ratio) / log((double)fine_n / coarse_n), 2.1, 0.3);
    }
}

/* Its pressure is a definition, so the density's source comes through the equation of state. */
static void lagrangian(void **state) {
    (void)state;
    assert_second_order("l_ipst_c", PLANE_FLOW, 32, 64);
}

static void eulerian(void **state) {
    (void)state;
    assert_second_order("e_c", PLANE_FLOW, 32, 64);
}

static void transport_velocity(void **state) {
    (void)state;
    assert_second_order("tv_c", PLANE_FLOW, 32, 64);
}

static void in_three_dimensions(void **state) {
    (void)state;
    assert_second_order("pe_ipst_c", SPACE_FLOW, 16, 24);
}

static void next_to_walls(void **state) {
    (void)state;
    assert_second_order("pe_ipst_c", CHANNEL_FLOW, 32, 64);
}

static void a_sum_with_no_meaning_is_refused_with_the_cure(void **state) {
    (void)state;
    const char *scheme = write_scratch("raw.sph", "scheme raw\n"
                                                  "param nu = 0\n"
                                                  "param rho0 = 1\n"
                                                  "field p : scalar\n"
                                                  "field u : vector\n"
                                                  "dp/dt = -div_c(u)\n"
                                                  "du/dt = -sum_j((p_i + p_j)*gradW_ij*V_j)\n");
    const Outcome outcome = SPHC("check", scheme, write_scratch("flow.sph", PLANE_FLOW));
    assert_int_equal(outcome.status, 1);
    assert_contains(outcome.err, "raw.sph:7:");
    assert_contains(outcome.err, "approximates");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lagrangian),
        cmocka_unit_test(eulerian),
        cmocka_unit_test(transport_velocity),
        cmocka_unit_test(in_three_dimensions),
        cmocka_unit_test(next_to_walls),
        cmocka_unit_test(a_sum_with_no_meaning_is_refused_with_the_cure),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
