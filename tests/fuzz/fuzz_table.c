/* Any bytes give either a table or a message. A first line that starts with '=' is tried as --using on it. */
#include <math.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "front/diagnostic.h"
#include "fuzz/fuzz.h"
#include "tool/report/row_formula.h"

static void check_table(const SphTable *table) {
    REQUIRE(table->rows > 0 && table->columns > 0);
    for (int k = 0; k < table->rows; k++) {
        REQUIRE(isfinite(table->values[(size_t)k * (size_t)table->columns]));
        REQUIRE(k == 0 || table->lines[k] > table->lines[k - 1]);
    }
    for (int k = 0; k < table->columns; k++) REQUIRE(table->names[k] && table->units[k]);
}

static void try_formulas(const SphTable *table, const char *text) {
    const Run run = {.dim = 2};
    const RowFormula *column = row_formula_of_column(table, table->columns - 1);
    const RowFormula *const *pair = row_formulas("--using", text, 2, table, &run);
    for (int k = 0; k < table->rows; k++) {
        const double *row = table->values + (size_t)k * (size_t)table->columns;
        if (column) REQUIRE(isnan(row_value(column, row)) || !isnan(row[table->columns - 1]));
        if (pair) row_value(pair[k % 2], row);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const uint8_t *end = size && *data == '=' ? memchr(data, '\n', size) : NULL;
    const size_t skipped = end ? (size_t)(end - data) : 0;
    const int memory = memfd_create("fuzzed.csv", 0);
    REQUIRE(memory >= 0 && write(memory, data + skipped, size - skipped) == (ssize_t)(size - skipped));
    SphTable table;
    SphError error = {0};
    if (sph_table_read(format("/proc/self/fd/%d", memory), &table, &error) == SPH_OK) {
        check_table(&table);
        try_formulas(&table, end ? arena_copy((const char *)data + 1, skipped - 1) : "column(1), 1");
    } else {
        REQUIRE(error.message[0]);
    }
    sph_table_free(&table);
    close(memory);
    diagnostics_reset(NULL);
    arena_release();
    return 0;
}
