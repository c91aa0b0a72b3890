/* Sends each particle, with every array that it carries, to the rank whose territory holds it. */
#include <stdlib.h>

#include "domain/territory.h"
#include "particles/store.h"

typedef struct {
    int slot, rank;
} Leaver;

typedef struct {
    SphSolver *solver;
    SphBuffer leavers, outgoing, incoming;
    int leaver_count, width;
    int64_t *sent, *received, *next, *ones; /* by rank */
    double *counts;                         /* of the particles sent, then of those received */
    int *ranks;
} Migration;

static bool find_leavers(Migration *migration) {
    const SphSolver *solver = migration->solver;
    for (int slot = 0; (slot = sph_next_stray(solver, slot)) < solver->particles.count; slot++) {
        if (solver->particles.array[SPH_ID][slot] < 0) continue;
        const int rank = sph_owner_of(solver, migration->ranks, slot);
        const size_t used = sizeof(Leaver) * (size_t)migration->leaver_count;
        Leaver *leavers = sph_buffer_fit(&migration->leavers, used + sizeof(Leaver), used);
        if (!leavers) return false;
        leavers[migration->leaver_count++] = (Leaver){slot, rank};
        migration->counts[rank]++;
    }
    return true;
}

/* Gives the number of particles that will arrive. */
static int64_t trade_counts(const Migration *migration) {
    const SphComm *comm = migration->solver->comm;
    for (int rank = 0; rank < comm->size; rank++) migration->ones[rank] = 1;
    comm->all_to_all(migration->counts, migration->ones, migration->counts + comm->size, migration->ones);
    int64_t leaving = 0, arriving = 0;
    for (int rank = 0; rank < comm->size; rank++) {
        migration->next[rank] = leaving;
        leaving += migration->sent[rank] = (int64_t)migration->counts[rank] * migration->width;
        migration->received[rank] = (int64_t)migration->counts[comm->size + rank] * migration->width;
        arriving += (int64_t)migration->counts[comm->size + rank];
    }
    return arriving;
}

/* A particle that leaves becomes padding, which the sort then drops. */
static void pack(const Migration *migration) {
    const SphParticles *particles = &migration->solver->particles;
    double *outgoing = migration->outgoing.data;
    for (int k = 0; k < migration->leaver_count; k++) {
        const Leaver leaver = ((const Leaver *)migration->leavers.data)[k];
        for (int array = 0; array < particles->array_count; array++)
            if (particles->carried[array])
                outgoing[migration->next[leaver.rank]++] = particles->array[array][leaver.slot];
        particles->array[SPH_ID][leaver.slot] = -1;
    }
}

/* Arrivals take the leavers' slots first, so the arrays grow only by the difference. */
static SphStatus unpack(const Migration *migration, int count) {
    const SphParticles *particles = &migration->solver->particles;
    const Leaver *leavers = migration->leavers.data;
    const double *incoming = migration->incoming.data;
    const int reused = count < migration->leaver_count ? count : migration->leaver_count;
    int first_new = 0;
    SPH_TRY(sph_add_particles(migration->solver, count - reused, &first_new));
    for (int k = 0; k < count; k++) {
        const int slot = k < reused ? leavers[k].slot : first_new + k - reused;
        for (int array = 0; array < particles->array_count; array++)
            if (particles->carried[array]) particles->array[array][slot] = *incoming++;
    }
    return SPH_OK;
}

static SphStatus trade(Migration *migration) {
    SphSolver *solver = migration->solver;
    for (int array = 0; array < solver->particles.array_count; array++)
        migration->width += solver->particles.carried[array];
    if (!find_leavers(migration)) return sph_out_of_memory(solver);
    const int64_t arriving = trade_counts(migration), leaving = migration->leaver_count;
    if (arriving > INT32_MAX || !SPH_FIT(&migration->outgoing, double, leaving * migration->width) ||
        !SPH_FIT(&migration->incoming, double, arriving * migration->width))
        return sph_out_of_memory(solver);
    pack(migration);
    solver->comm->all_to_all(migration->outgoing.data, migration->sent, migration->incoming.data,
                             migration->received);
    sph_buffer_free(&migration->outgoing);
    return unpack(migration, (int)arriving);
}

static SphStatus send_home(SphSolver *solver) {
    const size_t ranks = (size_t)solver->comm->size;
    Migration migration = {solver,
                           .sent = calloc(ranks, sizeof(int64_t)),
                           .received = calloc(ranks, sizeof(int64_t)),
                           .next = calloc(ranks, sizeof(int64_t)),
                           .ones = calloc(ranks, sizeof(int64_t)),
                           .counts = calloc(2 * ranks, sizeof(double)),
                           .ranks = sph_rank_list(solver->comm)};
    void *const tables[] = {migration.sent, migration.received, migration.next,
                            migration.ones, migration.counts,   migration.ranks};
    bool has_room = true;
    for (size_t k = 0; k < sizeof tables / sizeof *tables; k++) has_room &= tables[k] != NULL;
    const SphStatus status = has_room ? trade(&migration) : sph_out_of_memory(solver);
    for (size_t k = 0; k < sizeof tables / sizeof *tables; k++) free(tables[k]);
    sph_buffer_free(&migration.leavers);
    sph_buffer_free(&migration.outgoing);
    sph_buffer_free(&migration.incoming);
    return status;
}

SphStatus sph_migrate(SphSolver *solver) {
    SPH_TRY(sph_balance(solver));
    return send_home(solver);
}
