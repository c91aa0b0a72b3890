/* What the parts of a time step share. Functions that give a status are collective. */
#ifndef SPHC_STEPPING_H
#define SPHC_STEPPING_H

#include "execute/execute.h"
#include "neighbours/neighbours.h"
#include "particles/store.h"

typedef enum { SPH_WITHIN_STEP, SPH_AFTER_STEP } SphMoment;

/* state.c */
int sph_fluid_slots(const SphSolver *solver);
/* Makes array `from` the new value of `array` for the fluid; walls and probes keep theirs. */
void sph_adopt(SphSolver *solver, int array, int from);
/* Fails, naming the field and the particle, if a position or a field is not finite. */
SphStatus sph_check_finite(SphSolver *solver, SphMoment moment);
/* After an epilogue: agrees on whether it met a number that is not finite, and gives this rank's `farthest`.
 */
SphStatus sph_check_workers(SphSolver *solver, SphMoment moment, double *farthest);
/* Runs a program, and adopts its results as the arrays from `first` on. */
SphStatus sph_replace(SphSolver *solver, const SphProgram *program, int first);
/* Puts moving walls where they are at the current time. sph_moved must follow. */
SphStatus sph_move_walls(SphSolver *solver);

/* integrate.c */
SphStatus sph_integrate(SphSolver *solver, double dt, double end_time);

/* shift.c */
SphStatus sph_shift(SphSolver *solver, const SphAction *action);
SphStatus sph_pack(SphSolver *solver);

/* step.c */
bool sph_is_due(const SphSolver *solver, const SphAction *action);

#endif
