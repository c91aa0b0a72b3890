/* Cuts the cell of a particle in two along each axis, for `refine`. */
#ifndef SPHC_SETUP_HALVES_H
#define SPHC_SETUP_HALVES_H

#include "setup/geometry.h"

/* For a wall's particle, or fluid that is still on its lattice. Gives the number of pieces. */
int sph_halves_of(const SphGeometry *geometry, int slot, SphPiece *pieces);

#endif
