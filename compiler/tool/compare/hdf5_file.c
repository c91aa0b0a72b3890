/* A variable is one dataset, with a row or a column for each particle, or a dataset for each component.
 * Datasets are sought in /fields and at the root, unless --columns gives their paths. */
#include "tool/compare/hdf5_file.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "io/hdf5/h5.h"
#include "tool/base/message.h"

typedef struct {
    const char *path;
    Words names, datasets; /* of --columns */
    int rows;
} Reading;

typedef struct {
    const char *name; /* NULL if there is none */
    SphTableSize size;
} Dataset;

SphStatus hdf5_file_time(const char *path, double *time) {
    SphError error = {0};
    if (sph_h5_check_library(&error) != SPH_OK) return report_reading(&error);
    SphH5 file = sph_h5_open(path);
    const bool has_opened = !file.failed;
    *time = sph_h5_attribute_size(&file, "/", "time") == 1 ? sph_h5_get_number(&file, "/", "time") : NAN;
    if (!sph_h5_close(&file)) *time = NAN;
    return has_opened ? SPH_OK : bad_input("'%s' is not an HDF5 file, or is damaged", path);
}

/* A failure sticks to an open file, and asking within a group that is not there is one. */
static Dataset dataset_at(const Reading *reading, const char *name) {
    SphH5 file = sph_h5_open(reading->path);
    const SphTableSize size = sph_h5_table_size(&file, name);
    return sph_h5_close(&file) && size.columns ? (Dataset){name, size} : (Dataset){0};
}

static Dataset find_dataset(const Reading *reading, const char *name) {
    for (int k = 0; k < reading->names.count; k++)
        if (strcmp(reading->names.at[k], name) == 0) return dataset_at(reading, reading->datasets.at[k]);
    const Dataset field = dataset_at(reading, format("/fields/%s", name));
    return field.name ? field : dataset_at(reading, format("/%s", name));
}

static Dataset find_whole(const Reading *reading, const Variable *variable) {
    for (int k = 0; k < variable->columns.count; k++)
        if (words_contain(reading->names, variable->columns.at[k]) && variable->columns.count > 1)
            return (Dataset){0};
    if (strcmp(variable->name, "r") != 0) return find_dataset(reading, variable->name);
    const Dataset position = find_dataset(reading, words_contain(reading->names, "r") ? "r" : "position");
    return position.name ? position : find_dataset(reading, "r");
}

/* Where a component is among three along each axis. */
static int padded_place(const char *column) {
    const char *joint = strrchr(column, '_');
    int place = 0;
    for (const char *axis = joint ? joint + 1 : column; *axis; axis++) place = 3 * place + (*axis - 'x');
    return place;
}

/* 0 for what is no tensor of space. */
static int padded_width(const Variable *variable) {
    const char *first = variable->columns.at[0], *joint = strrchr(first, '_'),
               *axes = joint ? joint + 1 : first;
    if (strcmp(first, variable->name) == 0 || strspn(axes, "x") != strlen(axes) || strlen(axes) > 4) return 0;
    return (int)lround(pow(3, (double)strlen(axes)));
}

/* Fills `count` components from `first` on. */
static SphStatus read_components(const Reading *reading, Dataset dataset, const Variable *variable, int first,
                                 int count, double *values) {
    const bool is_transposed = dataset.size.rows != reading->rows;
    const int64_t rows = is_transposed ? dataset.size.columns : dataset.size.rows,
                  width = is_transposed ? dataset.size.rows : dataset.size.columns;
    const bool is_padded =
        width != count && count == variable->columns.count && width == padded_width(variable);
    if (rows != reading->rows || (width != count && !is_padded))
        return bad_input("'%s': %s is %lld by %d, but %s needs %d by %d", reading->path, dataset.name,
                         (long long)dataset.size.rows, dataset.size.columns, variable->name, reading->rows,
                         count);
    double *table = calloc((size_t)(rows * width) + 1, sizeof *table);
    if (!table) return bad_input("'%s' is too large to hold in memory", reading->path);
    SphH5 file = sph_h5_open(reading->path);
    sph_h5_read_rows(&file, dataset.name, 0, dataset.size.rows, table);
    for (int k = 0; k < count; k++) {
        const int64_t place = is_padded ? padded_place(variable->columns.at[k]) : k;
        for (int64_t row = 0; row < rows && place >= 0 && place < width; row++)
            values[row * variable->columns.count + first + k] =
                table[is_transposed ? place * rows + row : row * width + place];
    }
    free(table);
    return sph_h5_close(&file) ? SPH_OK
                               : bad_input("'%s': %s cannot be read as numbers", reading->path, dataset.name);
}

