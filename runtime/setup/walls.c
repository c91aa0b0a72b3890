/* The walls at the start: all that fluid in the domain can feel. The work is cut into lots: the domain's
 * tiles, and then for each wall each rank's share of a body, or of a file with normals. Ids follow the lots'
 * order. */
#include "particles/store.h"
#include "setup/advice.h"
#include "setup/bodies.h"
#include "setup/parts.h"
#include "setup/shell.h"

/* Counted for each wall: its particles, those of its first layer, those of them with little wall behind, and
 * those that an earlier solid holds.
 */
enum { MADE, OUTERMOST, THIN, BURIED, TALLIES };

typedef struct {
    const SphGeometry *geometry;
    SphSolver *solver;
    SphTile tile;
    SphCellRange domain, *bodies; /* by wall */
    int64_t tile_count, lot_count;
    SphGrowing particles;
    int64_t *in_lot, *tallies;
    SphBox fluid;
} Builder;

static int64_t tiles_along(const Builder *builder, SphCellRange range, int axis) {
    return (range.end.at[axis] - range.first.at[axis] - 1) / builder->tile.side[axis] + 1;
}

static int64_t tiles_in(const Builder *builder, SphCellRange range) {
    return tiles_along(builder, range, 0) * tiles_along(builder, range, 1) * tiles_along(builder, range, 2);
}

static void lay_out(Builder *builder) {
    const SphLattice *lattice = &builder->geometry->scene.lattice;
    for (int axis = 0; axis < 3; axis++) {
        const int margin = lattice->periodic[axis] ? 0 : builder->tile.rim[axis];
        builder->domain.first.at[axis] = -margin;
        builder->domain.end.at[axis] = lattice->count[axis] + margin;
    }
    builder->tile_count = tiles_in(builder, builder->domain);
    builder->lot_count =
        builder->tile_count + (int64_t)builder->solver->model->wall_count * builder->solver->comm->size;
}

static bool fill_tile(Builder *builder, SphCellRange range, int64_t index, int solid) {
    SphCell first, end;
    for (int axis = 0; axis < 3; index /= tiles_along(builder, range, axis++)) {
        first.at[axis] =
            range.first.at[axis] + index % tiles_along(builder, range, axis) * builder->tile.side[axis];
        end.at[axis] = first.at[axis] + builder->tile.side[axis];
        if (end.at[axis] > range.end.at[axis]) end.at[axis] = range.end.at[axis];
    }
    builder->tile.is_confined = solid < builder->geometry->first_body;
    sph_tile_select(&builder->tile, solid, first, end);
    return sph_fill_shell(&(SphShell){&builder->tile, builder->fluid, NULL, &builder->particles});
}

static bool fill_share_of(Builder *builder, int wall) {
    const SphComm *comm = builder->solver->comm;
    if (!builder->solver->model->walls[wall].measures)
        return sph_take_oriented_cloud(builder->geometry, wall, &builder->particles);
    const int64_t tiles = tiles_in(builder, builder->bodies[wall]);
    for (int64_t k = sph_share_start(comm, comm->rank, tiles);
         k < sph_share_start(comm, comm->rank + 1, tiles); k++)
        if (!fill_tile(builder, builder->bodies[wall], k, builder->geometry->solid_of[wall])) return false;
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
    for (int solid = 0; lot < builder->tile_count && solid < builder->geometry->first_body; solid++)
        if (!fill_tile(builder, builder->domain, lot, solid)) return false;
    if (lot >= builder->tile_count &&
        !fill_share_of(builder, (int)((lot - builder->tile_count) / builder->solver->comm->size)))
        return false;
    SphWallParticle *made = particles->items;
    size_t kept = before;
    for (size_t k = before; k < particles->count; k++) {
        if (sph_is_buried(builder->geometry, &made[k], 0)) {
            builder->tallies[made[k].wall * TALLIES + BURIED]++;
            continue;
        }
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
    builder->bodies = calloc((size_t)solver->model->wall_count, sizeof *builder->bodies);
    if (!builder->bodies) return sph_out_of_memory(solver);
    for (int w = 0; w < solver->model->wall_count; w++)
        if (solver->model->walls[w].measures)
            SPH_TRY(sph_survey_body(builder->geometry, w, &builder->bodies[w]));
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

static SphStatus check_bodies(const Builder *builder) {
    SphSolver *solver = builder->solver;
    const SphScene *scene = &builder->geometry->scene;
    for (int w = 0; w < solver->model->wall_count; w++) {
        const int64_t *tallies = &builder->tallies[w * TALLIES];
        const SphRegion *region = &builder->geometry->walls[w];
        const SphWall *wall = &solver->model->walls[w];
        if (wall->measures && tallies[BURIED] > 0)
            return sph_fail(
                &solver->error, SPH_BAD_INPUT,
                "the body '%s' starts in a wall or in another body, with %lld of its particles; move it "
                "clear, or cut that part from its shape",
                wall->name, (long long)tallies[BURIED]);
        if (wall->measures && tallies[MADE] == tallies[OUTERMOST])
            return sph_fail(&solver->error, SPH_BAD_INPUT,
                            "the body '%s' is too thin for the spacing dx = %g: it must be at least three "
                            "particles thick, "
                            "and is best %g or more; thicken it, or use a smaller dx%s",
                            wall->name, scene->lattice.dx, 2 * builder->tile.depth - scene->lattice.dx,
                            sph_is_misfit(scene, region) ? sph_advice_on(scene, region).text : "");
    }
    return SPH_OK;
}

static void warn_of_poor_walls(const Builder *builder) {
    const SphSolver *solver = builder->solver;
    const SphScene *scene = &builder->geometry->scene;
    const double dx = scene->lattice.dx;
    for (int w = 0; w < solver->model->wall_count; w++) {
        const int64_t *tallies = &builder->tallies[w * TALLIES];
        const SphRegion *region = &builder->geometry->walls[w];
        const char *name = solver->model->walls[w].name;
        if (tallies[MADE] == 0 && !(solver->model->walls[w].moves && sph_is_beyond_domain(scene, region)))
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
    if (status == SPH_OK) solver->comm->sum(builder.tallies, solver->model->wall_count * TALLIES);
    if (status == SPH_OK) status = check_bodies(&builder);
    if (status == SPH_OK) status = store_particles(&builder, placed);
    if (status == SPH_OK) warn_of_poor_walls(&builder);
    sph_tile_close(&builder.tile);
    free(builder.particles.items);
    free(builder.bodies);
    free(builder.in_lot);
    free(builder.tallies);
    return status;
}
