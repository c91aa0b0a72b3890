/* What the parts of a time step share. Functions that give a status are collective. */
#ifndef SPHC_STEPPING_H
#define SPHC_STEPPING_H

#include "execute/execute.h"
#include "neighbours/neighbours.h"
#include "particles/store.h"

typedef enum { SPH_WITHIN_STEP, SPH_AFTER_STEP } SphMoment;

/* One step under way. */
typedef struct {
    SphSolver *solver;
    double start, dt, end;
    int64_t number;   /* from 1; 0 at the start of a run */
    bool ends_early;  /* with SPH_END_TIME */
    bool has_lengths; /* false at the start, until h has its value */
    bool is_over;
    bool has_unsound;  /* among the values that are set aside */
    double *set_aside; /* by uniform, or NULL */
} SphStepping;

/* instructions.c */
SphStatus sph_execute(SphStepping *stepping, const SphInstruction *instruction);
SphStatus sph_execute_all(SphStepping *stepping, SphSequence sequence);
/* What must follow a change of the state: the lists, then the body of the instruction. */
SphStatus sph_follow_up(SphStepping *stepping, const SphInstruction *instruction);
/* The model's step, or only the part that moves the time on. */
SphStatus sph_execute_step(SphSolver *solver, double dt, double end_time, bool ends_early);
bool sph_is_due(const SphSolver *solver, const SphInstruction *instruction, int64_t number);

/* assign.c */
SphStatus sph_assign(SphSolver *solver, const SphInstruction *instruction);
SphStatus sph_set_aside(SphStepping *stepping, const SphInstruction *instruction);
SphStatus sph_adopt_aside(SphStepping *stepping, const SphInstruction *instruction);
SphStatus sph_remesh(SphSolver *solver, const SphInstruction *instruction);
/* Runs a program, and adopts its results as the arrays from `first` on. */
SphStatus sph_replace(SphSolver *solver, const SphProgram *program, int first);

/* lengths.c. To be called after any change that h may depend on. */
SphStatus sph_follow_lengths(SphSolver *solver);

/* refine.c */
SphStatus sph_refine(SphStepping *stepping, const SphInstruction *instruction);
SphStatus sph_halve(SphStepping *stepping, const SphInstruction *instruction);

/* exchange.c */
SphStatus sph_exchange(SphStepping *stepping, const SphInstruction *instruction);

/* newton.c and krylov.c */
SphStatus sph_solve_each(SphSolver *solver, const SphInstruction *instruction);
SphStatus sph_solve_linear(SphSolver *solver, const SphInstruction *instruction);

/* state.c */
int sph_fluid_slots(const SphSolver *solver);
/* Makes array `from` the new value of `array` for the fluid; walls and probes keep theirs. */
void sph_adopt(SphSolver *solver, int array, int from);
/* Fails, naming the field and the particle, if a position or a field is not finite. */
SphStatus sph_check_finite(SphSolver *solver, SphMoment moment);
SphStatus sph_check_globals(SphSolver *solver);
/* After an epilogue: agrees on whether it met a number that is not finite, and gives this rank's `farthest`.
 */
SphStatus sph_check_workers(SphSolver *solver, SphMoment moment, double *farthest);
/* Puts moving walls where they are at the current time. sph_moved must follow. */
SphStatus sph_move_walls(SphSolver *solver);
/* Sets the time, and moves the walls there. */
SphStatus sph_set_time(SphSolver *solver, double time);

/* integrate.c */
SphStatus sph_integrate(SphStepping *stepping, const SphInstruction *instruction);

/* solids.c */
SphStatus sph_start_solids(SphSolver *solver);
/* Gives them the mean velocity that they would have in the step under the last loads. */
SphStatus sph_predict_solids(const SphStepping *stepping);
/* Adds the present loads, with the weight that the present rates have in the step. */
SphStatus sph_take_loads(SphSolver *solver, double weight);
SphStatus sph_move_solids(const SphStepping *stepping);
void sph_free_solids(SphSolver *solver);

/* shift.c */
SphStatus sph_shift(SphSolver *solver, const SphInstruction *instruction);
SphStatus sph_pack(SphSolver *solver);

/* trial.c. Takes equal steps to a time, calls `visit`, and puts everything back, bit for bit. */
typedef struct {
    double time;
    int steps;
    SphStatus (*visit)(void *context);
    void *context;
    SphStatus outcome; /* of the steps and the visit */
} SphTrial;
SphStatus sph_try_out(SphSolver *solver, SphTrial *trial);

/* watch.c. Before and after each step: stops a run that has begun to blow up. */
SphStatus sph_watch_start(SphSolver *solver);
SphStatus sph_watch(SphSolver *solver);

#endif
