#include "tool/compare/snapshot.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "io/csv/particle_file.h"
#include "io/frames/frame_reader.h"
#include "tool/base/message.h"
#include "tool/compare/hdf5_file.h"

SphStatus report_reading(const SphError *error) {
    if (strstr(error->message, ": error: "))
        fprintf(stderr, "%s\n", error->message);
    else
        bad_input("%s", error->message);
    return error->status;
}

static bool resize(double **values, int rows, int width) {
    double *resized = realloc(*values, sizeof(double) * ((size_t)rows * (size_t)width + 1));
    if (resized) *values = resized;
    return resized != NULL;
}

static SphStatus too_large(const char *path) {
    return bad_input("'%s' is too large to hold in memory", path);
}

static SphStatus take_columns(const char *path, const Wanted *wanted, const SphColumns *columns,
                              Snapshot *snapshot) {
    if (columns->rows > INT_MAX || !resize(&snapshot->id, (int)columns->rows, 1)) return too_large(path);
    snapshot->rows = (int)columns->rows;
    for (int row = 0; row < snapshot->rows; row++) snapshot->id[row] = columns->column[0][row];
    for (int v = 0, first = 1; v < snapshot->count; first += wanted->variables.at[v++].columns.count) {
        const int width = wanted->variables.at[v].columns.count;
        if (!resize(&snapshot->values[v], snapshot->rows, width)) return too_large(path);
        for (int row = 0; row < snapshot->rows; row++)
            for (int k = 0; k < width; k++)
                snapshot->values[v][(size_t)row * (size_t)width + (size_t)k] =
                    columns->column[first + k][row];
    }
    return SPH_OK;
}

static SphStatus load_own_frame(const char *path, const Wanted *wanted, Snapshot *snapshot) {
    Words names = WORDS("id");
    for (int v = 0; v < snapshot->count; v++) words_append(&names, wanted->variables.at[v].columns);
    SphColumns columns;
    SphError error = {0};
    const SphStatus status = sph_frame_read(path, names.at, names.count, &columns, &error) == SPH_OK
                                 ? take_columns(path, wanted, &columns, snapshot)
                                 : report_reading(&error);
    sph_columns_free(&columns);
    return status;
}

/* Its columns tell: p; u_x; G_xy; or c_0, for what is no tensor of space. */
static SphShape shape_of(const Variable *variable, int dim) {
    const int size = variable->columns.count;
    const char *first = variable->columns.at[0], *joint = strrchr(first, '_');
    if (strcmp(first, variable->name) == 0) return (SphShape){.size = 1};
    if (!joint || joint[1] != 'x') return (SphShape){1, {size}, size};
    SphShape shape = {.size = size};
    for (const char *axis = joint + 1; *axis && shape.rank < COUNT_OF(shape.extent); axis++)
        shape.extent[shape.rank++] = dim;
    return shape;
}

/* A request for each variable, then one for the id. */
typedef struct {
    const char *path;
    SphParticleFile *file;
    SphColumnRequest *requests;
    double *row;
    int room;
} CsvReading;

static double **column_for(Snapshot *snapshot, int request) {
    return request < snapshot->count ? &snapshot->values[request] : &snapshot->id;
}

static SphStatus add_row(CsvReading *reading, Snapshot *snapshot) {
    const bool is_full = snapshot->rows == reading->room;
    if (is_full && reading->room > INT_MAX / 2 - 1) return too_large(reading->path);
    if (is_full) reading->room = 2 * reading->room + 1;
    const double *values = reading->row;
    for (int k = 0; k <= snapshot->count; values += reading->requests[k++].shape.size) {
        const int width = reading->requests[k].shape.size;
        if (!reading->requests[k].found) continue;
        if (is_full && !resize(column_for(snapshot, k), reading->room, width))
            return too_large(reading->path);
        memcpy(*column_for(snapshot, k) + (size_t)snapshot->rows * (size_t)width, values,
               sizeof *values * (size_t)width);
    }
    snapshot->rows++;
    return SPH_OK;
}

static SphStatus read_rows(CsvReading *reading, Snapshot *snapshot) {
    for (;;) {
        SphError error = {0};
        long line = 0;
        if (sph_csv_reader.next(reading->file, reading->row, &line, &error) != SPH_OK)
            return report_reading(&error);
        if (!line) return SPH_OK;
        SPH_TRY(add_row(reading, snapshot));
    }
}

static SphStatus load_csv(const char *path, const Wanted *wanted, Snapshot *snapshot) {
    CsvReading reading = {path, .requests = NEW_ARRAY(SphColumnRequest, snapshot->count + 1)};
    int width = 1;
    for (int v = 0; v < snapshot->count; v++) {
        const Variable *variable = &wanted->variables.at[v];
        reading.requests[v] = (SphColumnRequest){
            .name = variable->name, .shape = shape_of(variable, wanted->variables.at[0].columns.count)};
        width += variable->columns.count;
    }
    reading.requests[snapshot->count] = (SphColumnRequest){.name = "id", .shape = {.size = 1}};
    reading.row = NEW_ARRAY(double, width);
    const SphParticleQuery query = {path, reading.requests, snapshot->count + 1, .columns = wanted->renames};
    SphError error = {0};
    if (sph_csv_reader.open(&query, &reading.file, &error) != SPH_OK) return report_reading(&error);
    const SphStatus status = read_rows(&reading, snapshot);
    sph_csv_reader.close(reading.file);
    return status;
}

SphStatus snapshot_load(const Side *side, const Frame *frame, const Wanted *wanted, Snapshot *snapshot) {
    *snapshot =
        (Snapshot){.values = NEW_ARRAY(double *, wanted->variables.count), .count = wanted->variables.count};
    switch (side->kind) {
    case FILE_OF_SPHC: SPH_TRY(load_own_frame(frame->path, wanted, snapshot)); break;
    case FILE_CSV: SPH_TRY(load_csv(frame->path, wanted, snapshot)); break;
    case FILE_HDF5: SPH_TRY(hdf5_file_load(frame->path, wanted, snapshot)); break;
    }
    return snapshot->rows ? SPH_OK : bad_input("'%s' holds no particles", frame->path);
}

void snapshot_free(Snapshot *snapshot) {
    for (int v = 0; v < snapshot->count; v++) free(snapshot->values[v]);
    free(snapshot->id);
    *snapshot = (Snapshot){0};
}
