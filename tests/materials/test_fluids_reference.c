/* two_fluid against its plain-C reference, with three fluids on seeded disordered particles. */
#include <stdio.h>

#include "support/harness.h"
#include "two_fluid.h"

enum { STEPS = 10 };
static const char *const NAMES[FLUIDS] = {"water", "oil", "air"};

static Particle disordered(const Mixture *mixture, int n, int id, uint64_t *seed) {
    Particle particle = {0};
    for (int a = 0; a < mixture->dim; a++, id /= n)
        particle.r.at[a] = (id % n + 0.35 + 0.3 * random_unit(seed)) / n;
    const Vector phase = scaled(particle.r, 2 * M_PI);
    for (int a = 0; a < mixture->dim; a++)
        particle.u.at[a] = sin(phase.at[(a + 1) % mixture->dim] + a) + 0.1 * random_unit(seed);
    if (sin(phase.at[0]) + cos(phase.at[1] + phase.at[2]) > 0.2)
        particle.material = particle.r.at[1] < 0.5 ? 1 : 2;
    particle.rho = mixture->fluid[particle.material].rho0 * (1 + 1e-4 * random_unit(seed));
    return particle;
}

static const char *write_particles(int dim, const Particles *particles) {
    const char *path = scratch("particles.csv");
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fputs("id,material,rho", file);
    for (int a = 0; a < dim; a++) fprintf(file, ",%c,u_%c", 'x' + a, 'x' + a);
    for (int i = 0; i < particles->count; i++) {
        const Particle *particle = &particles->at[i];
        fprintf(file, "\n%d,%d,%.17g", i, particle->material, particle->rho);
        for (int a = 0; a < dim; a++) fprintf(file, ",%.17g,%.17g", particle->r.at[a], particle->u.at[a]);
    }
    fputc('\n', file);
    assert_int_equal(fclose(file), 0);
    return path;
}

static const char *write_case(const Mixture *mixture) {
    const double *g = mixture->g.at;
    const char *text =
        mixture->dim == 2
            ? text_of("domain (0, 0) to (1, 1) periodic x y\nset g = (%g, %g)", g[0], g[1])
            : text_of("domain (0, 0, 0) to (1, 1, 1) periodic x y z\nset g = (%g, %g, %g)", g[0], g[1], g[2]);
    for (int k = 0; k < FLUIDS; k++) {
        const Fluid fluid = mixture->fluid[k];
        const char *name = NAMES[k];
        text =
            text_of("%s\nfluid %s lattice where x > %g\nset rho0 for %s = %g\nset c0 for %s = %g\n"
                    "set nu for %s = %g\nset sigma for %s = %g",
                    text, name, 0.3 * k, name, fluid.rho0, name, fluid.c0, name, fluid.nu, name, fluid.sigma);
    }
    return write_scratch("box.sph", text_of("case box\ndx = %.17g\n%s\n", mixture->dx, text));
}

static void compare(int dim, const Table *table, const Particles *expected) {
    assert_int_equal(table->rows, expected->count);
    for (int i = 0; i < table->rows; i++) {
        const Particle *particle = &expected->at[i];
        assert_near(cell(table, i, "material"), particle->material, 0);
        assert_near(cell(table, i, "rho") / particle->rho, 1, 1e-10);
        assert_near(cell(table, i, "jump"), particle->jump, 1e-8);
        for (int a = 0; a < dim; a++) {
            assert_near(remainder(cell(table, i, text_of("%c", 'x' + a)) - particle->r.at[a], 1), 0, 1e-11);
            assert_near(cell(table, i, text_of("u_%c", 'x' + a)), particle->u.at[a], 1e-9);
        }
    }
}

static void agrees(int dim, int n) {
    static Particles particles;
    const Mixture mixture = {dim,
                             1.0 / n,
                             5e-4,
                             {{0.5, -2.5, dim == 3 ? 0.75 : 0}},
                             {{1.25, 12, 0.02, 3}, {0.8, 10, 1e-6, 0.1}, {0.00125, 20, 0.05, 0.2}}};
    uint64_t seed = 2009;
    particles.count = dim == 2 ? n * n : n * n * n;
    for (int i = 0; i < particles.count; i++) particles.at[i] = disordered(&mixture, n, i, &seed);
    const char *out = scratch(text_of("out%d", dim));
    SPHC_OK("run", "two_fluid", write_case(&mixture), "--particles", write_particles(dim, &particles), "--dt",
            text_of("%g", mixture.dt), "--steps", text_of("%d", STEPS), "--format", "csv", "--threads", "1",
            "--out", out);
    const Table table = read_table(text_of("%s/final.csv", out));
    run_two_fluid(&mixture, &particles, STEPS);
    compare(dim, &table, &particles);
}

static void agrees_in_two_dimensions(void **state) {
    (void)state;
    agrees(2, 16);
}

static void agrees_in_three_dimensions(void **state) {
    (void)state;
    agrees(3, 8);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(agrees_in_two_dimensions),
                                       cmocka_unit_test(agrees_in_three_dimensions)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
