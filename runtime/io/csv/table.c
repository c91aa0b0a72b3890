#include "io/csv/table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/suggest.h"
#include "io/csv/heading.h"
#include "io/csv/lines.h"

#define NO_FIRST_NUMBER "this row does not start with a number; mend it, or start it with '#'"
enum { MOST_TITLE_ROWS = 1000 };

typedef struct {
    SphTable *table;
    SphError *error;
    SphLines lines;
    SphCells cells;
    locale_t plain;
    char *titles[MOST_TITLE_ROWS]; /* the rows above the data */
    long title_lines[MOST_TITLE_ROWS];
    int title_count, room;
    char separator, mark;
    long doubtful_line; /* of a number such as 1,234 */
    bool has_sure_mark;
} Reading;

static SphStatus out_of_memory(const Reading *reading) {
    return sph_fail(reading->error, SPH_FAILED, "out of memory while reading %s", reading->table->path);
}

static SphStatus refuse(const Reading *reading, const char *place, const char *problem) {
    return sph_lines_fail(&reading->lines, place ? place : reading->lines.text, reading->error, "%s",
                          problem);
}

/* A spreadsheet's error in the first cell does not make its row one. */
static bool is_comment(const char *line) {
    static const char *const errors[] = {"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"};
    line += strspn(line, " \t\"");
    for (size_t k = 0; k < sizeof errors / sizeof *errors; k++)
        if (strncmp(line, errors[k], strlen(errors[k])) == 0) return false;
    return *line == '#' || *line == '%';
}

static bool is_blank(const char *line) {
    return !line[strspn(line, " \t,;\"\x1a")];
}

static int filled_cells(const SphCells *cells) {
    int count = cells->count;
    while (count > 0 && cells->at[count - 1].length == 0) count--;
    return count;
}

static bool starts_data(Reading *reading) {
    SphNumeral numeral;
    for (const char *separator = ";\t,| "; *separator; separator++) {
        reading->separator = *separator;
        if (sph_split(reading->lines.text, *separator, &reading->cells) != SPH_SPLIT ||
            reading->cells.count < 2 || !sph_read_numeral(reading->cells.at[0], reading->plain, &numeral))
            continue;
        /* A title may start with a year. */
        for (int k = 1; *separator == ' ' && k < reading->cells.count; k++)
            if (!sph_read_numeral(reading->cells.at[k], reading->plain, &numeral)) return false;
        return true;
    }
    return false;
}

static bool names_columns(Reading *reading, const char *line, int columns) {
    if (sph_split(line, reading->separator, &reading->cells) != SPH_SPLIT ||
        filled_cells(&reading->cells) < columns)
        return false;
    for (int k = 1; k < columns; k++)
        if (reading->cells.at[k].length == 0) return false;
    return true;
}

/* The first full row, since a row of units may follow it; or else the last comment. -1 if there is none. */
static int find_header(Reading *reading, int columns) {
    for (int k = 0; k < reading->title_count; k++)
        if (!is_comment(reading->titles[k]) && names_columns(reading, reading->titles[k], columns) &&
            (k + 2 >= reading->title_count || filled_cells(&reading->cells) == columns))
            return k;
    const char *last = reading->title_count ? reading->titles[reading->title_count - 1] : "";
    return names_columns(reading, last + strspn(last, "#% "), columns) ? reading->title_count - 1 : -1;
}

static bool keep(char **kept, SphCellText cell) {
    free(*kept);
    *kept = strndup(cell.text, (size_t)cell.length);
    return *kept != NULL;
}

static SphStatus take_names(Reading *reading, int count, bool has_header) {
    SphTable *table = reading->table;
    table->names = calloc((size_t)count + 1, sizeof *table->names);
    table->units = calloc((size_t)count + 1, sizeof *table->units);
    if (!table->names || !table->units) return out_of_memory(reading);
    table->columns = count;
    for (int k = 0; k < count; k++) {
        char number[16];
        const int digits = snprintf(number, sizeof number, "%d", k + 1);
        const SphCellText cell = has_header ? reading->cells.at[k] : (SphCellText){number, digits};
        if (!keep(&table->names[k], cell) || !keep(&table->units[k], sph_heading(cell).unit))
            return out_of_memory(reading);
    }
    return SPH_OK;
}

