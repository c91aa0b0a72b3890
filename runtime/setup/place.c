#include "setup/place.h"

#include <stdlib.h>
#include <string.h>

#include "geometry/formats/surface_file.h"
#include "setup/advice.h"
#include "setup/keeper.h"
#include "setup/openings.h"
#include "setup/parts.h"
#include "step/step.h"

/* Where the fluid comes from. With neither path it is the lattice within the case's condition. */
typedef struct {
    const char *particle_file, *surface;
    bool pack;
} Choice;

static Choice choose(const SphModel *model, const char *particles) {
    const bool on_lattice =
        particles && (strcmp(particles, "lattice") == 0 || strcmp(particles, "packed") == 0);
    const char *path = particles && !on_lattice ? particles : model->particle_path;
    Choice choice = {.pack = particles ? strcmp(particles, "packed") == 0 : model->placement == SPH_PACKED};
    if (path && sph_names_surface(path))
        choice.surface = path;
    else if (!on_lattice)
        choice.particle_file = path;
    return choice;
}

/* A wall treatment learns of a free surface through a parameter, so a checkpoint keeps it and a user may
 * overrule it. */
static SphStatus announce_free_surface(SphSolver *solver) {
    const SphPlaces uniforms = solver->model->free_surface;
    for (int k = 0; k < uniforms.count; k++) {
        if (!solver->given[uniforms.at[k]]) solver->uniform[uniforms.at[k]] = 1;
        solver->given[uniforms.at[k]] = true;
    }
    return sph_configure(solver);
}

static SphStatus place_fluid(SphGeometry *geometry, const Choice *choice, const char *columns, bool *loaded,
                             SphPlaced *placed) {
    SphSolver *solver = geometry->scene.solver;
    if (choice->particle_file)
        return sph_place_file_fluid(geometry, choice->particle_file, columns, loaded, placed);
    if (columns)
        return sph_fail(&solver->error, SPH_BAD_USAGE,
                        "--columns names the columns of a particle file, but the fluid comes from none; add "
                        "--particles FILE");
    if (choice->surface)
        SPH_TRY(sph_agree(solver->comm, &solver->error,
                          sph_open_fluid_surface(&geometry->scene, choice->surface, &geometry->fluid)));
    return sph_place_lattice_fluid(geometry, placed);
}

static SphStatus place_all(SphKeeper *keeper, const SphInputs *inputs, bool *loaded) {
    SphGeometry *geometry = &keeper->geometry;
    SphSolver *solver = keeper->scene.solver;
    const int walls = solver->model->wall_count;
    const Choice choice = choose(solver->model, inputs->particles);
    SphPlaced placed = {0};
    SPH_TRY(sph_keeper_open(keeper));
    SPH_TRY(place_fluid(geometry, &choice, inputs->columns, loaded, &placed));
    SPH_TRY(sph_place_openings(geometry, &placed));
    sph_warn_of_region(&keeper->scene, &geometry->fluid, false);
    for (int w = 0; w < walls; w++) sph_warn_of_region(&keeper->scene, &geometry->walls[w], true);
    if (walls > 0) SPH_TRY(sph_place_walls(geometry, &placed));
    if (walls > 0 || solver->model->opening_count) sph_find_free_surface(geometry, &placed);
    SPH_TRY(sph_check_fitness(geometry, &placed));
    if (sph_has_free_surface(solver, &placed)) SPH_TRY(announce_free_surface(solver));
    SPH_TRY(sph_place_probes(solver, &placed));
    int64_t added = 0;
    if (walls > 0) SPH_TRY(sph_extend_walls(&keeper->extender, true, true, &added));
    keeper->has_lattice_fluid = !choice.particle_file;
    SPH_TRY(sph_begin(solver, choice.pack, choice.particle_file ? loaded : NULL));
    sph_close_region(&geometry->fluid);
    return sph_check_drift(solver, &placed);
}

SphStatus sph_set_up(SphSolver *solver, const SphInputs *inputs) {
    SphKeeper *keeper = sph_keeper_new(solver, inputs->reader);
    if (!keeper) return sph_out_of_memory(solver);
    bool *loaded = calloc((size_t)solver->model->start_count + 1, sizeof *loaded);
    if (!loaded) return sph_out_of_memory(solver);
    keeper->progress = sph_set_up_progress(inputs->shows_progress && solver->comm->rank == 0);
    const SphStatus status = place_all(keeper, inputs, loaded);
    sph_hide_progress(&keeper->progress);
    free(loaded);
    return status;
}

SphStatus sph_resume_set_up(SphSolver *solver, const SphParticleReader *reader) {
    return sph_keeper_new(solver, reader) ? SPH_OK : sph_out_of_memory(solver);
}
