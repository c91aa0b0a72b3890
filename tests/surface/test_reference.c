/* smooth_surface against its plain-C reference, in a tank of seeded disordered particles. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "reference.h"
#include "support/harness.h"

enum { COLUMNS = 10, ROWS = 11, WALL_DEPTH = 5, STEPS = 3 };

static const double DT = 0.02;
static const char *const NAMES[FIELD_COUNT] = {"p", "u_x", "u_y", "immersion"};

/* No parameter is 0 or 1, so that every term and factor counts. */
static const char *const TANK =
    "case tank\nset rho0 = 1.25\nset c0 = 12\nset nu = 0.3\nset g = (0.1, -0.4)\n"
    "domain (0, 0) to (10, 16)\ndx = 1\nfluid lattice where y < 11\n"
    "wall bed where y < 0 slip\nwall sides where x < 0 or x > 10 velocity (0, 0.3)\n";

static void add_walls(Water *water) {
    for (int row = -WALL_DEPTH; row < ROWS + WALL_DEPTH; row++)
        for (int column = -WALL_DEPTH; column < COLUMNS + WALL_DEPTH; column++) {
            const double x = column + 0.5, y = row + 0.5;
            const Point way_out = fmin(fmax(x, 0), COLUMNS) - x + I * fmax(-y, 0);
            if (way_out != 0)
                water->walls[water->wall_count++] =
                    (WallParticle){x + I * y, way_out, y < 0 ? 0 : 0.3 * I, .slips = y < 0};
        }
}

/* An immersion that is too steep or too flat brings in the terms that mend it. */
static Water disordered_water(double steepness) {
    Water water = {.rho0 = 1.25, .c0 = 12, .nu = 0.3, .shifting = 20, .g = 0.1 - 0.4 * I};
    uint64_t seed = 2022;
    for (int row = 0; row < ROWS; row++)
        for (int column = 0; column < COLUMNS; column++) {
            const double x = column + 0.2 + 0.6 * random_unit(&seed),
                         y = row + 0.2 + 0.6 * random_unit(&seed);
            const double depth = ROWS + 0.3 + 0.6 * sin(x / 2) - y;
            water.fluid[water.count++] =
                (Particle){x + I * y,
                           {depth / 2 + 0.1 * random_unit(&seed), sin(y / 3) + cos(x / 4) / 5, cos(x / 3),
                            steepness * depth}};
        }
    add_walls(&water);
    return water;
}

static const char *write_particles(const Water *water) {
    const char *text = "x,y,p,u_x,u_y,immersion\n";
    for (const Particle *one = water->fluid; one < water->fluid + water->count; one++) {
        text = text_of("%s%.17g,%.17g", text, creal(one->at), cimag(one->at));
        for (int f = 0; f < FIELD_COUNT; f++) text = text_of("%s,%.17g", text, one->field[f]);
        text = text_of("%s\n", text);
    }
    return write_scratch("particles.csv", text);
}

static void check_steps(double steepness) {
    Water water = disordered_water(steepness);
    const char *out = scratch(text_of("out%g", steepness));
    SPHC_OK("run", "smooth_surface", write_scratch("tank.sph", TANK), "--particles", write_particles(&water),
            "--steps", text_of("%d", STEPS), "--dt", text_of("%g", DT), "--threads", "1", "--format", "csv",
            "--out", out);
    for (int step = 0; step < STEPS; step++) take_step(&water, DT);

    const Table found = read_table(text_of("%s/final.csv", out));
    assert_int_equal(found.rows, water.count);
    for (int i = 0; i < water.count; i++) {
        assert_near(cell(&found, i, "x"), creal(water.fluid[i].at), 1e-9);
        assert_near(cell(&found, i, "y"), cimag(water.fluid[i].at), 1e-9);
        for (int f = 0; f < FIELD_COUNT; f++)
            assert_near(cell(&found, i, NAMES[f]), water.fluid[i].field[f], 1e-9);
    }
}

static void steps_agree_with_the_reference(void **state) {
    (void)state;
    assert_int_equal(setenv("CFLAGS", "-O0", 1), 0);
    check_steps(1);
    check_steps(0.39);
    check_steps(3);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(steps_agree_with_the_reference)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
