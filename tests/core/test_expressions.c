/* Random expressions, compiled with every optimisation, against the oracle.
 *
 * A seed makes one scheme. Some of its expressions are outputs, and the others the rates of fields that two
 * Euler steps add up, so that whatever is kept between steps must still be valid in the second.
 * SPHC_SEEDS=FIRST-LAST tries other seeds. */
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/grammar.h"
#include "core/oracle.h"
#include "core/runs.h"

enum { POSITION, F, G, U, MATRIX, TIME, H, A, B, C, MOST_EXPRESSIONS = 32, STEPS = 2, DEPTH = 4 };
static const double DT = 0.25, LEEWAY = 16;

typedef struct {
    int seed, dim, count;
    bool moves, is_single;
    const OracleKernel *kernel;
    const char *texts[MOST_EXPRESSIONS];
    int ranks[MOST_EXPRESSIONS];
} Trial;

static World world;
static Tensor expected[MOST_EXPRESSIONS][MOST_PARTICLES];

static bool is_rate(int expression) {
    return expression % 2;
}

static int size_of(int rank) {
    return zeros(rank, world.dim).size;
}

/* With few digits, the steps are exact, and the oracle's state is the solver's to the bit. */
static double short_random(uint64_t *state, double low, double high) {
    return ldexp(floor(ldexp(low + (high - low) * random_unit(state), 14)) + 0.5, -14);
}

static void set_uniform(int input, const char *name, double value) {
    world.inputs[input].name = name;
    for (int i = 0; i < world.count; i++) world.inputs[input].at[i][0] = value;
}

static double box_side(void) {
    return world.dim == 1 ? 8 : world.dim == 2 ? 3 : 2;
}

static void start_world(const Trial *trial) {
    static const Input kinds[] = {
        {"r", .rank = 1}, {"f", .rank = 0}, {"g", .rank = 0}, {"u", .rank = 1}, {"G", .rank = 2}};
    uint64_t state = (uint64_t)trial->seed;
    world = (World){trial->dim, 19 + 14 * trial->dim, 1.1237 / trial->kernel->support,
                    .kernel = trial->kernel, .version = world.version + 1};
    for (int axis = 0; axis < world.dim; axis += 2) world.period[axis] = box_side();
    for (int n = POSITION; n <= MATRIX; n++) {
        world.inputs[n] = kinds[n];
        for (int i = 0; i < world.count; i++)
            for (int k = 0; k < size_of(kinds[n].rank); k++)
                world.inputs[n].at[i][k] = n == POSITION ? short_random(&state, 0, box_side())
                                           : n == G      ? short_random(&state, 0.5, 1.5)
                                                         : short_random(&state, -1, 1);
    }
    set_uniform(TIME, "t", 0);
    set_uniform(H, "h", world.h);
    set_uniform(C, "c", -0.6);
}

static void step_world(const Trial *trial) {
    for (int i = 0; i < world.count; i++) {
        world.inputs[F].at[i][0] -= DT * world.inputs[G].at[i][0];
        world.inputs[TIME].at[i][0] += DT;
        for (int axis = 0; trial->moves && axis < world.dim; axis++) {
            double *x = &world.inputs[POSITION].at[i][axis];
            *x += DT * world.inputs[U].at[i][axis] / 4;
            if (world.period[axis] > 0) *x -= world.period[axis] * floor(*x / world.period[axis]);
        }
    }
    world.version++;
}

static const char *write_particles(void) {
    FILE *file = fopen(scratch("particles.csv"), "w");
    assert_non_null(file);
    for (int i = -1; i < world.count; i++) {
        fprintf(file, i < 0 ? "id" : "%d", i);
        for (const Input *input = world.inputs; input <= &world.inputs[MATRIX]; input++)
            for (int k = 0; k < size_of(input->rank); k++)
                if (i >= 0)
                    fprintf(file, ",%.17g", input->at[i][k]);
                else if (input == world.inputs)
                    fprintf(file, ",%c", 'x' + k);
                else
                    fprintf(file, ",%s", column_of(input->name, input->rank, world.dim, k));
        fputc('\n', file);
    }
    assert_int_equal(fclose(file), 0);
    return scratch("particles.csv");
}

static const char *definitions_of(const Trial *trial) {
    const char *text = text_of("reach = %g*h\n%s", trial->kernel->support, grammar_definitions);
    for (int k = 0; k < trial->count; k++) text = text_of("%se%d = %s\n", text, k, trial->texts[k]);
    return text;
}

static const char *scheme_of(const Trial *trial) {
    static const char *const shapes[] = {"scalar", "vector", "tensor"};
    const char *text =
        text_of("scheme random\nparam a = 1\nparam b = 1\nparam c = -0.6\n"
                "field f : scalar\nfield g : scalar\nfield u : vector\nfield G : tensor\n"
                "kernel %s\nh = %.17g\nintegrate euler\ndf/dt = -g\n%s%s",
                trial->kernel->name, world.h, trial->moves ? "dr/dt = u/4\n" : "", definitions_of(trial));
    for (int k = 0; k < trial->count; k++)
        if (is_rate(k))
            text = text_of("%sfield s%d : %s\nds%d/dt = e%d\n", text, k, shapes[trial->ranks[k]], k, k);
    return text;
}

