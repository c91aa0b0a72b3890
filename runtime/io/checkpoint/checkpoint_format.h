/* What the writer and the reader of checkpoints agree on. */
#ifndef SPHC_CHECKPOINT_FORMAT_H
#define SPHC_CHECKPOINT_FORMAT_H

#include "io/checkpoint/checkpoint.h"

#define SPH_CHECKPOINT_FORMAT "sphc checkpoint"
enum { SPH_CHECKPOINT_VERSION = 1 };
enum { SPH_FRAME_COLUMNS = 5 }; /* of /frames: time, step, particles, formats, definitions */

/* A table of the file, and the run of arrays that are its columns. */
typedef struct {
    SphName name;
    int array, columns;
    uint64_t checksum;
    int64_t place; /* of its rows in the file that is being written */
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
uint64_t sph_checksum_over_ranks(const SphComm *comm, uint64_t part);

/* saved_origin.c */
void sph_save_origin(SphH5 *file, const SphOrigin *origin);
bool sph_load_origin(SphH5 *file, SphOrigin *origin);

/* checkpoint_open.c. These fail with advice; the second only if the file has failed. */
SphStatus sph_checkpoint_damaged(SphSolver *solver, const SphCheckpoint *checkpoint, const char *reason);
SphStatus sph_checkpoint_readable(SphSolver *solver, const SphCheckpoint *checkpoint);
SphStatus sph_verify_table(SphSolver *solver, SphCheckpoint *checkpoint, const char *table,
                           uint64_t checksum);
void sph_restore_clock(SphSolver *solver, SphH5 *file);

#endif
