/* Loads columns of a frame that a solver wrote, whatever its format. */
#ifndef SPHC_FRAME_READER_H
#define SPHC_FRAME_READER_H

#include <stdint.h>

#include "base/error.h"

typedef struct {
    int64_t rows;
    int count;
    double **column; /* in the order asked for */
} SphColumns;

/* The path ends in .vtu, .h5 or .csv; monitors.csv and a probe's file serve too. Columns have their CSV
 * names in every format: id, x, y, group, p, u_x, G_xy. A missing one is an error. Free even if it fails. */
SphStatus sph_frame_read(const char *path, const char *const *names, int count, SphColumns *columns,
                         SphError *error);
void sph_columns_free(SphColumns *columns);

#endif
