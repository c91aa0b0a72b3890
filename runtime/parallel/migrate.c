/* Moves particles between ranks, and redraws the territories when the load has grown uneven. */
#include <stdlib.h>

#include "neighbours/neighbours.h"
#include "particles/store.h"

/* How much busier than the mean, beyond what the partitioner achieved, the busiest rank may get. */
static const double TOLERATED_DRIFT = 0.05;

static double imbalance(const SphSolver *solver) {
    const int64_t *total = solver->particles.total;
    double most = 0;
    for (int slot = 0; slot < solver->particles.count; slot++)
        most += solver->particles.array[SPH_ID][slot] >= 0;
    solver->comm->max(&most, 1);
    return (most * solver->comm->size + 1) /
           (double)(total[SPH_FLUID] + total[SPH_WALL] + total[SPH_PROBE] + 1);
}

static SphStatus draw_territories(SphSolver *solver) {
    SphBox *boxes = SPH_FIT(&solver->neighbours->territories, SphBox, solver->comm->size);
    if (!boxes) return sph_out_of_memory(solver);
    const bool drawn = solver->comm->partition(solver->model->dim, sph_vector(solver, SPH_ANCHOR),
                                               solver->particles.count, boxes);
    return sph_agree(
        solver->comm, &solver->error,
        drawn ? SPH_OK
              : sph_fail(&solver->error, SPH_FAILED, "the partitioner could not share out the particles"));
}

static bool holds(const SphSolver *solver, int rank, int slot) {
    const SphBox *box = (const SphBox *)solver->neighbours->territories.data + rank;
    bool is_inside = true;
    for (int axis = 0; axis < solver->model->dim; axis++) {
        const double x = solver->particles.array[SPH_ANCHOR + axis][slot];
        is_inside &= x >= box->low[axis] && x < box->high[axis];
    }
    return is_inside;
}

typedef struct {
    int slot, rank;
} Leaver;

typedef struct {
    SphBuffer leavers, outgoing, incoming;
    int leaver_count, width;
    int64_t *sent, *received, *next, *ones; /* by rank */
    double *counts;                         /* sent, then received */
} Migration;

static bool find_leavers(const SphSolver *solver, Migration *migration) {
    const SphComm *comm = solver->comm;
    for (int slot = 0, rank = 0; slot < solver->particles.count; slot++) {
        if (holds(solver, comm->rank, slot) || solver->particles.array[SPH_ID][slot] < 0) continue;
        int tried = 0;
        for (; tried < comm->size && !holds(solver, rank, slot); tried++) rank = (rank + 1) % comm->size;
        if (tried == comm->size) continue;
        const size_t used = sizeof(Leaver) * (size_t)migration->leaver_count;
        Leaver *leavers = sph_buffer_fit(&migration->leavers, used + sizeof(Leaver), used);
        if (!leavers) return false;
        leavers[migration->leaver_count++] = (Leaver){slot, rank};
        migration->counts[rank]++;
    }
    return true;
}

/* A particle that leaves becomes padding, which the sort then drops. */
static void pack(const SphSolver *solver, const Migration *migration) {
    const SphParticles *particles = &solver->particles;
    double *outgoing = migration->outgoing.data;
    for (int k = 0; k < migration->leaver_count; k++) {
        const Leaver leaver = ((const Leaver *)migration->leavers.data)[k];
        for (int array = 0; array < particles->array_count; array++)
            if (particles->carried[array])
                outgoing[migration->next[leaver.rank]++] = particles->array[array][leaver.slot];
        particles->array[SPH_ID][leaver.slot] = -1;
    }
}

static SphStatus unpack(SphSolver *solver, const double *incoming, int count) {
    const SphParticles *particles = &solver->particles;
    int first = 0;
    SPH_TRY(sph_add_particles(solver, count, &first));
    for (int slot = first; slot < first + count; slot++)
        for (int array = 0; array < particles->array_count; array++)
            if (particles->carried[array]) particles->array[array][slot] = *incoming++;
    return SPH_OK;
}

static SphStatus trade(SphSolver *solver, Migration *migration) {
    const SphComm *comm = solver->comm;
    if (!find_leavers(solver, migration)) return sph_out_of_memory(solver);
    for (int array = 0; array < solver->particles.array_count; array++)
        migration->width += solver->particles.carried[array];
    for (int rank = 0; rank < comm->size; rank++) migration->ones[rank] = 1;
    comm->all_to_all(migration->counts, migration->ones, migration->counts + comm->size, migration->ones);
    int64_t leaving = 0, arriving = 0;
    for (int rank = 0; rank < comm->size; rank++) {
        migration->next[rank] = leaving;
        leaving += migration->sent[rank] = (int64_t)migration->counts[rank] * migration->width;
        migration->received[rank] = (int64_t)migration->counts[comm->size + rank] * migration->width;
        arriving += (int64_t)migration->counts[comm->size + rank];
    }
    if (arriving > INT32_MAX || !SPH_FIT(&migration->outgoing, double, leaving) ||
        !SPH_FIT(&migration->incoming, double, arriving * migration->width))
        return sph_out_of_memory(solver);
    pack(solver, migration);
    comm->all_to_all(migration->outgoing.data, migration->sent, migration->incoming.data,
                     migration->received);
    sph_buffer_free(&migration->outgoing);
    return unpack(solver, migration->incoming.data, (int)arriving);
}

static SphStatus send_home(SphSolver *solver) {
    const size_t ranks = (size_t)solver->comm->size;
    int64_t *tables = calloc(4 * ranks, sizeof *tables);
    Migration migration = {.counts = calloc(2 * ranks, sizeof(double))};
    SphStatus status = SPH_OK;
    if (tables && migration.counts) {
        migration.sent = tables;
        migration.received = tables + ranks;
        migration.next = tables + 2 * ranks;
        migration.ones = tables + 3 * ranks;
        status = trade(solver, &migration);
    } else {
        status = sph_out_of_memory(solver);
    }
    sph_buffer_free(&migration.leavers);
    sph_buffer_free(&migration.outgoing);
    sph_buffer_free(&migration.incoming);
    free(migration.counts);
    free(tables);
    return status;
}

SphStatus sph_migrate(SphSolver *solver) {
    SphNeighbours *neighbours = solver->neighbours;
    const bool redraws =
        neighbours->imbalance == 0 || imbalance(solver) > neighbours->imbalance + TOLERATED_DRIFT;
    if (redraws) SPH_TRY(draw_territories(solver));
    SPH_TRY(send_home(solver));
    if (redraws) neighbours->imbalance = imbalance(solver);
    return SPH_OK;
}
