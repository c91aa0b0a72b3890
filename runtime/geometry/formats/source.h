/* What the readers of surfaces share. */
#ifndef SPHC_GEOMETRY_SOURCE_H
#define SPHC_GEOMETRY_SOURCE_H

#include <locale.h>
#include <stdbool.h>

#include "base/error.h"
#include "geometry/facet.h"
#include "geometry/growing.h"

/* Coordinates are limited so that the products of a distance test cannot overflow. */
#define SPH_LARGEST_COORDINATE 1e30
enum { SPH_MOST_FACETS = 40000000, SPH_MOST_POLYGON_CORNERS = 10000 };

/* A file's bytes, and what has been made of them. */
typedef struct {
    const char *name;
    const unsigned char *bytes;
    size_t count;
    locale_t numbers; /* "C": a program that embeds a solver may have set another */
    SphError *error;
    SphGrowing *facets;
    SphGrowing vertices, polygon; /* SphVector: all that faces may name, and the corners of one face */
} SphSurfaceSource;

SphStatus sph_parse_stl(SphSurfaceSource *source);
SphStatus sph_parse_stl_text(SphSurfaceSource *source);
SphStatus sph_parse_obj(SphSurfaceSource *source);
SphStatus sph_parse_ply(SphSurfaceSource *source);

/* polygon.c */
SphStatus sph_add_facet(SphSurfaceSource *source, SphFacet facet);
SphStatus sph_add_vertex(SphSurfaceSource *source, SphVector vertex);
/* Adds a vertex, counted from 0, to the polygon. */
SphStatus sph_add_corner(SphSurfaceSource *source, size_t vertex);
/* Cuts the polygon into facets, and empties it. */
SphStatus sph_end_polygon(SphSurfaceSource *source);

#endif
