#include "tool/report/columns.h"

#include <math.h>

Words position_columns(const Run *run) {
    const Words all = WORDS("x", "y", "z");
    Words names = {0};
    for (int k = 0; k < run->dim; k++) PUSH(names, all.at[k]);
    return names;
}

SphStatus columns_load(const Run *run, const char *file, Words names, SphColumns *columns, SphError *error) {
    const char *path = run_file(run, file);
    *columns = (SphColumns){0};
    if (!path) return sph_fail(error, SPH_BAD_INPUT, "'%s' is not in the run's folder", file);
    const SphStatus status = sph_frame_read(path, names.at, names.count, columns, error);
    if (status != SPH_OK) sph_columns_free(columns);
    return status;
}

double value_in(const SphColumns *columns, int first, int64_t row) {
    if (columns->count == first + 1) return columns->column[first][row];
    double square = 0;
    for (int k = first; k < columns->count; k++) square += columns->column[k][row] * columns->column[k][row];
    return sqrt(square);
}

size_t spread_index(size_t k, size_t wanted, size_t count) {
    return wanted < 2 ? count - 1 : (k * (count - 1) + (wanted - 1) / 2) / (wanted - 1);
}
