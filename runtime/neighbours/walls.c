/* Which of the walls' clusters matter to the fluid, and their lists. */
#include <string.h>

#include "neighbours/neighbours.h"
#include "neighbours/search.h"
#include "particles/store.h"

static bool holds_moving_wall(const SphSolver *solver, int cluster) {
    const int lanes = solver->model->native->lanes;
    for (int slot = cluster * lanes; slot < (cluster + 1) * lanes; slot++)
        if (solver->model->walls[(int)solver->particles.array[SPH_GROUP][slot] - 1].moves) return true;
    return false;
}

static void mark_listed(void *argument, int thread, int threads) {
    const SphSolver *solver = argument;
    const SphNeighbours *neighbours = solver->neighbours;
    const SphList *lists = neighbours->is_packed ? neighbours->packed.data : neighbours->near.data;
    const SphRange share = sph_share(0, solver->domain->first_cluster[SPH_WALL], thread, threads);
    const int shift = __builtin_ctz((unsigned)solver->model->native->lanes), own = solver->particles.count;
    uint8_t *wetness = solver->neighbours->wetness.data;
    for (int c = share.first; c < share.end; c++) {
        if (lists[c].wall == lists[c].end) continue;
        const SphList list = sph_fluid_list(neighbours, c, sph_lister(solver, thread)->found.data);
        for (const int *j = list.wall; j < list.end; j++)
            if (*j < own) __atomic_store_n(&wetness[*j >> shift], SPH_WET, __ATOMIC_RELAXED);
    }
}

/* Fluid that lists a ghost of a wall particle is itself a ghost beside that particle. */
static void mark_others(void *argument, int thread, int threads) {
    const SphSolver *solver = argument;
    const int *first = solver->domain->first_cluster;
    const SphRange share = sph_share(first[SPH_WALL], first[SPH_PROBE], thread, threads);
    uint8_t *wetness = solver->neighbours->wetness.data;
    SphSearch search = sph_search_around(solver, SPH_ANCHOR, &sph_lister(solver, thread)->found);
    search.ghosts_only = true;
    search.widening = SPH_MUTUAL_REACH;
    for (int c = share.first; c < share.end; c++) {
        if (solver->model->motion.name && holds_moving_wall(solver, c))
            wetness[c] = SPH_IN_MOTION;
        else if (wetness[c] == SPH_DRY && solver->particles.ghost_count && sph_has_fluid_near(&search, c))
            wetness[c] = SPH_WET;
    }
    sph_lister(solver, thread)->failed = search.failed;
}

static void list_share(void *argument, int thread, int threads) {
    const SphSolver *solver = argument;
    const SphNeighbours *neighbours = solver->neighbours;
    SphLister *lister = sph_lister(solver, thread);
    SphList *near = neighbours->near.data, *near_site = neighbours->near_site.data;
    SphSearch search = sph_search_around(solver, SPH_ANCHOR, &lister->found);
    SphSearch site_search = sph_search_around(solver, SPH_SITE_ANCHOR, &lister->found);
    sph_pile_reset(&lister->walls);
    for (SphWetness wetness = SPH_DRY; wetness < SPH_WETNESSES; wetness++) {
        const unsigned wanted = neighbours->built.of[wetness];
        const SphRange share =
            sph_share(neighbours->first_wall[wetness], neighbours->first_wall[wetness + 1], thread, threads);
        for (int k = share.first; wanted && k < share.end; k++) {
            const int c = ((const int *)neighbours->walls.data)[k];
            near[c] = sph_make_list(&search, c, wanted & (SPH_FLUID_NEAR | SPH_WALLS_NEAR), &lister->walls);
            near_site[c] = sph_make_list(&site_search, c, wanted & SPH_FLUID_NEAR_SITE ? SPH_FLUID_NEAR : 0,
                                         &lister->walls);
        }
    }
    sph_pile_trim(&lister->walls);
    lister->failed = search.failed || site_search.failed;
}

/* What was asked for since the rebuild before is likely to be asked for again, and one search finds it all.
 */
SphStatus sph_need_wall_lists(SphSolver *solver, SphWallWants wants) {
    SphNeighbours *neighbours = solver->neighbours;
    bool is_short = false;
    for (SphWetness wetness = SPH_DRY; wetness < SPH_WETNESSES; wetness++) {
        neighbours->asked.of[wetness] |= wants.of[wetness];
        is_short |= (wants.of[wetness] & ~neighbours->built.of[wetness]) != 0;
    }
    if (!is_short) return SPH_OK;
    const double started = sph_seconds();
    for (SphWetness wetness = SPH_DRY; wetness < SPH_WETNESSES; wetness++)
        neighbours->built.of[wetness] = neighbours->asked.of[wetness] | neighbours->likely.of[wetness];
    SPH_TRY(sph_list_in_parallel(solver, list_share));
    sph_profile_add(&solver->profile, "list building: walls", started);
    return SPH_OK;
}

void sph_drop_wall_lists(SphSolver *solver) {
    SphNeighbours *neighbours = solver->neighbours;
    neighbours->built = neighbours->asked = neighbours->likely = (SphWallWants){{0}};
    for (int thread = 0; thread < neighbours->lister_count; thread++)
        sph_pile_free(&sph_lister(solver, thread)->walls);
}

SphStatus sph_find_wet_walls(SphSolver *solver) {
    SphNeighbours *neighbours = solver->neighbours;
    const int first = solver->domain->first_cluster[SPH_WALL], end = solver->domain->first_cluster[SPH_PROBE];
    neighbours->likely = neighbours->asked;
    neighbours->likely.of[SPH_DRY] = 0; /* output asks for those, and seldom */
    neighbours->built = neighbours->asked = (SphWallWants){{0}};
    memset(neighbours->first_wall, 0, sizeof neighbours->first_wall);
    if (!neighbours->likely.of[SPH_WET] && !neighbours->likely.of[SPH_IN_MOTION]) sph_drop_wall_lists(solver);
    if (first == end) return SPH_OK;
    uint8_t *wetness = SPH_FIT(&neighbours->wetness, uint8_t, end);
    int *walls = SPH_FIT(&neighbours->walls, int, end - first), count = 0;
    if (!wetness || !walls) return sph_out_of_memory(solver);
    memset(wetness + first, SPH_DRY, (size_t)(end - first));
    sph_parallel(solver, mark_listed, solver);
    SPH_TRY(sph_list_in_parallel(solver, mark_others));
    for (SphWetness wanted = SPH_DRY; wanted < SPH_WETNESSES; wanted++) {
        for (int c = first; c < end; c++)
            if (wetness[c] == wanted) walls[count++] = c;
        neighbours->first_wall[wanted + 1] = count;
    }
    return SPH_OK;
}