static const char *case_text(void) {
    static const char *const boxes[] = {"0 to 8 periodic x", "(0, 0) to (3, 3) periodic x",
                                        "(0, 0, 0) to (2, 2, 2) periodic x z"};
    return text_of("case box\ndomain %s\ndx = 0.4\nfluid lattice\nuntil %g\n", boxes[world.dim - 1],
                   STEPS * DT);
}

static const char *outputs_of(const Trial *trial) {
    const char *names = "e0";
    for (int k = 1; k < trial->count; k++)
        if (!is_rate(k)) names = text_of("%s,e%d", names, k);
    return names;
}

static void evaluate(const Trial *trial, const Book *book) {
    memset(expected, 0, sizeof expected);
    for (int step = 0; step <= STEPS; step++, step_world(trial))
        for (int k = 0; k < trial->count; k++) {
            if (is_rate(k) == (step == STEPS)) continue;
            Formula *formula = formula_read(book, text_of("e%d*%g", k, is_rate(k) ? DT : 1));
            for (int i = 0; i < world.count; i++)
                expected[k][i] = entrywise(plus, step && is_rate(k) ? expected[k][i] : scalar(exact(0)),
                                           oracle_value(&world, formula, i));
        }
}

/* Gives the share of the values that rounding leaves well defined. */
static double compare(const Trial *trial, const Table *final, int k, const char *context) {
    const int size = size_of(trial->ranks[k]);
    int sharp = 0;
    for (int c = 0; c < size; c++) {
        const char *column =
            column_of(text_of("%c%d", is_rate(k) ? 's' : 'e', k), trial->ranks[k], world.dim, c);
        for (int i = 0; i < world.count; i++) {
            const Number wanted = expected[k][i].at[c];
            const double tolerance = LEEWAY * (wanted.error + rounding), found = cell(final, i, column);
            if (!(tolerance < (trial->is_single ? 1e-2 : 1e-9) * (1 + fabs(wanted.value)))) continue;
            sharp++;
            if (fabs(found - wanted.value) <= tolerance) continue;
            fprintf(stderr, "%s\n", context);
            fail_msg("seed %d: %s of particle %d is %.17g, and not %.17g within %g", trial->seed, column, i,
                     found, wanted.value, tolerance);
        }
    }
    return (double)sharp / (size * world.count);
}

static double check_with(const Trial *trial, const Book *book, double a, double b) {
    start_world(trial);
    set_uniform(A, "a", a);
    set_uniform(B, "b", b);
    const char *options =
        text_of("--particles %s --dt %g --set a=%g --set b=%g --fields %s --precision %s", write_particles(),
                DT, a, b, outputs_of(trial), trial->is_single ? "single" : "double");
    const char *scheme = scheme_of(trial), *context = text_of("%s%s%s", scheme, case_text(), options);
    const Outcome outcome = try_run(scheme, case_text(), options);
    if (outcome.status) fprintf(stderr, "seed %d:\n%s\n", trial->seed, context);
    expect_success(outcome);
    const Table final = read_table(scratch("out/final.csv"));
    evaluate(trial, book);
    double sharp = 0;
    for (int k = 0; k < trial->count; k++) sharp += compare(trial, &final, k, context) / trial->count;
    return sharp;
}

/* One solver serves with each parameter that can switch terms off at 0, and with neither. */
static double check(const Trial *trial) {
    static Book book;
    book.count = 0;
    book_add(&book, oracle_library);
    book_add(&book, definitions_of(trial));
    rounding = trial->is_single ? FLT_EPSILON : DBL_EPSILON;
    return (check_with(trial, &book, 0.8, -1.1) + check_with(trial, &book, 0, 0.9) +
            check_with(trial, &book, 1.2, 0)) /
           3;
}

static Trial trial_of(int seed) {
    Trial trial = {seed, 1 + seed % 3, .moves = seed % 2, .is_single = seed % 7 == 0,
                   .kernel = &oracle_kernels[(seed + seed / 3) % 3]};
    Grammar grammar = {(uint64_t)seed * 7919, .dim = trial.dim};
    for (trial.count = 0; trial.count < 30 - 6 * trial.dim; grammar.earlier = ++trial.count) {
        trial.ranks[trial.count] = trial.count % 3;
        trial.texts[trial.count] = random_expression(&grammar, trial.count % 3, DEPTH);
    }
    return trial;
}

static void random_expressions_keep_their_values(void **state) {
    (void)state;
    const char *seeds = getenv("SPHC_SEEDS");
    char *end = NULL;
    const int first = (int)strtol(seeds ? seeds : "1-7", &end, 10),
              last = *end ? (int)strtol(end + 1, NULL, 10) : first;
    double sharp = 0;
    for (int seed = first; seed <= last; seed++) {
        const Trial trial = trial_of(seed);
        sharp += check(&trial) / (last - first + 1);
    }
    print_message("%.0f%% of the values were sharp enough to compare\n", 100 * sharp);
    assert_true(sharp > (seeds ? 0.5 : 0.9));
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(random_expressions_keep_their_values)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
