/* Gives a surface that has a rim an inside, from its form and from what surrounds it. */
#ifndef SPHC_GEOMETRY_CLOSING_H
#define SPHC_GEOMETRY_CLOSING_H

#include "geometry/net.h"

typedef struct {
    int dim;
    SphBox domain;
    bool periodic[3];
    SphVector up;       /* along an axis */
    bool may_be_vessel; /* unasked: it is a wall, and neither fluid nor a body */
    bool is_hollow;
} SphSurroundings;

typedef enum {
    SPH_BODY,      /* closed, or with holes: the winding number says what is inside */
    SPH_OPEN_BODY, /* the same, but one of its openings is large enough to be a tank's */
    SPH_VESSEL,    /* its rim goes on upward; the inside is what it can hold */
    SPH_GROUND,    /* the inside is below it */
    SPH_SCREEN,    /* an upright sheet: the inside is behind its facets */
    SPH_DRAWING,   /* a sheet in the plane of a 2-D case: the inside is within its outline */
} SphSurfaceKind;

typedef struct {
    SphSurfaceKind kind;
    SphVector inward; /* of a sheet */
    SphVector slice;  /* its place along the axes that the case lacks */
    bool is_leaky;    /* some of the rim is left */
} SphClosure;

/* Appends the SphFacets that close the net, if any. `bounds` are the net's. False if memory is short. */
bool sph_close(const SphNet *net, const SphBox *bounds, const SphSurroundings *surroundings,
               SphGrowing *facets, SphClosure *closure);

#endif
