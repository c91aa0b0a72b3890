/* `sphc verify` on a shipped scheme, and on planted mistakes. Most run in 1-D, which compiles fastest. */
#include <jansson.h>
#include <string.h>

#include "support/harness.h"

enum { BAD_INPUT = 1, BAD_USAGE = 2, FAILED = 3 };

#define VERIFY(...) SPHC("verify", __VA_ARGS__, "--threads", "1")

/* Each parameter plants one mistake, so that one set of solvers serves all. `slope` is on line 12. */
static const char FLOW_WITH_UNITS[] =
    "scheme planted\n"
    "param flip = 1\n"
    "param volume = 1\n"
    "param correction = 1\n"
    "param force_sign = 1\n"
    "param viscous_sign = 1\n"
    "param rho0 = 1000 [kg/m^3]\n"
    "param c0 = 5 [m/s]\n"
    "param nu = 0 [m^2/s]\n"
    "field p : scalar [Pa]\n"
    "field u : vector [m/s]\n"
    "operator slope(f) = flip*sum_j(outer(f_j - f_i, kernel_ij)*weight_j) approximates gradient(f)\n"
    "operator second(f) = trace(slope(slope(f))) approximates laplacian(f)\n"
    "kernel_ij = correction*B_i*gradW_ij + (1 - correction)*gradW_ij\n"
    "weight = volume*V + (1 - volume)*1 [m^dim]\n"
    "dp/dt = -rho0*c0^2*div_c(u) + 0.1*h*c0*second(p)\n"
    "du/dt = -force_sign*slope(p)/rho0 + viscous_sign*nu*lap(u)\n"
    "timestep 0.3*h/c0\n";

static Outcome verify_planted(const char *mistake) {
    return VERIFY(write_scratch("planted.sph", FLOW_WITH_UNITS), "--dim", "1", "--expect-order", "1.8",
                  "--set", mistake);
}

static int occurrences(const char *text, const char *part) {
    int count = 0;
    for (const char *at = strstr(text, part); at; at = strstr(at + 1, part)) count++;
    return count;
}

static void assert_sole_blame(Outcome outcome, const char *name, const char *file, int line) {
    assert_contains(outcome.out, text_of("To blame: %s (%s:%d)\n", name, scratch(file), line));
    assert_int_equal(occurrences(outcome.out, "To blame"), 1);
    assert_contains(outcome.err, text_of("%s:%d:", scratch(file), line));
}

static void the_scheme_passes_with_no_mistake(void **state) {
    (void)state;
    const Outcome outcome = expect_success(verify_planted("flip=1"));
    assert_contains(outcome.out, "planted in 1-D, with nu = 0.01");
    assert_int_equal(occurrences(outcome.out, "To blame"), 0);
}

static void an_added_term_of_a_child_is_verified(void **state) {
    (void)state;
    write_scratch("parent.sph",
                  "scheme parent\nfield T : scalar\ndT/dt = 0.02*spread\nspread = lap(T)\ntimestep 0.1*h\n");
    const char *child = write_scratch("child.sph", "scheme child extends \"parent.sph\"\n"
                                                   "operator slope(f) = -grad_c(f) approximates gradient(f)\n"
                                                   "dT/dt += dot(slope(T), entry(I, 0))\n"
                                                   "timestep 10*h^2\n");
    const Outcome outcome = VERIFY(child, "--dim", "1");
    assert_int_equal(outcome.status, FAILED);
    assert_sole_blame(outcome, "slope", "child.sph", 2);
}

static void a_step_has_its_operators_measured_and_no_order_claimed(void **state) {
    (void)state;
    const char *scheme =
        write_scratch("implicit.sph", "scheme implicit\nfield T : scalar\ntimestep h\n"
                                      "step {\n    old := T\n"
                                      "    solve T from T - dt*lap_cleary(T) = old tolerance 1e-8\n}\n");
    const Outcome outcome = expect_success(VERIFY(scheme, "--dim", "1"));
    assert_contains(outcome.out, "lap_cleary  laplacian(f)       1");
    assert_contains(outcome.out, "Order of the scheme: not measured");
    assert_int_equal(VERIFY(scheme, "--dim", "1", "--expect-order", "1").status, FAILED);
}

static void a_wrong_sign_is_traced(void **state) {
    (void)state;
    const Outcome outcome = verify_planted("flip=-1");
    assert_int_equal(outcome.status, FAILED);
    assert_sole_blame(outcome, "slope", "planted.sph", 12);
    assert_contains(outcome.err, "it gives -1 times gradient(f)");
}

