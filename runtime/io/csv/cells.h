/* The cells of one row of a table, and the numbers in them. */
#ifndef SPHC_CELLS_H
#define SPHC_CELLS_H

#include <locale.h>
#include <stdbool.h>

enum { SPH_MOST_CELLS = 20000 };

/* A part of a line, without its quotes and the space around it. */
typedef struct {
    const char *text;
    int length;
} SphCellText;

/* The arguments of %.*s, for a message. */
#define SPH_SHOWN(cell) ((cell).length < 60 ? (cell).length : 60), (cell).text

typedef struct {
    SphCellText at[SPH_MOST_CELLS];
    int count;
    const char *fault; /* where splitting stopped */
} SphCells;

typedef enum { SPH_SPLIT, SPH_OPEN_QUOTE, SPH_TOO_MANY_CELLS } SphSplit;

/* The separator ' ' stands for any run of spaces and tabs. */
SphSplit sph_split(const char *line, char separator, SphCells *cells);
SphCellText sph_trimmed(const char *text, int length);

typedef struct {
    double value;
    char mark;         /* the decimal point or comma, or 0 */
    bool may_be_group; /* the mark could also part thousands, as in 1,234 */
} SphNumeral;

/* Decimal notation, with a point or a comma and Fortran's exponents too. The locale must be "C". */
bool sph_read_numeral(SphCellText cell, locale_t plain, SphNumeral *numeral);

#endif
