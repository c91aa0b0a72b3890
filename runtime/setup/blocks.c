/* Particles are first gathered into patches of a few cells, so the rest costs little for each of them. */
#include "setup/blocks.h"

#include <string.h>

#include "particles/store.h"
#include "setup/values.h"
#include "step/stepping.h"

/* In units of dx. The walls of the start reach 1.5 beyond the support of the domain's cell centres. The lead
 * is how far fluid and wall may close before the next look. */
static const double STRAY = 0.5, LEAD = 3;

static int64_t floor_divided(int64_t value, int64_t divisor) {
    return value < 0 ? (value + 1) / divisor - 1 : value / divisor;
}

SphKey sph_block_of(int solid, SphCell cell) {
    SphKey block = {.at[SPH_BLOCK_SOLID] = solid};
    for (int axis = 0; axis < 3; axis++) block.at[axis] = floor_divided(cell.at[axis], SPH_BLOCK_SIDE);
    return block;
}

SphCell sph_block_first(SphKey block) {
    return (SphCell){
        {block.at[0] * SPH_BLOCK_SIDE, block.at[1] * SPH_BLOCK_SIDE, block.at[2] * SPH_BLOCK_SIDE}};
}

SphCell sph_block_end(const SphLattice *lattice, SphKey block) {
    SphCell end = sph_block_first(block);
    for (int axis = 0; axis < 3; axis++) {
        end.at[axis] += SPH_BLOCK_SIDE;
        if ((axis >= lattice->dim || lattice->periodic[axis]) && end.at[axis] > lattice->count[axis])
            end.at[axis] = lattice->count[axis];
    }
    return end;
}

static double patch_side(const SphLattice *lattice) {
    return (lattice->dim == 3 ? 4 : 8) * lattice->dx;
}

/* The buffer of an open boundary keeps its place, so the walls that it gets at the start serve for good. */
static bool needs_walls(const SphSolver *solver, int slot) {
    const SphSet *set = sph_set_at(solver, slot);
    if (set->kind == SPH_WALL)
        return solver->model->walls[(int)solver->particles.array[SPH_GROUP][slot] - 1].measures != 0;
    return set->kind == SPH_FLUID && (!set->is_hidden || solver->clock.step == 0);
}

static bool gather_patches(const SphGeometry *geometry, bool only_strays, SphKeySet *patches) {
    const SphSolver *solver = geometry->scene.solver;
    const SphLattice *lattice = &geometry->scene.lattice;
    const double per_side = 1 / patch_side(lattice);
    SphKey last = {.at[3] = -1};
    for (int slot = 0; slot < solver->particles.count; slot++) {
        if (!needs_walls(solver, slot)) continue;
        const SphVector point = sph_load_vector(solver, SPH_POSITION, slot);
        if (only_strays && sph_distance_beyond(lattice, point) <= STRAY * lattice->dx) continue;
        SphKey patch = {{0}};
        for (int axis = 0; axis < lattice->dim; axis++) {
            const double place = (point.at[axis] - lattice->low.at[axis]) * per_side;
            if (fabs(place) < 1e15) patch.at[axis] = (int64_t)place - (place < 0);
        }
        if (memcmp(&patch, &last, sizeof patch) != 0 && sph_key_add(patches, patch) < 0) return false;
        last = patch;
    }
    return true;
}

/* Adds the blocks that hold the cells from `low` to `high`, along this axis and those below it. */
static bool want_between(const SphLattice *lattice, SphCell low, SphCell high, int axis, SphKey block,
                         SphKeySet *blocks) {
    if (axis < 0) return sph_key_add(blocks, block) >= 0;
    const int64_t count = lattice->count[axis];
    for (int64_t index = low.at[axis]; index <= high.at[axis];) {
        const int64_t own = lattice->periodic[axis] ? index - count * floor_divided(index, count) : index;
        block.at[axis] = floor_divided(own, SPH_BLOCK_SIDE);
        if (!want_between(lattice, low, high, axis - 1, block, blocks)) return false;
        index += sph_block_end(lattice, block).at[axis] - own;
    }
    return true;
}

static bool want_around(const SphGeometry *geometry, int solid, SphKey patch, SphKeySet *blocks) {
    const SphSolver *solver = geometry->scene.solver;
    const SphLattice *lattice = &geometry->scene.lattice;
    const double side = patch_side(lattice), turning = solid == SPH_STILL ? 1 : sqrt(lattice->dim);
    const double reach =
        turning * side / 2 + solver->model->support * solver->uniform[SPH_H] + LEAD * lattice->dx;
    SphVector centre = lattice->low;
    for (int axis = 0; axis < lattice->dim; axis++) centre.at[axis] += ((double)patch.at[axis] + 0.5) * side;
    centre = sph_start_of(geometry, solid, solver->uniform[SPH_TIME], centre);
    if (!(sph_distance(centre, lattice->low) < 1e15 * lattice->dx)) return true;
    const SphVector diagonal = {{1, 1, 1}};
    return want_between(lattice, sph_cell_holding(lattice, sph_along(centre, -reach, diagonal)),
                        sph_cell_holding(lattice, sph_along(centre, reach, diagonal)), lattice->dim - 1,
                        (SphKey){.at[SPH_BLOCK_SOLID] = solid}, blocks);
}

static bool want_blocks(const SphGeometry *geometry, int first_solid, int end_solid, SphKeySet *blocks) {
    SphKeySet patches = {0};
    bool has_room = gather_patches(geometry, first_solid == SPH_STILL, &patches);
    for (int solid = first_solid; solid < end_solid; solid++)
        for (int k = 0; has_room && k < patches.count; k++)
            has_room = want_around(geometry, solid, patches.keys[k], blocks);
    sph_key_set_free(&patches);
    return has_room;
}

bool sph_want_still_blocks(const SphGeometry *geometry, SphKeySet *blocks) {
    return want_blocks(geometry, SPH_STILL, SPH_STILL + 1, blocks);
}

bool sph_want_moving_blocks(const SphGeometry *geometry, SphKeySet *blocks) {
    return geometry->first_body == 1 || want_blocks(geometry, SPH_STILL + 1, geometry->first_body, blocks);
}

static bool has_fluid_beyond(const SphSolver *solver) {
    const SphModel *model = solver->model;
    const double margin = STRAY * solver->uniform[SPH_DX];
    const int slots = sph_fluid_slots(solver);
    for (int axis = 0; slots > 0 && axis < model->dim; axis++) {
        const double *x = solver->particles.array[SPH_POSITION + axis];
        if (!model->periodic[axis] &&
            (solver->uniform[SPH_LOW + axis] - model->native->extreme(x, slots, false) > margin ||
             model->native->extreme(x, slots, true) - solver->uniform[SPH_HIGH + axis] > margin))
            return true;
    }
    return false;
}

bool sph_has_strays(const SphSolver *solver) {
    bool has_body = false;
    for (int w = 0; w < solver->model->wall_count; w++) has_body |= solver->model->walls[w].measures != 0;
    const SphLattice lattice = sph_lattice_of(solver);
    const int fluid_slots = sph_fluid_slots(solver), end = has_body ? solver->particles.count : fluid_slots;
    for (int slot = has_fluid_beyond(solver) ? 0 : fluid_slots; slot < end; slot++)
        if (sph_distance_beyond(&lattice, sph_load_vector(solver, SPH_POSITION, slot)) > STRAY * lattice.dx &&
            needs_walls(solver, slot))
            return true;
    return false;
}
