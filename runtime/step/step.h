/* A solver's life: making it, starting it and stepping it. */
#ifndef SPHC_STEP_H
#define SPHC_STEP_H

#include "base/solver.h"

/* lifecycle.c. sph_solver_new gives NULL if memory is short. */
SphSolver *sph_solver_new(const SphModel *model, const SphComm *comm);
void sph_solver_free(SphSolver *solver);
/* Computes the uniforms that are not given, and checks dx, h, the box and each `every`. Call it after any
 * change. */
SphStatus sph_configure(SphSolver *solver);

/* start.c; collective. Follows sph_place: builds lists, packs if asked, makes the start values.
 * `loaded` says, for each of the model's starts, whether a file filled its arrays; it may be NULL. */
SphStatus sph_begin(SphSolver *solver, bool pack, const bool *loaded);

/* instructions.c. Whether the step holds one, at any depth. */
bool sph_has_instruction(const SphModel *model, SphOperation operation);

/* step.c; all collective. */
/* The size of the next step: the fixed one, or the scheme's. */
SphStatus sph_next_dt(SphSolver *solver, double *dt);
/* One step of size dt that ends at `end_time`, then the shifting, remeshing and updates that are due. */
SphStatus sph_take_step(SphSolver *solver, double dt, double end_time);

/* trial.c; collective. Integrates to a time within the next step, calls `visit`, and puts everything back,
 * bit for bit. */
SphStatus sph_look_ahead(SphSolver *solver, double time, SphStatus (*visit)(void *context), void *context);

#endif
