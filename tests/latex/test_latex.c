/* `sphc emit --latex` keeps the meaning of formulas, and pdflatex sets them within the margins. */
#include <glob.h>
#include <string.h>

#include "support/arena.h"
#include "support/harness.h"

static const char *latex_of(const char *scheme) {
    return SPHC_OK("emit", "--latex", scheme).out;
}

static const char *latex_of_text(const char *statements) {
    const char *head =
        "scheme trial\nparam a = 1\nparam b = 2\nparam c = 3\nfield p : scalar\nfield u : vector\n";
    return latex_of(write_scratch("trial.sph", text_of("%s%s\n", head, statements)));
}

static void typeset(const char *document) {
    const char *path = write_scratch("page.tex", document);
    const Outcome outcome =
        RUN("pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-output-directory", scratch(""), path);
    if (outcome.status || strstr(outcome.out, "Overfull \\hbox")) fail_msg("%s", outcome.out);
}

static const char *body_of(const char *document) {
    const char *start = strstr(document, "\\section"), *end = strstr(document, "\\end{document}");
    return text_of("%.*s", (int)(end - start), start);
}

static void shipped_schemes_can_be_pasted_into_a_paper(void **state) {
    (void)state;
    glob_t schemes;
    assert_int_equal(glob("schemes/*.sph", 0, NULL, &schemes), 0);
    const char *paper = "\\documentclass{article}\n\\usepackage{amsmath}\n\\begin{document}\n";
    for (size_t k = 0; k < schemes.gl_pathc; k++)
        paper = text_of("%s%s", paper, body_of(latex_of(schemes.gl_pathv[k])));
    globfree(&schemes);
    typeset(text_of("%s\\end{document}\n", paper));
}

static void a_scheme_is_shown_with_all_that_it_rests_on(void **state) {
    (void)state;
    const char *document = latex_of("schemes/l_ipst_c.sph");
    assert_contains(document, "\\frac{\\mathrm{d}{\\rho}_{i}}{\\mathrm{d}t} &= -{\\rho}_{i}\\,\\langle "
                              "\\nabla\\cdot \\mathbf{u}\\rangle_{i}");
    assert_contains(document, "V_{i} &= \\frac{1}{\\sum_{j} W_{ij}}");
    assert_contains(document, "\\sum_{j} (f_{j} - f_{i}) \\otimes \\mathbf{B}_{i}\\,\\nabla W_{ij}\\,V_{j}");
    assert_contains(document, "(3 - q)_{+}^{5}");
    assert_contains(document, "midpoint rule");
    assert_contains(document, "Every $10$ steps");
    assert_contains(document, "c_{0} &= 10\\,\\mathrm{m/s}");
    assert_null(strstr(document, "cleary"));
    typeset(document);
}

static void brackets_stand_only_where_they_are_needed(void **state) {
    (void)state;
    const char *const pairs[][2] = {
        {"((a)) + (b*c)", "a + b\\,c"},
        {"a - (b + c)", "a - (b + c)"},
        {"a - -b", "a + b"},
        {"a + -(b - c)", "a - (b - c)"},
        {"a*-b", "a\\,(-b)"},
        {"(-a)^2", "(-a)^{2}"},
        {"-a^2", "-a^{2}"},
        {"(a^b)^c", "(a^{b})^{c}"},
        {"a*2*1e-7", "a \\times 2 \\times 10^{-7}"},
        {"2*(1/3)", "2 \\times \\frac{1}{3}"},
        {"(a + b)/(c/a*b)", "\\frac{a + b}{(c/a)\\,b}"},
        {"a^(1/(b*c))", "a^{1/(b\\,c)}"},
        {"sum_j(p_j)*a", "\\Bigl(\\sum_{j} p_{j}\\Bigr)\\,a"},
        {"sum_j(p_j + a)/b", "\\frac{1}{b}\\,\\sum_{j} (p_{j} + a)"},
        {"dot(u, u)*u", "(\\mathbf{u}_{i} \\cdot \\mathbf{u}_{i})\\,\\mathbf{u}_{i}"},
        {"0.1234567890123", "0.1234567890123"},
    };
    const char *statements = "";
    for (int k = 0; k < COUNT_OF(pairs); k++)
        statements = text_of("%sk%d = %s\n", statements, k, pairs[k][0]);
    const char *document = latex_of_text(statements);
    for (int k = 0; k < COUNT_OF(pairs); k++) assert_contains(document, text_of("&= %s", pairs[k][1]));
}

static void different_things_look_different(void **state) {
    (void)state;
    const char *document =
        latex_of_text("V = 2\nc0 = 1\nc_0 = 2\nd = 3\ndp/dt = V*c0*c_0*d*dim*div_c(u) + div(u)");
    assert_contains(document, "V\\,c_{0}\\,c'_{0}\\,d\\,\\mathrm{dim}");
    assert_contains(document, "V'_{i} &=");
    assert_contains(document, "\\langle \\nabla_{\\mathrm{c}}\\cdot \\mathbf{u}\\rangle_{i}");
    assert_contains(document, "\\langle \\nabla\\cdot \\mathbf{u}\\rangle_{i}");
}

static const char *repeated(const char *part, int times) {
    const char *text = "";
    while (times--) text = text_of("%s%s", text, part);
    return text;
}

