/* The generated code beside the plain-C references, on disordered particles in a box of walls. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "support/harness.h"
#include "walls/tank.h"

enum { MOST_PARTICLES = 6000 };
static const double DT = 1e-3;
static const char *const SCHEMES[] = {"l_ipst_c", "delta_sph", "delta_plus", "riemann"};
static const double HDX[] = {1.2, 1.5, 1.2, 1.3};
static const char *const TREATMENTS[] = {"marrone", "adami", "quadratic"};

static Tank tank_for(Scheme scheme, Treatment treatment, int dim, int n) {
    const double dx = 1.0 / n;
    return (Tank){scheme,           treatment,       dim,        dx,           .h = HDX[scheme] * dx,
                  .rho0 = 2,        .c0 = 10,        .nu = 0.02, .delta = 0.1, .alpha = 0.05,
                  .g = {{0.3, -2}}, .disorder = 0.15};
}

static Particle disordered(const Tank *tank, int cell, uint64_t *seed) {
    const int n = (int)lround(1 / tank->dx);
    Particle a = {.kind = FLUID};
    for (int k = 0; k < tank->dim; k++, cell /= n)
        a.r.at[k] = (cell % n + 0.5 + tank->disorder * (2 * random_unit(seed) - 1)) * tank->dx;
    for (int k = 0; k < tank->dim; k++)
        a.u.at[k] = 0.5 * sin(3 * a.r.at[(k + 1) % tank->dim] + 2 * a.r.at[k] + k);
    a.rho = tank->rho0 * (1 + 0.01 * cos(4 * a.r.at[0]) * (1 - a.r.at[1]));
    return a;
}

/* All but l_ipst_c get a sloping free surface. */
static void fill(Tank *tank) {
    static Particle particles[MOST_PARTICLES];
    uint64_t seed = 5;
    tank->particles = particles;
    tank->has_free_surface = tank->scheme != L_IPST_C;
    for (int cell = 0; cell < lround(pow(tank->dx, -tank->dim)); cell++) {
        const Particle a = disordered(tank, cell, &seed);
        if (!tank->has_free_surface || a.r.at[1] < 0.75 - 0.25 * a.r.at[0])
            particles[tank->fluid_count++] = a;
    }
    tank_add_walls(tank);
}

static void write_particles(const Tank *tank) {
    FILE *file = fopen(scratch("start.csv"), "w");
    assert_non_null(file);
    fputs(tank->dim == 3 ? "x,u_x,y,u_y,z,u_z,rho\n" : "x,u_x,y,u_y,rho\n", file);
    for (const Particle *a = tank->particles; a < tank->particles + tank->fluid_count; a++) {
        for (int k = 0; k < tank->dim; k++) fprintf(file, "%.17g,%.17g,", a->r.at[k], a->u.at[k]);
        fprintf(file, "%.17g\n", a->rho);
    }
    fclose(file);
}

static const char *write_case(const Tank *tank) {
    const char *zero = tank->dim == 3 ? ", 0" : "";
    const char *sway = tank->sway > 0 ? text_of("moves (%g*sin(10*t), 0%s)", tank->sway, zero) : "";
    const char *slide =
        tank->lid_speed > 0 ? text_of("velocity (%g*(1 + t), 0%s)", tank->lid_speed, zero) : "";
    return write_scratch(
        "tank.sph", text_of("case tank\n"
                            "set rho0 = %g\nset c0 = %g\nset nu = %g\nset delta = %g\nset alpha = %g\n"
                            "set g = (%g, %g%s)\n"
                            "domain (0, 0%s) to (1, 1%s)\ndx = %.17g\nfluid from \"start.csv\"\nwalls %s\n"
                            "wall bottom where y < 0 slip %s\n"
                            "wall lid where y > 1 %s %s\n"
                            "wall where outside_domain %s\n"
                            "rho_rate = rate(rho)\nu_rate = rate(u)\n",
                            tank->rho0, tank->c0, tank->nu, tank->delta, tank->alpha, tank->g.at[0],
                            tank->g.at[1], zero, zero, tank->dim == 3 ? ", 1" : "", tank->dx,
                            TREATMENTS[tank->treatment], sway, slide, sway, sway));
}

