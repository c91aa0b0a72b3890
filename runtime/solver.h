/* The solver's state, and what the core offers to set-up, input and output.
 * Functions marked collective are called by all ranks, and give all the same status. */
#ifndef SPHC_SOLVER_H
#define SPHC_SOLVER_H

#include <stdint.h>

#include "base/error.h"
#include "parallel/comm.h"
#include "sphc/model.h"

/* The slots of the arrays: this rank's particles, some padding among them, then ghosts. */
typedef struct {
    double **array; /* NULL until something needs it */
    bool *carried;  /* the array follows its particles when they are sorted or change rank */
    int array_count;
    int count, ghost_count, capacity;
    int64_t total[SPH_KINDS]; /* over all ranks; known once the lists are built */
} SphParticles;

/* With the time, dt and the state arrays, this is all that a checkpoint must hold. */
typedef struct {
    int64_t step;
    int64_t built_at; /* the step at which the lists were built */
    double skin;      /* of the lists, in units of h */
} SphClock;

typedef struct {
    int64_t rebuilds, sweeps;
    int64_t most_singular;             /* particles on this rank that fell back in one evaluation */
    int64_t halo_bytes, halo_messages; /* sent by this rank */
} SphCounters;

typedef struct {
    char name[64];
    double seconds;
    int64_t calls;
} SphTimer;

typedef struct {
    SphTimer timers[128];
    int count;
    bool enabled;
} SphProfile;

typedef struct SphSolver {
    const SphModel *model;
    const SphComm *comm;
    SphError error;
    void (*warn)(void *context, const char *message); /* may be NULL */
    void *warn_context;
    int threads;
    double fixed_dt; /* 0 for the scheme's own */
    double *uniform;
    bool *given; /* by uniform: the user set it */
    SphClock clock;
    SphParticles particles;
    SphCounters counters;
    SphProfile profile;
    struct SphNeighbours *neighbours;
    struct SphExecutor *executor;
} SphSolver;

/* solver.c. sph_solver_new gives NULL if memory is short. */
SphSolver *sph_solver_new(const SphModel *model, const SphComm *comm);
void sph_solver_free(SphSolver *solver);
/* Computes the uniforms that are not given, and checks dx, h, the box and each `every`. Call it after any
 * change. */
SphStatus sph_configure(SphSolver *solver);
/* Passes a message to `warn`, on rank 0. */
void sph_warn(const SphSolver *solver, const char *pattern, ...) __attribute__((format(printf, 2, 3)));
/* Fails for want of memory. With several ranks it ends them all, so it need not be agreed on. */
SphStatus sph_out_of_memory(SphSolver *solver);

/* base/profile.c */
double sph_seconds(void);
/* Adds the time since `started` to the named timer, if profiling is enabled. */
void sph_profile_add(SphProfile *profile, const char *name, double started);

/* particles/store.c */
/* Makes sure that arrays first..first+count exist, zeroed if new, and are carried. */
SphStatus sph_carry(SphSolver *solver, int first, int count);
/* Appends `count` zeroed particles from slot `*first` on. Array pointers may change. Lists are then needed.
 */
SphStatus sph_add_particles(SphSolver *solver, int count, int *first);
/* The arrays that make up a particle's state between steps; they exist from sph_solver_new on. Gives their
 * count. */
int sph_state_arrays(const SphSolver *solver, int *arrays /* room for SPH_FIELDS + component_count */);
/* SPH_KINDS for a slot that is padding. */
SphKind sph_kind_of(const SphSolver *solver, int slot);
/* A coordinate brought into the box, if its axis is periodic. */
double sph_wrapped(const SphSolver *solver, int axis, double x);

/* neighbours/rebuild.c; all collective. Slots are renumbered and array pointers change. */
/* After particles were added or placed from outside. Any rank may hold any of them. */
SphStatus sph_rebuild(SphSolver *solver);
/* After the state arrays and the clock were loaded: builds the lists that the saved run had. */
SphStatus sph_rebuild_as_saved(SphSolver *solver);
/* Entries in the lists, and pairs within the support, for each fluid particle. */
void sph_neighbour_statistics(const SphSolver *solver, double *listed, double *within_support);

/* step/execute.c; collective. Result k is then sph_result(solver, k), by slot, until the next program runs.
 */
SphStatus sph_run(SphSolver *solver, const SphProgram *program, double *global_results /* or NULL */);
double *sph_result(const SphSolver *solver, int k);

/* step/start.c; collective. Follows sph_place: builds lists, packs if asked, makes the start values.
 * `loaded` says, for each of the model's starts, whether a file filled its arrays; it may be NULL. */
SphStatus sph_begin(SphSolver *solver, bool pack, const bool *loaded);

/* step/step.c; all collective. */
/* The size of the next step: the fixed one, or the scheme's. */
SphStatus sph_next_dt(SphSolver *solver, double *dt);
/* One step of size dt that ends at `end_time`, then the shifting, remeshing and updates that are due. */
SphStatus sph_take_step(SphSolver *solver, double dt, double end_time);
/* Integrates to a time within the next step, calls `visit`, and puts everything back, bit for bit. */
SphStatus sph_look_ahead(SphSolver *solver, double time, SphStatus (*visit)(void *context), void *context);

#endif
