/* Lists for particles whose smoothing lengths differ and change.
 *
 * Each particle is listed for its own length and some room to grow. If one outgrows that, the lists are made
 * again around the same anchors, which changes no result. Particles are sorted afresh only once a length has
 * halved or doubled, and that is decided from the state alone. */
#include <math.h>

#include "neighbours/neighbours.h"
#include "particles/store.h"

static const double HEADROOM = 1.08, SHRUNK = 0.75;

static int fluid_slots(const SphSolver *solver) {
    return solver->domain->first_cluster[SPH_WALL] * solver->model->native->lanes;
}

static void note_longest(const SphSolver *solver, const SphSorted *sorted) {
    const SphGrid *grid = &solver->domain->grid;
    const double *listed = solver->particles.array[SPH_LISTED_LENGTH];
    for (int k = 0; k < grid->level_count; k++) {
        const SphLevel *level = &grid->levels[k];
        const SphRow *rows = (const SphRow *)sorted->rows.data + level->first;
        const SphRow *last = &rows[level->count[1] * level->count[2] - 1];
        double *longest = &solver->neighbours->longest[k];
        for (int slot = rows->first; slot < last->first + last->count; slot++)
            *longest = sph_clamped(listed[slot], *longest, INFINITY);
    }
}

double sph_wall_length(const SphSolver *solver) {
    return solver->model->spacing ? 0 : fmin(solver->uniform[SPH_DX], solver->uniform[SPH_H]);
}

SphStatus sph_list_lengths(SphSolver *solver) {
    static const int arrays[] = {SPH_LISTED_LENGTH};
    SPH_TRY(sph_need(solver, SPH_LISTED_LENGTH, 1));
    const double *length = solver->particles.array[SPH_LENGTH],
                 room = solver->neighbours->lengths_grow ? HEADROOM : 1;
    double *listed = solver->particles.array[SPH_LISTED_LENGTH];
    const int fluid = fluid_slots(solver);
    for (int slot = 0; slot < fluid; slot++)
        listed[slot] = sph_clamped(room * length[slot], 0, solver->uniform[SPH_H]);
    sph_clear(listed + fluid, solver->particles.count - fluid);
    const int walls_end = solver->domain->first_cluster[SPH_PROBE] * solver->model->native->lanes;
    for (int slot = fluid; slot < walls_end; slot++) listed[slot] = sph_wall_length(solver);
    SPH_TRY(sph_begin_refresh(solver, arrays, 1));
    sph_end_refresh(solver);
    for (int k = 0; k < SPH_LEVELS; k++) solver->neighbours->longest[k] = 0;
    note_longest(solver, &solver->domain->own);
    note_longest(solver, &solver->domain->ghosts);
    return SPH_OK;
}

enum { HAS_SHRUNK = 1, HAS_GROWN = 2, HAS_NEW_SIZE = 4 };

static void compare_share(void *argument, int thread, int threads) {
    const SphSolver *solver = argument;
    double *const *array = solver->particles.array;
    const double *length = array[SPH_LENGTH], *anchor = array[SPH_LENGTH_ANCHOR],
                 *listed = array[SPH_LISTED_LENGTH];
    const SphRange share = sph_slot_share(solver, fluid_slots(solver), thread, threads);
    unsigned news = 0;
    for (int slot = share.first; slot < share.end; slot++) {
        if (length[slot] < SHRUNK * listed[slot]) news |= HAS_SHRUNK;
        if (length[slot] > listed[slot]) news |= HAS_GROWN;
        if (length[slot] > 2 * anchor[slot] || 2 * length[slot] < anchor[slot]) news |= HAS_NEW_SIZE;
    }
    sph_lister(solver, thread)->news = news;
}

SphFit sph_fit_of_lengths(SphSolver *solver) {
    double news = 0; /* the gravest has the highest bit */
    sph_parallel(solver, compare_share, solver);
    for (int thread = 0; thread < solver->threads; thread++)
        news = fmax(news, sph_lister(solver, thread)->news);
    solver->comm->max(&news, 1);
    if (news >= HAS_NEW_SIZE) return SPH_NEEDS_SORTING;
    solver->neighbours->lengths_grow |= news >= HAS_GROWN;
    return news > 0 ? SPH_NEEDS_LISTS : SPH_LISTS_FIT;
}

/* A particle that is new has no length yet. */
double sph_least_length(const SphSolver *solver) {
    if (!solver->model->lengths.name) return 1;
    const double *length = solver->particles.array[SPH_LENGTH], *id = solver->particles.array[SPH_ID];
    double negated = -solver->uniform[SPH_H];
    for (int slot = 0; slot < solver->particles.count; slot++)
        if (length[slot] > 0 && -length[slot] > negated && id[slot] >= 0) negated = -length[slot];
    solver->comm->max(&negated, 1);
    return -negated / solver->uniform[SPH_H];
}
