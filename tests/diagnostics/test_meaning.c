/* Mistakes in names, shapes, units and circles, each added to a sound scheme or case. */
#include "diagnostics/messages.h"

/* Each has 9 lines, so a mistake starts on line 10. */
static const char SCHEME[] =
    "scheme s\nparam rho0 = 1 [kg/m^3]\nparam c0 = 10 [m/s]\nparam nu = 0.01 [m^2/s]\n"
    "param delta = 0.1\nfield p : scalar [Pa]\nfield u : vector [m/s]\n\n\n";
static const char CASE[] = "case c\nparam L = 1 [m]\ndomain (0, 0) to (L, L) periodic x y\ndx = L/20\n"
                           "fluid lattice\n\n\n\n\n";

static const char *in_scheme(const char *lines) {
    return messages_of(text_of("%s%s", SCHEME, lines), NULL);
}

static const char *in_case(const char *lines) {
    return messages_of(SCHEME, text_of("%s%s", CASE, lines));
}

static void check_scheme(const Mistake *mistakes, int count) {
    for (int k = 0; k < count; k++) check_mistake(&mistakes[k], "a.sph", in_scheme(mistakes[k].text));
}

static void sound_files_get_no_message(void **state) {
    (void)state;
    assert_string_equal(in_scheme("D = delta*h*c0\ndp/dt = D*lap(p)\ndu/dt = -grad_c(p)/rho0"), "");
    assert_string_equal(in_case("set nu = 1 [m^2/s]\nexact p = 1 [Pa]*sin(x/L)"), "");
    assert_string_equal(messages_of("scheme no_units\nfield p : scalar\ndp/dt = p + h + exp(x)", NULL), "");
}

static void names(void **state) {
    (void)state;
    const Mistake mistakes[] = {
        {"du/dt = -Grad_c(p)/rho0", "10:10", {"unknown operator 'Grad_c'", "'grad_c'"}},
        {"a = p/rho", "10:7", {"unknown name 'rho'", "'rho0'"}},
        {"dx/dt = u", "10:2", {"dr/dt"}},
        {"dq/dt = 1", "10:2", {"field q : scalar"}},
        {"dc0/dt = 0", "10:2", {"not a field"}},
        {"a = dp/dt", "10:5", {"rate(p)"}},
        {"a = u_x", "10:5", {"'u.x'"}},
        {"a = ln(2)", "10:5", {"'log'"}},
        {"a = c0(1 + delta)", "10:5", {"c0*(...)"}},
        {"a = grad_c", "10:5", {"grad_c(f)"}},
        {"a = grad_c(p, u)", "10:5", {"takes 1 argument, not 2"}},
        {"operator f(v) = v + nope", "10:21", {"unknown name 'nope'"}},
        {"field p : scalar", "10:7", {"defined twice", "a.sph:6:7: note:"}},
        {"field q : scaler", "10:11", {"'scalar'"}},
        {"kernel quintic", "10:8", {"quintic_spline"}},
        {"integrate RK4", "10:11", {"rk4"}},
        {"until 1", "10:1", {"belongs in a case"}},
        {"use \"nope.sph\"", "10:6", {"nope.sph", "No such file"}},
    };
    check_scheme(mistakes, COUNT_OF(mistakes));
}

static void shapes(void **state) {
    (void)state;
    const Mistake mistakes[] = {
        {"du/dt = p/rho0", "10:9", {"du/dt is a vector", "'p/rho0' is a scalar"}},
        {"a = u + p", "10:5", {"'u' is a vector", "'p' is a scalar"}},
        {"a = u*u", "10:5", {"dot(a, b) or outer(a, b)"}},
        {"a = p/u", "10:5", {"cannot divide by a vector"}},
        {"a = sin(u)", "10:9", {"a scalar is needed"}},
        {"a = u.z", "10:5", {"no component 'z'", "dim == 3"}},
        {"a = div_c(p)", "10:5", {"scalar", "in the library"}},
        {"a = if p then 1 else 0", "10:8", {"a condition is needed"}},
        {"a = entry(u, 5)", "10:14", {"from 0 to 1"}},
        {"operator f(v) = v + p\na = f(u)", "10:17", {"a.sph:11:5: note: in this call of f"}},
        {"h = u", "10:5", {"'h' is a scalar"}},
        {"shift iterative every 2.5", "10:23", {"whole number"}},
    };
    check_scheme(mistakes, COUNT_OF(mistakes));
}

