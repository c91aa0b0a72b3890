/* Wall particles and their mirror points. The ranks take the tiles in turn, and ids follow the tiles' order.
 */
#include <string.h>

#include "particles/store.h"
#include "setup/cloud.h"
#include "setup/parts.h"
#include "setup/tile.h"

/* In units of dx: a mirror point gives the normal, so it must differ from its particle. */
static const double LEAST_DEPTH = 1e-3;

typedef struct {
    SphVector position, mirror;
    int wall;
} Particle;

/* Counted for each wall: its particles, those of its first layer, and those of them with little wall behind.
 */
enum { MADE, OUTERMOST, THIN, TALLIES };

typedef struct {
    const SphGeometry *geometry;
    SphTile tile;
    SphGrowing particles;
    bool is_short_of_memory;
    int64_t *in_tile, *tallies;
    SphBox fluid_bounds;
    int64_t surface_cell; /* the first cell of fluid with a void beside it */
} Builder;

static void add_particle(Builder *builder, int wall, SphVector position, SphFoot foot) {
    const SphGeometry *geometry = builder->geometry;
    const double dx = geometry->lattice.dx;
    Particle *particle = sph_grow(&builder->particles);
    builder->is_short_of_memory |= !particle;
    if (!particle) return;
    *particle =
        (Particle){position, sph_along(position, 2 * fmax(foot.depth, LEAST_DEPTH * dx), foot.normal), wall};
    int64_t *tally = &builder->tallies[wall * TALLIES];
    tally[MADE]++;
    if (foot.depth > dx) return;
    tally[OUTERMOST]++;
    const SphVector behind =
        sph_along(position, foot.depth - 0.75 * (builder->tile.depth - dx / 2), foot.normal);
    tally[THIN] += sph_wall_holding(geometry, behind) < 0;
}

static void seek_surface(Builder *builder, SphCell cell) {
    const SphLattice *lattice = &builder->geometry->lattice;
    for (int side = 0; side < 2 * lattice->dim; side++) {
        SphCell next = cell;
        next.at[side / 2] += side % 2 ? 1 : -1;
        const SphContent *content = sph_tile_content(&builder->tile, next);
        if (!content->is_fluid && content->wall < 0 && sph_cell_number(lattice, cell) < builder->surface_cell)
            builder->surface_cell = sph_cell_number(lattice, cell);
    }
}

static void fill_cell(Builder *builder, SphCell cell) {
    const SphGeometry *geometry = builder->geometry;
    const SphContent *content = sph_tile_content(&builder->tile, cell);
    if (content->is_fluid) seek_surface(builder, cell);
    if (content->wall < 0 || geometry->walls[content->wall].cloud) return;
    const SphVector centre = sph_cell_centre(&geometry->lattice, cell);
    SphFoot foot;
    if (sph_tile_foot(&builder->tile, sph_solid_of(geometry, content->wall), cell, centre, NULL, &foot))
        add_particle(builder, content->wall, centre, foot);
}

typedef struct {
    Builder *builder;
    int wall;
    SphBox front;
} CloudVisit;

/* A file's wall is a few layers thick, with open space behind it too. Along an axis on which it encloses the
 * fluid, the space beyond it is its back. */
static SphBox front_of(const Builder *builder, const SphCloud *cloud) {
    SphBox box = sph_tree_bounds(&cloud->tree);
    for (int axis = 0; axis < 3; axis++) {
        const bool encloses = box.low[axis] < builder->fluid_bounds.low[axis] &&
                              box.high[axis] > builder->fluid_bounds.high[axis];
        if (encloses && !cloud->lattice.periodic[axis]) continue;
        box.low[axis] = -INFINITY;
        box.high[axis] = INFINITY;
    }
    return box;
}

/* Whether a cell is the current tile's; one beyond all tiles is first moved to the nearest that they have. */
static bool claim(const SphTile *tile, SphCell *cell) {
    for (int axis = 0; axis < 3; axis++) {
        const int64_t first = tile->origin.at[axis], last = tile->geometry->lattice.count[axis] - first - 1;
        cell->at[axis] = cell->at[axis] < first ? first : cell->at[axis] > last ? last : cell->at[axis];
        if (cell->at[axis] < tile->first.at[axis] || cell->at[axis] >= tile->end.at[axis]) return false;
    }
    return true;
}

