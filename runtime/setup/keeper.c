#include "setup/keeper.h"

#include "neighbours/neighbours.h"
#include "setup/halves.h"

/* A moving wall that has no particles yet causes no rebuild, so these are looked at by the count of steps. */
enum { STEPS_BETWEEN_LOOKS = 8 };

SphStatus sph_keeper_open(SphKeeper *keeper) {
    SphSolver *solver = keeper->scene.solver;
    const SphStatus status =
        sph_agree(solver->comm, &solver->error, sph_geometry_open(&keeper->geometry, &keeper->scene));
    keeper->state = status == SPH_OK ? SPH_OPENED : SPH_UNREADABLE;
    return status;
}

const SphGeometry *sph_kept_geometry(SphKeeper *keeper) {
    SphSolver *solver = keeper->scene.solver;
    if (keeper->state == SPH_UNOPENED && sph_keeper_open(keeper) != SPH_OK) {
        sph_warn(solver,
                 "the walls stay as the checkpoint has them, and will not follow fluid beyond the domain: %s",
                 solver->error.message);
        solver->error = (SphError){0};
    }
    if (keeper->state != SPH_OPENED) return NULL;
    if (keeper->geometry.motion.solver) sph_motion_refresh(&keeper->geometry.motion);
    return &keeper->geometry;
}

/* Fluid moves less than half a spacing between two builds of the lists. */
static bool may_outrun_still_walls(const SphSolver *solver) {
    if (solver->clock.built_at < solver->clock.step - 1) return false;
    double has_strays = sph_has_strays(solver);
    solver->comm->max(&has_strays, 1);
    return has_strays > 0;
}

static SphStatus after_step(SphCompanion *companion) {
    SphKeeper *keeper = (SphKeeper *)companion;
    SphSolver *solver = keeper->scene.solver;
    if (solver->model->wall_count == 0) return SPH_OK;
    const bool still = may_outrun_still_walls(solver);
    const bool moving = solver->model->motion.name && solver->clock.step % STEPS_BETWEEN_LOOKS == 0;
    if (!(still || moving) || !sph_kept_geometry(keeper)) return SPH_OK;
    const double started = sph_seconds();
    int64_t added = 0;
    SPH_TRY(sph_extend_walls(&keeper->extender, still, moving, &added));
    sph_profile_add(&solver->profile, "extending walls", started);
    return added > 0 ? sph_rebuild(solver) : SPH_OK;
}

static bool can_halve(SphCompanion *companion, SphKind kind) {
    SphKeeper *keeper = (SphKeeper *)companion;
    return (kind == SPH_WALL || keeper->has_lattice_fluid) && sph_kept_geometry(keeper);
}

static int halve(SphCompanion *companion, int slot, SphPiece *pieces) {
    return sph_halves_of(&((SphKeeper *)companion)->geometry, slot, pieces);
}

static void release(SphCompanion *companion) {
    SphKeeper *keeper = (SphKeeper *)companion;
    sph_extender_free(&keeper->extender);
    sph_geometry_close(&keeper->geometry);
    free(keeper);
}

SphKeeper *sph_keeper_new(SphSolver *solver, const SphParticleReader *reader) {
    SphKeeper *keeper = malloc(sizeof *keeper);
    if (!keeper) return NULL;
    *keeper = (SphKeeper){{after_step, can_halve, halve, release},
                          {solver, sph_lattice_of(solver), reader, &keeper->progress},
                          .extender = {.geometry = &keeper->geometry}};
    if (solver->companion) solver->companion->release(solver->companion);
    solver->companion = &keeper->companion;
    return keeper;
}
