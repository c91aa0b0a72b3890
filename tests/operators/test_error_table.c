/* Relative L1 errors of the operators at 500x500, against those of an independent implementation. */
#include <math.h>
#include <stdbool.h>

#include "support/harness.h"

typedef struct {
    const char *name;
    bool is_gradient;
    double lattice, packed; /* the last is the most that it found over several packings */
} Row;

static const Row rows[] = {
    {"grad", true, 1.00e-3, 3.2e-3},          {"grad_c", true, 4.39e-4, 4.4e-4},
    {"grad_sym1_lc", true, 4.39e-4, 4.4e-4},  {"lap", false, 2.20e-4, 4.2e-4},
    {"lap_cleary", false, 6.18e-4, 0.13},     {"lap_fatehi", false, 6.18e-4, 2.1e-3},
    {"lap_fatehi_c", false, 5.49e-5, 5.7e-5}, {"lap_korzilius", false, 1.10e-4, 1.2e-4},
};
enum { ROW_COUNT = sizeof rows / sizeof *rows };

/* Each result is scaled so that its exact value is a wave of amplitude 1. */
static const char *errors_on(const char *particles) {
    const char *scheme = "scheme sampler\nfield fast : scalar\nfield slow : scalar\n";
    const char *waves =
        "case waves\ndomain (0, 0) to (1, 1) periodic x y\ndx = 1/500\nfluid lattice\nuntil 0\n"
        "phase = 2*pi*(x + y)\ninitial fast = sin(2*phase)\ninitial slow = sin(phase)\n";
    for (const Row *row = rows; row < rows + ROW_COUNT; row++) {
        scheme = text_of("%sof_%s = %s%s\n", scheme, row->name, row->name,
                         row->is_gradient ? "(fast).x/(4*pi)" : "(slow)/(8*pi^2)");
        waves = text_of("%sexact of_%s = %s\n", waves, row->name,
                        row->is_gradient ? "cos(2*phase)" : "-sin(phase)");
    }
    return SPHC_OK("run", write_scratch("sampler.sph", scheme), write_scratch("waves.sph", waves),
                   "--particles", particles, "--steps", "0", "--threads", "1", "--json")
        .out;
}

static double relative_error(const char *json, const Row *row) {
    return json_at(json, text_of("errors.of_%s.l1", row->name)) / (2 / M_PI);
}

static void lattice_errors_are_the_same(void **state) {
    (void)state;
    const char *json = errors_on("lattice");
    for (const Row *row = rows; row < rows + ROW_COUNT; row++)
        assert_near(relative_error(json, row) / row->lattice, 1, 0.01);
}

/* The known figures have two digits, hence the 5%. */
static void packed_errors_are_no_larger(void **state) {
    (void)state;
    const char *json = errors_on("packed");
    for (const Row *row = rows; row < rows + ROW_COUNT; row++)
        if (!(relative_error(json, row) < 1.05 * row->packed))
            fail_msg("%s is off by %g", row->name, relative_error(json, row));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lattice_errors_are_the_same),
        cmocka_unit_test(packed_errors_are_no_larger),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
