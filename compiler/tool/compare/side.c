#include "tool/compare/side.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "io/csv/particle_file.h"
#include "tool/base/files.h"
#include "tool/base/message.h"
#include "tool/compare/hdf5_file.h"
#include "tool/compare/snapshot.h"
#include "tool/report/records.h"

Variable position_variable(int dim) {
    Words axes = WORDS("x", "y", "z");
    axes.count = dim;
    return (Variable){"r", axes};
}

const Variable *find_variable(VariableList variables, const char *name) {
    for (int k = 0; k < variables.count; k++)
        if (strcmp(variables.at[k].name, name) == 0) return &variables.at[k];
    return NULL;
}

static void take_box(Side *side, const json_t *box) {
    for (size_t axis = 0; axis < (size_t)side->dim; axis++) {
        const double low = json_number_value(json_array_get(json_object_get(box, "low"), axis)),
                     high = json_number_value(json_array_get(json_object_get(box, "high"), axis));
        if (json_is_true(json_array_get(json_object_get(box, "periodic"), axis)) && high > low)
            side->period[axis] = high - low;
    }
}

/* The texts are copied, since the record is released. */
static void take_variables(Side *side, const json_t *values) {
    for (size_t k = 0; k < json_array_size(values); k++) {
        const json_t *value = json_array_get(values, k);
        const Words columns = texts_at(value, "columns");
        Variable variable = {.name = format("%s", text_at(value, "name"))};
        for (int c = 0; c < columns.count; c++) PUSH(variable.columns, format("%s", columns.at[c]));
        if (columns.count) PUSH(side->variables, variable);
    }
}

/* Of a frame's files, `only` if it is given, and otherwise the first that is still there. */
static const char *frame_file(const Run *run, const json_t *frame, const char *only) {
    const Words names = texts_at(frame, "fluid");
    const char *missing = NULL;
    for (int k = 0; k < names.count; k++) {
        const char *path = run_file(run, names.at[k]);
        if (path && (only ? is_same_file(path, only) : is_file(path))) return path;
        if (path && !only) missing = path;
    }
    return missing;
}

static void take_frames(Side *side, const Run *run, const char *only) {
    const json_t *frames = json_object_get(run->record, "frames");
    for (size_t k = 0; k < json_array_size(frames); k++) {
        const json_t *frame = json_array_get(frames, k), *step = json_object_get(frame, "step");
        const char *path = frame_file(run, frame, only);
        if (path)
            PUSH(side->frames, ((Frame){path, number_at(frame, "time"),
                                        json_is_integer(step) ? json_integer_value(step) : -1}));
    }
}

static void take_record(Side *side, const Run *run, const char *only) {
    take_frames(side, run, only);
    if (!side->frames.count) return;
    side->kind = FILE_OF_SPHC;
    side->is_run = !only;
    side->is_unfinished = !only && strcmp(text_at(run->record, "status"), "done") != 0;
    side->dim = run->dim;
    side->spacing = number_at(run->record, "dx");
    take_box(side, json_object_get(run->record, "box"));
    take_variables(side, json_object_get(run->record, "values"));
}

static SphStatus read_record(Side *side, const char *folder, const char *only) {
    Records records = {0};
    const SphStatus status = records_load(WORDS(folder), &records);
    if (status == SPH_OK && records.featured.count)
        take_record(side, records.featured.at[records.featured.count - 1], only);
    records_release(&records);
    return status;
}

static SphStatus open_run(const char *folder, Side *side) {
    if (!is_file(path_join(folder, "run.json"))) {
        bad_input("'%s' holds no run: it has no run.json", folder);
        advise("name the folder that `sphc run --out` wrote, or one file");
        return SPH_BAD_INPUT;
    }
    SPH_TRY(read_record(side, folder, NULL));
    return side->frames.count ? SPH_OK : bad_input("the run in '%s' has written no frame", folder);
}

static SphStatus open_file(const char *path, Side *side) {
    static const char signature[] = "\x89HDF";
    char start[sizeof signature] = "";
    FILE *file = fopen(path, "rbe");
    if (!file) return bad_input("cannot read '%s': %s", path, strerror(errno));
    const bool is_signed = is_file(path) && fgets(start, sizeof start, file) && strcmp(start, signature) == 0;
    fclose(file);
    Frame frame = {path, NAN, -1};
    side->kind = ends_with(path, ".vtu") ? FILE_OF_SPHC : FILE_CSV;
    if (is_signed || ends_with(path, ".h5") || ends_with(path, ".hdf5")) {
        side->kind = FILE_HDF5;
        SPH_TRY(hdf5_file_time(path, &frame.time));
    }
    PUSH(side->frames, frame);
    return SPH_OK;
}

SphStatus side_open(const char *path, Side *side) {
    *side = (Side){.label = path};
    if (is_folder(path)) return open_run(path, side);
    if (is_file(path_join(path_folder(path), "run.json")) && is_file(path)) {
        const char *name = path_name(path);
        if (starts_with(name, "fluid_") || strcmp(name, "final.csv") == 0)
            SPH_TRY(read_record(side, path_folder(path), path));
    }
    return side->frames.count ? SPH_OK : open_file(path, side);
}

/* u_x and u_y are components of one variable, whose size is the measure of both. */
static void add_column(Side *side, const char *column) {
    const char *joint = strrchr(column, '_');
    const bool is_component =
        joint && joint > column && joint[1] && strspn(joint + 1, "xyz") == strlen(joint + 1);
    const char *name = is_component ? arena_copy(column, (size_t)(joint - column)) : column;
    if (find_variable(side->variables, name)) return;
    Variable variable = {name, WORDS(name)};
    for (const char *axis = is_component ? joint + 1 : ""; *axis; axis++) {
        const Words stems = variable.columns;
        variable.columns = (Words){0};
        for (int k = 0; k < stems.count * side->dim; k++)
            PUSH(variable.columns, format("%s%s%c", stems.at[k / side->dim], axis == joint + 1 ? "_" : "",
                                          "xyz"[k % side->dim]));
    }
    PUSH(side->variables, variable);
}

SphStatus side_describe_csv(Side *side, const char *renames) {
    SphError error = {0};
    for (side->dim = 3; side->dim >= 1; side->dim--) {
        SphColumnRequest requests[] = {{.name = "r", .shape = {1, {side->dim}, side->dim}},
                                       {.name = "id", .shape = {.size = 1}}};
        const SphParticleQuery query = {side->frames.at[0].path, requests, COUNT_OF(requests),
                                        .columns = renames};
        SphParticleFile *file = NULL;
        if (sph_csv_reader.open(&query, &file, &error) != SPH_OK) continue;
        const Words columns = words_between(sph_csv_reader.unused(file), ',');
        sph_csv_reader.close(file);
        for (int k = 0; k < columns.count; k++)
            if (*columns.at[k]) add_column(side, columns.at[k]);
        return SPH_OK;
    }
    return report_reading(&error);
}
