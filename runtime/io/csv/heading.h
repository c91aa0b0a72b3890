/* What the heading of a column means: which component of which value, and in what unit. */
#ifndef SPHC_HEADING_H
#define SPHC_HEADING_H

#include "io/csv/cells.h"
#include "io/csv/particle_file.h"

/* Spellings of a component, the most trusted first. A value is read in the best one that the header has. */
typedef enum {
    SPH_OWN_SPELLING,   /* p, u_x, x */
    SPH_INDEXED,        /* u:0, u[0], u.x, Points:0 */
    SPH_LOOSE_SPELLING, /* u_0, ux */
    SPH_FOREIGN,        /* as other codes have it: u, v, w; Vel.x; Rhop */
    SPH_NO_COMPONENT,   /* u, for a vector */
    SPH_UNRELATED
} SphSpelling;

typedef struct {
    SphSpelling spelling;
    bool same_case;
    int index;       /* of the component */
    bool by_letters; /* then the index counts three components along each axis */
} SphMeaning;

typedef struct {
    SphCellText name, unit; /* as in "x [m]" */
} SphHeading;

SphHeading sph_heading(SphCellText cell);
SphMeaning sph_meaning(SphCellText name, const SphColumnRequest *request, int dim);
bool sph_is_position(const SphColumnRequest *request);

/* Whether the text, perhaps in brackets, reads as a unit; and whether that is an SI unit with no prefix. */
bool sph_looks_like_unit(SphCellText text);
bool sph_is_plain_si(SphCellText unit);

#endif
