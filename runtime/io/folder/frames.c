/* What goes into the frames of a run, and the indexes that list them. */
#include <stdlib.h>
#include <string.h>

#include "base/suggest.h"
#include "execute/execute.h"
#include "io/folder/output_parts.h"
#include "io/frames/writer.h"

static const SphValue group_value = {"group", "", {.size = 1}};

static const SphWriter *writer_of(int format) {
    return format == SPH_VTK ? &sph_vtk_writer : format == SPH_CSV ? &sph_csv_writer : &sph_hdf5_writer;
}

static const SphQuantity *find_definition(const SphModel *model, const char *name) {
    for (int k = 0; k < model->output_count; k++)
        if (strcmp(model->outputs[k].name, name) == 0) return &model->outputs[k];
    return NULL;
}

static bool is_written(const SphOutput *output, const char *name) {
    for (int k = 0; k < output->value_count; k++)
        if (strcmp(output->values[k].name, name) == 0) return true;
    return strlen(name) == 1 && (*name == 'r' || memchr("xyz", *name, (size_t)output->solver->model->dim));
}

static SphStatus add_definition(SphOutput *output, const char *name) {
    const SphModel *model = output->solver->model;
    if (is_written(output, name)) return SPH_OK;
    const SphQuantity *definition = find_definition(model, name);
    if (definition) {
        output->values[output->value_count++] = sph_value_of(definition);
        return SPH_OK;
    }
    if (strcmp(name, "id") == 0) return SPH_OK;
    for (int k = 0; k < model->solid_field_count; k++)
        if (strcmp(name, model->solid_fields[k].name) == 0) return SPH_OK;
    SphSuggestion suggestion = {.typed = name};
    for (int k = 0; k < model->field_count; k++) sph_suggestion_offer(&suggestion, model->fields[k].name);
    for (int k = 0; k < model->output_count; k++) sph_suggestion_offer(&suggestion, model->outputs[k].name);
    return sph_fail(&output->solver->error, SPH_BAD_USAGE,
                    "--fields: there is no definition '%s' to write; %s", name,
                    sph_suggestion_advice(&suggestion, "names"));
}

/* A scalar u_x beside a vector u, or a field called id, would make a file that reads back wrong. */
static SphStatus check_columns(const SphOutput *output) {
    SphNames columns = {0};
    sph_names_add(&columns, "id");
    for (const SphValue *value = output->values; value < output->values + output->value_count; value++)
        for (int k = 0; k < value->shape.size; k++)
            sph_names_add(&columns, sph_column_name(value, k, output->solver->model->dim).text);
    sph_names_sort(&columns);
    SphStatus status = SPH_OK;
    for (size_t k = 1; k < columns.count; k++)
        if (strcmp(columns.at[k - 1], columns.at[k]) == 0)
            status =
                sph_fail(&output->solver->error, SPH_BAD_INPUT,
                         "two columns of the output would be called '%s'; rename the field or definition",
                         columns.at[k]);
    sph_names_free(&columns);
    return status;
}

SphStatus sph_choose_values(SphOutput *output) {
    const SphModel *model = output->solver->model;
    const int most = model->field_count + model->output_count;
    output->values = calloc((size_t)(most + model->solid_field_count) + 1, sizeof *output->values);
    if (!output->values) return sph_out_of_memory(output->solver);
    output->wall_values = output->values + most;
    output->wall_values[0] = group_value;
    for (int k = 0; k < model->solid_field_count; k++)
        output->wall_values[1 + k] = (SphValue){model->solid_fields[k].name, model->solid_fields[k].unit,
                                                model->solid_fields[k].shape};
    output->value_count = model->field_count;
    for (int k = 0; k < model->field_count; k++)
        output->values[k] = (SphValue){model->fields[k].name, model->fields[k].unit, model->fields[k].shape};
    for (const char *at = output->plan->fields; *(at += strspn(at, ", ")); at += strcspn(at, ", "))
        SPH_TRY(add_definition(output, sph_name("%.*s", (int)strcspn(at, ", "), at).text));
    output->chosen_count = output->value_count;
    for (int k = 0; k < model->output_count; k++)
        if (model->outputs[k].by_default) SPH_TRY(add_definition(output, model->outputs[k].name));
    return check_columns(output);
}

