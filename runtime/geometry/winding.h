/* How many times a surface winds around a point: 1 inside and 0 outside, or -1 if it faces inward. */
#ifndef SPHC_GEOMETRY_WINDING_H
#define SPHC_GEOMETRY_WINDING_H

#include "geometry/facet.h"
#include "geometry/tree.h"

/* For a closed surface, exactly: the facets that a ray along x leaves by, less those that it enters by. */
int sph_whole_winding(const SphTree *tree, const SphFacet *facets, SphVector point);

/* What the facets under a node of the tree look like from afar. */
typedef struct {
    SphVector centre, area;
    double weight, radius;
} SphDipole;

/* One for each node, or NULL if memory is short. Free it. */
SphDipole *sph_dipoles_of(const SphTree *tree, const SphFacet *facets);
/* For any facets: their solid angle over 4 pi (Jacobson, Kavan and Sorkine-Hornung 2013), with far ones taken
 * in groups (Barill et al. 2018). It passes through a half in a hole. */
double sph_generalised_winding(const SphTree *tree, const SphFacet *facets, const SphDipole *dipoles,
                               SphVector point);

#endif
