/* Each rank owns the particles in one box of space. The boxes are drawn to give all a like share of work. */
#ifndef SPHC_TERRITORY_H
#define SPHC_TERRITORY_H

#include "neighbours/neighbours.h"

/* Collective. Draws the territories if there are none, or if the load has grown uneven. */
SphStatus sph_balance(SphSolver *solver);

static inline bool sph_territory_holds(const SphSolver *solver, int rank, int slot) {
    const SphBox *box = (const SphBox *)solver->neighbours->territories.data + rank;
    bool is_inside = true;
    for (int axis = 0; axis < solver->model->dim; axis++) {
        const double x = solver->particles.array[SPH_ANCHOR + axis][slot];
        is_inside &= x >= box->low[axis] && x < box->high[axis];
    }
    return is_inside;
}

/* `ranks` holds every rank once. The one found moves to its front, so a rank's few neighbours are soon tried
 * first. A slot that none holds stays here. */
int sph_owner_of(const SphSolver *solver, int *ranks, int slot);
/* A list for sph_owner_of, for the caller to free; NULL if memory is short. */
int *sph_rank_list(const SphComm *comm);

#endif