static int components_of(const SphValue *values, int count) {
    int components = 0;
    for (int k = 0; k < count; k++) components += values[k].shape.size;
    return components;
}

/* Results last only until the next program runs, so each definition's are copied into `room`. */
static SphStatus evaluate_definitions(const SphOutput *output, double *room, const double **columns) {
    SphSolver *solver = output->solver;
    const size_t slots = (size_t)solver->particles.count;
    for (int k = solver->model->field_count; k < output->value_count; k++) {
        SPH_TRY(sph_run(solver, &find_definition(solver->model, output->values[k].name)->program, NULL));
        for (int c = 0; c < output->values[k].shape.size; c++, room += slots)
            *columns++ = slots ? memcpy(room, sph_result(solver, c), sizeof *room * slots) : room;
    }
    return SPH_OK;
}

static const double **point_to_position(const SphSolver *solver, const double **columns) {
    for (int axis = 0; axis < solver->model->dim; axis++)
        *columns++ = solver->particles.array[SPH_POSITION + axis];
    return columns;
}

static void point_to_fields(const SphSolver *solver, const SphField *fields, int count,
                            const double **columns) {
    for (int k = 0; k < count; k++)
        for (int c = 0; c < fields[k].shape.size; c++)
            *columns++ = solver->particles.array[fields[k].array + c];
}

/* A solid's particles stay at rest, and are shown where they have gone. */
static void displace(const SphSolver *solver, double *room, const double **columns) {
    const SphModel *model = solver->model;
    for (int axis = 0; model->displacement && axis < model->dim; axis++, room += solver->particles.count) {
        for (int slot = 0; slot < solver->particles.count; slot++)
            room[slot] = columns[axis][slot] + solver->particles.array[model->displacement + axis][slot];
        columns[axis] = room;
    }
}

static SphFrame frame_of(const SphOutput *output, SphKind kind) {
    const SphSolver *solver = output->solver;
    return (SphFrame){.dim = solver->model->dim,
                      .time = solver->uniform[SPH_TIME],
                      .count = solver->particles.total[kind],
                      .values = kind == SPH_FLUID ? output->values : output->wall_values,
                      .value_count =
                          kind == SPH_FLUID ? output->value_count : 1 + solver->model->solid_field_count,
                      .globals = solver->model->globals,
                      .global_count = kind == SPH_FLUID ? solver->model->global_count : 0,
                      .uniform = solver->uniform};
}

static int choose_targets(SphTarget *targets, SphKind kind, int number, unsigned formats) {
    int count = 0;
    for (int format = 0; format < SPH_FORMATS; format++)
        if (formats >> format & 1)
            targets[count++] = (SphTarget){writer_of(format), sph_frame_name(kind, number, format)};
    return count;
}

static SphStatus write_columns(const SphOutput *output, SphKind kind, const double *const *columns,
                               const SphTarget *targets, int target_count) {
    const SphFrame frame = frame_of(output, kind);
    const SphSelection selection = {.kind = kind,
                                    .columns = columns,
                                    .column_count =
                                        frame.dim + components_of(frame.values, frame.value_count),
                                    .wrapped = frame.dim,
                                    .is_spread = output->is_spread};
    return sph_write_frame(output->solver, &selection, &frame, output->folder, targets, target_count);
}

