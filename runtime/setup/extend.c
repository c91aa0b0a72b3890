#include "setup/extend.h"

#include <string.h>

#include "particles/store.h"
#include "setup/parts.h"
#include "setup/shell.h"
#include "step/offspring.h"

/* Spray passes through empty blocks without end, so they are forgotten now and then. */
enum { MOST_EMPTY_BLOCKS = 1 << 20 };

/* One look at the walls. */
typedef struct {
    SphExtender *extender;
    SphSolver *solver;
    SphKeySet wanted; /* by this rank */
    SphGrowing asked; /* SphKey: those of them that may lack particles; then all ranks', in order */
    SphKeySet fresh;  /* those of them that are not yet known */
    int64_t *taken;   /* for each cell of each fresh block */
    SphGrowing made;  /* SphWallParticle */
} Look;

static int cells_in_block(const SphExtender *extender) {
    return extender->tile.side[0] * extender->tile.side[1] * extender->tile.side[2];
}

static SphGrowing *waiting_in(const SphExtender *extender, SphKey block) {
    const int number = sph_key_find(&extender->known, block);
    return number < 0 ? NULL : sph_item(&extender->waiting, (size_t)number);
}

static void select_block(SphExtender *extender, SphKey block) {
    sph_tile_select(&extender->tile, (int)block.at[SPH_BLOCK_SOLID], sph_block_first(block),
                    sph_block_end(&extender->geometry->scene.lattice, block));
}

static bool holds_wall(const SphGeometry *geometry, SphKey block) {
    const SphLattice *lattice = &geometry->scene.lattice;
    const SphCell first = sph_block_first(block), end = sph_block_end(lattice, block);
    SphCell cell = first;
    do {
        if (sph_wall_of_solid(geometry, (int)block.at[SPH_BLOCK_SOLID], sph_cell_sample(lattice, cell)) >= 0)
            return true;
    } while (sph_step_cell(first, end, &cell));
    return false;
}

static bool ask_for(Look *look, SphKey block) {
    SphExtender *extender = look->extender;
    const SphGrowing *waiting = waiting_in(extender, block);
    if (waiting ? waiting->count == 0 : sph_key_find(&extender->empty, block) >= 0) return true;
    if (!waiting && !holds_wall(extender->geometry, block)) return sph_key_add(&extender->empty, block) >= 0;
    SphKey *asked = sph_grow(&look->asked);
    if (asked) *asked = block;
    return asked != NULL;
}

static int in_order(const void *left, const void *right) {
    const SphKey *a = left, *b = right;
    for (int k = 3; k >= 0; k--)
        if (a->at[k] != b->at[k]) return a->at[k] < b->at[k] ? -1 : 1;
    return 0;
}

/* Lists are padded to one length with blocks of no solid. */
static bool share_asked(Look *look) {
    const SphComm *comm = look->solver->comm;
    double longest = (double)look->asked.count;
    comm->max(&longest, 1);
    const size_t each = (size_t)longest, total = each * (size_t)comm->size;
    if (each == 0) return true;
    while (look->asked.count < each) {
        SphKey *padding = sph_grow(&look->asked);
        if (!padding) return false;
        *padding = (SphKey){.at[SPH_BLOCK_SOLID] = -1};
    }
    SphKey *all = calloc(total, sizeof *all);
    if (!all) return false;
    comm->all_gather(look->asked.items, all, each * sizeof *all);
    qsort(all, total, sizeof *all, in_order);
    size_t count = 0;
    for (size_t k = 0; k < total; k++)
        if (all[k].at[SPH_BLOCK_SOLID] >= 0 && (count == 0 || in_order(&all[k], &all[count - 1]) != 0))
            all[count++] = all[k];
    free(look->asked.items);
    look->asked = (SphGrowing){all, sizeof *all, count, total};
    return true;
}

static void count_taken(const Look *look) {
    const SphSolver *solver = look->solver;
    const SphExtender *extender = look->extender;
    const SphGeometry *geometry = extender->geometry;
    for (int slot = 0; slot < solver->particles.count; slot++) {
        if (sph_kind_of(solver, slot) != SPH_WALL) continue;
        const int solid = geometry->solid_of[(int)solver->particles.array[SPH_GROUP][slot] - 1];
        const SphVector start =
            sph_start_of_rest(&geometry->poses[solid], sph_load_vector(solver, SPH_REST, slot));
        const SphCell cell =
            sph_cell_holding(&geometry->scene.lattice, sph_lattice_wrap(&geometry->scene.lattice, start));
        const SphKey block = sph_block_of(solid, cell);
        const int64_t number = sph_key_find(&look->fresh, block);
        if (number >= 0)
            look->taken[number * cells_in_block(extender) +
                        sph_index_in_tile(&extender->tile, sph_block_first(block), cell)]++;
    }
    solver->comm->sum(look->taken, look->fresh.count * cells_in_block(extender));
}

