#include "io/csv/header.h"

#include <stdlib.h>
#include <string.h>

#include "io/value.h"

typedef struct {
    SphHeader *header;
    const SphLines *lines;
    SphError *error;
} Matching;

static const char *place_of(const Matching *matching, const SphColumn *column) {
    if (matching->header->renaming.is_in_order) return matching->lines->text;
    return matching->lines->text + (column->heading.name.text - matching->header->text);
}

SphSplit sph_split_header(const char *line, char separator, SphCells *cells) {
    const char *first = line + strspn(line, " ");
    const size_t signs = strspn(first, "#%!/");
    const bool names_column = signs == 1 && separator != ' ' && first[1] == separator;
    const SphSplit split = sph_split(names_column ? line : first + signs, separator, cells);
    int count = 0;
    for (int k = 0; k < cells->count; k++) {
        const SphCellText cell = cells->at[k];
        if (separator == ' ' && count > 0 && cell.length > 0 && strchr("[(", cell.text[0]))
            cells->at[count - 1].length = (int)(cell.text + cell.length - cells->at[count - 1].text);
        else
            cells->at[count++] = cell;
    }
    cells->count = count;
    return split;
}

int sph_coordinates_named(const SphHeader *header, const SphCells *cells) {
    const SphColumnRequest position = {.name = "r", .shape = sph_vector_shape(header->dim)};
    bool named[3] = {false};
    for (int k = 0; k < cells->count; k++) {
        const SphMeaning meaning =
            sph_meaning(sph_renamed(&header->renaming, cells, k), &position, header->dim);
        if (meaning.spelling != SPH_UNRELATED && meaning.index < header->dim) named[meaning.index] = true;
    }
    return named[0] + named[1] + named[2];
}

/* Lower is better. */
static int rank_of(SphMeaning meaning) {
    if (meaning.spelling == SPH_UNRELATED) return INT_MAX;
    const bool is_first_class = meaning.same_case && meaning.spelling != SPH_FOREIGN;
    return (int)meaning.spelling + (is_first_class ? 0 : SPH_UNRELATED);
}

/* A column goes to the request that it fits best; so T and t stay apart where both exist. */
static SphStatus choose_request(const Matching *matching, SphColumn *column) {
    const SphHeader *header = matching->header;
    int rival = -1;
    column->request = -1;
    column->meaning = (SphMeaning){.spelling = SPH_UNRELATED};
    for (int k = 0; k < header->request_count; k++) {
        const SphMeaning meaning = sph_meaning(column->read_as, &header->requests[k], header->dim);
        if (meaning.spelling == SPH_UNRELATED || rank_of(meaning) > rank_of(column->meaning)) continue;
        const bool is_tied = rank_of(meaning) == rank_of(column->meaning);
        if (is_tied && (meaning.spelling == SPH_FOREIGN || header->requests[k].is_hint)) continue;
        rival = is_tied ? column->request : -1;
        column->request = k;
        column->meaning = meaning;
    }
    if (rival < 0) return SPH_OK;
    return sph_lines_fail(matching->lines, place_of(matching, column), matching->error,
                          "the column '%.*s' could belong to '%s' or to '%s'; spell it as one of them",
                          SPH_SHOWN(column->heading.name), header->requests[rival].name,
                          header->requests[column->request].name);
}

static bool is_renamed(const SphColumn *column) {
    return column->read_as.text != column->heading.name.text && column->read_as.length > 0;
}

/* A renamed column goes with any spelling, so it sets one only if there is no other. */
static int spelling_rank(const SphColumn *column) {
    const bool is_bare = column->meaning.spelling == SPH_NO_COMPONENT;
    return (int)column->meaning.spelling + (is_renamed(column) || is_bare ? SPH_UNRELATED : 0);
}

static int claim_of(const SphColumn *column) {
    return 2 * is_renamed(column) + column->meaning.same_case;
}

static SphColumn *best_column(SphHeader *header, int request) {
    SphColumn *best = NULL;
    for (SphColumn *column = header->columns; column < header->columns + header->count; column++)
        if (column->request == request && (!best || spelling_rank(column) < spelling_rank(best)))
            best = column;
    return best;
}

static bool is_spelled_like(const SphColumn *column, const SphColumn *best) {
    return column->request == best->request &&
           (column->meaning.spelling == best->meaning.spelling || is_renamed(column));
}