static void odd_names_and_huge_formulas_still_typeset(void **state) {
    (void)state;
    const char *text =
        "_ = 1\n__a_ = 2\nalpha_ = 3\nend = 4\nrho__0_x = 5\nW_ = 6\nx_1_2 = 7\n"
        "operator input_(do, _b) = do^_b\n"
        "dp/dt = input_(_, __a_)^alpha_^end + rho__0_x*W_^2*x_1_2 + sum_j(inv_dist_ij^2*u_j.x^2)\n";
    text = text_of("%s%s = 1\n", text, repeated("long", 500));
    text = text_of("%sk1 = p%s\n", text, repeated(" + a*sin(b*p)/c", 300));
    text = text_of("%sk2 = %sp%s\n", text, repeated("sqrt(1 + a/(", 150), repeated("))", 150));
    text = text_of("%sk3 = %sp\n", text, repeated("a^", 300));
    text = text_of("%sk4 = %sp\n", text, repeated("if p < a then b else ", 40));
    text = text_of("%sk5 = (p%s)/(p%s)\n", text, repeated(" + a", 60), repeated("*b", 60));
    typeset(latex_of_text(text));
}

static void each_integrator_and_event_is_described(void **state) {
    (void)state;
    const char *const pairs[][2] = {{"euler", "Euler"},
                                    {"rk3", "third order"},
                                    {"rk4", "fourth order"},
                                    {"verlet", "drift"},
                                    {"pec", "predict"}};
    const char *paper = "";
    for (int k = 0; k < COUNT_OF(pairs); k++) {
        const char *document = latex_of_text(text_of("dp/dt = a\ndr/dt = u\nintegrate %s\nkernel gaussian\n"
                                                     "update p = smoothed(p) every 5\nshift by dt*u every 1",
                                                     pairs[k][0]));
        assert_contains(document, pairs[k][1]);
        assert_contains(document, "before it is cut off");
        assert_contains(document, "\\operatorname{smoothed}(f)_{i} &= \\sum_{j}");
        paper = text_of("%s%s", paper, body_of(document));
    }
    typeset(text_of("\\documentclass{article}\\usepackage{amsmath}\\begin{document}\n%s\\end{document}\n",
                    paper));
}

static void added_terms_join_their_rate_wherever_they_stand(void **state) {
    (void)state;
    write_scratch("dye.sph", "field C : scalar carried\ndC/dt = lap(C)\n");
    const char *document = latex_of_text("use \"dye.sph\"\nglobal X : vector\nfield k : scalar carried\n"
                                         "dp/dt = a\ndp/dt += -b*max_j(p_j)\ndX/dt = sum_all(u)\n"
                                         "timestep a\ntimestep b\nopen p = c");
    assert_contains(document, "Beyond an inlet or an outlet,");
    assert_contains(document, "{\\mathrm{d}t} &= a - b\\,\\max_{j} p_{j}");
    assert_contains(document, "\\frac{\\mathrm{d}C_{i}}{\\mathrm{d}t} &= \\langle \\nabla^{2} C\\rangle_{i}");
    assert_contains(document, "Shared by all particles: $\\mathbf{X}$.");
    assert_contains(document, "filters and walls: $k_{i}$.");
    assert_contains(document, "\\Delta t &\\le b");
    assert_contains(latex_of("schemes/boussinesq.sph"), "- {\\beta}\\,T_{i}\\,\\mathbf{g}");
    typeset(document);
}

static void a_step_is_told_line_by_line(void **state) {
    (void)state;
    write_scratch("in %$.csv", "t,f\n0,1\n1,2\n");
    const char *document = latex_of_text(
        "dp/dt = table(\"in %$.csv\", \"f\", t)*noise(1)\nfield q : scalar\nsolve q from q^3 = p\n"
        "require max_all(p) < a else \"too high\"\n"
        "step {\n old, p := p, q\n advance\n repeat until max_all(p - old) < b at most 7 {\n"
        "  solve p from lap_cleary(p) = div(u) tolerance 1e-8\n  repeat 2 { u := u - grad(p) }\n }\n"
        " every 5 { shift iterative }\n}");
    const char *const parts[] = {"\\mathrm{old}_{i} &\\leftarrow p_{i}",
                                 "q_{i}^{3} &= p_{i}",
                                 "stops unless",
                                 "at most $7$ times, until",
                                 "residual of $10^{-8}$",
                                 "\\textbf{3.2.1}",
                                 "done every $5$ steps",
                                 "ten sweeps",
                                 "standard normal"};
    for (int k = 0; k < COUNT_OF(parts); k++) assert_contains(document, parts[k]);
    typeset(document);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(shipped_schemes_can_be_pasted_into_a_paper),
        cmocka_unit_test(a_scheme_is_shown_with_all_that_it_rests_on),
        cmocka_unit_test(brackets_stand_only_where_they_are_needed),
        cmocka_unit_test(different_things_look_different),
        cmocka_unit_test(odd_names_and_huge_formulas_still_typeset),
        cmocka_unit_test(each_integrator_and_event_is_described),
        cmocka_unit_test(added_terms_join_their_rate_wherever_they_stand),
        cmocka_unit_test(a_step_is_told_line_by_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
