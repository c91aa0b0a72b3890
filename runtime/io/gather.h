/* Brings particles to rank 0 in id order, a bounded block at a time. So every writer is serial, no rank
 * holds all the particles, and a file is the same for any number of ranks. */
#ifndef SPHC_GATHER_H
#define SPHC_GATHER_H

#include "base/solver.h"

enum { SPH_BLOCK_ROWS = 8192 };

typedef struct {
    SphKind kind;
    int group;                    /* if not 0, only this wall or probe */
    const double *const *columns; /* arrays by slot */
    int column_count;
    int wrapped; /* so many leading columns are coordinates, to be brought into a periodic box */
} SphSelection;

/* A row is the id, then the columns. */
typedef struct {
    const double *rows;
    int count, width;
    int64_t first; /* the rows that came before */
} SphBlock;

typedef SphStatus SphBlockVisitor(void *context, const SphBlock *block, SphError *error);

/* Collective; only rank 0 visits. */
SphStatus sph_gather(SphSolver *solver, const SphSelection *selection, SphBlockVisitor *visit, void *context);

/* This rank's selected slots in id order, for the caller to free; NULL if memory is short. */
int *sph_slots_by_id(const SphSolver *solver, const SphSelection *selection, int *count);

#endif
