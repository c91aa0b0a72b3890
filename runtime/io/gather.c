#include "io/gather.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "particles/store.h"

/* A rank sends no more in one round, however many ranks there are. */
enum { MOST_SENT = 4 * SPH_BLOCK_ROWS };

/* The ids below which the first block of a round ends, and the round. */
typedef struct {
    double first, last;
} Bounds;

typedef struct {
    SphSolver *solver;
    const SphSelection *selection;
    int *slots, count, next;
    int receivers, width;
    int window;                            /* the most rows in a block */
    double *mine, *block;                  /* the rows that this rank sends in a round, and those it gets */
    int *starts;                           /* by rank: where its part of this round starts among the slots */
    double *told;                          /* by rank, twice: counts on their way out, and in */
    int64_t *send_counts, *receive_counts; /* by rank */
} Gather;

static bool is_selected(const SphSolver *solver, const SphSelection *selection, int slot) {
    if (sph_kind_of(solver, slot) != selection->kind) return false;
    if (sph_set_at(solver, slot)->is_hidden && !selection->with_hidden) return false;
    return selection->group == 0 || solver->particles.array[SPH_GROUP][slot] == selection->group;
}

static int compare(double a, double b) {
    return (a > b) - (a < b);
}

static int compare_slots(const void *a, const void *b, void *ids) {
    return compare(((const double *)ids)[*(const int *)a], ((const double *)ids)[*(const int *)b]);
}

static int compare_rows(const void *a, const void *b) {
    return compare(*(const double *)a, *(const double *)b);
}

/* Most runs number their particles without gaps, and need no sort. */
static bool order_directly(int *slots, int count, const double *ids) {
    double least = INFINITY;
    for (int k = 0; k < count; k++) least = fmin(least, ids[slots[k]]);
    for (int k = 0; k < count; k++)
        while (ids[slots[k]] - least != k) {
            const double home = ids[slots[k]] - least;
            if (home >= count || ids[slots[(int)home]] == ids[slots[k]]) return false;
            const int displaced = slots[(int)home];
            slots[(int)home] = slots[k];
            slots[k] = displaced;
        }
    return true;
}

int *sph_slots_by_id(const SphSolver *solver, const SphSelection *selection, int *count) {
    int *slots = calloc((size_t)solver->particles.count + 1, sizeof *slots);
    if (!slots) return NULL;
    *count = 0;
    for (int slot = 0; slot < solver->particles.count; slot++)
        if (is_selected(solver, selection, slot)) slots[(*count)++] = slot;
    double *ids = solver->particles.array[SPH_ID];
    if (!order_directly(slots, *count, ids))
        qsort_r(slots, (size_t)*count, sizeof *slots, compare_slots, ids);
    return slots;
}

static double id_ahead(const Gather *gather, int ahead) {
    if (ahead >= gather->count - gather->next) return INFINITY;
    return gather->solver->particles.array[SPH_ID][gather->slots[gather->next + ahead]];
}

/* False if no particles are left. Ids are distinct, so a window of consecutive ids fits in a block. So does a
 * like share of each rank's, if they are sparse. */
static bool find_bounds(const Gather *gather, Bounds *bounds) {
    const SphComm *comm = gather->solver->comm;
    double negated[3] = {-id_ahead(gather, 0), -id_ahead(gather, gather->window / comm->size),
                         -id_ahead(gather, MOST_SENT)};
    comm->max(negated, 3);
    *bounds = (Bounds){fmax(-negated[0] + gather->window, -negated[1]), -negated[2]};
    return isfinite(negated[0]);
}

/* Each rank after the leader takes the next window of ids. */
static void share_out(Gather *gather, Bounds bounds, int leader) {
    for (int k = 0; k < gather->receivers; k++) {
        const int rank = (leader + k) % gather->receivers;
        const double bound = fmin(bounds.first + (double)k * gather->window, bounds.last);
        int count = 0;
        while (count < gather->window && id_ahead(gather, count) < bound) count++;
        gather->starts[rank] = gather->next;
        gather->told[rank] = count;
        gather->next += count;
    }
}

static void pack(const Gather *gather, double *out) {
    const SphSelection *selection = gather->selection;
    for (int rank = 0; rank < gather->receivers; rank++)
        for (int row = 0; row < (int)gather->told[rank]; row++) {
            const int slot = gather->slots[gather->starts[rank] + row];
            *out++ = gather->solver->particles.array[SPH_ID][slot];
            for (int k = 0; k < selection->column_count; k++) {
                const double value = selection->columns[k][slot];
                *out++ = k < selection->wrapped ? sph_wrapped(gather->solver, k, value) : value;
            }
        }
}

