/* The walls at the start: all that fluid in the domain can feel. The work is cut into lots, which are the
 * tiles in turn and then each rank's share of the files with normals. Ids follow the lots' order. */
#include "particles/store.h"
#include "setup/advice.h"
#include "setup/parts.h"
#include "setup/shell.h"

/* Counted for each wall: its particles, those of its first layer, and those of them with little wall behind.
 */
enum { MADE, OUTERMOST, THIN, TALLIES };

typedef struct {
    const SphGeometry *geometry;
    SphSolver *solver;
    SphTile tile;
    int64_t across[3], tile_count, lot_count;
    SphGrowing particles;
    int64_t *in_lot, *tallies;
    SphBox fluid;
} Builder;

static int64_t margin(const Builder *builder, int axis) {
    return builder->geometry->scene.lattice.periodic[axis] ? 0 : builder->tile.rim[axis];
}

static void lay_out(Builder *builder) {
    builder->tile_count = 1;
    for (int axis = 0; axis < 3; axis++) {
        const int64_t cells = builder->geometry->scene.lattice.count[axis] + 2 * margin(builder, axis);
        builder->across[axis] = (cells - 1) / builder->tile.side[axis] + 1;
        builder->tile_count *= builder->across[axis];
    }
    builder->lot_count =
        builder->tile_count + (int64_t)builder->solver->model->wall_count * builder->solver->comm->size;
}

static bool fill_tile(Builder *builder, int64_t index) {
    SphCell first, end;
    for (int axis = 0; axis < 3; index /= builder->across[axis++]) {
        const int64_t last_end = builder->geometry->scene.lattice.count[axis] + margin(builder, axis);
        first.at[axis] = index % builder->across[axis] * builder->tile.side[axis] - margin(builder, axis);
        end.at[axis] = first.at[axis] + builder->tile.side[axis];
        if (end.at[axis] > last_end) end.at[axis] = last_end;
    }
    for (int solid = 0; solid < builder->geometry->solid_count; solid++) {
        sph_tile_select(&builder->tile, solid, first, end);
        if (!sph_fill_shell(&(SphShell){&builder->tile, builder->fluid, NULL, &builder->particles}))
            return false;
    }
    return true;
}

static void tally(const Builder *builder, const SphWallParticle *particle) {
    const double dx = builder->geometry->scene.lattice.dx;
    const SphVector across = sph_minus(particle->mirror, particle->position);
    const double depth = sph_length(across) / 2;
    int64_t *tallies = &builder->tallies[particle->wall * TALLIES];
    tallies[MADE]++;
    if (depth > dx) return;
    tallies[OUTERMOST]++;
    const SphVector behind =
        sph_along(particle->position, depth - 0.75 * (builder->tile.depth - dx / 2), sph_unit(across));
    tallies[THIN] += sph_wall_holding(builder->geometry, behind) < 0;
}

static bool is_my_lot(const Builder *builder, int64_t lot) {
    const SphComm *comm = builder->solver->comm;
    return (lot < builder->tile_count ? lot : lot - builder->tile_count) % comm->size == comm->rank;
}

static bool fill_lot(Builder *builder, int64_t lot) {
    SphGrowing *particles = &builder->particles;
    const size_t before = particles->count;
    const int wall = (int)((lot - builder->tile_count) / builder->solver->comm->size);
    if (!(lot < builder->tile_count ? fill_tile(builder, lot)
                                    : sph_take_oriented_cloud(builder->geometry, wall, particles)))
        return false;
    SphWallParticle *made = particles->items;
    size_t kept = before;
    for (size_t k = before; k < particles->count; k++) {
        if (sph_is_buried(builder->geometry, &made[k], 0)) continue;
        tally(builder, &made[k]);
        made[kept++] = made[k];
    }
    particles->count = kept;
    builder->in_lot[lot] = (int64_t)(kept - before);
    return true;
}

