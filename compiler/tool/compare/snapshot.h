/* The particles of one frame, in memory. */
#ifndef SPHC_COMPARE_SNAPSHOT_H
#define SPHC_COMPARE_SNAPSHOT_H

#include "base/error.h"
#include "sphc/model.h"
#include "tool/compare/side.h"

/* What is to be read. */
typedef struct {
    VariableList variables; /* the position first */
    const char *renames;    /* what a file of another code calls them, as --columns takes it; or NULL */
} Wanted;

typedef struct {
    int rows;
    double *id;      /* NULL if the file has none */
    double **values; /* by variable: the components of each row in turn; NULL if the file lacks it */
    int count;
} Snapshot;

/* Free it even if this fails. */
SphStatus snapshot_load(const Side *side, const Frame *frame, const Wanted *wanted, Snapshot *snapshot);
void snapshot_free(Snapshot *snapshot);

/* Prints what a reader of the runtime found wrong, and gives its status. */
SphStatus report_reading(const SphError *error);

#endif
