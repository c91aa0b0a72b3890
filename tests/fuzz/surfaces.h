/* For the fuzzers of surface files: any bytes give either a mesh with a distance to it, or a message. */
#ifndef SPHC_FUZZ_SURFACES_H
#define SPHC_FUZZ_SURFACES_H

#include "fuzz/fuzz.h"
#include "geometry/formats/surface_file.h"
#include "geometry/mesh.h"

static inline int fuzz_surface(const char *name, const uint8_t *data, size_t size) {
    SphGrowing facets;
    SphError error = {0};
    if (sph_parse_surface(name, data, size, &facets, &error) != SPH_OK) {
        REQUIRE(error.message[0]);
        free(facets.items);
        return 0;
    }
    const SphSurroundings around = {2 + size % 2, {{0, 0, 0}, {1, 1, 1}}, {size % 3 == 0}, {{0, 1, 0}},
                                    true,         size % 5 == 0};
    SphMesh *mesh = NULL;
    if (sph_mesh_make(facets, &sph_identity, &around, name, &mesh, &error) == SPH_OK) {
        const SphFacet *first = mesh->facets.items;
        REQUIRE(fabs(sph_mesh_level(mesh, (SphVector){0}, 1)) <= 1);
        REQUIRE(fabs(sph_mesh_level(mesh, first->corner[0], 1)) <= 1);
    }
    sph_mesh_free(mesh);
    return 0;
}

#endif
