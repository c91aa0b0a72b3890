/* The surface on which a level on a grid is zero, as triangles, or in 2-D as segments. */
#ifndef SPHC_EXPORT_CONTOUR_H
#define SPHC_EXPORT_CONTOUR_H

#include <stdint.h>

#include "tool/export/region.h"

typedef struct {
    double at[3];
    double limit; /* the second level of contour_of, here */
} Vertex;

/* A triangle turns anticlockwise seen from outside, and a segment has the inside on its left. */
typedef struct {
    int32_t corner[3];
} Facet;

typedef struct {
    int dim; /* and so many corners has a facet */
    Vertex *vertices;
    Facet *facets;
    size_t vertex_count, facet_count;
} Contour;

/* `level` is positive inside. Facets share their vertices, and leave no gap. Where `limit` is positive the
 * surface is cut away; it may be NULL. */
Contour contour_of(const Grid *grid, int dim, const float *level, const float *limit);
void contour_free(Contour *contour);

/* Not of unit length: twice the area of a triangle. */
void triangle_normal(const double *a, const double *b, const double *c, double *normal);

#endif
