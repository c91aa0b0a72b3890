/* The header is the last row that names the coordinates before the first row that gives them. What comes
 * before it is a title. After it, only blank rows, comments, units and repeats of the header are passed over:
 * any other row is a particle or an error. */
#include "io/csv/particle_file.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "io/csv/header.h"

enum { MOST_TITLE_LINES = 10000, MOST_CELL_LINES = 100 };

typedef struct {
    long line; /* of its first use, or 0 */
    bool is_decimal;
    SphError doubt; /* about the first number in which it could part thousands */
} Mark;

struct SphParticleFile {
    SphLines lines;
    SphHeader header;
    SphCells cells;
    locale_t plain;
    int value_count;
    char declared; /* by a line such as sep=; */
    bool has_row;  /* the first row has been split but not handed out */
    long rows;
    Mark marks[2]; /* the point and the comma */
    int cells_needed, fewest_cells;
    long fewest_line;
};

static bool is_number(const SphParticleFile *file, SphCellText cell) {
    SphNumeral numeral;
    return sph_read_numeral(cell, file->plain, &numeral);
}

static bool is_needed(const SphColumn *column) {
    return column->use != SPH_UNUSED_COLUMN && column->use != SPH_HINT_COLUMN;
}

static bool is_comment(const SphParticleFile *file) {
    const char *first = file->lines.text + strspn(file->lines.text, " \t");
    return *first == '#' || *first == '%' || *first == '!' || strncmp(first, "//", 2) == 0;
}

/* A spreadsheet's #N/A, or a label such as #1, may start a row of numbers. */
static bool may_be_row(const SphParticleFile *file) {
    const SphCells *cells = &file->cells;
    if (cells->count != file->header.count || cells->count < 2 || cells->at[0].length < 2) return false;
    const char second = cells->at[0].text[1];
    const bool is_marker = (second >= 'A' && second <= 'Z') || second == '#';
    if (is_marker)
        return cells->at[0].text[0] == '#' && !memchr(cells->at[0].text, ' ', (size_t)cells->at[0].length) &&
               file->header.separator != ' ';
    if (is_needed(&file->header.columns[0]) || second == ' ') return false;
    for (int k = 1; k < cells->count; k++)
        if (is_needed(&file->header.columns[k]) && !is_number(file, cells->at[k])) return false;
    return true;
}

static bool holds_nothing(const SphParticleFile *file) {
    if (is_comment(file)) return !may_be_row(file);
    for (int k = 0; k < file->cells.count; k++)
        if (file->cells.at[k].length > 0) return false;
    return true;
}

/* A quoted cell may go on over several lines. */
static SphStatus split_row(SphParticleFile *file, SphError *error) {
    SphLines *lines = &file->lines;
    SphSplit split = sph_split(lines->text, file->header.separator, &file->cells);
    for (int extra = 0; split == SPH_OPEN_QUOTE && !is_comment(file); extra++) {
        if (extra < MOST_CELL_LINES) SPH_TRY(sph_lines_extend(lines, error));
        if (lines->at_end || extra == MOST_CELL_LINES)
            return sph_lines_fail(lines, file->cells.fault, error, "this quote is not closed within %d lines",
                                  MOST_CELL_LINES);
        split = sph_split(lines->text, file->header.separator, &file->cells);
    }
    if (split != SPH_TOO_MANY_CELLS) return SPH_OK;
    return sph_lines_fail(lines, file->cells.fault, error, "this row has more than the limit of %d cells",
                          SPH_MOST_CELLS);
}

