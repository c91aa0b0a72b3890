/* Runs a case into the scratch folder, and reads what it wrote. */
#ifndef SPHC_TESTS_WALLS_SOLVING_H
#define SPHC_TESTS_WALLS_SOLVING_H

#include "support/harness.h"

#define SOLVE(...)                                                                                           \
    summary_of(SPHC("run", __VA_ARGS__, "--threads", "1", "--json", "--format", "csv", "--overwrite",        \
                    "--out", scratch("out")))

static inline const char *summary_of(Outcome outcome) {
    return expect_success(outcome).out;
}

static inline Table output(const char *name) {
    return read_table(scratch(text_of("out/%s", name)));
}

static inline double last(const Table *table, const char *column) {
    return cell(table, table->rows - 1, column);
}

static inline void assert_always_above(const char *file, const char *column, double least) {
    const Table table = output(file);
    assert_true(table.rows > 1);
    for (int row = 0; row < table.rows; row++)
        if (!(cell(&table, row, column) > least))
            fail_msg("%s is %g in row %d of %s", column, cell(&table, row, column), row, file);
}

#endif