static void take_cloud_point(void *context, int index) {
    const CloudVisit *visit = context;
    const SphGeometry *geometry = visit->builder->geometry;
    const SphCloud *cloud = geometry->walls[visit->wall].cloud;
    const SphCloudPoint *point = sph_item(&cloud->points, (size_t)index);
    const SphCell own = sph_cell_holding(&geometry->lattice, point->position);
    SphCell cell = own;
    if (index >= cloud->count || !claim(&visit->builder->tile, &cell)) return;
    if (!cloud->has_normals && memcmp(&cell, &own, sizeof cell) != 0) return;
    const int holder = sph_wall_holding(geometry, point->position);
    if (holder >= 0 && holder != visit->wall) return;
    SphFoot foot = {.normal = point->normal, .depth = point->depth};
    if (cloud->has_normals || sph_tile_foot(&visit->builder->tile, sph_solid_of(geometry, visit->wall), cell,
                                            point->position, &visit->front, &foot))
        add_particle(visit->builder, visit->wall, point->position, foot);
}

/* A box that holds every point that the current tile may claim. */
static SphBox claimable(const SphTile *tile) {
    const SphLattice *lattice = &tile->geometry->lattice;
    SphBox box;
    for (int axis = 0; axis < 3; axis++) {
        const int64_t first = tile->first.at[axis], end = tile->end.at[axis], origin = tile->origin.at[axis];
        box.low[axis] =
            first == origin ? -INFINITY : lattice->low.at[axis] + (double)(first - 1) * lattice->dx;
        box.high[axis] = end == lattice->count[axis] - origin
                             ? INFINITY
                             : lattice->low.at[axis] + (double)(end + 1) * lattice->dx;
    }
    return box;
}

static void fill_tile(Builder *builder) {
    SphCell cell = builder->tile.first;
    if (sph_tile_has_opening(&builder->tile)) {
        do fill_cell(builder, cell);
        while (sph_tile_step(&builder->tile, &cell));
    }
    for (int w = 0; w < builder->geometry->solver->model->wall_count; w++) {
        const SphCloud *cloud = builder->geometry->walls[w].cloud;
        if (!cloud) continue;
        CloudVisit visit = {builder, w, front_of(builder, cloud)};
        sph_tree_search(&cloud->tree, &(SphSearch){claimable(&builder->tile), take_cloud_point, &visit});
    }
}

static SphBox fluid_bounds(const SphSolver *solver) {
    double farthest[6] = {-INFINITY, -INFINITY, -INFINITY, -INFINITY, -INFINITY, -INFINITY};
    for (int side = 0; side < 2 * solver->model->dim; side++)
        for (int slot = 0; slot < solver->particles.count; slot++)
            farthest[side] = fmax(farthest[side], (side % 2 ? 1 : -1) *
                                                      solver->particles.array[SPH_POSITION + side / 2][slot]);
    solver->comm->max(farthest, 6);
    return (SphBox){{-farthest[0], -farthest[2], -farthest[4]}, {farthest[1], farthest[3], farthest[5]}};
}

static SphStatus make_particles(Builder *builder) {
    SphSolver *solver = builder->geometry->solver;
    SPH_TRY(sph_check_lattice_size(builder->geometry));
    SPH_TRY(sph_tile_open(&builder->tile, builder->geometry));
    builder->in_tile = calloc((size_t)builder->tile.tile_count, sizeof *builder->in_tile);
    builder->tallies = calloc((size_t)solver->model->wall_count * TALLIES, sizeof *builder->tallies);
    if (!builder->in_tile || !builder->tallies) return sph_out_of_memory(solver);
    for (int64_t index = solver->comm->rank; index < builder->tile.tile_count; index += solver->comm->size) {
        const size_t before = builder->particles.count;
        sph_tile_select(&builder->tile, index);
        fill_tile(builder);
        if (builder->is_short_of_memory) return sph_out_of_memory(solver);
        builder->in_tile[index] = (int64_t)(builder->particles.count - before);
    }
    return sph_check_room(solver, (double)(builder->particles.count + (size_t)solver->particles.count) *
                                      solver->comm->size);
}