static void a_lost_volume_is_traced_to_the_innermost_operator(void **state) {
    (void)state;
    const Outcome outcome = verify_planted("volume=0");
    assert_int_equal(outcome.status, FAILED);
    assert_sole_blame(outcome, "slope", "planted.sph", 12);
    assert_contains(outcome.out, "wrong through a part");
    assert_contains(outcome.err, "a volume V_j is missing");
}

static void an_uncorrected_gradient_is_traced(void **state) {
    (void)state;
    const Outcome outcome = verify_planted("correction=0");
    assert_int_equal(outcome.status, FAILED);
    assert_sole_blame(outcome, "slope", "planted.sph", 12);
    assert_contains(outcome.err, "not exact for linear fields");
}

static void an_uncorrected_gradient_is_a_warning_with_no_order_expected(void **state) {
    (void)state;
    const Outcome outcome = expect_success(
        VERIFY(write_scratch("planted.sph", FLOW_WITH_UNITS), "--dim", "1", "--set", "correction=0"));
    assert_sole_blame(outcome, "slope", "planted.sph", 12);
    assert_contains(outcome.err, "warning: 'slope' does not converge");
}

static void a_wrong_sign_in_a_rate_is_traced(void **state) {
    (void)state;
    const Outcome pressure = verify_planted("force_sign=-1"), viscous = verify_planted("viscous_sign=-0.01");
    assert_int_equal(pressure.status, FAILED);
    assert_sole_blame(pressure, "slope(p)", "planted.sph", 17);
    assert_contains(pressure.err, "wrong sign for the pressure force in du/dt");
    assert_int_equal(viscous.status, FAILED);
    assert_sole_blame(viscous, "lap(u)", "planted.sph", 17);
}

static void too_high_an_order_names_what_limits_it(void **state) {
    (void)state;
    const Outcome outcome =
        VERIFY(write_scratch("planted.sph", FLOW_WITH_UNITS), "--dim", "1", "--expect-order", "3.5");
    assert_int_equal(outcome.status, FAILED);
    assert_contains(outcome.err, "below the expected 3.5");
    assert_contains(outcome.err, "'div_c' limits the order");
}

static void a_shadowing_operator_is_told_from_the_library_one(void **state) {
    (void)state;
    const char *scheme = write_scratch(
        "shadow.sph", "scheme shadow\n"
                      "field T : scalar\n"
                      "operator grad_c(f) = sum_j(outer(f_ij, B_i*gradW_ij)*V_j) approximates gradient(f)\n"
                      "dT/dt = 0.01*lap(T) - grad_c(T).x\n"
                      "timestep 0.1*h\n");
    const Outcome outcome = VERIFY(scheme, "--dim", "1");
    assert_int_equal(outcome.status, FAILED);
    assert_sole_blame(outcome, "grad_c", "shadow.sph", 3);
    assert_contains(outcome.out, "grad_c (library)");
    assert_contains(outcome.out, "the scheme has no velocity");
}

static void an_operator_of_two_fields_in_a_used_file_is_measured(void **state) {
    (void)state;
    write_scratch("conduct.sph",
                  "operator conduct(k, f) = 2*div_c(k*grad_c(f)) approximates divergence(k*gradient(f))\n");
    const char *scheme = write_scratch("solid.sph", "scheme solid\n"
                                                    "use \"conduct.sph\"\n"
                                                    "field k : scalar\n"
                                                    "field T : scalar\n"
                                                    "initial k = 0.01\n"
                                                    "dT/dt = conduct(k, T)\n");
    const Outcome outcome = VERIFY(scheme, "--dim", "1");
    assert_int_equal(outcome.status, FAILED);
    assert_sole_blame(outcome, "conduct", "conduct.sph", 1);
    assert_contains(outcome.err, "it gives 2 times divergence(k*gradient(f))");
    assert_int_equal(occurrences(outcome.out, "none"), 0);
}

static void a_sum_with_no_meaning_is_refused_with_the_cure(void **state) {
    (void)state;
    const char *scheme =
        write_scratch("silent.sph", "scheme silent\n"
                                    "field T : scalar\n"
                                    "operator lap(f) = sum_j(f_ij*dot(gradW_ij, e_ij)*inv_dist_ij*V_j)\n"
                                    "dT/dt = lap(T)\n");
    const Outcome outcome = VERIFY(scheme);
    assert_int_equal(outcome.status, BAD_INPUT);
    assert_contains(outcome.err, "silent.sph:3:");
    assert_contains(outcome.err, "approximates");
}