/* Other than the 1 that stands for no unit. */
static bool holds_number(const Reading *reading) {
    SphNumeral numeral;
    for (int k = 0; k < reading->cells.count; k++)
        if (sph_read_numeral(reading->cells.at[k], reading->plain, &numeral) &&
            (numeral.value != 1 || numeral.mark))
            return true;
    return false;
}

/* A row under the header is one of units if any of its cells reads as a unit. With numbers in it, it is a
 * damaged row of data. */
static SphStatus take_units(Reading *reading, int title) {
    const char *line = reading->titles[title];
    const SphCells *cells = &reading->cells;
    if (is_comment(line) || sph_split(line, reading->separator, &reading->cells) != SPH_SPLIT) return SPH_OK;
    if (holds_number(reading))
        return sph_fail(reading->error, SPH_BAD_INPUT, "%s:%ld:1: error: " NO_FIRST_NUMBER,
                        reading->table->path, reading->title_lines[title]);
    const int count = cells->count < reading->table->columns ? cells->count : reading->table->columns;
    bool has_unit = false;
    for (int k = 0; k < count; k++) has_unit |= cells->at[k].length && sph_looks_like_unit(cells->at[k]);
    for (int k = 0; k < count && has_unit; k++) {
        const SphHeading parts = sph_heading(cells->at[k]);
        if (cells->at[k].length &&
            !keep(&reading->table->units[k], parts.name.length ? cells->at[k] : parts.unit))
            return out_of_memory(reading);
    }
    return SPH_OK;
}

static SphStatus take_header(Reading *reading) {
    const int columns = filled_cells(&reading->cells), header = find_header(reading, columns);
    if (header >= 0) SPH_TRY(take_names(reading, filled_cells(&reading->cells), true));
    for (int k = header + 1; k < reading->title_count; k++) {
        if (header >= 0) SPH_TRY(take_units(reading, k));
        if (header < 0 && !is_comment(reading->titles[k]))
            return refuse(reading, NULL,
                          "no row above the data names each of its columns; add one, such as: t,x");
    }
    return header < 0 ? take_names(reading, columns, false) : SPH_OK;
}

static SphStatus make_room(Reading *reading) {
    SphTable *table = reading->table;
    if ((table->rows + 1L) * table->columns > SPH_MOST_TABLE_CELLS)
        return refuse(reading, NULL,
                      "the table has more than 10 million cells, which is the limit; thin it out");
    if (table->rows < reading->room) return SPH_OK;
    reading->room = 2 * reading->room + 16;
    double *values = realloc(table->values, sizeof *values * (size_t)reading->room * (size_t)table->columns);
    if (values) table->values = values;
    long *lines = realloc(table->lines, sizeof *lines * (size_t)reading->room);
    if (lines) table->lines = lines;
    return values && lines ? SPH_OK : out_of_memory(reading);
}

static SphStatus take_cell(Reading *reading, SphCellText cell, double *value) {
    SphNumeral numeral;
    if (!sph_read_numeral(cell, reading->plain, &numeral) || !isfinite(numeral.value)) return SPH_OK;
    *value = numeral.value;
    if (!numeral.mark) return SPH_OK;
    if (reading->mark && reading->mark != numeral.mark)
        return refuse(
            reading, cell.text,
            "some numbers have a point and others a comma; use one decimal mark, and none between thousands");
    reading->mark = numeral.mark;
    reading->has_sure_mark |= !numeral.may_be_group || numeral.mark == '.';
    if (!reading->doubtful_line) reading->doubtful_line = reading->lines.number;
    return SPH_OK;
}