/* Only a number such as 1,234 is in doubt. The file's other numbers settle it, unless they use both marks. */
static SphStatus note_mark(SphParticleFile *file, SphCellText cell, SphNumeral numeral, SphError *error) {
    if (!numeral.mark) return SPH_OK;
    Mark *mark = &file->marks[numeral.mark == ','];
    const Mark *other = &file->marks[numeral.mark != ','];
    if (other->line && (numeral.may_be_group || other->doubt.status != SPH_OK))
        return sph_lines_fail(
            &file->lines, cell.text, error,
            "'%.*s' has a '%c', but a number on line %ld has a '%c'; use one decimal mark, and "
            "none between thousands",
            SPH_SHOWN(cell), numeral.mark, other->line, numeral.mark == ',' ? '.' : ',');
    const char usual = file->header.separator == ';' && file->header.count > 1 ? ',' : '.';
    mark->is_decimal |= numeral.mark == usual || !numeral.may_be_group;
    if (!mark->line) mark->line = file->lines.number;
    if (numeral.may_be_group && mark->doubt.status == SPH_OK)
        sph_lines_fail(
            &file->lines, cell.text, &mark->doubt,
            "the '%c' in '%.*s' could mark decimals or thousands, and no other number tells which; "
            "write it with a fourth decimal, or with no mark",
            numeral.mark, SPH_SHOWN(cell));
    return SPH_OK;
}

static SphStatus check_marks(const SphParticleFile *file, SphError *error) {
    for (const Mark *mark = file->marks; mark < file->marks + 2; mark++) {
        if (mark->is_decimal || mark->doubt.status == SPH_OK) continue;
        *error = mark->doubt;
        return error->status;
    }
    return SPH_OK;
}

static SphStatus read_number(SphParticleFile *file, int index, double *value, SphError *error) {
    const SphCellText cell = file->cells.at[index], name = file->header.columns[index].heading.name;
    SphNumeral numeral;
    if (cell.length == 0)
        return sph_lines_fail(&file->lines, cell.text, error,
                              "the cell in the column '%.*s' is empty; give it a number", SPH_SHOWN(name));
    if (!sph_read_numeral(cell, file->plain, &numeral) || !isfinite(numeral.value))
        return sph_lines_fail(
            &file->lines, cell.text, error,
            "'%.*s' in the column '%.*s' is not a finite number; correct it, or remove the row",
            SPH_SHOWN(cell), SPH_SHOWN(name));
    *value = numeral.value;
    return note_mark(file, cell, numeral, error);
}

static SphStatus check_value(SphParticleFile *file, int index, double value, SphError *error) {
    SphColumn *column = &file->header.columns[index];
    const SphCellText cell = file->cells.at[index];
    if (column->use == SPH_ID_COLUMN && !(value >= 0 && value <= 0x1p52 && value == floor(value)))
        return sph_lines_fail(&file->lines, cell.text, error,
                              "the id '%.*s' is not a whole number from 0 to 2^52", SPH_SHOWN(cell));
    if (column->use == SPH_FLAT_COLUMN && file->rows == 0) column->first_value = value;
    if ((column->use != SPH_FLAT_COLUMN && column->use != SPH_ZERO_COLUMN) || value == column->first_value)
        return SPH_OK;
    return sph_lines_fail(
        &file->lines, cell.text, error,
        "'%.*s' is %.*s here, but the case is %d-D, so it must be %s; use a case of the file's "
        "dimension, remove the column, or choose the axes with --columns, as in y=z",
        SPH_SHOWN(column->heading.name), SPH_SHOWN(cell), file->header.dim,
        column->use == SPH_ZERO_COLUMN ? "0" : "the same in all rows");
}

static SphStatus refuse_width(const SphParticleFile *file, const char *place, SphError *error) {
    const SphHeader *header = &file->header;
    const bool commas = header->separator == ',' && file->cells.count > header->count;
    return sph_lines_fail(&file->lines, place, error,
                          "this row has %d cell%s, but the header on line %ld has %d%s", file->cells.count,
                          file->cells.count == 1 ? "" : "s", header->line, header->count,
                          commas ? "; numbers with decimal commas need semicolons between them" : "");
}

/* Spreadsheets may drop empty cells from the end of a row. But where other rows have numbers, a short row has
 * more likely lost a cell from its middle. */