static double of_operator(const char *json, const char *name, const char *arrangement, const char *key) {
    json_t *all = json_loads(json, 0, NULL), *entry, *value = NULL;
    size_t k;
    json_array_foreach(json_object_get(all, "operators"), k, entry) {
        if (strcmp(json_string_value(json_object_get(entry, "name")), name) == 0)
            value = json_object_get(json_object_get(entry, arrangement), key);
    }
    assert_true(json_is_number(value));
    const double number = json_number_value(value);
    json_decref(all);
    return number;
}

static void l_ipst_c_is_second_order(void **state) {
    (void)state;
    const char *json = expect_success(VERIFY("l_ipst_c", "--expect-order", "1.8", "--json")).out;
    assert_near(json_at(json, "order"), 2, 0.2);
    assert_near(of_operator(json, "grad_c", "lattice", "degree"), 2, 0);
    assert_near(of_operator(json, "grad_c", "disordered", "degree"), 1, 0);
    assert_near(of_operator(json, "lap", "lattice", "degree"), 3, 0);
    assert_near(of_operator(json, "lap", "lattice", "order"), 2, 0.02);
    assert_near(of_operator(json, "div_c", "disordered", "order"), 2, 0.2);
    assert_true(json_at(json, "linear_momentum.imbalance") > 1e-6);
    assert_true(json_at(json, "angular_momentum.imbalance") > 1e-6);
}

/* Central pair forces keep both momenta. A viscous force along u_ij is not central. */
static void conservation_is_measured(void **state) {
    (void)state;
    const char *scheme = write_scratch(
        "central.sph",
        "scheme central\n"
        "param nu = 0\n"
        "field p : scalar\n"
        "field u : vector\n"
        "push = -dx^dim*sum_j((p_i + p_j)*gradW_ij) approximates -gradient(p)\n"
        "drag = 2*dx^dim*sum_j(u_ij*dot(gradW_ij, e_ij)*inv_dist_ij) approximates laplacian(u)\n"
        "du/dt = push + nu*drag\n"
        "dp/dt = 0\n"
        "timestep h^2\n");
    const Outcome outcome = expect_success(VERIFY(scheme));
    assert_contains(outcome.out, "Linear momentum: conserved (");
    assert_contains(outcome.out, "Angular momentum: conserved if nu = 0");
    assert_contains(outcome.err, "warning: 'push' does not converge");
}

static void bad_usage_is_explained(void **state) {
    (void)state;
    const Outcome order = VERIFY("l_ipst_c", "--expect-order", "two"),
                  typo = VERIFY("l_ipst_c", "--expect-oder", "2");
    assert_int_equal(order.status, BAD_USAGE);
    assert_contains(order.err, "a number such as 1.8");
    assert_int_equal(typo.status, BAD_USAGE);
    assert_contains(typo.err, "--expect-order");
    assert_int_equal(VERIFY("l_ipst_c", "--dim", "4").status, BAD_USAGE);
    assert_int_equal(VERIFY("l_ipst_c", "--until", "1").status, BAD_USAGE);
    assert_int_equal(VERIFY("l_ipst_c", "taylor_green").status, BAD_USAGE);
    const Outcome still = VERIFY(write_scratch("still.sph", "scheme still\nfield T : scalar\n"));
    assert_int_equal(still.status, BAD_INPUT);
    assert_contains(still.err, "no field of still has a rate");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_scheme_passes_with_no_mistake),
        cmocka_unit_test(a_wrong_sign_is_traced),
        cmocka_unit_test(an_added_term_of_a_child_is_verified),
        cmocka_unit_test(a_step_has_its_operators_measured_and_no_order_claimed),
        cmocka_unit_test(a_lost_volume_is_traced_to_the_innermost_operator),
        cmocka_unit_test(an_uncorrected_gradient_is_traced),
        cmocka_unit_test(an_uncorrected_gradient_is_a_warning_with_no_order_expected),
        cmocka_unit_test(a_wrong_sign_in_a_rate_is_traced),
        cmocka_unit_test(too_high_an_order_names_what_limits_it),
        cmocka_unit_test(a_shadowing_operator_is_told_from_the_library_one),
        cmocka_unit_test(an_operator_of_two_fields_in_a_used_file_is_measured),
        cmocka_unit_test(a_sum_with_no_meaning_is_refused_with_the_cure),
        cmocka_unit_test(l_ipst_c_is_second_order),
        cmocka_unit_test(conservation_is_measured),
        cmocka_unit_test(bad_usage_is_explained),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