/* Numbered components count either dim or three along each axis; the highest number tells which. */
static bool is_padded(const SphHeader *header, const SphColumn *best) {
    const int size = header->requests[best->request].shape.size;
    for (const SphColumn *column = header->columns; column < header->columns + header->count; column++)
        if (is_spelled_like(column, best) && !column->meaning.by_letters && column->meaning.index >= size)
            return true;
    return false;
}

/* -1 for one beyond the dimension. */
static int component_of(const SphHeader *header, const SphColumn *column, bool padded) {
    const SphShape *shape = &header->requests[column->request].shape;
    if (!padded && !column->meaning.by_letters) return column->meaning.index;
    for (int k = 0; k < shape->size; k++)
        if (sph_padded_index(shape, k, header->dim) == column->meaning.index) return k;
    return -1;
}

static SphColumnUse use_of(const SphColumnRequest *request, int component) {
    if (request->is_hint) return SPH_HINT_COLUMN;
    if (sph_is_position(request)) return component < 0 ? SPH_FLAT_COLUMN : SPH_POSITION_COLUMN;
    if (component < 0) return SPH_ZERO_COLUMN;
    return strcmp(request->name, "id") == 0 ? SPH_ID_COLUMN : SPH_VALUE_COLUMN;
}

static SphName name_of(const SphHeader *header, int request, int component) {
    const SphColumnRequest *asked = &header->requests[request];
    if (sph_is_position(asked)) return sph_name("%c", "xyz"[component]);
    return sph_column_name(&(SphValue){asked->name, "", asked->shape}, component, header->dim);
}

static SphStatus refuse_missing(const Matching *matching, const SphColumn *best, int component) {
    return sph_lines_fail(
        matching->lines, place_of(matching, best), matching->error,
        "there is a column '%.*s' but none for %s; give a column for each component, or for none",
        SPH_SHOWN(best->heading.name), name_of(matching->header, best->request, component).text);
}

/* Of several columns for one component, the one in the right case is read. */
static SphStatus settle_component(const Matching *matching, const SphColumn *best, int first, int component) {
    SphHeader *header = matching->header;
    SphColumn *chosen = NULL, *twin = NULL;
    for (SphColumn *column = header->columns; column < header->columns + header->count; column++) {
        if (!is_spelled_like(column, best) || column->component != component) continue;
        const int lead = chosen ? claim_of(column) - claim_of(chosen) : 1;
        if (lead >= 0) twin = lead == 0 ? column : NULL;
        if (lead > 0) chosen = column;
    }
    if (!chosen) return refuse_missing(matching, best, component);
    if (twin && !header->requests[best->request].is_hint)
        return sph_lines_fail(matching->lines, place_of(matching, twin), matching->error,
                              "columns %d and %d both give %s; remove or rename one",
                              (int)(chosen - header->columns) + 1, (int)(twin - header->columns) + 1,
                              name_of(header, best->request, component).text);
    chosen->use = use_of(&header->requests[best->request], component);
    chosen->target = first + component;
    return SPH_OK;
}

/* A lone V is more likely a volume than a part of a velocity. */
static bool is_chance_likeness(const SphHeader *header, const SphColumn *best) {
    for (const SphColumn *column = header->columns; column < header->columns + header->count; column++)
        if (is_spelled_like(column, best) && column->meaning.index == 0) return false;
    return best->meaning.spelling == SPH_FOREIGN;
}

static SphStatus settle_request(const Matching *matching, int request, int first) {
    SphHeader *header = matching->header;
    SphColumnRequest *asked = &header->requests[request];
    const SphColumn *best = best_column(header, request);
    if (best && is_chance_likeness(header, best)) best = NULL;
    asked->found = best != NULL;
    if (!best && sph_is_position(asked))
        return sph_lines_fail(matching->lines, matching->lines->text, matching->error,
                              "the header needs the columns %.*s, in lower case", 3 * header->dim - 2,
                              "x, y, z");
    if (!best) return SPH_OK;
    if (best->meaning.spelling == SPH_NO_COMPONENT) return refuse_missing(matching, best, 0);
    const bool padded = is_padded(header, best);
    int count = 0;
    for (SphColumn *column = header->columns; column < header->columns + header->count; column++) {
        if (!is_spelled_like(column, best)) continue;
        count++;
        column->component = component_of(header, column, padded);
        if (column->component < 0) column->use = use_of(asked, -1);
    }
    if (padded && asked->shape.rank > 1 && count < sph_padded_size(&asked->shape, header->dim))
        return refuse_missing(matching, best, asked->shape.size - 1);
    for (int k = 0; k < asked->shape.size; k++) SPH_TRY(settle_component(matching, best, first, k));
    return SPH_OK;
}

