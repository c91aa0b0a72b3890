/* Reads a whole CSV file of named columns, as spreadsheets and loggers save them. */
#ifndef SPHC_TABLE_H
#define SPHC_TABLE_H

#include "base/error.h"

enum { SPH_MOST_TABLE_CELLS = 10000000 };

typedef struct {
    const char *path;
    char **names;   /* "1", "2" and so on, if there is no header */
    char **units;   /* from a name such as "h [mm]", or from a row under the header; "" if none */
    double *values; /* by rows; NaN where a cell holds no number */
    long *lines;    /* of the rows */
    int columns, rows;
} SphTable;

/* The data start at the first row that starts with a number. Free the table even if this fails. */
SphStatus sph_table_read(const char *path, SphTable *table, SphError *error);
/* Finds a column, whatever the case of its name. The error lists those that there are. */
SphStatus sph_table_find(const SphTable *table, const char *name, int *column, SphError *error);
void sph_table_free(SphTable *table);

#endif
