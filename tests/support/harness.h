/* What tests share: a scratch folder, running commands, and reading what they write.
 * Tests start in the project's root. Memory given out here lasts until the program ends. */
#ifndef SPHC_HARNESS_H
#define SPHC_HARNESS_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

typedef struct {
    int status; /* the exit status, or 128 plus the signal */
    const char *out, *err;
} Outcome;

const char *text_of(const char *pattern, ...) __attribute__((format(printf, 1, 2)));
/* A path in this program's scratch folder, which is removed at exit. */
const char *scratch(const char *name);
const char *write_scratch(const char *name, const char *text);
const char *write_scratch_bytes(const char *name, const void *bytes, size_t count);
const char *read_file(const char *path);

/* The compiler under test. */
const char *sphc_path(void);
Outcome run_command(const char *const *argv);
Outcome expect_success(Outcome outcome);
#define RUN(...) run_command((const char *const[]){__VA_ARGS__, NULL})
#define SPHC(...) RUN(sphc_path(), __VA_ARGS__)
#define SPHC_OK(...) expect_success(SPHC(__VA_ARGS__))

/* A CSV file of numbers, as the product writes them. */
typedef struct {
    int rows, columns;
    const char **names;
    double *values;
} Table;
Table read_table(const char *path);
double cell(const Table *table, int row, const char *column);

/* The number at a dotted path, such as "errors.u.l1". */
double json_at(const char *json, const char *path);

void check_contains(const char *text, const char *part, const char *file, int line);
void check_near(double value, double expected, double tolerance, const char *file, int line);
#define assert_contains(text, part) check_contains(text, part, __FILE__, __LINE__)
#define assert_near(value, expected, tolerance) check_near(value, expected, tolerance, __FILE__, __LINE__)

/* Uniform in [0, 1), the same on every machine. */
double random_unit(uint64_t *state);

#endif
