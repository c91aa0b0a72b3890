/* Facets joined at shared vertices: the form in which a surface is mended. False means that memory is short.
 */
#ifndef SPHC_GEOMETRY_NET_H
#define SPHC_GEOMETRY_NET_H

#include "geometry/bounds.h"
#include "geometry/facet.h"
#include "geometry/growing.h"

typedef struct {
    int from, to;
} SphEdge;

typedef struct {
    SphVector *vertices;
    int vertex_count;
    double tolerance; /* points this near each other differ by rounding */

    int *corners; /* the vertex of corner k of a facet is at 3*facet + k */
    int count;    /* of the facets */

    /* After mending. */
    SphGrowing rim; /* SphEdge: those that no facet runs back along */
    bool *is_open;  /* by facet: its patch has an edge with no other facet */
} SphNet;

/* weld.c. Joins corners that differ by rounding. Free the net either way. */
bool sph_weld(const SphFacet *facets, int count, SphNet *net);
void sph_net_free(SphNet *net);

/* mend.c. Drops facets that are collapsed, doubled or between bodies, turns flipped ones, and finds the rim.
 */
bool sph_mend(SphNet *net);

static inline SphFacet sph_net_facet(const SphNet *net, int facet) {
    const int *corner = &net->corners[3 * facet];
    return (SphFacet){{net->vertices[corner[0]], net->vertices[corner[1]], net->vertices[corner[2]]}};
}

#endif