SphStatus sph_check_unit(const SphHeader *header, const SphLines *lines, const char *place,
                         const SphColumn *column, SphCellText unit, SphError *error) {
    const bool matters =
        (column->use == SPH_POSITION_COLUMN && !header->is_scaled) || column->use == SPH_VALUE_COLUMN;
    if (!matters || sph_is_plain_si(unit)) return SPH_OK;
    return sph_lines_fail(
        lines, place, error,
        "the column '%.*s' is in '%.*s', and particle files are read in SI units with no prefix; "
        "convert it, or %s",
        SPH_SHOWN(column->heading.name), SPH_SHOWN(unit),
        column->use == SPH_POSITION_COLUMN ? "write a `scale` after the file's name in the case"
                                           : "remove the unit");
}

static void note_unused(SphHeader *header, SphCellText name) {
    const size_t used = strlen(header->unused), room = sizeof header->unused - used;
    if (name.length > 0 && (size_t)name.length + 3 < room)
        snprintf(header->unused + used, room, "%s%.*s", used ? ", " : "", name.length, name.text);
}

static SphStatus check_renamed(const Matching *matching, const SphColumn *column) {
    if (column->use != SPH_UNUSED_COLUMN || !is_renamed(column) || matching->header->renaming.is_in_order)
        return SPH_OK;
    return sph_lines_fail(
        matching->lines, place_of(matching, column), matching->error,
        "--columns calls this column '%.*s', but the scheme reads nothing from such a column; name a "
        "coordinate, a field, or a component such as u_x",
        SPH_SHOWN(column->read_as));
}

static SphStatus match_columns(const Matching *matching) {
    SphHeader *header = matching->header;
    for (int k = 0; k < header->count; k++) SPH_TRY(choose_request(matching, &header->columns[k]));
    for (int k = 0, first = 0; k < header->request_count; first += header->requests[k++].shape.size)
        SPH_TRY(settle_request(matching, k, first));
    for (SphColumn *column = header->columns; column < header->columns + header->count; column++) {
        if (column->use == SPH_UNUSED_COLUMN) note_unused(header, column->heading.name);
        if (column->use == SPH_HINT_COLUMN && !sph_is_plain_si(column->heading.unit))
            header->requests[column->request].found = false;
        SPH_TRY(check_renamed(matching, column));
        SPH_TRY(sph_check_unit(header, matching->lines, place_of(matching, column), column,
                               column->heading.unit, matching->error));
    }
    return SPH_OK;
}

SphStatus sph_read_header(SphHeader *header, const SphLines *lines, char separator, SphCells *cells,
                          SphError *error) {
    free(header->text);
    header->text = strdup(lines->text);
    if (!header->text) return sph_fail(error, SPH_FAILED, "out of memory");
    header->separator = separator;
    header->line = lines->number;
    header->unused[0] = '\0';
    if (sph_split_header(header->text, separator, cells) == SPH_TOO_MANY_CELLS)
        return sph_lines_fail(lines, lines->text, error, "the header has more than the limit of %d columns",
                              SPH_MOST_CELLS);
    header->count = cells->count;
    for (int k = 0; k < cells->count; k++)
        header->columns[k] = (SphColumn){.heading = sph_heading(cells->at[k]),
                                         .read_as = sph_renamed(&header->renaming, cells, k)};
    for (int k = 0; header->renaming.is_in_order && k < cells->count; k++)
        header->columns[k].heading = (SphHeading){header->columns[k].read_as, {"", 0}};
    const SphCellText absent = sph_absent_name(&header->renaming, cells);
    if (absent.text)
        return sph_lines_fail(lines, lines->text, error,
                              "--columns has '%.*s', but this header has no such column", SPH_SHOWN(absent));
    return match_columns(&(Matching){header, lines, error});
}
