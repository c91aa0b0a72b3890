/* Brings particles into id order, a bounded block at a time, on rank 0 or on each rank in turn. So no rank
 * holds more than a block of the others' particles, and a file is the same for any number of ranks. */
#ifndef SPHC_GATHER_H
#define SPHC_GATHER_H

#include "base/solver.h"

enum { SPH_BLOCK_ROWS = 8192 };

typedef struct {
    SphKind kind;
    int group;                    /* if not 0, only this wall or probe */
    const double *const *columns; /* arrays by slot */
    int column_count;
    int wrapped;    /* so many leading columns are coordinates, to be brought into a periodic box */
    bool is_spread; /* all ranks get blocks, and not rank 0 alone */
    bool with_hidden;
} SphSelection;

/* A row is the id, then the columns. */
typedef struct {
    const double *rows;
    int count, width;
    int64_t first; /* the rows with lesser ids */
    int leader;    /* of the blocks of one round, this rank has the first; the ranks after it follow */
    int64_t *room; /* a number for each rank */
} SphBlock;

typedef void SphBlockVisitor(void *context, const SphBlock *block);

/* Collective. Each rank that gets blocks visits once a round, even if its block is empty. */
SphStatus sph_gather(SphSolver *solver, const SphSelection *selection, SphBlockVisitor *visit, void *context);

/* Collective. The sum of the amounts that go with the earlier blocks of a round. Adds all to `total`. */
int64_t sph_sum_before(const SphComm *comm, const SphBlock *block, int64_t amount, int64_t *total);

/* This rank's selected slots in id order, for the caller to free; NULL if memory is short. */
int *sph_slots_by_id(const SphSolver *solver, const SphSelection *selection, int *count);

#endif
