/* Reads the facets of an STL, OBJ or PLY file. Normals, colours and groups are ignored. */
#ifndef SPHC_GEOMETRY_SURFACE_FILE_H
#define SPHC_GEOMETRY_SURFACE_FILE_H

#include <stdbool.h>

#include "base/error.h"
#include "geometry/growing.h"

/* By its ending, in any case. */
bool sph_names_surface(const char *path);
/* Makes `facets` an array of SphFacet, with at least one. Free its items even after a failure. */
SphStatus sph_read_surface(const char *path, SphGrowing *facets, SphError *error);
/* The same from memory. The name gives the format. */
SphStatus sph_parse_surface(const char *name, const void *bytes, size_t count, SphGrowing *facets,
                            SphError *error);

#endif
