/* Cluster neighbour lists, and when they are rebuilt. */
#ifndef SPHC_NEIGHBOURS_H
#define SPHC_NEIGHBOURS_H

#include "domain/domain.h"

/* rebuild.c; collective where they can fail */
void sph_neighbours_free(SphNeighbours *neighbours);
/* To be called after any move: `farthest` is this rank's largest squared distance from an anchor, or
 * negative if it is not known. It rebuilds the lists if the skin is used up. */
SphStatus sph_moved(SphSolver *solver, double farthest);
/* Gives each fluid particle its lattice point as a site, with a list around it. */
SphStatus sph_need_lattice_sites(SphSolver *solver);

/* lists.c */
SphStatus sph_build_lists(SphSolver *solver);

/* These two are collective. Slots are renumbered and array pointers change. */
/* After particles were added or placed from outside. Any rank may hold any of them. */
SphStatus sph_rebuild(SphSolver *solver);
/* After a few were added, given a negative id to remove them, or put in another set. */
SphStatus sph_recount(SphSolver *solver);
/* After the state arrays and the clock were loaded: builds the lists that the saved run had. */
SphStatus sph_rebuild_as_saved(SphSolver *solver);
/* Entries in the lists, and pairs within the support, for each fluid particle. */
void sph_neighbour_statistics(const SphSolver *solver, double *listed, double *within_support);

#endif
