/* The samples of one monitor or probe of a run. */
#ifndef SPHC_HISTORY_H
#define SPHC_HISTORY_H

#include "io/frames/frame_reader.h"
#include "tool/report/records.h"

/* The first columns; a monitor has only the time. */
enum { HISTORY_TIME, HISTORY_POINT, HISTORY_POSITION };

typedef struct {
    bool is_probe;
    int dim;
    Words names; /* of its values, which are the last columns */
    SphColumns columns;
    int64_t points; /* the rows of each sample */
} History;

/* The list in a run's record. */
const char *history_list(bool is_probe);
/* Reads one column of an entry of that list, or all if `column` is NULL. Free the columns if it succeeds. */
SphStatus history_load(const Run *run, const json_t *entry, bool is_probe, const char *column,
                       History *history, SphError *error);
const double *history_values(const History *history, int component);
/* The axis along which a line of probes runs farthest. */
int history_axis(const History *history);

#endif