static bool work_out_fresh(Look *look) {
    SphExtender *extender = look->extender;
    const SphKey *asked = look->asked.items;
    for (size_t k = 0; k < look->asked.count; k++)
        if (!waiting_in(extender, asked[k]) && sph_key_add(&look->fresh, asked[k]) < 0) return false;
    if (look->fresh.count == 0) return true;
    const size_t cells = (size_t)cells_in_block(extender);
    look->taken = calloc((size_t)look->fresh.count * cells, sizeof *look->taken);
    if (!look->taken) return false;
    count_taken(look);
    for (int k = 0; k < look->fresh.count; k++) {
        SphGrowing *waiting = sph_grow(&extender->waiting);
        if (!waiting) return false;
        *waiting = (SphGrowing){.item_bytes = sizeof(SphWallParticle)};
        select_block(extender, look->fresh.keys[k]);
        const SphShell shell = {&extender->tile, .taken = look->taken + (size_t)k * cells,
                                .particles = waiting};
        if (sph_key_add(&extender->known, look->fresh.keys[k]) < 0 || !sph_fill_shell(&shell)) return false;
    }
    return true;
}

static bool take_exposed(Look *look, SphGrowing *waiting) {
    SphWallParticle *particles = waiting->items;
    size_t kept = 0;
    for (size_t k = 0; k < waiting->count; k++) {
        const bool waits =
            sph_is_buried(look->extender->geometry, &particles[k], look->solver->uniform[SPH_TIME]);
        SphWallParticle *target = waits ? &particles[kept++] : sph_grow(&look->made);
        if (!target) return false;
        *target = particles[k];
    }
    waiting->count = kept;
    if (kept > 0) return true;
    free(waiting->items);
    *waiting = (SphGrowing){0};
    return true;
}

static bool find_missing(Look *look, bool still, bool moving) {
    const SphGeometry *geometry = look->extender->geometry;
    if (still && !sph_want_still_blocks(geometry, &look->wanted)) return false;
    if (moving && !sph_want_moving_blocks(geometry, &look->wanted)) return false;
    for (int k = 0; k < look->wanted.count; k++)
        if (!ask_for(look, look->wanted.keys[k])) return false;
    if (!share_asked(look) || !work_out_fresh(look)) return false;
    for (size_t k = 0; k < look->asked.count; k++)
        if (!take_exposed(look, waiting_in(look->extender, *(const SphKey *)sph_item(&look->asked, k))))
            return false;
    return true;
}

static SphStatus add_made(const Look *look) {
    SphSolver *solver = look->solver;
    const int64_t total = (int64_t)look->made.count, first_id = sph_unused_id(solver);
    const int64_t first = sph_share_start(solver->comm, solver->comm->rank, total),
                  end = sph_share_start(solver->comm, solver->comm->rank + 1, total);
    int slot = 0;
    if (end > first) SPH_TRY(sph_add_particles(solver, (int)(end - first), &slot));
    for (int64_t k = first; k < end; k++)
        sph_store_wall_particle(look->extender->geometry, sph_item(&look->made, (size_t)k),
                                solver->uniform[SPH_TIME], slot++, first_id + k);
    return SPH_OK;
}

SphStatus sph_extend_walls(SphExtender *extender, bool still, bool moving, int64_t *added) {
    SphSolver *solver = extender->geometry->scene.solver;
    if (!extender->tile.geometry)
        SPH_TRY(sph_tile_open(&extender->tile, extender->geometry, SPH_BLOCK_SIDE, false));
    if (extender->empty.count > MOST_EMPTY_BLOCKS) sph_key_set_free(&extender->empty);
    extender->waiting.item_bytes = sizeof(SphGrowing);
    Look look = {extender, solver, .asked = {.item_bytes = sizeof(SphKey)},
                 .made = {.item_bytes = sizeof(SphWallParticle)}};
    SphStatus status = find_missing(&look, still, moving) ? SPH_OK : sph_out_of_memory(solver);
    *added = (int64_t)look.made.count;
    if (status == SPH_OK && *added > 0) status = add_made(&look);
    sph_key_set_free(&look.wanted);
    sph_key_set_free(&look.fresh);
    free(look.asked.items);
    free(look.taken);
    free(look.made.items);
    return status;
}

void sph_extender_free(SphExtender *extender) {
    for (size_t k = 0; k < extender->waiting.count; k++)
        free(((SphGrowing *)sph_item(&extender->waiting, k))->items);
    free(extender->waiting.items);
    sph_key_set_free(&extender->empty);
    sph_key_set_free(&extender->known);
    sph_tile_close(&extender->tile);
}
