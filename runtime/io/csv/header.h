/* Matches the header of a particle file with the values that were asked for. */
#ifndef SPHC_HEADER_H
#define SPHC_HEADER_H

#include "io/csv/heading.h"
#include "io/csv/lines.h"
#include "io/csv/renaming.h"

typedef enum {
    SPH_UNUSED_COLUMN,
    SPH_ID_COLUMN,
    SPH_POSITION_COLUMN,
    SPH_VALUE_COLUMN,
    SPH_HINT_COLUMN, /* read only if it can be */
    SPH_FLAT_COLUMN, /* a coordinate beyond the dimension: the same in all rows */
    SPH_ZERO_COLUMN, /* a component beyond the dimension */
} SphColumnUse;

typedef struct {
    SphColumnUse use;
    int request, component;
    int target; /* a place among a row's values */
    SphMeaning meaning;
    SphHeading heading;
    SphCellText read_as; /* its name, or the one that the user gives it */
    double first_value;
} SphColumn;

typedef struct {
    SphColumnRequest *requests;
    int request_count, dim;
    SphRenaming renaming;
    bool is_scaled; /* the positions may be in any unit */
    char separator;
    char *text; /* a copy of the line, into which the headings point */
    long line;
    SphColumn columns[SPH_MOST_CELLS];
    int count;
    char unused[512];
} SphHeader;

/* How many coordinates the cells name, of the `dim` that a header needs. */
int sph_coordinates_named(const SphHeader *header, const SphCells *cells);
/* Splits a line as a header: without a leading comment sign, and with units joined to their names. */
SphSplit sph_split_header(const char *line, char separator, SphCells *cells);
/* Takes the present line as the header, and sets each request's `found`. `cells` is room to work in. */
SphStatus sph_read_header(SphHeader *header, const SphLines *lines, char separator, SphCells *cells,
                          SphError *error);
SphStatus sph_check_unit(const SphHeader *header, const SphLines *lines, const char *place,
                         const SphColumn *column, SphCellText unit, SphError *error);

#endif
