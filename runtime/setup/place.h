/* Makes the particles that a case asks for. */
#ifndef SPHC_PLACE_H
#define SPHC_PLACE_H

#include "solver.h"

/* Collective; follows sph_configure. `particles` is "lattice", "packed", a path, or NULL for the case's
 * choice. Each rank makes a share of the fluid, walls and probes, and then sph_begin is called. */
SphStatus sph_place(SphSolver *solver, const char *particles);

/* The lattice points along an axis of the box. Point k is at low + (k + 1/2) dx. */
int64_t sph_lattice_count(const SphSolver *solver, int axis);

/* fitness.c. Whether there are no walls, and fluid of that many particles borders on empty space. */
bool sph_is_unconfined(const SphSolver *solver, int64_t fluid_count);

#endif
