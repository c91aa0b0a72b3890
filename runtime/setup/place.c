#include "setup/place.h"

#include <stdlib.h>
#include <string.h>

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
    if (path && sph_names_stl(path))
        choice.surface = path;
    else if (!on_lattice)
        choice.particle_file = path;
    return choice;
}

/* A wall treatment learns of a free surface through a parameter, so a checkpoint keeps it and a user may
 * overrule it. */
static SphStatus announce_free_surface(SphSolver *solver) {
    for (int k = 0; k < solver->model->parameter_count; k++) {
        const SphParameter *parameter = &solver->model->parameters[k];
        if (strcmp(parameter->name, "free_surface") != 0 || solver->given[parameter->uniform]) continue;
        solver->uniform[parameter->uniform] = 1;
        solver->given[parameter->uniform] = true;
    }
    return sph_configure(solver);
}

static SphStatus place_all(SphGeometry *geometry, const Choice *choice, bool *loaded) {
    SphPlaced placed = {0};
    if (choice->particle_file)
        SPH_TRY(sph_place_file_fluid(geometry, choice->particle_file, loaded, &placed));
    else
        SPH_TRY(sph_place_lattice_fluid(geometry, &placed));
    if (geometry->solver->model->wall_count > 0) SPH_TRY(sph_place_walls(geometry, &placed));
    SPH_TRY(sph_check_fitness(geometry, &placed));
    if (placed.has_free_surface) SPH_TRY(announce_free_surface(geometry->solver));
    return sph_place_probes(geometry->solver, &placed);
}

SphStatus sph_set_up(SphSolver *solver, const SphInputs *inputs) {
    const Choice choice = choose(solver->model, inputs->particles);
    bool *loaded = calloc((size_t)solver->model->start_count + 1, sizeof *loaded);
    if (!loaded) return sph_out_of_memory(solver);
    SphGeometry geometry;
    SphStatus status =
        sph_agree(solver->comm, &solver->error, sph_geometry_open(&geometry, solver, inputs, choice.surface));
    if (status == SPH_OK) status = place_all(&geometry, &choice, loaded);
    sph_geometry_close(&geometry);
    if (status == SPH_OK) status = sph_begin(solver, choice.pack, choice.particle_file ? loaded : NULL);
    free(loaded);
    return status;
}

SphStatus sph_resume_set_up(SphSolver *solver, const SphParticleReader *reader) {
    (void)solver, (void)reader;
    return SPH_OK;
}

void sph_report_strays(SphSolver *solver) {
    (void)solver;
}
