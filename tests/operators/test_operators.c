/* Every library operator: the polynomials it reproduces, what it conserves, and its error on a wave. */
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "support/harness.h"

enum { NOT_EVEN_CONSTANTS = -1 };

typedef struct {
    const char *name, *formula, *truth;
    int degree; /* of the polynomials it gets right on any particles */
    bool conserves;
} Operator;

#define GRADIENT(name, degree, conserves)                                                                    \
    { #name, #name "(f).x", "slope.x", degree, conserves }
#define LAPLACIAN(name, degree, conserves)                                                                   \
    { #name, #name "(f)", "bend", degree, conserves }
#define DIVERGENCE(name, degree)                                                                             \
    { #name, #name "(u)", "dot(b, slope)", degree, false }

/* The field is u = b*f. The last axis of a gradient is the derivative's. */
static const Operator operators[] = {
    {"smoothed", "smoothed(f)", "value", NOT_EVEN_CONSTANTS, false},
    {"smoothed_lc", "smoothed_lc(f)", "value", 1, false},
    GRADIENT(grad, 0, false),
    GRADIENT(grad_c, 1, false),
    GRADIENT(grad_lc, 1, false),
    GRADIENT(grad_sym1, NOT_EVEN_CONSTANTS, true),
    GRADIENT(grad_sym1_bc, NOT_EVEN_CONSTANTS, false),
    GRADIENT(grad_sym1_lc, 1, false),
    GRADIENT(grad_sym_sl, NOT_EVEN_CONSTANTS, true),
    GRADIENT(grad_sym2, NOT_EVEN_CONSTANTS, true),
    GRADIENT(grad_sym2_bc, NOT_EVEN_CONSTANTS, false),
    GRADIENT(grad_sym2_lc, NOT_EVEN_CONSTANTS, false),
    GRADIENT(grad_tvf, NOT_EVEN_CONSTANTS, true),
    GRADIENT(grad_tvf_bc, NOT_EVEN_CONSTANTS, false),
    GRADIENT(grad_tvf_lc, NOT_EVEN_CONSTANTS, false),
    DIVERGENCE(div, 0),
    DIVERGENCE(div_c, 1),
    DIVERGENCE(div_lc, 1),
    LAPLACIAN(lap, 1, false),
    LAPLACIAN(lap_coupled, 1, false),
    LAPLACIAN(lap_coupled_lc, 1, false),
    LAPLACIAN(lap_cleary, 0, true),
    LAPLACIAN(lap_cleary_bc, 0, false),
    LAPLACIAN(lap_cleary_lc, 0, false),
    LAPLACIAN(lap_tvf, 0, true),
    LAPLACIAN(lap_tvf_bc, 0, false),
    LAPLACIAN(lap_tvf_lc, 0, false),
    LAPLACIAN(lap_fatehi, 1, false),
    LAPLACIAN(lap_fatehi_bc, 1, false),
    LAPLACIAN(lap_fatehi_lc, 1, false),
    LAPLACIAN(lap_fatehi_c, 2, false),
    LAPLACIAN(lap_korzilius, 2, false),
    {"curl_c", "norm(curl_c(u))", "if dim == 1 then 0 else norm(cross(slope, b))", 1, false},
    {"vector_korzilius", "dot(a, lap_korzilius(u))", "dot(a, b)*bend", 2, false},
    {"vector_sym1_lc", "dot(a, grad_sym1_lc(u)*b)", "dot(a, b)*dot(slope, b)", 1, false},
    {"grad_ls", "dot(a, grad_ls(u, 3)*b)", "dot(a, b)*dot(slope, b)", 3, false},
    {"div_ls", "div_ls(u, 2)", "dot(b, slope)", 2, false},
    {"lap_ls", "lap_ls(f, 3)", "bend", 3, false},
    {"value_ls", "value_ls(f, dx*b/4, 2)", "profile(dot(a, r + dx*b/4))", 2, false},
};
enum { OPERATOR_COUNT = sizeof operators / sizeof *operators, HIGHEST_DEGREE = 4 };

/* A wave along (1, 1, 1) if waves > 0. Otherwise a polynomial, judged away from the periodic seams. */
static const char *const FIELDS =
    "scheme sampler\nparam waves = 0\nparam degree = 0\nfield f : scalar\nfield u : vector\n"
    "k = 2*pi*waves\n"
    "a = slice(if waves > 0 then (1, 1, 1) else (0.7, 0.4, 0.9), 0, dim)\n"
    "b = slice((1.5, -0.5, 1), 0, dim)\n"
    "s = dot(a, r)\n"
    "operator profile(v) = if waves > 0 then sin(k*v) else (1 + v)^degree\n"
    "value = profile(s)\n"
    "slope = a*(if waves > 0 then k*cos(k*s) else degree*(1 + s)^(degree - 1))\n"
    "bend = dot(a, a)*(if waves > 0 then -k^2*value else degree*(degree - 1)*(1 + s)^(degree - 2))\n"
    "initial f = value\ninitial u = b*value\n"
    "operator central(c) = abs(c - 0.5) < 0.5 - 6.2*h\n"
    "judged = waves > 0 or (central(x) and (dim < 2 or central(y)) and (dim < 3 or central(z)))\n";

static const char *write_scheme(void) {
    const char *text = FIELDS;
    for (const Operator *op = operators; op < operators + OPERATOR_COUNT; op++) {
        text = text_of("%sof_%s = if judged then %s else 0\n", text, op->name, op->formula);
        if (op->conserves) text = text_of("%stotal_%s = sum_all(V*%s)\n", text, op->name, op->formula);
    }
    return write_scratch("sampler.sph", text);
}

static const char *write_case(int dim) {
    const char *boxes[] = {"0 to 1 periodic x", "(0, 0) to (1, 1) periodic x y",
                           "(0, 0, 0) to (1, 1, 1) periodic x y z"};
    const char *text =
        text_of("case box\nparam n = 20\ndomain %s\ndx = 1/n\nfluid lattice\nuntil 0\n", boxes[dim - 1]);
    for (const Operator *op = operators; op < operators + OPERATOR_COUNT; op++) {
        text = text_of("%sexact of_%s = if judged then (%s) else 0\n", text, op->name, op->truth);
        if (op->conserves) text = text_of("%sexact total_%s = 0\n", text, op->name);
    }
    return write_scratch("box.sph", text);
}

static const char *errors_on(int dim, int n, const char *particles, const char *setting) {
    return SPHC_OK("run", write_scheme(), write_case(dim), "-n", text_of("%d", n), "--particles", particles,
                   "--set", setting, "--steps", "0", "--threads", "1", "--json")
        .out;
}

static const char *write_jittered(int dim, int n) {
    const char *path = scratch("jittered.csv");
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fprintf(file, "%.*s\n", 2 * dim - 1, "x,y,z");
    uint64_t seed = 7;
    for (int id = 0; id < pow(n, dim); id++)
        for (int axis = 0, rest = id; axis < dim; axis++, rest /= n)
            fprintf(file, "%.17g%c", (rest % n + 0.3 + 0.4 * random_unit(&seed)) / n,
                    axis + 1 < dim ? ',' : '\n');
    assert_int_equal(fclose(file), 0);
    return path;
}

static void check_degree(const Operator *op, int dim, int degree, const char *json) {
    const double error = json_at(json, text_of("errors.of_%s.max", op->name));
    const bool is_always_zero = dim == 1 && strcmp(op->name, "curl_c") == 0;
    if (degree <= op->degree && !(error < 1e-9))
        fail_msg("%s misses a polynomial of degree %d by %g", op->name, degree, error);
    if (degree == op->degree + 1 && !is_always_zero && !(error > 1e-7))
        fail_msg("%s should not reproduce degree %d, yet its error is %g", op->name, degree, error);
    if (op->conserves) assert_near(json_at(json, text_of("errors.total_%s.max", op->name)), 0, 1e-9);
}

static void reproduce_their_polynomials(void **state) {
    const int dim = *(int *)*state, n = 18;
    const char *particles = write_jittered(dim, n);
    for (int degree = 0; degree <= HIGHEST_DEGREE; degree++) {
        const char *json = errors_on(dim, n, particles, text_of("degree=%d", degree));
        for (int k = 0; k < OPERATOR_COUNT; k++) check_degree(&operators[k], dim, degree, json);
    }
}

/* The mean of abs(exact) for one wave in 2-D. */
static double wave_scale(const Operator *op) {
    const double k = 2 * M_PI;
    return 2 / M_PI * (strstr(op->truth, "bend") ? 2 * k * k : strstr(op->truth, "slope") ? k : 1);
}

/* This catches a wrong factor or sign in the operators that reproduce no polynomial. */
static void all_are_accurate_on_a_lattice(void **state) {
    (void)state;
    const char *json = errors_on(2, 100, "lattice", "waves=1");
    for (const Operator *op = operators; op < operators + OPERATOR_COUNT; op++) {
        const double error = json_at(json, text_of("errors.of_%s.l1", op->name)) / wave_scale(op);
        if (!(error < 1e-2)) fail_msg("%s is off by %g", op->name, error);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        {"polynomials in 1-D", reproduce_their_polynomials, NULL, NULL, &(int){1}},
        {"polynomials in 2-D", reproduce_their_polynomials, NULL, NULL, &(int){2}},
        {"polynomials in 3-D", reproduce_their_polynomials, NULL, NULL, &(int){3}},
        cmocka_unit_test(all_are_accurate_on_a_lattice),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