SphStatus sph_write_fluid(const SphOutput *output, int number, bool is_final) {
    SphSolver *solver = output->solver;
    SphTarget targets[SPH_FORMATS + 1];
    int target_count = choose_targets(targets, SPH_FLUID, number, sph_numbered_formats(output, SPH_FLUID));
    if (is_final && output->plan->formats >> SPH_CSV & 1)
        targets[target_count++] = (SphTarget){&sph_csv_writer, {SPH_FINAL_NAME}};
    const int dim = solver->model->dim, stored = components_of(output->values, solver->model->field_count);
    const int derived = components_of(output->values, output->value_count) - stored;
    const double **columns = calloc((size_t)dim + (size_t)stored + (size_t)derived, sizeof *columns);
    const size_t slots = (size_t)solver->particles.count,
                 displaced = solver->model->displacement ? (size_t)dim : 0;
    double *room = malloc(sizeof *room * (((size_t)derived + displaced) * slots + 1));
    SphStatus status = columns && room ? evaluate_definitions(output, room, columns + dim + stored)
                                       : sph_out_of_memory(solver);
    if (columns && status == SPH_OK) {
        point_to_fields(solver, solver->model->fields, solver->model->field_count,
                        point_to_position(solver, columns));
        displace(solver, room + (size_t)derived * slots, columns);
        status = write_columns(output, SPH_FLUID, columns, targets, target_count);
    }
    free(columns);
    free(room);
    return status;
}

SphStatus sph_write_walls(SphOutput *output, int number) {
    const SphFrameEntry *entry = &output->frames.entries[number];
    const unsigned formats = output->plan->formats & ~(entry->wall_frame < number ? output->wall_formats : 0);
    if (!sph_has_walls(output) || !formats) return SPH_OK;
    output->wall_formats = output->plan->formats;
    SphTarget targets[SPH_FORMATS];
    const int target_count = choose_targets(targets, SPH_WALL, entry->wall_frame, formats);
    const SphSolver *solver = output->solver;
    const double **columns = calloc(4 + (size_t)solver->model->component_count, sizeof *columns);
    if (!columns) return sph_out_of_memory(output->solver);
    const double **next = point_to_position(solver, columns);
    *next++ = solver->particles.array[SPH_GROUP];
    point_to_fields(solver, solver->model->solid_fields, solver->model->solid_field_count, next);
    const SphStatus status = write_columns(output, SPH_WALL, columns, targets, target_count);
    free(columns);
    return status;
}

static int values_held(const SphOutput *output, const SphFrameEntry *entry) {
    if (entry->definitions == SPH_NO_DEFINITIONS) return output->solver->model->field_count;
    return entry->definitions == SPH_CHOSEN_DEFINITIONS ? output->chosen_count : output->value_count;
}

static void list_frames(FILE *index, const SphOutput *output, SphKind kind, int format) {
    for (int k = 0; k < output->frames.count; k++) {
        const SphFrameEntry *entry = &output->frames.entries[k];
        if (!(entry->formats >> format & 1)) continue;
        SphFrame frame = frame_of(output, kind);
        frame.time = entry->time;
        frame.count = kind == SPH_FLUID ? entry->particles : entry->wall_particles;
        if (kind == SPH_FLUID) frame.value_count = values_held(output, entry);
        if (kind == SPH_WALL && frame.count == 0) continue;
        const int number = kind == SPH_FLUID ? k : entry->wall_frame;
        writer_of(format)->list(index, &frame, sph_frame_name(kind, number, format).text);
    }
}

static SphStatus write_index(const SphOutput *output, SphKind kind, int format) {
    SphDraft draft;
    SPH_TRY(
        sph_draft_open(&draft, output->folder, sph_index_name(kind, format).text, &output->solver->error));
    fputs(writer_of(format)->index_head, draft.stream);
    list_frames(draft.stream, output, kind, format);
    fputs(writer_of(format)->index_tail, draft.stream);
    return sph_draft_commit(&draft, &output->solver->error);
}

SphStatus sph_write_indexes(const SphOutput *output) {
    const unsigned formats = sph_all_formats(output);
    for (int format = 0; format < SPH_FORMATS; format++) {
        if (!(formats >> format & 1) || !writer_of(format)->list) continue;
        SPH_TRY(write_index(output, SPH_FLUID, format));
        if (sph_has_walls(output)) SPH_TRY(write_index(output, SPH_WALL, format));
    }
    return SPH_OK;
}