static SphStatus check_width(SphParticleFile *file, SphError *error) {
    const SphCells *cells = &file->cells;
    for (int k = file->cells_needed; k < cells->count; k++) {
        if (k >= file->header.count && cells->at[k].length > 0)
            return refuse_width(file, cells->at[k].text, error);
        if (is_number(file, cells->at[k])) file->cells_needed = k + 1;
    }
    if (cells->count < file->cells_needed)
        return refuse_width(file, file->lines.text + file->lines.length, error);
    if (file->fewest_cells < file->cells_needed)
        return sph_lines_fail(&file->lines, file->lines.text, error,
                              "this row has %d cells, but the one on line %ld has only %d", cells->count,
                              file->fewest_line, file->fewest_cells);
    if (cells->count >= file->fewest_cells) return SPH_OK;
    file->fewest_cells = cells->count;
    file->fewest_line = file->lines.number;
    return SPH_OK;
}

static double hint_in(const SphParticleFile *file, int index) {
    SphNumeral numeral;
    const bool is_read =
        index < file->cells.count && sph_read_numeral(file->cells.at[index], file->plain, &numeral);
    return is_read && isfinite(numeral.value) ? numeral.value : NAN;
}

/* With no `values`, only checks. */
static SphStatus read_row(SphParticleFile *file, double *values, SphError *error) {
    if (is_comment(file))
        return sph_lines_fail(&file->lines, file->lines.text, error,
                              "'%.*s' could start a comment or a particle; put a space after the sign for a "
                              "comment, or correct the cell",
                              SPH_SHOWN(file->cells.at[0]));
    SPH_TRY(check_width(file, error));
    for (int k = 0; k < file->header.count; k++) {
        const SphColumn *column = &file->header.columns[k];
        double value = 0;
        if (values && column->use == SPH_HINT_COLUMN) values[column->target] = hint_in(file, k);
        if (!is_needed(column)) continue;
        SPH_TRY(read_number(file, k, &value, error));
        SPH_TRY(check_value(file, k, value, error));
        if (values && column->component >= 0) values[column->target] = value;
    }
    return SPH_OK;
}

static void start_rows(SphParticleFile *file) {
    const SphHeader *header = &file->header;
    memset(file->marks, 0, sizeof file->marks);
    file->cells_needed = 0;
    file->fewest_cells = header->count;
    for (int k = 0; k < header->count; k++)
        if (is_needed(&header->columns[k]) || header->separator == ' ') file->cells_needed = k + 1;
}

static bool gives_position(const SphParticleFile *file) {
    for (int k = 0; k < file->header.count; k++)
        if (file->header.columns[k].use == SPH_POSITION_COLUMN &&
            (k >= file->cells.count || !is_number(file, file->cells.at[k])))
            return false;
    return true;
}

static bool gives_units(const SphParticleFile *file) {
    for (int k = 0; k < file->header.count; k++) {
        const SphColumnUse use = file->header.columns[k].use;
        const SphCellText cell = k < file->cells.count ? file->cells.at[k] : (SphCellText){"", 0};
        if (use == SPH_POSITION_COLUMN && (cell.length == 0 || is_number(file, cell))) return false;
        if ((use == SPH_POSITION_COLUMN || use == SPH_VALUE_COLUMN) && !sph_looks_like_unit(cell))
            return false;
        if (use == SPH_VALUE_COLUMN && is_number(file, cell) && !(cell.length == 1 && *cell.text == '1'))
            return false;
    }
    return true;
}

static SphStatus check_units(const SphParticleFile *file, SphError *error) {
    for (int k = 0; k < file->header.count && k < file->cells.count; k++)
        SPH_TRY(sph_check_unit(&file->header, &file->lines, file->cells.at[k].text, &file->header.columns[k],
                               file->cells.at[k], error));
    return SPH_OK;
}

/* The separator under which the line names the most coordinates. A lone name leaves it open, and a semicolon
 * then lets decimal commas be. */
static char best_separator(SphParticleFile *file, int *named) {
    const char declared[2] = {file->declared, 0};
    char best = ';';
    *named = 0;
    for (const char *separator = file->declared ? declared : ";,\t| "; *separator; separator++) {
        sph_split_header(file->lines.text, *separator, &file->cells);
        const int count = sph_coordinates_named(&file->header, &file->cells);
        if (count > *named) best = *separator;
        if (count > *named) *named = count;
    }
    return best;
}

