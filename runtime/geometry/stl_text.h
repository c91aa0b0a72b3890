/* The ASCII form of STL. */
#ifndef SPHC_SETUP_STL_TEXT_H
#define SPHC_SETUP_STL_TEXT_H

#include "geometry/growing.h"
#include "geometry/mesh.h"

/* Coordinates are limited so that the products of a distance test cannot overflow. */
#define SPH_LARGEST_STL_COORDINATE 1e30

/* Appends an SphFacet for each facet. The text may be UTF-8, UTF-16 with a byte-order mark, or a code page.
 */
SphStatus sph_stl_parse_text(const char *name, const unsigned char *bytes, size_t count, SphGrowing *facets,
                             SphError *error);
bool sph_has_utf16_mark(const unsigned char *bytes, size_t count);

#endif