static void store_particle(SphSolver *solver, int slot, int64_t id, const Particle *particle) {
    solver->particles.array[SPH_ID][slot] = (double)id;
    solver->particles.array[SPH_GROUP][slot] = 1 + particle->wall;
    sph_store_vector(solver, SPH_POSITION, slot, particle->position);
    sph_store_vector(solver, SPH_SITE, slot, particle->mirror);
    if (!solver->particles.array[SPH_REST]) return;
    sph_store_vector(solver, SPH_REST, slot, particle->position);
    sph_store_vector(solver, SPH_SITE_REST, slot, particle->mirror);
}

static SphStatus store_particles(const Builder *builder, SphPlaced *placed) {
    SphSolver *solver = builder->geometry->solver;
    solver->comm->sum(builder->in_tile, (int)builder->tile.tile_count);
    int first = 0, stored = 0;
    if (builder->particles.count) SPH_TRY(sph_add_particles(solver, (int)builder->particles.count, &first));
    for (int64_t index = 0; index < builder->tile.tile_count; placed->next_id += builder->in_tile[index++]) {
        if (index % solver->comm->size != solver->comm->rank) continue;
        for (int64_t k = 0; k < builder->in_tile[index]; k++, stored++)
            store_particle(solver, first + stored, placed->next_id + k,
                           sph_item(&builder->particles, (size_t)stored));
    }
    return SPH_OK;
}

static void warn_of_poor_walls(const Builder *builder) {
    const SphSolver *solver = builder->geometry->solver;
    const double dx = builder->geometry->lattice.dx;
    solver->comm->sum(builder->tallies, solver->model->wall_count * TALLIES);
    for (int w = 0; w < solver->model->wall_count; w++) {
        const int64_t *tally = &builder->tallies[w * TALLIES];
        const char *name = solver->model->walls[w].name;
        if (tally[MADE] == 0)
            sph_warn(
                solver,
                "the wall '%s' has no particles: it is thinner than dx = %g, inside another wall, or its "
                "surface is not in the domain; check its place and its units",
                name, dx);
        else if (2 * tally[THIN] > tally[OUTERMOST])
            sph_warn(
                solver,
                "the wall '%s' is thinner than the kernel's support, %g, so the fluid feels what is behind "
                "it; thicken it, or use a smaller dx",
                name, builder->tile.depth - dx / 2);
    }
}

static void share_surface(const Builder *builder, SphPlaced *placed) {
    const SphLattice *lattice = &builder->geometry->lattice;
    double negated_cell = builder->surface_cell == INT64_MAX ? -INFINITY : -(double)builder->surface_cell;
    builder->geometry->solver->comm->max(&negated_cell, 1);
    placed->has_free_surface = isfinite(negated_cell);
    if (placed->has_free_surface)
        placed->surface_point = sph_cell_centre(lattice, sph_cell_numbered(lattice, (int64_t)-negated_cell));
}

SphStatus sph_place_walls(const SphGeometry *geometry, SphPlaced *placed) {
    SphSolver *solver = geometry->solver;
    if (sph_lattice_size(&geometry->lattice) == 0)
        return sph_fail(&solver->error, SPH_BAD_INPUT,
                        "the domain is narrower than dx = %g, so it can hold no walls", geometry->lattice.dx);
    Builder builder = {.geometry = geometry,
                       .particles = {.item_bytes = sizeof(Particle)},
                       .fluid_bounds = fluid_bounds(solver),
                       .surface_cell = INT64_MAX};
    SphStatus status = sph_agree(solver->comm, &solver->error, make_particles(&builder));
    if (status == SPH_OK) status = store_particles(&builder, placed);
    if (status == SPH_OK) {
        warn_of_poor_walls(&builder);
        share_surface(&builder, placed);
    }
    sph_tile_close(&builder.tile);
    free(builder.particles.items);
    free(builder.in_tile);
    free(builder.tallies);
    return status;
}
