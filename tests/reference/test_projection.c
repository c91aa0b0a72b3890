/* isph against its plain-C reference, and short versions of the studies of isph and boussinesq. */
#include <stdio.h>
#include <stdlib.h>

#include "projection.h"
#include "support/harness.h"

static const char *const COLUMNS[VARIABLE_COUNT] = {"x", "y", NULL, "u_x", "u_y", NULL, "p"};

/* Noisy fields that are not free of divergence, on a jittered lattice. */
static Flow disordered_flow(const Settings *settings) {
    Flow flow = lattice_flow(settings);
    uint64_t seed = 1999;
    for (int i = 0; i < flow.count; i++) {
        for (int a = 0; a < 2; a++)
            flow.of[POSITION + a][i] += 0.4 * (random_unit(&seed) - 0.5) / settings->n;
        const Vector phase = scaled(vector_of(&flow, POSITION, i), 2 * M_PI);
        for (int a = 0; a < 2; a++)
            flow.of[VELOCITY + a][i] =
                sin(phase.at[1 - a] + a) + 0.2 * cos(phase.at[a]) + 0.04 * random_unit(&seed);
        flow.of[SCALAR][i] = cos(phase.at[0]) * sin(phase.at[1]);
    }
    return flow;
}

static const char *write_flow(const char *name, const Flow *flow) {
    FILE *file = fopen(scratch(name), "w");
    assert_non_null(file);
    fputs("id", file);
    for (int v = 0; v < VARIABLE_COUNT; v++)
        if (COLUMNS[v]) fprintf(file, ",%s", COLUMNS[v]);
    for (int i = 0; i < flow->count; i++) {
        fprintf(file, "\n%d", i);
        for (int v = 0; v < VARIABLE_COUNT; v++)
            if (COLUMNS[v]) fprintf(file, ",%.17g", flow->of[v][i]);
    }
    fputc('\n', file);
    assert_int_equal(fclose(file), 0);
    return scratch(name);
}

/* The last of six steps is cut short, which the scheme treats in a way of its own. */
static void isph_agrees_with_its_reference(void **state) {
    (void)state;
    Settings settings = {.dim = 2, .n = 16, .rho0 = 1.25, .nu = 0.02, .hdx = 1.2, .dt = 0.01};
    Projection projection = {.flow = disordered_flow(&settings)};
    projection.lead = allocate(projection.flow.count, sizeof *projection.lead);
    SPHC_OK("run", "isph", "taylor_green", "-n", "16", "--particles",
            write_flow("start.csv", &projection.flow), "--set", "rho0=1.25", "--set", "nu=0.02", "--set",
            "g=0.5,-0.25", "--set", "tolerance=1e-13", "--dt", "0.01", "--until", "0.054", "--threads", "1",
            "--out", scratch("run"));
    settings.g = (Vector){{0.5, -0.25}};
    for (int step = 0; step < 6; step++) {
        if (step == 5) settings.dt = 0.004;
        project_step(&settings, &projection);
    }
    const Outcome outcome = SPHC("compare", scratch("run"), write_flow("end.csv", &projection.flow),
                                 "--fields", "u,p", "--tolerance", "1e-10");
    assert_contains(outcome.out, "They agree");
    free(projection.lead);
    free_flow(&projection.flow);
}

static double vortex_error(const char *n) {
    return json_at(
        SPHC_OK("run", "isph", "taylor_green", "-n", n, "--particles", "packed", "--threads", "1", "--json")
            .out,
        "errors.u.l1");
}

static void isph_is_second_order(void **state) {
    (void)state;
    assert_near(log2(vortex_error("16") / vortex_error("32")), 2, 0.2);
}

/* De Vahl Davis (1983) has 1.118 at Ra = 1e3, where the flow is soon steady. */
static void boussinesq_carries_the_published_heat(void **state) {
    (void)state;
    const Outcome outcome = SPHC_OK("run", "boussinesq", "heated_cavity", "-n", "32", "--set", "Ra=1e3",
                                    "--threads", "1", "--json");
    assert_near(json_at(outcome.out, "monitors.nusselt"), 1.118, 0.01);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(isph_agrees_with_its_reference),
        cmocka_unit_test(isph_is_second_order),
        cmocka_unit_test(boussinesq_carries_the_published_heat),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
