/* A small cell is kept if its centre is in the region, as a large one was. A large cell that the surface cuts
 * may have no particle and yet hold small ones; those go to the first of its neighbours that has a particle.
 */
#include "setup/halves.h"

#include <string.h>

#include "geometry/foot.h"
#include "particles/store.h"
#include "setup/openings.h"
#include "setup/shell.h"

/* In units of the cell: it decides for a centre that lies on a surface. */
static const SphVector HAIR = {{1e-9, 2e-9, 3e-9}};

typedef struct {
    const SphGeometry *geometry;
    int dim, solid; /* -1 for the fluid */
    double side;
    SphVector centre, mirror; /* of the particle, at t = 0 */
    SphPiece *pieces;
    int count;
} Halving;

/* The wall that holds a point, or 0 for fluid; -1 outside the region. */
static int holder(const Halving *halving, SphVector point) {
    const SphGeometry *geometry = halving->geometry;
    point = sph_along(point, geometry->scene.lattice.dx, HAIR);
    for (int axis = halving->dim; axis < 3; axis++) point.at[axis] = 0;
    if (halving->solid >= 0) return sph_wall_of_solid(geometry, halving->solid, point);
    const bool is_fluid = sph_distance_beyond(&geometry->scene.lattice, point) == 0 &&
                          sph_fluid_region_holds(geometry, point) && sph_wall_holding(geometry, point) < 0 &&
                          sph_opening_holding(geometry->scene.solver, point) < 0;
    return is_fluid ? 0 : -1;
}

/* Each of 3^dim has a digit of -1, 0 or 1 along each axis. */
static SphVector step_numbered(int dim, int number) {
    SphVector step = {{0}};
    for (int axis = 0; axis < dim; axis++, number /= 3) step.at[axis] = number % 3 - 1;
    return step;
}

/* Neighbours across a face come first, then those across an edge or a corner. */
static bool owns(const Halving *halving, SphVector toward, SphVector cell) {
    if (sph_dot(toward, toward) == 0) return true;
    if (holder(halving, cell) >= 0) return false;
    for (int length = 1; length <= halving->dim; length++)
        for (int k = 0; k < (int)pow(3, halving->dim); k++) {
            const SphVector step = step_numbered(halving->dim, k);
            if (sph_dot(step, step) != length) continue;
            if (sph_distance(step, sph_scaled(-1, toward)) == 0) return true;
            if (holder(halving, sph_along(cell, halving->side, step)) >= 0) return false;
        }
    return false;
}

static double level_of(const void *context, SphVector point) {
    const Halving *halving = context;
    return sph_solid_level(halving->geometry, halving->solid, point);
}

/* The search starts from a point just outside the parent's own foot. */
static SphVector mirror_of(const Halving *halving, SphVector point) {
    const double side = halving->side / 2;
    const SphVector across = sph_minus(halving->mirror, halving->centre), normal = sph_unit(across);
    const SphVector surface = sph_along(halving->centre, 0.5, across);
    const SphVector opposite = sph_along(point, sph_dot(sph_minus(surface, point), normal) + side, normal);
    const SphVector outside =
        level_of(halving, opposite) > 0 ? opposite : sph_along(surface, side / 4, normal);
    SphFoot foot = {.normal = normal, .depth = sph_dot(sph_minus(surface, point), normal)};
    if (level_of(halving, outside) > 0)
        foot = sph_surface_foot(&(SphLevelSet){level_of, halving, halving->dim, side}, point, outside);
    return sph_along(point, 2 * fmax(foot.depth, 1e-3 * side), foot.normal);
}

static void add_piece(Halving *halving, SphVector point) {
    const SphGeometry *geometry = halving->geometry;
    const int wall = holder(halving, point), solid = halving->solid;
    const double time = geometry->scene.solver->uniform[SPH_TIME];
    if (wall < 0) return;
    SphPiece piece = {.group = solid < 0 ? 0 : 1 + wall};
    memcpy(piece.position, point.at, sizeof point.at);
    if (solid >= 0) {
        const SphWallParticle particle = {point, mirror_of(halving, point), point, wall};
        if (solid < geometry->first_body && sph_is_buried(geometry, &particle, time)) return;
        memcpy(piece.position, sph_place_at(geometry, solid, time, point).at, sizeof point.at);
        memcpy(piece.site, sph_place_at(geometry, solid, time, particle.mirror).at, sizeof point.at);
        memcpy(piece.rest, sph_rest_of_start(&geometry->poses[solid], point).at, sizeof point.at);
        memcpy(piece.site_rest, sph_rest_of_start(&geometry->poses[solid], particle.mirror).at,
               sizeof point.at);
    }
    halving->pieces[halving->count++] = piece;
}

int sph_halves_of(const SphGeometry *geometry, int slot, SphPiece *pieces) {
    const SphSolver *solver = geometry->scene.solver;
    const int dim = solver->model->dim;
    Halving halving = {geometry,
                       dim,
                       -1,
                       solver->particles.array[solver->model->spacing][slot],
                       sph_load_vector(solver, SPH_POSITION, slot),
                       .pieces = pieces};
    if (sph_kind_of(solver, slot) == SPH_WALL) {
        halving.solid = geometry->solid_of[(int)solver->particles.array[SPH_GROUP][slot] - 1];
        halving.centre =
            sph_start_of_rest(&geometry->poses[halving.solid], sph_load_vector(solver, SPH_REST, slot));
        halving.mirror =
            sph_start_of_rest(&geometry->poses[halving.solid], sph_load_vector(solver, SPH_SITE_REST, slot));
    }
    for (int k = 0; k < (int)pow(3, dim); k++) {
        const SphVector toward = step_numbered(dim, k),
                        cell = sph_along(halving.centre, halving.side, toward);
        if (!owns(&halving, toward, cell)) continue;
        for (int corner = 0; corner < 1 << dim; corner++) {
            SphVector point = cell;
            for (int axis = 0; axis < dim; axis++)
                point.at[axis] += halving.side * (corner >> axis & 1 ? 0.25 : -0.25);
            add_piece(&halving, point);
        }
    }
    return halving.count;
}
