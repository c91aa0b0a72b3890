/* The data files that a statement names: where they are, how they are placed, and the tables in them. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "check/lower.h"
#include "io/csv/table.h"

enum { MOST_TABLE_ROWS = 200000 };

/* A solver may be run from any folder. */
const char *input_path(Model *model, Name name) {
    if (!name.text) return NULL;
    const char *path = path_beside(name.span.source, name.text);
    char *folder = path[0] == '/' ? NULL : getcwd(NULL, 0);
    if (folder) path = format("%s/%s", folder, path);
    free(folder);
    for (int k = 0; k < model->input_paths.count; k++)
        if (strcmp(model->input_paths.at[k], path) == 0) return path;
    PUSH(model->input_paths, path);
    return path;
}

static const Value *placing_part(const Env *env, const Expr *expr, const Value *pattern, const char *what) {
    return expect_at_setup(env, expr->span, expect_given(env, expr, lower(env, expr), pattern, what), what);
}

/* A scalar is an angle about z, and a vector of three is one about each axis. */
static void put_rotation(const Env *env, const Expr *expr, Scalar *angles) {
    const Value *stated = lower(env, expr);
    if (!stated) return;
    const bool is_plane = stated->shape.rank == 0 && env->lowering->dim == 2;
    const Value *value =
        placing_part(env, expr, pattern_of(is_plane ? SCALAR_SHAPE : vector_shape(3), NO_UNIT),
                     "a rotation, by an angle about each axis,");
    for (int k = 0; value && k < value->shape.size; k++) angles[is_plane ? 2 : k] = value->at[k];
}

int lower_placing(const Env *env, const Statement *statement) {
    const Placing placing = statement->placing;
    if (!placing.scale && !placing.rotate && !placing.at) return 0;
    Value *all = new_value(vector_shape(SPH_PLACING_SIZE));
    const Value *factor =
        placing.scale ? placing_part(env, placing.scale, pattern_of(SCALAR_SHAPE, ANY_UNIT), "a scale")
                      : NULL;
    all->at[SPH_PLACING_SCALE].node = factor ? factor->at[0].node : constant(1);
    if (placing.rotate) put_rotation(env, placing.rotate, &all->at[SPH_PLACING_ROTATE]);
    const Value *offset =
        placing.at ? placing_part(env, placing.at, pattern_of(vector_shape(env->lowering->dim), METRE),
                                  "the place of a file")
                   : NULL;
    for (int k = 0; offset && k < offset->shape.size; k++) all->at[SPH_PLACING_AT + k] = offset->at[k];
    return reserve_uniforms(env->lowering->model, all);
}

/* What turns a column's numbers into SI units. */
static SphStatus find_factor(const SphTable *file, int column, double *factor, SphError *error) {
    const char *text = file->units[column];
    const Source *source = source_from_bytes(file->path, text, strlen(text));
    Unit unit = ANY_UNIT;
    *factor = 1;
    diagnostics_mute(true);
    const bool is_known =
        !*text || parse_unit((Name){text, {source, 0, (int)strlen(text)}}, 3, &unit, factor);
    diagnostics_mute(false);
    if (is_known) return SPH_OK;
    return sph_fail(error, SPH_BAD_INPUT,
                    "column %d of %s is in '%s', which is not a known unit; remove that, and write the "
                    "factor in the formula",
                    column + 1, file->path, text);
}

/* A row with no value in the column is passed over only where the column has not begun or has ended. */
static SphStatus take_column(const SphTable *file, DataTable *table, SphError *error) {
    int column = 0, first = 0, end = file->rows;
    SPH_TRY(sph_table_find(file, table->column, &column, error));
    double factors[2];
    SPH_TRY(find_factor(file, 0, &factors[0], error));
    SPH_TRY(find_factor(file, column, &factors[1], error));
    const size_t width = (size_t)file->columns;
    while (first + 1 < end && isnan(file->values[(size_t)first * width + (size_t)column])) first++;
    while (first + 1 < end && isnan(file->values[(size_t)(end - 1) * width + (size_t)column])) end--;
    if (end - first > MOST_TABLE_ROWS)
        return sph_fail(error, SPH_BAD_INPUT, "%s has more than %d rows, which is the limit; thin it out",
                        file->path, MOST_TABLE_ROWS);
    for (int k = first; k < end; k++) {
        const double *row = file->values + (size_t)k * width;
        if (isnan(row[column]))
            return sph_fail(error, SPH_BAD_INPUT,
                            "line %ld of %s has no number in the column '%s'; fill it in, or remove the row",
                            file->lines[k], file->path, table->column);
        if (k > first && row[0] <= *(row - width))
            return sph_fail(error, SPH_BAD_INPUT,
                            "the first column of %s must rise, but at line %ld it goes from %g to %g; sort "
                            "the rows, and remove repeats",
                            file->path, file->lines[k], *(row - width), row[0]);
        PUSH(table->numbers, factors[0] * row[0]);
        PUSH(table->numbers, factors[1] * row[column]);
    }
    return SPH_OK;
}

/* Gives its number, or -1 after an error. */
static int table_named(const Env *env, Name path, Name column) {
    Model *model = env->lowering->model;
    DataTable table = {path_beside(path.span.source, path.text), column.text, .numbers = {0}};
    for (int k = 0; k < model->tables.count; k++)
        if (strcmp(model->tables.at[k].path, table.path) == 0 &&
            strcmp(model->tables.at[k].column, table.column) == 0)
            return k;
    SphTable file;
    SphError *error = NEW(SphError);
    SphStatus status = sph_table_read(table.path, &file, error);
    if (status == SPH_OK) status = take_column(&file, &table, error);
    diagnostics_mute(env->lowering->is_muted);
    sph_table_free(&file);
    if (status != SPH_OK) {
        fail(env, span_join(path.span, column.span), NULL, "%s", error->message);
        return -1;
    }
    input_path(model, path);
    PUSH(model->tables, table);
    return model->tables.count - 1;
}

static Value *look_up(const Call *call) {
    const Env *env = call->env;
    const Expr *const *part = call->expr->operands.at;
    if (part[0]->kind != EXPR_TEXT)
        return fail(env, call->expr->span, "write: table(\"file.csv\", \"column\", t)",
                    "table takes a file and a column, each in double quotes");
    const int table = table_named(env, part[0]->name, part[1]->name);
    const Value *place = lower(env, part[2]);
    const Expr only_place = {.kind = EXPR_CALL, .operands = {(const Expr **)&part[2], 1}};
    if (table < 0 || !place || !expect_numbers(env, &only_place, &place, true)) return NULL;
    Node *value = build(OP_LOOK_UP, LOOK_UP_ORDERS * table, (Node *[3]){place->at[0].node}, 1);
    name_node(value, part[1]->name.text);
    return owned_by(env, scalar_value(value, ANY_UNIT), &place, 1);
}

const Builtin table_builtins[] = {
    {"table", 3, 3, look_up, .is_lazy = true, .gives_way = true},
    {0},
};
