/* Numbers from a run's files. */
#ifndef SPHC_COLUMNS_H
#define SPHC_COLUMNS_H

#include "io/frames/frame_reader.h"
#include "tool/report/records.h"

/* "x", and "y" and "z" if the run has them. */
Words position_columns(const Run *run);
/* Free the columns if it succeeds. */
SphStatus columns_load(const Run *run, const char *file, Words names, SphColumns *columns, SphError *error);
/* The one column from `first` on, or the norm of several. */
double value_in(const SphColumns *columns, int first, int64_t row);

/* The index of the kth of `wanted` things spread over `count`, of which the last is always one. */
size_t spread_index(size_t k, size_t wanted, size_t count);

#endif