static void note_declaration(SphParticleFile *file) {
    const char *text = file->lines.text + (file->lines.text[0] == '"');
    if (strncmp(text, "sep=", 4) != 0 && strncmp(text, "SEP=", 4) != 0) return;
    if (text[4] && strchr(",;\t| :", text[4])) file->declared = text[4];
}

/* What is wrong, should no better header follow. */
typedef struct {
    SphError fault;
    bool has_header;
    int most_named;
} Search;

static void note_partial_header(const SphParticleFile *file, int named, Search *search) {
    if (search->has_header || named <= search->most_named) return;
    search->most_named = named;
    sph_lines_fail(&file->lines, file->lines.text, &search->fault,
                   "the header names only %d of the columns %.*s, which a %d-D case needs; if they have "
                   "other names, give those with --columns",
                   named, 3 * file->header.dim - 2, "x, y, z", file->header.dim);
}

/* A comment with no commas or the like is more likely prose than a second header. */
static bool try_header(SphParticleFile *file, Search *search) {
    int named = 0;
    const char separator = best_separator(file, &named);
    if (named < file->header.dim) {
        note_partial_header(file, named, search);
        return false;
    }
    if (search->has_header && is_comment(file) && !strchr("#%!/", file->header.text[0])) return false;
    search->most_named = named;
    search->fault.status = SPH_OK;
    search->has_header =
        sph_read_header(&file->header, &file->lines, separator, &file->cells, &search->fault) == SPH_OK;
    start_rows(file);
    return true;
}

/* A line after a header that is neither a header nor, as yet, known to be a particle. */
static void inspect_line(SphParticleFile *file, Search *search) {
    sph_split(file->lines.text, file->header.separator, &file->cells);
    if (holds_nothing(file) || search->fault.status != SPH_OK) return;
    if (gives_units(file))
        check_units(file, &search->fault);
    else
        read_row(file, NULL, &search->fault);
}

static SphStatus starts_data(SphParticleFile *file, const Search *search, SphError *error) {
    if (!search->has_header) return SPH_OK;
    const SphSplit split = sph_split(file->lines.text, file->header.separator, &file->cells);
    const bool may_be_title = file->header.separator == ' ' || search->fault.status != SPH_OK;
    if (split != SPH_SPLIT && !may_be_title) SPH_TRY(split_row(file, error));
    file->has_row = !holds_nothing(file) && gives_position(file);
    return SPH_OK;
}

/* The separator under which the line has the most numbers, or 0 if it is no row of numbers. */
static char separator_of_row(SphParticleFile *file) {
    char best = 0;
    int most = 0;
    const char *text = file->lines.text;
    const bool may_be_error_cell = text[0] == '#' && text[1] >= 'A' && text[1] <= 'Z';
    if (is_comment(file) && !may_be_error_cell) return 0;
    for (const char *separator = ";\t| ,"; *separator; separator++) {
        if (sph_split(file->lines.text, *separator, &file->cells) != SPH_SPLIT) continue;
        int numbers = 0;
        for (int k = 0; k < file->cells.count; k++) numbers += is_number(file, file->cells.at[k]);
        const bool is_wide_enough =
            numbers >= file->header.dim || file->cells.count >= file->header.renaming.count;
        if (numbers <= most || !is_wide_enough || 2 * numbers < file->cells.count) continue;
        best = *separator;
        most = numbers;
    }
    return best;
}

/* With the names given in order, the first row of numbers stands for the header too. */
static SphStatus find_first_row(SphParticleFile *file, SphError *error) {
    char separator = 0;
    while (!separator) {
        SPH_TRY(sph_lines_next(&file->lines, error));
        if (file->lines.at_end || file->lines.number > MOST_TITLE_LINES)
            return sph_fail(error, SPH_BAD_INPUT, "%s:1:1: error: no row of numbers is found",
                            file->lines.path);
        separator = separator_of_row(file);
    }
    sph_split(file->lines.text, separator, &file->cells);
    if (file->cells.count < file->header.renaming.count)
        return sph_lines_fail(&file->lines, file->lines.text, error,
                              "this row has %d cells, but --columns names %d", file->cells.count,
                              file->header.renaming.count);
    SPH_TRY(sph_read_header(&file->header, &file->lines, separator, &file->cells, error));
    start_rows(file);
    file->has_row = true;
    return split_row(file, error);
}

