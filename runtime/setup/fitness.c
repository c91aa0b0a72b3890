/* Remeshing and iterative shifting assume that every particle has neighbours all round. */
#include <stdio.h>

#include "domain/domain.h"
#include "setup/parts.h"
#include "step/step.h"

static SphStatus check_remeshing(const SphGeometry *geometry, const SphPlaced *placed) {
    SphSolver *solver = geometry->solver;
    const double cells = sph_lattice_size(&geometry->lattice);
    if (solver->model->wall_count > 0)
        return sph_fail(
            &solver->error, SPH_BAD_INPUT,
            "the scheme '%s' cannot run a case with walls: remeshing fills the whole box with fluid, and "
            "its weights reach into the walls; use a scheme that shifts, such as l_ipst_c",
            solver->model->scheme_name);
    if ((double)placed->fluid_count != cells)
        return sph_fail(
            &solver->error, SPH_BAD_INPUT,
            "the scheme '%s' cannot run this case: remeshing puts a particle in each of the box's %.0f "
            "cells, but the fluid has %lld; fill the box, or use a scheme that does not remesh",
            solver->model->scheme_name, cells, (long long)placed->fluid_count);
    if (placed->has_id_gaps)
        return sph_fail(
            &solver->error, SPH_BAD_INPUT,
            "the scheme '%s' cannot run these particles: remeshing finds each one's lattice point from its "
            "id, so the ids must be consecutive; leave out the file's id column",
            solver->model->scheme_name);
    return SPH_OK;
}

static SphStatus check_iterative_shifting(const SphGeometry *geometry, const SphPlaced *placed) {
    SphSolver *solver = geometry->solver;
    if (sph_is_unconfined(solver, placed->fluid_count))
        sph_warn(
            solver,
            "the fluid has a free surface: iterative shifting leaves the particles on it alone, and the "
            "run may blow up unless '%s' holds the pressure there at zero, as delta_sph and delta_plus do",
            solver->model->scheme_name);
    if (!placed->has_free_surface) return SPH_OK;
    char place[96];
    for (int axis = 0, length = 0; axis < geometry->lattice.dim; axis++)
        length += snprintf(place + length, sizeof place - (size_t)length, "%s%g", axis ? ", " : "",
                           placed->surface_point.at[axis]);
    return sph_fail(
        &solver->error, SPH_BAD_INPUT,
        "the scheme '%s' cannot run this case: the fluid has a free surface, as at (%s), and iterative "
        "shifting would push it out into the empty space; use delta_sph or delta_plus, or close the gap "
        "with a wall or a periodic axis",
        solver->model->scheme_name, place);
}

SphStatus sph_check_fitness(const SphGeometry *geometry, const SphPlaced *placed) {
    const SphModel *model = geometry->solver->model;
    if (sph_has_instruction(model, SPH_REMESH)) SPH_TRY(check_remeshing(geometry, placed));
    return sph_has_instruction(model, SPH_SHIFT_ITERATIVE) ? check_iterative_shifting(geometry, placed)
                                                           : SPH_OK;
}