/* Gives the rows that this rank is to get. */
static int64_t exchange_counts(const Gather *gather) {
    const SphComm *comm = gather->solver->comm;
    double *heard = gather->told + comm->size;
    for (int rank = 0; rank < comm->size; rank++) {
        gather->send_counts[rank] = rank < gather->receivers;
        gather->receive_counts[rank] = comm->rank < gather->receivers;
    }
    comm->all_to_all(gather->told, gather->send_counts, heard, gather->receive_counts);
    int64_t rows = 0;
    for (int rank = 0; rank < comm->size; rank++) {
        gather->send_counts[rank] = (int64_t)gather->told[rank] * gather->width;
        gather->receive_counts[rank] = (int64_t)heard[rank] * gather->width;
        rows += (int64_t)heard[rank];
    }
    return rows;
}

static SphStatus exchange_rows(const Gather *gather, SphBlock *block) {
    SphSolver *solver = gather->solver;
    const int64_t rows = exchange_counts(gather);
    SPH_TRY(sph_agree(
        solver->comm, &solver->error,
        rows > gather->window ? sph_fail(&solver->error, SPH_FAILED, "two particles share an id") : SPH_OK));
    pack(gather, gather->mine);
    solver->comm->all_to_all(gather->mine, gather->send_counts, gather->block, gather->receive_counts);
    qsort(gather->block, (size_t)rows, sizeof(double) * (size_t)gather->width, compare_rows);
    block->count = (int)rows;
    return SPH_OK;
}

int64_t sph_sum_before(const SphComm *comm, const SphBlock *block, int64_t amount, int64_t *total) {
    comm->all_gather(&amount, block->room, sizeof amount);
    int64_t before = 0;
    for (int rank = block->leader; rank != comm->rank; rank = (rank + 1) % comm->size)
        before += block->room[rank];
    for (int rank = 0; rank < comm->size; rank++) *total += block->room[rank];
    return before;
}

/* A round may not reach all ranks, so the next starts with the first that got nothing. */
static int next_leader(const Gather *gather, int leader, const int64_t *rows_by_rank) {
    for (int k = 0; k < gather->receivers && rows_by_rank[leader] > 0; k++)
        leader = (leader + 1) % gather->receivers;
    return leader;
}

static SphStatus deliver(Gather *gather, SphBlockVisitor *visit, void *context) {
    const SphComm *comm = gather->solver->comm;
    SphBlock block = {.rows = gather->block, .width = gather->width, .room = gather->send_counts};
    int64_t done = 0;
    for (Bounds bounds; find_bounds(gather, &bounds);) {
        share_out(gather, bounds, block.leader);
        if (comm->size > 1) {
            SPH_TRY(exchange_rows(gather, &block));
        } else {
            pack(gather, gather->block);
            block.count = (int)gather->told[0];
        }
        block.first = done;
        block.first += sph_sum_before(comm, &block, block.count, &done);
        const int leader = next_leader(gather, block.leader, block.room);
        if (comm->rank < gather->receivers) visit(context, &block);
        block.leader = leader;
    }
    return SPH_OK;
}

static bool make_room(Gather *gather) {
    const SphComm *comm = gather->solver->comm;
    const size_t ranks = (size_t)comm->size, row_bytes = sizeof(double) * (size_t)gather->width;
    int64_t total = gather->count;
    comm->sum(&total, 1);
    const int64_t share = total > 0 ? (total - 1) / gather->receivers + 1 : 1;
    gather->window = share < SPH_BLOCK_ROWS ? (int)share : SPH_BLOCK_ROWS;
    const int most_sent = gather->count < MOST_SENT ? gather->count : MOST_SENT;
    gather->mine = malloc(ranks > 1 ? row_bytes * (size_t)most_sent + 1 : 1);
    gather->block = malloc(row_bytes * (size_t)gather->window);
    gather->starts = calloc(ranks, sizeof *gather->starts);
    gather->told = calloc(2 * ranks, sizeof *gather->told);
    gather->send_counts = calloc(ranks, sizeof *gather->send_counts);
    gather->receive_counts = calloc(ranks, sizeof *gather->receive_counts);
    return gather->mine && gather->block && gather->starts && gather->told && gather->send_counts &&
           gather->receive_counts;
}

SphStatus sph_gather(SphSolver *solver, const SphSelection *selection, SphBlockVisitor *visit,
                     void *context) {
    Gather gather = {.solver = solver,
                     .selection = selection,
                     .receivers = selection->is_spread ? solver->comm->size : 1,
                     .width = 1 + selection->column_count};
    gather.slots = sph_slots_by_id(solver, selection, &gather.count);
    const SphStatus status =
        gather.slots && make_room(&gather) ? deliver(&gather, visit, context) : sph_out_of_memory(solver);
    free(gather.slots);
    free(gather.mine);
    free(gather.block);
    free(gather.starts);
    free(gather.told);
    free(gather.send_counts);
    free(gather.receive_counts);
    return status;
}
