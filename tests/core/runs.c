#include "core/runs.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const char *as_file(const char *name, const char *text_or_name) {
    return strchr(text_or_name, '\n') ? write_scratch(name, text_or_name) : text_or_name;
}

Outcome try_run(const char *scheme, const char *problem, const char *options) {
    enum { MOST_WORDS = 64 };
    const char *words[MOST_WORDS + 1] = {sphc_path(),
                                         "run",
                                         as_file("scheme.sph", scheme),
                                         as_file("case.sph", problem),
                                         "--json",
                                         "--format",
                                         "csv",
                                         "--out",
                                         scratch("out")};
    int count = 0;
    while (words[count]) count++;
    const char *rest = strstr(options, "--threads") ? options : text_of("--threads 1 %s", options);
    for (size_t length = 0; *(rest += strspn(rest, " ")); rest += length) {
        assert_true(count < MOST_WORDS);
        length = strcspn(rest, " ");
        words[count++] = text_of("%.*s", (int)length, rest);
    }
    return run_command(words);
}

Result run(const char *scheme, const char *problem, const char *options) {
    const Outcome outcome = expect_success(try_run(scheme, problem, options));
    const char *path = scratch("out/final.csv");
    return (Result){read_table(path), read_file(path), outcome.out, outcome.err};
}

void use_flags(const char *flags) {
    assert_int_equal(flags ? setenv("CFLAGS", flags, 1) : unsetenv("CFLAGS"), 0);
}

const char *column_of(const char *name, int rank, int dim, int k) {
    if (rank == 2) return text_of("%s_%c%c", name, 'x' + k / dim, 'x' + k % dim);
    return rank ? text_of("%s_%c", name, 'x' + k) : name;
}

double largest_difference(const Table *a, const Table *b, const char *column) {
    double difference = 0, magnitude = 0;
    assert_int_equal(a->rows, b->rows);
    for (int row = 0; row < a->rows; row++) {
        const double first = cell(a, row, column), second = cell(b, row, column);
        assert_true(isfinite(first) && isfinite(second));
        difference = fmax(difference, fabs(first - second));
        magnitude = fmax(magnitude, fabs(first));
    }
    return difference / magnitude;
}
