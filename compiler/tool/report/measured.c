#include "tool/report/measured.h"

#include <math.h>
#include <string.h>

#include "tool/base/message.h"
#include "tool/report/history.h"
#include "tool/report/row_formula.h"

/* A column of a monitor or a probe. */
typedef struct {
    const char *column;
    const Run *run;
    const json_t *entry;
    bool is_probe;
} Target;
typedef LIST(Target) TargetList;

static void add_targets(TargetList *targets, Words *names, const Run *run, bool is_probe) {
    const json_t *entries = json_object_get(run->record, history_list(is_probe));
    for (size_t e = 0; e < json_array_size(entries); e++) {
        const json_t *entry = json_array_get(entries, e);
        const Words columns = texts_at(entry, "columns");
        for (int k = 0; k < columns.count; k++) {
            if (words_contain(*names, columns.at[k])) continue;
            PUSH(*names, columns.at[k]);
            PUSH(*targets, ((Target){columns.at[k], run, entry, is_probe}));
        }
    }
}

static bool is_line(const Target *target) {
    History history;
    if (history_load(target->run, target->entry, target->is_probe, target->column, &history, NEW(SphError)) !=
        SPH_OK)
        return false;
    sph_columns_free(&history.columns);
    return history.points > 1;
}

static SphStatus check_unit(const RowFormula *formula, Unit wanted, const char *role, const SphTable *table) {
    if (units_agree(row_unit(formula), wanted)) return SPH_OK;
    bad_input("the column of %s for %s is in [%s], but that is in [%s]", table->path, role,
              unit_text(row_unit(formula)), unit_text(wanted));
    advise("--using chooses the columns and scales them, as in --using 'T*sqrt(H/9.81), P*H'");
    return SPH_BAD_INPUT;
}

static SphStatus check_units(const RowFormula *const *axes, const Target *target, const SphTable *table) {
    const bool along_line = row_unit(axes[0]).known && is_line(target);
    SPH_TRY(
        check_unit(axes[0], along_line ? METRE : SECOND, along_line ? "the position" : "the time", table));
    const char *text = text_at(target->entry, "unit");
    Unit unit;
    double factor = 1;
    if (!*text || !read_unit(text, &unit, &factor)) return SPH_OK;
    return check_unit(axes[1], unit, format("'%s'", target->column), table);
}

/* The column that is called t or time; -1 if there is none. A capital T is as often something else. */
static int time_column(const SphTable *table) {
    const int column = column_titled(table, "t");
    return column >= 0 && strcmp(column_title(table, column), "t") == 0 ? column
                                                                        : column_titled(table, "time");
}

/* The time or else the first column; and the one of the target's name, or else the only other. */
static const RowFormula *const *usual_axes(const SphTable *table, const Target *target) {
    int across = is_line(target) ? -1 : time_column(table), column = column_titled(table, target->column);
    if (column == across) column = -1;
    if (across < 0) across = column == 0;
    if (column < 0 && table->columns == 2) column = 1 - across;
    if (column < 0 || across >= table->columns) {
        Words titles = {0};
        for (int k = 0; k < table->columns; k++) PUSH(titles, column_title(table, k));
        bad_input("%s has no one column '%s', but %.400s", table->path, target->column,
                  words_join(titles, ", "));
        advise("choose two, by name or number, as in --using 'column(1), column(%d)'", table->columns);
        return NULL;
    }
    const RowFormula **axes = NEW_ARRAY(const RowFormula *, 2);
    axes[0] = row_formula_of_column(table, across);
    axes[1] = axes[0] ? row_formula_of_column(table, column) : NULL;
    return axes[1] ? axes : NULL;
}

