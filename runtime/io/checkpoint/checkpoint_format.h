/* What the writer and the reader of checkpoints agree on. */
#ifndef SPHC_CHECKPOINT_FORMAT_H
#define SPHC_CHECKPOINT_FORMAT_H

#include "io/checkpoint/checkpoint.h"

#define SPH_CHECKPOINT_FORMAT "sphc checkpoint"
enum { SPH_CHECKPOINT_VERSION = 1 };
enum { SPH_FRAME_COLUMNS = 5 }; /* the members of SphFrameEntry */

/* A table of the file, and the run of arrays that are its columns. */
typedef struct {
    SphName name;
    int array, columns;
    uint64_t checksum;
} SphStateTable;

/* The tables that hold the solver's state, ids first; for the caller to free. NULL if memory is short. */
SphStateTable *sph_state_tables(const SphSolver *solver, int *count);

/* The attribute of a parameter: n, or n.2 for a second of that name. */
SphName sph_parameter_key(const SphModel *model, int parameter);

/* A bit for each. */
int sph_periodic_axes(const SphModel *model);

/* A table's checksum is the sum of those of its parts, so each rank can check the rows that it reads.
 * `first` is the place of the first value in the table. */
uint64_t sph_checksum(const double *values, int64_t first, int64_t count);

#endif
