/* Reads a closed surface from an STL file, ASCII or binary. The facets' normals are ignored. */
#ifndef SPHC_SETUP_STL_H
#define SPHC_SETUP_STL_H

#include "geometry/mesh.h"

/* On success, free `*mesh` with sph_mesh_free; on failure it is NULL. */
SphStatus sph_stl_read(const char *path, SphMesh **mesh, SphError *error);
/* The same from memory. `name` is for messages. */
SphStatus sph_stl_parse(const char *name, const void *bytes, size_t count, SphMesh **mesh, SphError *error);

#endif
