/* The table of particle arrays, as the core of the runtime sees it. */
#ifndef SPHC_STORE_H
#define SPHC_STORE_H

#include "base/solver.h"

/* After the model's arrays come three banks of the runtime's own, each with a place for every state array. */
typedef enum { SPH_BANK_BASE, SPH_BANK_SUM, SPH_BANK_SAVED, SPH_BANKS } SphBank;
int sph_banked(const SphModel *model, SphBank bank, int array);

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

/* Makes sure that the arrays exist. Unless they are carried, they hold nothing after a rebuild. */
SphStatus sph_need(SphSolver *solver, int first, int count);
void sph_stop_carrying(SphSolver *solver, int first, int count);
void sph_release(SphSolver *solver, int first, int count);
/* Room for this many slots. Only the carried arrays' own particles are kept. */
SphStatus sph_reserve(SphSolver *solver, int64_t slots);
void sph_swap_arrays(SphSolver *solver, int a, int b);
bool sph_is_state(const SphModel *model, int array);

/* Zeroes part of an array, and gives its whole pages back to the system. */
void sph_clear(double *values, int count);

/* reorder.c */
typedef struct {
    const int *source; /* slot k takes what slot source[k] held; if negative, it pads with a copy of the slot
                          before */
    int fluid_slots, slots;
    bool fluid_has_sites;
} SphOrder;
SphStatus sph_reorder(SphSolver *solver, const SphOrder *order);
/* The arrays trade the values of the first slots. `array` keeps its others; those of `other` mean nothing. */
void sph_exchange_fluid(SphSolver *solver, int array, int other, int fluid_slots);

static inline const double *const *sph_vector(const SphSolver *solver, int first) {
    return (const double *const *)&solver->particles.array[first];
}

static inline const SphSet *sph_set_of(const SphModel *model, double group) {
    return &model->sets[(int)group - model->first_group];
}

static inline const SphSet *sph_set_at(const SphSolver *solver, int slot) {
    const double *group = solver->particles.array[SPH_GROUP];
    return sph_set_of(solver->model, group ? group[slot] : 0);
}

/* Whether sites are state: the mirror points of walls, or of an open boundary's buffer. */
static inline bool sph_has_sites(const SphModel *model) {
    return model->wall_count || model->opening_count;
}

static inline double sph_period(const SphSolver *solver, int axis) {
    return solver->uniform[SPH_HIGH + axis] - solver->uniform[SPH_LOW + axis];
}

#endif