static void take_rows(const SphTable *table, const RowFormula *const *axes, const RowFormula *condition,
                      Series *series) {
    int empty = 0;
    long first_empty = 0;
    for (int k = 0; k < table->rows; k++) {
        const double *row = table->values + (size_t)k * (size_t)table->columns;
        const double wanted = condition ? row_value(condition, row) : 1;
        if (wanted == 0) continue;
        const Point point = {row_value(axes[0], row), row_value(axes[1], row)};
        if (isfinite(point.x) && isfinite(point.y) && !isnan(wanted))
            PUSH(series->points, point);
        else if (empty++ == 0)
            first_empty = table->lines[k];
    }
    if (empty)
        warn_user("%s has no number for '%s' in %d row%s, first at line %ld", table->path, series->column,
                  empty, empty == 1 ? "" : "s", first_empty);
    series_sort(series);
}

static SphStatus add_series(const MeasuredFile *file, const SphTable *table, const Target *target,
                            MeasuredList *measured) {
    const RowFormula *const *axes = file->formulas
                                        ? row_formulas("--using", file->formulas, 2, table, target->run)
                                        : usual_axes(table, target);
    if (!axes) return SPH_BAD_INPUT;
    const RowFormula *const *condition =
        file->condition ? row_formulas("--where", file->condition, 1, table, target->run) : NULL;
    if (file->condition && !condition) return SPH_BAD_INPUT;
    SPH_TRY(check_units(axes, target, table));
    Series series = {.label = path_name(table->path), .is_measured = true, .column = target->column};
    if (file->condition) series.label = format("%s, %s", series.label, file->condition);
    take_rows(table, axes, condition ? *condition : NULL, &series);
    if (!series.points.count)
        return bad_input("no row of %s gives a point for '%s'%s", table->path, target->column,
                         file->condition ? format(" where %s", file->condition) : "");
    PUSH(*measured, series);
    return SPH_OK;
}

static SphStatus add_by_titles(const MeasuredFile *file, const SphTable *table, TargetList targets,
                               MeasuredList *measured) {
    const int before = measured->count;
    for (int k = 0; k < targets.count && !file->formulas; k++)
        if (column_titled(table, targets.at[k].column) >= 0)
            SPH_TRY(add_series(file, table, &targets.at[k], measured));
    if (measured->count > before) return SPH_OK;
    bad_usage("--measured does not say which monitor or probe %s is of", table->path);
    advise("name one, as in --measured %s=%s", targets.at[0].column, table->path);
    return SPH_BAD_USAGE;
}

static SphStatus add_by_name(const MeasuredFile *file, const SphTable *table, TargetList targets,
                             MeasuredList *measured) {
    const char *name = words_between(file->argument, '=').at[0];
    Words names = {0};
    for (int k = 0; k < targets.count; k++) {
        if (strcmp(targets.at[k].column, name) == 0) return add_series(file, table, &targets.at[k], measured);
        PUSH(names, targets.at[k].column);
    }
    bad_usage("there is no monitor or probe '%s'", name);
    advise_nearest(name, names, format("there are %s", words_join(names, ", ")));
    return SPH_BAD_USAGE;
}

SphStatus measured_load(const MeasuredFile *file, RunList runs, MeasuredList *measured) {
    TargetList targets = {0};
    Words names = {0};
    for (int k = 0; k < 2 * runs.count; k++) add_targets(&targets, &names, runs.at[k / 2], k % 2);
    if (!targets.count) return bad_usage("--measured needs a monitor or a probe, and the runs have none");
    const char *joint = is_file(file->argument) ? NULL : strchr(file->argument, '=');
    SphTable table;
    SphError *error = NEW(SphError);
    SphStatus status = sph_table_read(joint ? joint + 1 : file->argument, &table, error);
    if (status != SPH_OK && strstr(error->message, ": error: "))
        fprintf(stderr, "%s\n", error->message);
    else if (status != SPH_OK)
        bad_input("%s", error->message);
    else
        status = joint ? add_by_name(file, &table, targets, measured)
                       : add_by_titles(file, &table, targets, measured);
    sph_table_free(&table);
    return status;
}
