/* Makes the particles that a case asks for. All of these are collective. */
#ifndef SPHC_PLACE_H
#define SPHC_PLACE_H

#include "base/solver.h"
#include "setup/reader.h"

typedef struct {
    const SphParticleReader *reader;
    const char *particles; /* "lattice", "packed", a path, or NULL for the case's choice */
    const char *columns;   /* the names of that file's columns, or NULL */
    bool shows_progress;   /* a long set-up draws a line on stderr */
} SphInputs;

/* Follows sph_configure. Each rank makes a share of the fluid, walls and probes, and then sph_begin is
 * called. From then on the walls are extended to wherever the fluid goes. */
SphStatus sph_set_up(SphSolver *solver, const SphInputs *inputs);
/* In its place for particles that come from a checkpoint, so that their walls are extended too. */
SphStatus sph_resume_set_up(SphSolver *solver, const SphParticleReader *reader);
/* Warns of fluid that has left the domain, or is inside a wall. For the end of a run. */
void sph_report_strays(SphSolver *solver);

#endif
