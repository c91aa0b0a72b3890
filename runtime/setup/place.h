/* Makes the particles that a case asks for. */
#ifndef SPHC_PLACE_H
#define SPHC_PLACE_H

#include "base/solver.h"

/* Collective; follows sph_configure. `particles` is "lattice", "packed", a path, or NULL for the case's
 * choice. Each rank makes a share of the fluid, walls and probes, and then sph_begin is called. */
SphStatus sph_place(SphSolver *solver, const char *particles);

#endif
