/* Remeshing, iterative shifting and particles that stay put all assume fluid or wall on every side. */
#include <string.h>

#include "domain/domain.h"
#include "setup/parts.h"
#include "step/step.h"

const SphField *sph_velocity_of(const SphModel *model) {
    const SphField *found = NULL;
    for (const SphField *field = model->fields; field < model->fields + model->field_count; field++) {
        if (field->shape.rank != 1 || field->shape.size != model->dim) continue;
        if (strcmp(field->name, "u") == 0) return field;
        if (!found && (strcmp(field->name, "v") == 0 || strcmp(field->unit, "m/s") == 0)) found = field;
    }
    return found;
}

static bool is_unconfined(const SphSolver *solver, const SphPlaced *placed) {
    return solver->model->opening_count == 0 && sph_is_unconfined(solver, placed->fluid_count);
}

bool sph_has_free_surface(const SphSolver *solver, const SphPlaced *placed) {
    return placed->has_free_surface || is_unconfined(solver, placed);
}

static SphStatus check_remeshing(const SphGeometry *geometry, const SphPlaced *placed) {
    SphSolver *solver = geometry->scene.solver;
    const double cells = sph_lattice_size(&geometry->scene.lattice);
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
    if (sph_has_free_surface(solver, placed))
        sph_warn(solver,
                 "the fluid has a free surface on the sides of the box that are not periodic, and the "
                 "remeshing of "
                 "'%s' keeps putting it back there; make them periodic, or %s",
                 solver->model->scheme_name, SPH_SURFACE_CURE);
    return SPH_OK;
}

static SphStatus check_iterative_shifting(const SphGeometry *geometry, const SphPlaced *placed) {
    SphSolver *solver = geometry->scene.solver;
    if (is_unconfined(solver, placed))
        sph_warn(
            solver,
            "the fluid has a free surface: iterative shifting leaves the particles on it alone, and the "
            "run may blow up unless '%s' holds the pressure there at zero, as delta_sph and delta_plus do",
            solver->model->scheme_name);
    if (!placed->has_free_surface) return SPH_OK;
    return sph_fail(
        &solver->error, SPH_BAD_INPUT,
        "the scheme '%s' cannot run this case: the fluid has a free surface, as at %s, and iterative "
        "shifting would push it out into the empty space; use delta_sph or delta_plus, or close the gap "
        "with a wall or a periodic axis",
        solver->model->scheme_name, sph_point_text(placed->surface_point, solver->model->dim).text);
}

static void check_fixed_particles(const SphSolver *solver, const SphPlaced *placed) {
    const SphModel *model = solver->model;
    if (!model->displacement && sph_velocity_of(model) && sph_has_free_surface(solver, placed))
        sph_warn(
            solver,
            "the fluid has a free surface, but '%s' has no dr/dt: its particles stay put, so the surface "
            "cannot move and fluid flows through it; %s",
            model->scheme_name, SPH_SURFACE_CURE);
    for (int w = 0; w < model->wall_count; w++)
        if (model->walls[w].moves)
            sph_warn(
                solver,
                "the wall '%s' moves, but '%s' has no dr/dt: its particles stay put, and the wall passes "
                "through "
                "them; if it only slides along itself, give it a `velocity`, or else use a scheme with dr/dt",
                model->walls[w].name, model->scheme_name);
}

SphStatus sph_check_fitness(const SphGeometry *geometry, const SphPlaced *placed) {
    const SphModel *model = geometry->scene.solver->model;
    if (!model->moves) check_fixed_particles(geometry->scene.solver, placed);
    if (sph_has_instruction(model, SPH_REMESH)) SPH_TRY(check_remeshing(geometry, placed));
    return sph_has_instruction(model, SPH_SHIFT_ITERATIVE) ? check_iterative_shifting(geometry, placed)
                                                           : SPH_OK;
}