static SphStatus find_header(SphParticleFile *file, SphError *error) {
    Search search = {0};
    sph_fail(&search.fault, SPH_BAD_INPUT,
             "%s:1:1: error: no header row names the columns %.*s; add one above the particles, or give "
             "their names with --columns",
             file->lines.path, 3 * file->header.dim - 2, "x, y, z");
    while (!file->has_row) {
        SPH_TRY(sph_lines_next(&file->lines, error));
        if (file->lines.at_end) break;
        if (file->lines.number > MOST_TITLE_LINES + 1 && search.fault.status != SPH_OK)
            return sph_fail(error, search.fault.status,
                            "%.1900s (the search for a header ends after %d lines)", search.fault.message,
                            MOST_TITLE_LINES);
        note_declaration(file);
        SPH_TRY(starts_data(file, &search, error));
        if (!file->has_row && !try_header(file, &search) && search.has_header) inspect_line(file, &search);
    }
    if (search.fault.status != SPH_OK) *error = search.fault;
    return search.fault.status;
}

static void take_requests(SphParticleFile *file, SphColumnRequest *requests, int request_count) {
    file->header.requests = requests;
    file->header.request_count = request_count;
    file->header.dim = 1;
    for (int k = 0; k < request_count; k++) {
        file->value_count += requests[k].shape.size;
        if (sph_is_position(&requests[k])) file->header.dim = requests[k].shape.size;
    }
}

static void close_file(SphParticleFile *file) {
    if (!file) return;
    if (file->plain) freelocale(file->plain);
    sph_lines_close(&file->lines);
    free(file->header.text);
    free(file);
}

static SphStatus open_file(const SphParticleQuery *query, SphParticleFile **file, SphError *error) {
    *file = calloc(1, sizeof **file);
    if (!*file) return sph_fail(error, SPH_FAILED, "out of memory");
    take_requests(*file, query->requests, query->request_count);
    (*file)->plain = newlocale(LC_ALL_MASK, "C", NULL);
    SphStatus status = (*file)->plain ? sph_lines_open(&(*file)->lines, query->path, error)
                                      : sph_fail(error, SPH_FAILED, "out of memory");
    (*file)->header.is_scaled = query->is_scaled;
    if (status == SPH_OK) status = sph_parse_renaming(query->columns, &(*file)->header.renaming, error);
    if (status == SPH_OK)
        status = ((*file)->header.renaming.is_in_order ? find_first_row : find_header)(*file, error);
    if (status == SPH_OK) return SPH_OK;
    close_file(*file);
    *file = NULL;
    return status;
}

/* As in files joined end to end. */
static bool repeats_header(const SphParticleFile *file) {
    const SphCellText line = sph_trimmed(file->lines.text, (int)file->lines.length);
    const SphCellText header = sph_trimmed(file->header.text, (int)strlen(file->header.text));
    return !file->header.renaming.is_in_order && line.length == header.length &&
           memcmp(line.text, header.text, (size_t)line.length) == 0;
}

static SphStatus find_row(SphParticleFile *file, SphError *error) {
    while (!file->has_row) {
        SPH_TRY(sph_lines_next(&file->lines, error));
        if (file->lines.at_end) break;
        SPH_TRY(split_row(file, error));
        file->has_row = !holds_nothing(file) && !repeats_header(file);
    }
    return SPH_OK;
}

static SphStatus next_row(SphParticleFile *file, double *values, long *line, SphError *error) {
    *line = 0;
    SPH_TRY(find_row(file, error));
    if (!file->has_row) return check_marks(file, error);
    file->has_row = false;
    memset(values, 0, sizeof *values * (size_t)file->value_count);
    SPH_TRY(read_row(file, values, error));
    file->rows++;
    *line = file->lines.number;
    return SPH_OK;
}

static const char *unused_columns(const SphParticleFile *file) {
    return file->header.unused;
}

const SphParticleReader sph_csv_reader = {open_file, next_row, unused_columns, close_file};
