/* The solver's state, which every folder shares.
 * Functions marked collective are called by all ranks, and give all the same status. */
#ifndef SPHC_SOLVER_H
#define SPHC_SOLVER_H

#include <stdint.h>

#include "base/comm.h"
#include "base/error.h"
#include "base/profile.h"
#include "sphc/model.h"

/* The slots of the arrays: this rank's particles, some padding among them, then ghosts. */
typedef struct {
    double **array; /* NULL until something needs it */
    bool *carried;  /* the array follows its particles when they are sorted or change rank */
    int array_count;
    int count, ghost_count, capacity;
    int64_t total[SPH_KINDS];  /* over all ranks; known once the lists are built */
    int64_t hidden[SPH_KINDS]; /* those of hidden sets, which the total leaves out */
} SphParticles;

/* With the time, dt and the state arrays, this is all that a checkpoint must hold. */
typedef struct {
    int64_t step;
    int64_t built_at; /* the step at which the lists were built */
    double skin;      /* of the lists, in units of h */
} SphClock;

typedef struct {
    int64_t rebuilds, sweeps;
    int64_t solves, iterations;
    int64_t unmet_repeats;             /* loops that ended before their condition held */
    int64_t most_singular;             /* particles on this rank that fell back in one evaluation */
    int64_t halo_bytes, halo_messages; /* sent by this rank */
} SphCounters;

/* Each grows when what it names changes, so that whatever was derived from it can tell that it is stale. */
typedef struct {
    int64_t lists, positions;
} SphGenerations;

/* A part of a particle that is halved along each axis. */
typedef struct {
    int group;
    double position[3], site[3], rest[3], site_rest[3];
} SphPiece;
enum { SPH_MOST_PIECES = 27 * 8 };

/* What set-up leaves with a solver, to extend its walls as the fluid spreads. */
typedef struct SphCompanion {
    SphStatus (*after_step)(struct SphCompanion *self);         /* collective; it may add particles */
    bool (*can_halve)(struct SphCompanion *self, SphKind kind); /* collective */
    int (*halve)(struct SphCompanion *self, int slot, SphPiece *pieces); /* gives their count */
    void (*release)(struct SphCompanion *self);
} SphCompanion;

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
    SphGenerations generation;
    SphParticles particles;
    SphCounters counters;
    SphProfile profile;
    SphCompanion *companion; /* may be NULL */
    struct SphWatch *watch;
    struct SphCoupling *couplings; /* by solid, once one has moved */
    struct SphDomain *domain;
    struct SphNeighbours *neighbours;
    struct SphExecutor *executor;
} SphSolver;

/* Passes a message to `warn`, on rank 0. */
void sph_warn(const SphSolver *solver, const char *pattern, ...) __attribute__((format(printf, 2, 3)));
/* Fails for want of memory. With several ranks it ends them all, so it need not be agreed on. */
SphStatus sph_out_of_memory(SphSolver *solver);

#endif