static SphStatus read_variable(const Reading *reading, const Variable *variable, double **values) {
    const int width = variable->columns.count;
    const Dataset whole = find_whole(reading, variable);
    if (!whole.name && !find_dataset(reading, variable->columns.at[0]).name) return SPH_OK;
    *values = calloc((size_t)reading->rows * (size_t)width + 1, sizeof **values);
    if (!*values) return bad_input("'%s' is too large to hold in memory", reading->path);
    if (whole.name) return read_components(reading, whole, variable, 0, width, *values);
    for (int k = 0; k < width; k++) {
        const Dataset part = find_dataset(reading, variable->columns.at[k]);
        if (!part.name)
            return bad_input("'%s' has %s but no %s", reading->path, variable->columns.at[0],
                             variable->columns.at[k]);
        SPH_TRY(read_components(reading, part, variable, k, 1, *values));
    }
    return SPH_OK;
}

static bool is_wanted(const Wanted *wanted, const char *name) {
    for (int v = 0; v < wanted->variables.count; v++)
        if (words_contain(wanted->variables.at[v].columns, name)) return true;
    return find_variable(wanted->variables, name) || strcmp(name, "id") == 0;
}

static SphStatus read_renames(Reading *reading, const Wanted *wanted) {
    const Words entries = wanted->renames ? words_between(wanted->renames, ',') : (Words){0};
    for (int k = 0; k < entries.count; k++) {
        const Words parts = words_between(entries.at[k], '=');
        if (parts.count != 2)
            return bad_usage("--columns takes NAME=DATASET, as in u=/fluid/velocity, not '%s'",
                             entries.at[k]);
        if (!is_wanted(wanted, parts.at[0]))
            return bad_usage("--columns names '%s', which is not among the things to compare", parts.at[0]);
        if (!dataset_at(reading, parts.at[1]).name)
            return bad_input("'%s' has no dataset %s of one or two axes", reading->path, parts.at[1]);
        PUSH(reading->names, parts.at[0]);
        PUSH(reading->datasets, parts.at[1]);
    }
    return SPH_OK;
}

static SphStatus count_rows(Reading *reading, const Variable *position) {
    Dataset dataset = find_whole(reading, position);
    if (!dataset.name) dataset = find_dataset(reading, "x");
    if (!dataset.name) {
        bad_input("'%s' has no positions: no dataset is called position, r or x", reading->path);
        advise("name them, as in --columns r=/fluid/coordinates");
        return SPH_BAD_INPUT;
    }
    const int64_t rows = dataset.size.columns > 3 ? dataset.size.columns : dataset.size.rows;
    if (rows > INT_MAX) return bad_input("'%s' is too large to hold in memory", reading->path);
    reading->rows = (int)rows;
    return SPH_OK;
}

SphStatus hdf5_file_load(const char *path, const Wanted *wanted, Snapshot *snapshot) {
    Reading reading = {.path = path};
    SPH_TRY(read_renames(&reading, wanted));
    SPH_TRY(count_rows(&reading, &wanted->variables.at[0]));
    snapshot->rows = reading.rows;
    for (int v = 0; v < snapshot->count; v++)
        SPH_TRY(read_variable(&reading, &wanted->variables.at[v], &snapshot->values[v]));
    return read_variable(&reading, &(Variable){"id", WORDS("id")}, &snapshot->id);
}
