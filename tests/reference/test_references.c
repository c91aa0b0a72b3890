/* Generated solvers against the plain-C references, on seeded disordered particles. */
#include <stdio.h>
#include <string.h>

#include "scheme.h"
#include "support/harness.h"

static const double ONE_EVALUATION = 1e-12, MANY_STEPS = 1e-9;

typedef struct {
    const char *scheme;
    int dim, steps;
} Trial;

/* No parameter is 0 or 1, so that every term and factor counts. */
static Settings settings_for(int dim) {
    return (Settings){.dim = dim,
                      .n = dim == 3 ? 9 : 18,
                      .rho0 = 1.25,
                      .c0 = 12,
                      .nu = 0.02,
                      .delta = 0.08,
                      .hdx = 1.2,
                      .alpha = 0.05,
                      .g = {{0.5, -0.25, dim == 3 ? 0.75 : 0}},
                      .dt = 1e-3};
}

static double noise(uint64_t *seed, double amplitude) {
    return amplitude * (2 * random_unit(seed) - 1);
}

/* Smooth compressible fields with some noise, on a lattice jittered by a fifth of its spacing. */
static Flow disordered_flow(const Scheme *scheme, const Settings *settings) {
    Flow flow = lattice_flow(settings);
    uint64_t seed = 2022;
    for (int i = 0; i < flow.count; i++) {
        for (int a = 0; a < settings->dim; a++) flow.of[POSITION + a][i] += noise(&seed, 0.2 / settings->n);
        const Vector phase = scaled(vector_of(&flow, POSITION, i), 2 * M_PI);
        for (int a = 0; a < settings->dim; a++)
            flow.of[VELOCITY + a][i] =
                sin(phase.at[(a + 1) % settings->dim] + a) + 0.2 * cos(phase.at[a]) + noise(&seed, 0.02);
        const double p = cos(phase.at[0]) * sin(phase.at[1] + phase.at[2]) + noise(&seed, 0.02);
        flow.of[SCALAR][i] =
            scheme->scalar == NO_SCALAR ? 0 : scalar_from_pressure(settings, scheme->scalar, p);
    }
    return flow;
}

/* The column of a variable, or NULL if this flow lacks it. */
static const char *column_of(const Scheme *scheme, int dim, int variable) {
    static const char *const names[] = {"x", "y", "z", "u_x", "u_y", "u_z"};
    if (variable == SCALAR) return scalar_name(scheme->scalar);
    return variable % 3 < dim ? names[variable] : NULL;
}

static const char *write_particles(const Scheme *scheme, int dim, const Flow *flow) {
    const char *path = scratch("particles.csv");
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fputs("id", file);
    for (int v = 0; v < VARIABLE_COUNT; v++)
        if (column_of(scheme, dim, v)) fprintf(file, ",%s", column_of(scheme, dim, v));
    for (int i = 0; i < flow->count; i++) {
        fprintf(file, "\n%d", i);
        for (int v = 0; v < VARIABLE_COUNT; v++)
            if (column_of(scheme, dim, v)) fprintf(file, ",%.17g", flow->of[v][i]);
    }
    fputc('\n', file);
    assert_int_equal(fclose(file), 0);
    return path;
}

static const char *vector_text(Vector v, int dim) {
    return dim == 3 ? text_of("(%g, %g, %g)", v.at[0], v.at[1], v.at[2])
                    : text_of("(%g, %g)", v.at[0], v.at[1]);
}

/* A scheme that lacks one of the parameters only warns. */
static const char *write_case(const Scheme *scheme, const Settings *s) {
    const char *scalar = scalar_name(scheme->scalar);
    return write_scratch(
        "box.sph", text_of("case box\ndomain %s to %s periodic %s\ndx = 1/%d\nfluid lattice\nuntil 1\n"
                           "set rho0 = %g\nset c0 = %g\nset nu = %g\nset delta = %g\nset hdx = %g\n"
                           "set alpha = %g\nset g = %s\nrate_of_u = rate(u)\nrate_of_scalar = %s\n",
                           vector_text((Vector){{0}}, s->dim), vector_text((Vector){{1, 1, 1}}, s->dim),
                           s->dim == 3 ? "x y z" : "x y", s->n, s->rho0, s->c0, s->nu, s->delta, s->hdx,
                           s->alpha, vector_text(s->g, s->dim), scalar ? text_of("rate(%s)", scalar) : "0"));
}

static Table run_generated(const Scheme *scheme, const Settings *settings, const Flow *start, int steps) {
    const char *out = scratch(text_of("%s-%dd-%d", scheme->name, settings->dim, steps));
    SPHC_OK("run", scheme->name, write_case(scheme, settings), "--particles",
            write_particles(scheme, settings->dim, start), "--dt", text_of("%.17g", settings->dt), "--steps",
            text_of("%d", steps), "--fields", "rate_of_u,rate_of_scalar", "--format", "csv", "--threads", "1",
            "--out", out);
    const Table table = read_table(text_of("%s/final.csv", out));
    assert_int_equal(table.rows, start->count);
    return table;
}