static void units(void **state) {
    (void)state;
    const Mistake mistakes[] = {
        {"D = delta*h*c0^2\ndp/dt = D*lap(p)",
         "11:9",
         {"units clash", "'D' is in [m^3/s^2]", "extra factor of [m/s]"}},
        {"h = 1.2", "10:5", {"'h' is in [m]"}},
        {"du/dt = -grad_c(p)", "10:9", {"[m/s^2]", "[kg/m^3]"}},
        {"a = p + 1", "10:5", {"dimensionless", "1 [Pa]"}},
        {"a = exp(p)", "10:9", {"must be dimensionless"}},
        {"a = p^delta", "10:5", {"`const`"}},
        {"timestep 0.1*h", "10:10", {"[s]", "[m]"}},
        {"a = 1 [furlong]", "10:8", {"not a known unit"}},
        {"a = 1 [kg/m s]", "10:8", {"ambiguous"}},
    };
    check_scheme(mistakes, COUNT_OF(mistakes));
}

static void circles(void **state) {
    (void)state;
    const Mistake mistakes[] = {
        {"a = b\nb = c\nc = a", "12:5", {"a -> b -> c -> a"}},
        {"a = a + 1", "10:5", {"a -> a", "`field`"}},
        {"operator f(v) = f(v)\na = f(p)", "10:17", {"'f' calls itself"}},
        {"h = 1.2*h", "10:9", {"h -> h"}},
    };
    check_scheme(mistakes, COUNT_OF(mistakes));
}

static void suffixes(void **state) {
    (void)state;
    const Mistake mistakes[] = {
        {"a = sum_j(p*W_ij)", "10:11", {"p_i", "p_j"}},
        {"a = sum_j(grad_c(p)*W_ij)", "10:11", {"grad_c(p)_i", "grad_c(p)_j"}},
        {"dp/dt = p_j/dt", "10:9", {"only within a sum"}},
        {"a = sum_j(p_b)", "10:11", {"'p_j'"}},
        {"a = sum_j(m_j)", "10:11", {"field m : scalar"}},
        {"a = sum_j(W_ji)", "10:11", {"W_ij"}},
    };
    check_scheme(mistakes, COUNT_OF(mistakes));
}

static void cases(void **state) {
    (void)state;
    const Mistake mistakes[] = {
        {"exact u = sin(x/L)", "10:11", {"'u' is a vector"}},
        {"exact p = sin(x)", "10:15", {"'x' is in [m]"}},
        {"integrate rk2", "10:1", {"belongs in a scheme"}},
        {"wall w where p > 0", "10:14", {"only on r and parameters"}},
        {"monitor m = p", "10:13", {"max_all"}},
        {"monitor energy", "10:9", {"kinetic_energy"}},
        {"fluid packed", "10:7", {"twice"}},
    };
    for (int k = 0; k < COUNT_OF(mistakes); k++)
        check_mistake(&mistakes[k], "b.sph", in_case(mistakes[k].text));
    assert_contains(messages_of(SCHEME, "case c\ndx = 1"), "has no domain");
    assert_contains(messages_of(SCHEME, "case c\ndomain 0 to 1\ndx = 0.1\nfluid grid"), "b.sph:4:7: error:");
}

static void lines_that_would_do_nothing_get_a_warning(void **state) {
    (void)state;
    assert_contains(in_case("set Nu = 1 [m^2/s]"), "b.sph:10:5: warning: the scheme has no parameter 'Nu'");
    assert_contains(in_case("nu = 1 [m^2/s]"), "set nu = ");
    assert_contains(in_scheme("dt = 0.1*h/c0"), "a.sph:10:1: warning:");
    assert_contains(in_case("until = 1 [s]"), "b.sph:10:1: warning:");
    assert_contains(in_scheme("timestep = 0.1*h/c0"), "timestep 0.1*h/c0");
}

static void one_run_shows_each_mistake_once(void **state) {
    (void)state;
    const char *messages = in_scheme("a = nope\nb = a + a\nc = u + p\nd = exp(p)\ndp/dt = b*c*d");
    assert_int_equal(count_of(messages, ": error: "), 3);
    assert_contains(messages, "a.sph:10:5: error:");
    assert_contains(messages, "a.sph:12:5: error:");
    assert_contains(messages, "a.sph:13:9: error:");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sound_files_get_no_message),
        cmocka_unit_test(names),
        cmocka_unit_test(shapes),
        cmocka_unit_test(units),
        cmocka_unit_test(circles),
        cmocka_unit_test(suffixes),
        cmocka_unit_test(cases),
        cmocka_unit_test(lines_that_would_do_nothing_get_a_warning),
        cmocka_unit_test(one_run_shows_each_mistake_once),
    };
    return cmocka_run_group_tests(tests, NULL, release_messages);
}
