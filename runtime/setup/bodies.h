/* A body is a wall that the flow moves, so nothing can foresee where: all of it is made at the start. */
#ifndef SPHC_SETUP_BODIES_H
#define SPHC_SETUP_BODIES_H

#include "setup/geometry.h"

typedef struct {
    SphCell first, end;
} SphCellRange;

/* Collective. Finds cells that hold all of a body, and gives the model its measures. */
SphStatus sph_survey_body(const SphGeometry *geometry, int wall, SphCellRange *cells);

#endif