static SphStatus take_row(Reading *reading) {
    SphTable *table = reading->table;
    SphCells *cells = &reading->cells;
    if (sph_split(reading->lines.text, reading->separator, cells) != SPH_SPLIT)
        return refuse(reading, cells->fault, "this row has a quote that is never closed, or too many cells");
    if (filled_cells(cells) > table->columns)
        return refuse(reading, cells->at[table->columns].text,
                      "this row has more cells than the header; with commas between cells, numbers take a "
                      "decimal point");
    SPH_TRY(make_room(reading));
    double *row = table->values + (size_t)table->rows * (size_t)table->columns;
    for (int k = 0; k < table->columns; k++) row[k] = NAN;
    for (int k = 0; k < table->columns && k < cells->count; k++)
        SPH_TRY(take_cell(reading, cells->at[k], &row[k]));
    if (isnan(row[0])) return refuse(reading, NULL, NO_FIRST_NUMBER);
    table->lines[table->rows++] = reading->lines.number;
    return SPH_OK;
}

static SphStatus keep_title(Reading *reading) {
    if (reading->title_count == MOST_TITLE_ROWS)
        return refuse(reading, NULL, "no row of two or more numbers is among the first 1000");
    reading->title_lines[reading->title_count] = reading->lines.number;
    reading->titles[reading->title_count] = strdup(reading->lines.text);
    return reading->titles[reading->title_count++] ? SPH_OK : out_of_memory(reading);
}

static SphStatus take_line(Reading *reading) {
    const char *line = reading->lines.text;
    if (is_blank(line)) return SPH_OK;
    if (reading->table->columns) return is_comment(line) ? SPH_OK : take_row(reading);
    if (!starts_data(reading)) return keep_title(reading);
    SPH_TRY(take_header(reading));
    return take_row(reading);
}

static SphStatus read_rows(Reading *reading) {
    const char *path = reading->table->path;
    SPH_TRY(sph_lines_open(&reading->lines, path, reading->error));
    for (;;) {
        SPH_TRY(sph_lines_next(&reading->lines, reading->error));
        if (reading->lines.at_end) break;
        SPH_TRY(take_line(reading));
    }
    if (!reading->table->rows)
        return sph_fail(reading->error, SPH_BAD_INPUT, "%s has no row of two or more numbers", path);
    if (!reading->mark || reading->has_sure_mark) return SPH_OK;
    return sph_fail(
        reading->error, SPH_BAD_INPUT,
        "%s:%ld:1: error: this comma may mark decimals or thousands; save the file with decimal points", path,
        reading->doubtful_line);
}

SphStatus sph_table_read(const char *path, SphTable *table, SphError *error) {
    *table = (SphTable){.path = path};
    Reading *reading = calloc(1, sizeof *reading);
    if (!reading) return sph_fail(error, SPH_FAILED, "out of memory while reading %s", path);
    reading->table = table;
    reading->error = error;
    reading->plain = newlocale(LC_ALL_MASK, "C", NULL);
    const SphStatus status = reading->plain ? read_rows(reading) : out_of_memory(reading);
    sph_lines_close(&reading->lines);
    if (reading->plain) freelocale(reading->plain);
    for (int k = 0; k < reading->title_count; k++) free(reading->titles[k]);
    free(reading);
    return status;
}

static int count_named(const SphTable *table, const char *name, int (*compare)(const char *, const char *),
                       int *column) {
    int count = 0;
    for (int k = 0; k < table->columns; k++)
        if (compare(table->names[k], name) == 0) {
            *column = k;
            count++;
        }
    return count;
}

SphStatus sph_table_find(const SphTable *table, const char *name, int *column, SphError *error) {
    int count = count_named(table, name, strcmp, column);
    if (count == 0) count = count_named(table, name, strcasecmp, column);
    if (count == 1) return SPH_OK;
    if (count > 1)
        return sph_fail(error, SPH_BAD_INPUT, "%s has %d columns called '%s'; rename all but one",
                        table->path, count, name);
    SphSuggestion suggestion = {.typed = name};
    for (int k = 0; k < table->columns; k++) sph_suggestion_offer(&suggestion, table->names[k]);
    return sph_fail(error, SPH_BAD_INPUT, "%s has no column '%s'; %s", table->path, name,
                    sph_suggestion_advice(&suggestion, "columns"));
}

void sph_table_free(SphTable *table) {
    for (int k = 0; k < table->columns; k++) {
        free(table->names[k]);
        free(table->units[k]);
    }
    free(table->names);
    free(table->units);
    free(table->values);
    free(table->lines);
    *table = (SphTable){0};
}