static SphStatus make_particles(Builder *builder) {
    SphSolver *solver = builder->solver;
    SPH_TRY(sph_check_lattice_size(builder->geometry));
    SPH_TRY(sph_tile_open(&builder->tile, builder->geometry, solver->model->dim == 3 ? 32 : 128, true));
    lay_out(builder);
    builder->in_lot = calloc((size_t)builder->lot_count, sizeof *builder->in_lot);
    builder->tallies = calloc((size_t)solver->model->wall_count * TALLIES, sizeof *builder->tallies);
    if (!builder->in_lot || !builder->tallies) return sph_out_of_memory(solver);
    for (int64_t lot = 0; lot < builder->lot_count; lot++) {
        if (!is_my_lot(builder, lot)) continue;
        sph_show_share(builder->geometry->scene.progress, "Making the walls",
                       (double)lot / (double)builder->lot_count);
        if (!fill_lot(builder, lot)) return sph_out_of_memory(solver);
    }
    return sph_check_room(solver, (double)(builder->particles.count + (size_t)solver->particles.count) *
                                      solver->comm->size);
}

static SphStatus store_particles(const Builder *builder, SphPlaced *placed) {
    SphSolver *solver = builder->solver;
    solver->comm->sum(builder->in_lot, (int)builder->lot_count);
    int first = 0, stored = 0;
    if (builder->particles.count) SPH_TRY(sph_add_particles(solver, (int)builder->particles.count, &first));
    for (int64_t lot = 0; lot < builder->lot_count; placed->next_id += builder->in_lot[lot++])
        for (int64_t k = 0; is_my_lot(builder, lot) && k < builder->in_lot[lot]; k++, stored++)
            sph_store_wall_particle(builder->geometry, sph_item(&builder->particles, (size_t)stored), 0,
                                    first + stored, placed->next_id + k);
    return SPH_OK;
}

static void warn_of_poor_walls(const Builder *builder) {
    const SphSolver *solver = builder->solver;
    const SphScene *scene = &builder->geometry->scene;
    const double dx = scene->lattice.dx;
    solver->comm->sum(builder->tallies, solver->model->wall_count * TALLIES);
    for (int w = 0; w < solver->model->wall_count; w++) {
        const int64_t *tallies = &builder->tallies[w * TALLIES];
        const SphRegion *region = &builder->geometry->walls[w];
        const char *name = solver->model->walls[w].name;
        if (tallies[MADE] == 0)
            sph_warn(solver,
                     "the wall '%s' has no particles: it is thinner than dx = %g, inside another wall, or "
                     "beyond the "
                     "domain, where it gets them only when fluid comes near%s",
                     name, dx, sph_is_misfit(scene, region) ? "" : sph_advice_on(scene, region).text);
        else if (2 * tallies[THIN] > tallies[OUTERMOST])
            sph_warn(
                solver,
                "the wall '%s' is thinner than the kernel's support, %g, so the fluid feels what is behind "
                "it; thicken it, or use a smaller dx",
                name, builder->tile.depth - dx / 2);
    }
}

SphStatus sph_place_walls(const SphGeometry *geometry, SphPlaced *placed) {
    SphSolver *solver = geometry->scene.solver;
    if (sph_lattice_size(&geometry->scene.lattice) == 0)
        return sph_fail(&solver->error, SPH_BAD_INPUT,
                        "the domain is narrower than dx = %g, so it can hold no walls",
                        geometry->scene.lattice.dx);
    Builder builder = {geometry, solver, .particles = {.item_bytes = sizeof(SphWallParticle)},
                       .fluid = sph_fluid_bounds(solver)};
    SphStatus status = sph_agree(solver->comm, &solver->error, make_particles(&builder));
    sph_hide_progress(geometry->scene.progress);
    if (status == SPH_OK) status = store_particles(&builder, placed);
    if (status == SPH_OK) warn_of_poor_walls(&builder);
    sph_tile_close(&builder.tile);
    free(builder.particles.items);
    free(builder.in_lot);
    free(builder.tallies);
    return status;
}
