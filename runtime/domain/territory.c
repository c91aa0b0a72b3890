#include "domain/territory.h"

#include "particles/store.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "particles/store.h"

/* How much busier than the mean, beyond the best that these territories gave, the busiest rank may get. */
static const double TOLERATED_DRIFT = 0.05;

/* The partitioner sees a sample, so its time and memory do not grow with the particles. */
enum { SAMPLES_A_RANK = 1 << 15 };
/* Guesses, for particles that have had no lists yet. */
enum { FLUID_WORK = 128, OTHER_WORK = 4 };

static bool spans(const SphBox *box, int axis, double x) {
    return x >= box->low[axis] && x < box->high[axis];
}

static const SphBox *territory_of(const SphSolver *solver, int rank) {
    return (const SphBox *)solver->domain->territories.data + rank;
}

static bool holds(const SphSolver *solver, int rank, int slot) {
    bool is_inside = true;
    for (int axis = 0; axis < solver->model->dim; axis++)
        is_inside &=
            spans(territory_of(solver, rank), axis, solver->particles.array[SPH_ANCHOR + axis][slot]);
    return is_inside;
}

/* Every rebuild runs this over all slots on one thread. An axis beyond the dimension repeats the last. */
int sph_next_stray(const SphSolver *solver, int first) {
    const SphBox box = *territory_of(solver, solver->comm->rank);
    const int count = solver->particles.count, last = solver->model->dim - 1, second = last > 0;
    double *const *anchor = solver->particles.array + SPH_ANCHOR;
    const double *x = anchor[0], *y = anchor[second], *z = anchor[last];
    while (first < count && spans(&box, 0, x[first]) && spans(&box, second, y[first]) &&
           spans(&box, last, z[first]))
        first++;
    return first;
}

int *sph_rank_list(const SphComm *comm) {
    int *ranks = calloc((size_t)comm->size, sizeof *ranks);
    for (int k = 0; ranks && k < comm->size; k++) ranks[k] = (comm->rank + k) % comm->size;
    return ranks;
}

int sph_owner_of(const SphSolver *solver, int *ranks, int slot) {
    for (int k = 0; k < solver->comm->size; k++) {
        const int rank = ranks[k];
        if (!holds(solver, rank, slot)) continue;
        if (k) memmove(ranks + 1, ranks, sizeof *ranks * (size_t)k);
        return ranks[0] = rank;
    }
    return solver->comm->rank;
}

static inline int work_of(const SphSolver *solver, int slot) {
    const SphKind kind = sph_kind_of(solver, slot);
    const int cluster = slot >> __builtin_ctz((unsigned)solver->model->native->lanes);
    if (kind == SPH_KINDS) return 0;
    if (cluster < solver->domain->work_count) return ((const int *)solver->domain->work.data)[cluster];
    return kind == SPH_FLUID ? FLUID_WORK : OTHER_WORK;
}

typedef struct {
    int64_t own, total;
    double imbalance; /* the busiest rank's work over the mean */
} Load;

static Load load_with(const SphComm *comm, int64_t own) {
    Load load = {own, own, 1};
    double most = (double)own;
    comm->sum(&load.total, 1);
    comm->max(&most, 1);
    if (load.total) load.imbalance = most * comm->size / (double)load.total;
    return load;
}

static Load present_load(const SphSolver *solver) {
    int64_t own = 0;
    for (int slot = 0; slot < solver->particles.count; slot++) own += work_of(solver, slot);
    return load_with(solver->comm, own);
}

/* One point from each `stride` of work, at a place in it that keeps in step with no lattice. The window keeps
 * a particle that has flown far from drawing a cut to itself. */
static int take_sample(const SphSolver *solver, double stride, double *sample, int room) {
    static const double GOLDEN_RATIO = 0.6180339887498949;
    const SphBox *window = &solver->domain->grid.window;
    int count = 0;
    double work = 0, due = 0;
    for (int slot = 0; slot < solver->particles.count; slot++)
        for (work += work_of(solver, slot); due < work && count < room;) {
            for (int axis = 0; axis < solver->model->dim; axis++)
                sample[(size_t)axis * (size_t)room + (size_t)count] = sph_clamped(
                    solver->particles.array[SPH_ANCHOR + axis][slot], window->low[axis], window->high[axis]);
            count++;
            due = stride * (count + fmod(count * GOLDEN_RATIO, 1));
        }
    return count;
}

static SphStatus draw(SphSolver *solver, Load load) {
    const SphComm *comm = solver->comm;
    const double stride = fmax(1, (double)load.total / comm->size / SAMPLES_A_RANK);
    const size_t room = (size_t)((double)load.own / stride) + 1;
    SphBuffer points = {0};
    SphBox *boxes = SPH_FIT(&solver->domain->territories, SphBox, comm->size);
    double *x = boxes ? SPH_FIT(&points, double, 3 * room) : NULL;
    if (!x) return sph_out_of_memory(solver);
    const double *const sample[] = {x, x + room, x + 2 * room};
    const int count = take_sample(solver, stride, x, (int)room);
    const bool drawn = comm->partition(solver->model->dim, sample, count, boxes);
    sph_buffer_free(&points);
    return sph_agree(
        comm, &solver->error,
        drawn ? SPH_OK
              : sph_fail(&solver->error, SPH_FAILED, "the partitioner could not share out the particles"));
}

/* What the new territories will give. Few particles, or many in one place, cannot be shared evenly. */
static SphStatus note_imbalance(SphSolver *solver) {
    const SphComm *comm = solver->comm;
    int64_t *work = calloc((size_t)comm->size, sizeof *work);
    int *ranks = sph_rank_list(comm);
    const bool has_room = work && ranks;
    if (has_room) {
        for (int slot = 0; slot < solver->particles.count; slot++)
            work[sph_owner_of(solver, ranks, slot)] += work_of(solver, slot);
        comm->sum(work, comm->size);
        solver->domain->imbalance = load_with(comm, work[comm->rank]).imbalance;
    }
    free(work);
    free(ranks);
    return has_room ? SPH_OK : sph_out_of_memory(solver);
}

SphStatus sph_balance(SphSolver *solver) {
    double *best = &solver->domain->imbalance;
    const Load load = present_load(solver);
    *best = fmin(*best, load.imbalance);
    if (*best > 0 && load.imbalance <= *best + TOLERATED_DRIFT) return SPH_OK;
    const double started = sph_seconds();
    SPH_TRY(draw(solver, load));
    SPH_TRY(note_imbalance(solver));
    sph_profile_add(&solver->profile, "list building: new territories", started);
    return SPH_OK;
}
