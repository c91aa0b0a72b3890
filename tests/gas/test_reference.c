/* `gas` against its plain-C reference. */
#include <math.h>
#include <stdio.h>

#include "reference.h"
#include "support/harness.h"

/* Jittered and stretched, with jumps in mass and energy, and noise in the velocity. */
static void disorder(Gas *gas) {
    uint64_t seed = 2002;
    for (int i = 0; i < PARTICLES; i++) {
        State *state = &gas->state[i];
        const int cell[2] = {i % SIDE, i / SIDE};
        for (int axis = 0; axis < 2; axis++) {
            const double even = (cell[axis] + 0.3 + 0.4 * random_unit(&seed)) / SIDE;
            state->r[axis] = even + 0.06 * sin(2 * M_PI * even);
            state->u[axis] = sin(2 * M_PI * even + axis) + 0.3 * random_unit(&seed);
        }
        gas->m[i] = (cell[0] < SIDE / 2 ? 1 : 0.2) / PARTICLES;
        state->e = (cell[1] < SIDE / 2 ? 3 : 1) + random_unit(&seed);
    }
}

static const char *write_gas(const char *name, const Gas *gas, const char *last_name, const double *last) {
    FILE *file = fopen(scratch(name), "w");
    assert_non_null(file);
    fprintf(file, "id,x,y,u_x,u_y,e,%s\n", last_name);
    for (int i = 0; i < PARTICLES; i++) {
        const State *state = &gas->state[i];
        fprintf(file, "%d,%.17g,%.17g,%.17g,%.17g,%.17g,%.17g\n", i, state->r[0] - floor(state->r[0]),
                state->r[1] - floor(state->r[1]), state->u[0], state->u[1], state->e, last[i]);
    }
    assert_int_equal(fclose(file), 0);
    return scratch(name);
}

static void gas_agrees_with_its_reference(void **state) {
    (void)state;
    static Gas gas = {.gamma = 5.0 / 3, .hdx = 1.2};
    disorder(&gas);
    SPHC_OK("run", "gas", "kelvin_helmholtz", "-n", "16", "--particles",
            write_gas("start.csv", &gas, "m", gas.m), "--set", "tolerance=1e-13", "--dt", "0.003", "--steps",
            "5", "--threads", "1", "--out", scratch("run"));
    for (int step = 0; step < 5; step++) step_gas(&gas, 0.003);
    const Outcome outcome = SPHC("compare", scratch("run"), write_gas("end.csv", &gas, "h", gas.h),
                                 "--fields", "u,e,h", "--tolerance", "1e-10");
    assert_contains(outcome.out, "They agree");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(gas_agrees_with_its_reference)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
