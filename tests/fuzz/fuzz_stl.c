/* Any bytes give either a surface with a distance to it, or a message. */
#include <math.h>

#include "fuzz/fuzz.h"
#include "geometry/stl.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    SphMesh *mesh = NULL;
    SphError error = {0};
    if (sph_stl_parse("fuzzed.stl", data, size, &mesh, &error) != SPH_OK) {
        REQUIRE(!mesh && error.message[0]);
        return 0;
    }
    REQUIRE(mesh->count >= 4);
    REQUIRE(fabs(sph_mesh_distance(mesh, (SphVector){0}, 1)) <= 1);
    REQUIRE(fabs(sph_mesh_distance(mesh, mesh->facets[0].corner[0], 1)) <= 1);
    sph_mesh_free(mesh);
    return 0;
}
