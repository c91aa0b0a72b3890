/* The occasions for new lists. */
#include <math.h>

#include "neighbours/neighbours.h"

static SphStatus list_again(SphSolver *solver, double started) {
    SPH_TRY(sph_build_lists(solver));
    solver->generation.lists++;
    solver->counters.rebuilds++;
    sph_profile_add(&solver->profile, "list building", started);
    return SPH_OK;
}

static SphStatus build_at_anchors(SphSolver *solver, double started) {
    SPH_TRY(sph_arrange(solver));
    return list_again(solver, started);
}

static SphStatus build_here(SphSolver *solver) {
    const double started = sph_seconds();
    solver->clock.built_at = solver->clock.step;
    sph_drop_anchors(solver);
    return build_at_anchors(solver, started);
}

/* The last lists must still fit the slots. */
static SphStatus note_work(SphSolver *solver) {
    return solver->comm->size > 1 ? sph_weigh_clusters(solver) : SPH_OK;
}

SphStatus sph_rebuild(SphSolver *solver) {
    solver->clock.skin = sph_first_skin(solver);
    solver->domain->imbalance = 0;
    sph_count_kinds(solver);
    return build_here(solver);
}

SphStatus sph_recount(SphSolver *solver) {
    sph_count_kinds(solver);
    SPH_TRY(note_work(solver));
    return build_here(solver);
}

SphStatus sph_rebuild_as_saved(SphSolver *solver) {
    sph_count_kinds(solver);
    return build_at_anchors(solver, sph_seconds());
}

SphStatus sph_need_lattice_sites(SphSolver *solver) {
    if (solver->domain->has_lattice_sites) return SPH_OK;
    solver->domain->has_lattice_sites = true;
    SPH_TRY(note_work(solver));
    return build_at_anchors(solver, sph_seconds());
}

SphStatus sph_moved(SphSolver *solver, double farthest) {
    if (solver->domain->workspace_count < solver->threads) SPH_TRY(sph_rebuild_as_saved(solver));
    solver->domain->ghosts_are_placed = false;
    solver->generation.positions++;
    if (!sph_skin_is_used_up(solver, farthest)) return SPH_OK;
    solver->clock.skin = sph_next_skin(solver);
    SPH_TRY(note_work(solver));
    return build_here(solver);
}

SphStatus sph_lengths_changed(SphSolver *solver, bool has_new_largest) {
    if (solver->domain->workspace_count < solver->threads) SPH_TRY(sph_rebuild_as_saved(solver));
    const SphFit fit = has_new_largest ? SPH_NEEDS_SORTING : sph_fit_of_lengths(solver);
    if (fit == SPH_LISTS_FIT) return SPH_OK;
    if (fit == SPH_NEEDS_LISTS) return list_again(solver, sph_seconds());
    solver->clock.skin = fmin(solver->clock.skin, 2 * sph_first_skin(solver));
    SPH_TRY(note_work(solver));
    return build_here(solver);
}
