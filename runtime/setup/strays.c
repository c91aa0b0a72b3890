/* The count, at the end of a run, of fluid that is where it should not be. */
#include "particles/store.h"
#include "setup/keeper.h"
#include "setup/place.h"
#include "setup/values.h"

typedef struct {
    int64_t count;
    double id; /* the least, of which the rest is told */
    SphVector place;
    int wall;
} Strays;

static void note(Strays *strays, double id, SphVector place, int wall) {
    const int64_t count = strays->count + 1;
    if (count == 1 || id < strays->id) *strays = (Strays){0, id, place, wall};
    strays->count = count;
}

static void share(const SphComm *comm, Strays *strays) {
    int64_t count = strays->count;
    double negated_id = count ? -strays->id : -INFINITY;
    comm->max(&negated_id, 1);
    double finder = count && strays->id == -negated_id ? comm->rank : 0;
    comm->max(&finder, 1);
    comm->sum(&count, 1);
    comm->broadcast(strays, sizeof *strays, (int)finder);
    strays->count = count;
}

/* The wall that holds a point with a spacing to spare on every side, or -1. */
static int wall_around(const SphGeometry *geometry, double time, SphVector point) {
    const SphLattice *lattice = &geometry->scene.lattice;
    const int wall = sph_wall_among(geometry, geometry->solid_count, time, point);
    /* Set-up knows only where a solid was at rest. */
    if (wall >= 0 && geometry->scene.solver->model->walls[wall].deforms) return -1;
    for (int side = 0; wall >= 0 && side < 2 * lattice->dim; side++) {
        SphVector near = point;
        near.at[side / 2] += side % 2 ? lattice->dx : -lattice->dx;
        if (sph_wall_among(geometry, geometry->solid_count, time, near) < 0) return -1;
    }
    return wall;
}

/* Fluid is expected in the room that a moving wall has given up. */
static bool has_left(const SphLattice *lattice, const SphGeometry *geometry, SphVector point) {
    if (sph_distance_beyond(lattice, point) <= lattice->dx) return false;
    const int wall = geometry ? sph_wall_holding(geometry, point) : -1;
    return wall < 0 || geometry->solid_of[wall] == SPH_STILL;
}

static void report_solids(SphSolver *solver, const SphGeometry *geometry) {
    const SphModel *model = solver->model;
    Strays buried = {0};
    for (int slot = 0; slot < solver->particles.count; slot++) {
        if (sph_kind_of(solver, slot) != SPH_WALL ||
            !model->walls[(int)solver->particles.array[SPH_GROUP][slot] - 1].deforms)
            continue;
        const SphVector point = sph_load_vector(solver, SPH_POSITION, slot);
        const int wall = wall_around(geometry, solver->uniform[SPH_TIME], point);
        if (wall >= 0 && sph_wall_holding(geometry, sph_load_vector(solver, SPH_REST, slot)) != wall)
            note(&buried, solver->particles.array[SPH_ID][slot], point, wall);
    }
    share(solver->comm, &buried);
    if (buried.count > 0)
        sph_warn(solver,
                 "%lld particles of solids have passed into the wall '%s', as at %s; solids do not feel "
                 "walls, so end the run sooner, or use a rigid `body`",
                 (long long)buried.count, model->walls[buried.wall].name,
                 sph_point_text(buried.place, model->dim).text);
}

void sph_report_strays(SphSolver *solver) {
    const SphLattice lattice = sph_lattice_of(solver);
    const bool has_walls = solver->companion && solver->model->wall_count > 0;
    const SphGeometry *geometry = has_walls ? sph_kept_geometry((SphKeeper *)solver->companion) : NULL;
    Strays buried = {0}, gone = {0};
    if (geometry && solver->model->solid_count) report_solids(solver, geometry);
    for (int slot = 0; slot < solver->particles.count; slot++) {
        if (sph_kind_of(solver, slot) != SPH_FLUID || sph_set_at(solver, slot)->is_hidden) continue;
        const SphVector point = sph_load_vector(solver, SPH_POSITION, slot);
        const int wall = geometry ? wall_around(geometry, solver->uniform[SPH_TIME], point) : -1;
        if (wall >= 0 || has_left(&lattice, geometry, point))
            note(wall >= 0 ? &buried : &gone, solver->particles.array[SPH_ID][slot], point, wall);
    }
    share(solver->comm, &buried);
    share(solver->comm, &gone);
    if (buried.count > 0)
        sph_warn(
            solver,
            "%lld particle%s passed into a wall, such as particle %.0f, at %s in '%s'; try a higher c0, a "
            "smaller dx, or another wall treatment",
            (long long)buried.count, buried.count == 1 ? " has" : "s have", buried.id,
            sph_point_text(buried.place, lattice.dim).text, solver->model->walls[buried.wall].name);
    if (gone.count > 0)
        sph_warn(solver, "%lld particle%s left the domain, such as particle %.0f, at %s; %s",
                 (long long)gone.count, gone.count == 1 ? " has" : "s have", gone.id,
                 sph_point_text(gone.place, lattice.dim).text,
                 geometry ? "the walls go on there as the case states them. If that is meant, widen the "
                            "domain; if not, close the gap"
                          : "if that is meant, widen the domain; if not, add a wall or a periodic axis");
}
