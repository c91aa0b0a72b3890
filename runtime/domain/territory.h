/* Each rank owns the particles in one box of space. The boxes are drawn to give all a like share of work. */
#ifndef SPHC_TERRITORY_H
#define SPHC_TERRITORY_H

#include "domain/domain.h"

/* Collective. Draws the territories if there are none, or if the load has grown uneven. */
SphStatus sph_balance(SphSolver *solver);

/* The first slot from `first` on that lies outside this rank's territory; the count of slots if none does. */
int sph_next_stray(const SphSolver *solver, int first);

/* `ranks` holds every rank once. The one found moves to its front, so a rank's few neighbours are soon tried
 * first. A slot that none holds stays here. */
int sph_owner_of(const SphSolver *solver, int *ranks, int slot);
/* A list for sph_owner_of, for the caller to free; NULL if memory is short. */
int *sph_rank_list(const SphComm *comm);

#endif
