/* The buffers and the sources of the open boundaries. */
#ifndef SPHC_OPENINGS_H
#define SPHC_OPENINGS_H

#include "setup/parts.h"

/* Collective; between the fluid and the walls. */
SphStatus sph_place_openings(const SphGeometry *geometry, SphPlaced *placed);
/* The open boundary whose region holds the point, or -1. */
int sph_opening_holding(const SphSolver *solver, SphVector point);

#endif
