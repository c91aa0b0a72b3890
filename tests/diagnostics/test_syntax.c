/* Each slip of syntax gets one error, at its place, with its cure. */
#include <string.h>

#include "diagnostics/messages.h"
#include "front/ast.h"

static const char *said(const char *text) {
    return syntax_messages_of(text, strlen(text));
}

static void check(const Mistake *mistakes, int count) {
    for (int k = 0; k < count; k++) check_mistake(&mistakes[k], "a.sph", said(mistakes[k].text));
}

static void habits_from_other_languages(void **state) {
    (void)state;
    const Mistake mistakes[] = {
        {"a = c0**2", "1:7", {"with '^'"}},
        {"a = b &&\n c", "1:7", {"write 'and'"}},
        {"a = b || c", "1:7", {"write 'or'"}},
        {"a = !b", "1:5", {"write 'not'"}},
        {"a = b <> c", "1:7", {"write '!='"}},
        {"a = b ? 1 : 0", "1:7", {"if c then a else b"}},
        {"a = 1;", "1:6", {"a statement ends with its line"}},
        {"a = 1 // it's (so", "1:7", {"a comment starts with '#'"}},
        {"a = b % 2", "1:7", {"mod(a, b)"}},
        {"a += 1", "1:3", {"one definition"}},
        {"a = 1.0d-3", "1:5", {"write '1.0e-3'"}},
        {"a = 1 + \\\n 2", "1:9", {"goes on by itself"}},
        {"a = \\frac{1}{2}", "1:5", {"not LaTeX"}},
        {"a = [1, 2]", "1:5", {"vectors and groups take round ones"}},
        {"a = u[0]", "1:6", {"u.x or entry(u, 0)"}},
        {"use 'a.sph'", "1:5", {"double quotes"}},
        {"import \"a.sph\"", "1:1", {"did you mean 'use'"}},
        {"double a = 1", "1:1", {"remove 'double'"}},
        {"f(x) = x^2", "1:1", {"operator f(...)"}},
    };
    check(mistakes, COUNT_OF(mistakes));
}

static void habits_from_paper(void **state) {
    (void)state;
    const Mistake mistakes[] = {
        {"a = 2x", "1:6", {"2*x"}},
        {"a = (b + c)(b - c)", "1:12", {"needs '*'"}},
        {"a = sin x", "1:9", {"sin(...)"}},
        {"a = 0 < x < 1", "1:11", {"do not chain", "and"}},
        {"a = if b = 1 then 2 else 3", "1:10", {"'=='"}},
        {"a = if b then 2", "1:16", {"'else'"}},
        {"a = |b|", "1:5", {"abs(a) or norm(a)"}},
        {"param c = 10 m/s", "1:14", {"square brackets"}},
        {"a = 0,5", "1:6", {"0.5"}},
        {"d a/dt = 1", "1:1", {"'da/dt = "}},
        {"d(rho)/dt = 1", "1:1", {"'drho/dt = "}},
        {"Du/Dt = 1", "1:1", {"'du/dt = "}},
        {"d/dt u = 1", "1:1", {"'du/dt = "}},
        {"du/dt + a = 1", "1:1", {"other terms on the right"}},
        {"du.x/dt = 1", "1:1", {"whole vector"}},
        {"∂u/∂t = 1", "1:1", {"'da/dt = "}},
        {"a = 2*ρ", "1:7", {"U+03C1", "write 'rho'"}},
        {"né = 1", "1:2", {"U+00E9", "A to Z"}},
        {"a = 1.5×10−3", "1:8", {"1.5e-3"}},
    };
    check(mistakes, COUNT_OF(mistakes));
}

static void broken_statements(void **state) {
    (void)state;
    const Mistake mistakes[] = {
        {"parm a = 1", "1:1", {"did you mean 'param'"}},
        {"Field p : scalar", "1:1", {"did you mean 'field'"}},
        {"p : scalar", "1:1", {"'field p : scalar'"}},
        {"field p = 0", "1:9", {"initial p = "}},
        {"field u vector", "1:9", {"expected ':'"}},
        {"scheme delta-sph", "1:13", {"letters, digits and '_'"}},
        {"domain (0, 0) (1, 1)", "1:15", {"'to'", "periodic x y"}},
        {"shift iterative evry 10", "1:17", {"expected 'every'"}},
        {"use a.sph", "1:5", {"double quotes"}},
        {"use \"\"", "1:5", {"empty"}},
        {"wall lid slip", "1:1", {"no shape"}},
        {"wall where a where b", "1:14", {"already has a shape"}},
        {"wall where a slip slip", "1:19", {"already has 'slip'"}},
        {"or = 1", "1:1", {"reserved"}},
        {"a = (b)_ji", "1:8", {"_ij"}},
        {"a = 1e999", "1:5", {"too large"}},
        {"a = 1e-999", "1:5", {"too small"}},
        {"a = 1 +\nb = 2", "1:8", {"expected a value after '+'"}},
        {"a = f(1, (2)\n\nb = (3)", "1:6", {"never closed"}},
        {"a = (1))", "1:8", {"closes no bracket"}},
        {"a = 1 [m\nb = 2 [m]", "1:7", {"missing ']'"}},
        {"use \"a.sph\nb = 2", "1:5", {"never closed"}},
    };
    check(mistakes, COUNT_OF(mistakes));
}

static void an_open_bracket_hides_no_later_error(void **state) {
    (void)state;
    const char *messages = said("a = (1\ntimestep 2 h\nb = sum_j(\ndu/dt = 3**2\nc = 4)\n");
    assert_int_equal(count_of(messages, "error:"), 5);
    for (int line = 1; line <= 5; line++) assert_contains(messages, text_of("a.sph:%d:", line));
}

static void nesting_is_refused_just_past_its_limit(void **state) {
    (void)state;
    assert_string_equal(said(text_of("a = %s", nested_text("(", "1", ")", MAX_BRACKET_DEPTH))), "");
    const Mistake deep = {"100,000 brackets", "1:1005", {"limit of 1000"}};
    check_mistake(&deep, "a.sph", said(text_of("a = %s", nested_text("(", "1", ")", 100000))));
}

static void height_is_refused_just_past_its_limit(void **state) {
    (void)state;
    const char *const links[] = {"1 + ", "-", "2^", "not ", "if a then b else "};
    for (int k = 0; k < COUNT_OF(links); k++) {
        assert_string_equal(said(text_of("a = %s", nested_text(links[k], "1", "", MAX_EXPR_HEIGHT - 1))), "");
        assert_contains(said(text_of("a = %s", nested_text(links[k], "1", "", MAX_EXPR_HEIGHT))),
                        "limit of 20000");
        const char *far = said(text_of("a = %s", nested_text(links[k], "1", "", 10 * MAX_EXPR_HEIGHT)));
        assert_contains(far, "limit of 20000");
        assert_int_equal(count_of(far, "error:"), 1);
    }
}

static void length_is_refused(void **state) {
    (void)state;
    assert_contains(said(nested_text("a=1\n", "", "", MAX_TOKENS / 3 + 1)), "limit of 2000000");
    assert_contains(said(text_of("operator f(%s) = 1", nested_text("a, ", "a", "", MAX_PARAMETERS))),
                    "limit of 1000");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(habits_from_other_languages),
        cmocka_unit_test(habits_from_paper),
        cmocka_unit_test(broken_statements),
        cmocka_unit_test(an_open_bracket_hides_no_later_error),
        cmocka_unit_test(nesting_is_refused_just_past_its_limit),
        cmocka_unit_test(height_is_refused_just_past_its_limit),
        cmocka_unit_test(length_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, release_messages);
}
