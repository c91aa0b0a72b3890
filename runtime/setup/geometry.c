#include "setup/geometry.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

bool sph_names_stl(const char *path) {
    const char *extension = strrchr(path, '.');
    return extension && strcasecmp(extension, ".stl") == 0;
}

SphStatus sph_geometry_open(SphGeometry *geometry, SphSolver *solver, const char *fluid_surface) {
    const SphModel *model = solver->model;
    (void)fluid_surface;
    *geometry = (SphGeometry){.solver = solver, .lattice = sph_lattice_of(solver)};
    geometry->fluid.level = model->fluid_level;
    return SPH_OK;
}

void sph_geometry_close(SphGeometry *geometry) {
    free(geometry->wet);
}

int sph_wall_holding(const SphGeometry *geometry, SphVector point) {
    (void)geometry, (void)point;
    return -1;
}

bool sph_fluid_region_holds(const SphGeometry *geometry, SphVector point) {
    return !geometry->fluid.level || geometry->fluid.level(geometry->solver->uniform, point.at) < 0;
}