static Table run_product(const Tank *tank, int steps) {
    SPHC_OK("run", SCHEMES[tank->scheme], write_case(tank), "--steps", text_of("%d", steps), "--dt",
            text_of("%g", DT), "--fields", "rho_rate,u_rate", "--threads", "1", "--format", "csv", "--out",
            scratch("out"));
    const Table table = read_table(scratch("out/final.csv"));
    assert_int_equal(table.rows, tank->fluid_count);
    return table;
}

/* The member at `offset` of each particle, against a column, relative to its largest value. */
static void compare(const Tank *tank, const Table *table, const char *column, size_t offset,
                    double tolerance) {
    double largest = 0, worst = 0;
    for (int i = 0; i < tank->fluid_count; i++) {
        const double expected = *(const double *)((const char *)&tank->particles[i] + offset);
        const double difference = fabs(cell(table, i, column) - expected);
        if (!isfinite(difference)) fail_msg("%s of particle %d is not finite", column, i);
        largest = fmax(largest, fabs(expected));
        worst = fmax(worst, difference);
    }
    if (worst > tolerance * largest) fail_msg("%s differs by %g of its size", column, worst / largest);
}

static void compare_vectors(const Tank *tank, const Table *table, const char *prefix, size_t offset,
                            double tolerance) {
    for (int k = 0; k < tank->dim; k++)
        compare(tank, table, text_of("%s%c", prefix, "xyz"[k]), offset + (size_t)k * sizeof(double),
                tolerance);
}

/* Gives the reference as it ends. */
static Tank check_tank(Tank tank, int steps) {
    fill(&tank);
    write_particles(&tank);
    tank_evaluate(&tank);
    const Table start = run_product(&tank, 0);
    compare(&tank, &start, "rho_rate", offsetof(Particle, rho_rate), 1e-12);
    compare_vectors(&tank, &start, "u_rate_", offsetof(Particle, u_rate), 1e-12);

    while (tank.step < steps) tank_step(&tank, DT);
    const Table end = run_product(&tank, steps);
    compare(&tank, &end, "rho", offsetof(Particle, rho), 1e-9);
    compare_vectors(&tank, &end, "u_", offsetof(Particle, u), 1e-9);
    compare_vectors(&tank, &end, "", offsetof(Particle, r), 1e-9);
    return tank;
}

static void each_treatment_with_a_sliding_lid(void **state) {
    (void)state;
    for (Treatment treatment = MARRONE; treatment <= QUADRATIC; treatment++) {
        Tank tank = tank_for(L_IPST_C, treatment, 2, 14);
        tank.lid_speed = 0.7;
        check_tank(tank, 50);
    }
}

static void shifting_at_a_free_surface_in_a_swaying_tank(void **state) {
    (void)state;
    Tank tank = tank_for(DELTA_PLUS, MARRONE, 2, 16);
    tank.sway = 0.03;
    check_tank(tank, 50);
}

static void particles_that_touch_a_swaying_tank(void **state) {
    (void)state;
    Tank tank = tank_for(DELTA_PLUS, MARRONE, 2, 16);
    tank.sway = 0.03;
    tank.disorder = 0.49;
    assert_true(check_tank(tank, 10).arrivals > 0);
}

static void a_free_surface_in_three_dimensions(void **state) {
    (void)state;
    check_tank(tank_for(DELTA_SPH, MARRONE, 3, 8), 15);
}

static void riemann_in_a_swaying_tank(void **state) {
    (void)state;
    for (int dim = 2; dim <= 3; dim++) {
        Tank tank = tank_for(RIEMANN, MARRONE, dim, dim == 2 ? 16 : 8);
        tank.sway = 0.03;
        check_tank(tank, dim == 2 ? 50 : 15);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_treatment_with_a_sliding_lid),
        cmocka_unit_test(shifting_at_a_free_surface_in_a_swaying_tank),
        cmocka_unit_test(particles_that_touch_a_swaying_tank),
        cmocka_unit_test(a_free_surface_in_three_dimensions),
        cmocka_unit_test(riemann_in_a_swaying_tank),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