/* The largest difference, relative to the largest value. */
static void compare(const Table *table, const char *column, const Flow *expected, int variable,
                    double tolerance) {
    double scale = 0;
    for (int i = 0; i < table->rows; i++) scale = fmax(scale, fabs(expected->of[variable][i]));
    assert_true(scale > 0 && isfinite(scale));
    for (int i = 0; i < table->rows; i++) {
        double difference = cell(table, i, column) - expected->of[variable][i];
        if (variable < VELOCITY) difference = nearest(difference);
        if (!(fabs(difference) <= tolerance * scale))
            fail_msg("%s of particle %d is %.17g; the reference has %.17g, a relative difference of %.2g",
                     column, i, cell(table, i, column), expected->of[variable][i], difference / scale);
    }
}

static void compare_rates(const Scheme *scheme, const Settings *settings, const Flow *flow) {
    const Table table = run_generated(scheme, settings, flow, 0);
    Flow rates = evaluate_rates(scheme, settings, flow);
    for (int v = VELOCITY; v < VELOCITY + settings->dim; v++)
        compare(&table, text_of("rate_of_%s", column_of(scheme, settings->dim, v)), &rates, v,
                ONE_EVALUATION);
    if (scheme->scalar != NO_SCALAR) compare(&table, "rate_of_scalar", &rates, SCALAR, ONE_EVALUATION);
    free_flow(&rates);
}

static void compare_steps(const Scheme *scheme, const Settings *settings, Flow *flow, int steps) {
    const Table table = run_generated(scheme, settings, flow, steps);
    take_steps(scheme, settings, flow, steps);
    for (int v = 0; v < VARIABLE_COUNT; v++) {
        const char *column = column_of(scheme, settings->dim, v);
        if (column) compare(&table, column, flow, v, MANY_STEPS);
    }
}

static void agrees_with_reference(void **state) {
    const Trial *trial = *state;
    const Scheme *scheme = find_scheme(trial->scheme);
    assert_non_null(scheme);
    Settings settings = settings_for(trial->dim);
    /* So that c0/20 exceeds the flow's speed, and sets the shift. */
    if (strcmp(scheme->name, "l_pst_c") == 0 || strcmp(scheme->name, "tv_c") == 0) settings.c0 = 48;
    Flow flow = disordered_flow(scheme, &settings);
    compare_rates(scheme, &settings, &flow);
    compare_steps(scheme, &settings, &flow, trial->steps);
    free_flow(&flow);
}

static void timer_solves_taylor_green(void **state) {
    (void)state;
    const char *build = text_of("%.*s", (int)(strlen(sphc_path()) - strlen("sphc")), sphc_path());
    const char *timer = text_of("%stests/reference-timer", build);
    const Outcome outcome = expect_success(RUN(timer, "l_ipst_c", "16", "20"));
    const Outcome generated = SPHC_OK("run", "l_ipst_c", "taylor_green", "-n", "16", "--steps", "20", "--dt",
                                      text_of("%.17g", 0.3 * 1.2 / 16 / 11), "--threads", "1", "--json");
    assert_near(json_at(outcome.out, "speed_error") / json_at(generated.out, "errors.u.l1_magnitude"), 1,
                1e-5);
    assert_true(json_at(outcome.out, "ns_per_particle_step") > 0);
    assert_int_equal(RUN(timer, "e_c", "3", "1").status, 2);
}

#define TRIAL(name, dim, steps)                                                                              \
    {                                                                                                        \
#name " in " #dim "-D", agrees_with_reference, NULL, NULL, &(Trial) {                                \
#name, dim, steps                                                                                \
        }                                                                                                    \
    }

/* An argument picks tests by a pattern such as "tvf*". */
int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        TRIAL(l_ipst_c, 2, 50),   TRIAL(l_ipst_f, 2, 50),
        TRIAL(l_ipst_k, 2, 50),   TRIAL(l_pst_c, 2, 50),
        TRIAL(l_rr_c, 2, 50),     TRIAL(pe_ipst_c, 2, 50),
        TRIAL(tv_c, 2, 50),       TRIAL(e_c, 2, 50),
        TRIAL(tvf, 2, 50),        TRIAL(edac, 2, 50),
        TRIAL(wcsph, 2, 50),      TRIAL(ewcsph, 2, 50),
        TRIAL(delta_plus, 2, 50), TRIAL(pe_ipst_4, 2, 50),
        TRIAL(l_ipst_c, 3, 50),   TRIAL(pe_ipst_c, 3, 50),
        TRIAL(l_ipst_f, 3, 10),   TRIAL(l_ipst_k, 3, 10),
        TRIAL(l_rr_c, 3, 10),     TRIAL(edac, 3, 10),
        TRIAL(pe_ipst_4, 3, 10),  cmocka_unit_test(timer_solves_taylor_green),
    };
    if (argc > 1) cmocka_set_test_filter(argv[1]);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
