/* Particles that are made from others during a run. They are noted first and added afterwards, since adding
 * may move the arrays and drop the results of a program. */
#ifndef SPHC_OFFSPRING_H
#define SPHC_OFFSPRING_H

#include "base/memory.h"
#include "base/solver.h"

/* Start it zeroed. */
typedef struct {
    SphBuffer rows; /* a value for each of the model's arrays up to its first result */
    int count;
} SphOffspring;

/* A row, by array, that holds what the particle in `slot` has; NULL if memory is short. */
double *sph_note_offspring(const SphSolver *solver, SphOffspring *offspring, int slot);
/* Collective. Adds them, with ids in the order of their parents', and frees the rows. If any rank has some,
 * or `has_changes`, the lists are built again. */
SphStatus sph_add_offspring(SphSolver *solver, SphOffspring *offspring, bool has_changes);

/* Collective. The first id above all that are in use, or that an inlet may give out. */
int64_t sph_unused_id(const SphSolver *solver);

#endif
