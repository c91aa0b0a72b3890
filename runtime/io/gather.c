#include "io/gather.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "particles/store.h"

typedef struct {
    SphSolver *solver;
    const SphSelection *selection;
    int *slots, count, next;
    double *mine, *all;                    /* a block's rows: this rank's, and on rank 0 everyone's */
    int64_t *send_counts, *receive_counts; /* by rank */
} Gather;

static bool is_selected(const SphSolver *solver, const SphSelection *selection, int slot) {
    if (sph_kind_of(solver, slot) != selection->kind) return false;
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

/* Finds an id with at most a block of particles left below it; false if none are left. Ids are distinct, so
 * a block's worth of consecutive ids will do. So will a like share of each rank's, if they are sparse. */
static bool find_bound(const Gather *gather, double *bound) {
    const SphComm *comm = gather->solver->comm;
    double negated[2] = {-id_ahead(gather, 0), -id_ahead(gather, SPH_BLOCK_ROWS / comm->size)};
    comm->max(negated, 2);
    *bound = fmax(-negated[0] + SPH_BLOCK_ROWS, -negated[1]);
    return isfinite(negated[0]);
}

static int pack_below(Gather *gather, double bound) {
    const SphSelection *selection = gather->selection;
    double *out = gather->mine;
    int count = 0;
    for (; count < SPH_BLOCK_ROWS && id_ahead(gather, 0) < bound; count++, gather->next++) {
        const int slot = gather->slots[gather->next];
        *out++ = id_ahead(gather, 0);
        for (int k = 0; k < selection->column_count; k++) {
            const double value = selection->columns[k][slot];
            *out++ = k < selection->wrapped ? sph_wrapped(gather->solver, k, value) : value;
        }
    }
    return count;
}

/* Turns this rank's part of a block into the whole of it, on rank 0. */
static SphStatus merge(const Gather *gather, SphBlock *block) {
    const SphComm *comm = gather->solver->comm;
    gather->send_counts[0] = (int64_t)block->count * block->width;
    comm->all_gather(gather->send_counts, gather->receive_counts, sizeof(int64_t));
    int64_t rows = 0;
    for (int rank = 0; rank < comm->size; rank++) rows += gather->receive_counts[rank] / block->width;
    if (rows > SPH_BLOCK_ROWS)
        return sph_fail(&gather->solver->error, SPH_FAILED, "two particles share an id");
    if (comm->rank > 0) memset(gather->receive_counts, 0, sizeof(int64_t) * (size_t)comm->size);
    comm->all_to_all(gather->mine, gather->send_counts, gather->all, gather->receive_counts);
    if (comm->rank == 0)
        qsort(gather->all, (size_t)rows, sizeof(double) * (size_t)block->width, compare_rows);
    block->rows = gather->all;
    block->count = (int)rows;
    return SPH_OK;
}

/* After a visit fails the blocks still flow, as the other ranks do not know of it until the end. */
static SphStatus deliver(Gather *gather, SphBlockVisitor *visit, void *context) {
    SphSolver *solver = gather->solver;
    SphBlock block = {.width = 1 + gather->selection->column_count};
    SphStatus status = SPH_OK;
    for (double bound = 0; find_bound(gather, &bound); block.first += block.count) {
        block.rows = gather->mine;
        block.count = pack_below(gather, bound);
        if (solver->comm->size > 1) SPH_TRY(merge(gather, &block));
        if (solver->comm->rank == 0 && status == SPH_OK) status = visit(context, &block, &solver->error);
    }
    return sph_agree(solver->comm, &solver->error, status);
}

SphStatus sph_gather(SphSolver *solver, const SphSelection *selection, SphBlockVisitor *visit,
                     void *context) {
    const size_t ranks = (size_t)solver->comm->size;
    const size_t block_bytes = sizeof(double) * SPH_BLOCK_ROWS * (size_t)(1 + selection->column_count);
    Gather gather = {.solver = solver,
                     .selection = selection,
                     .mine = malloc(block_bytes),
                     .all = malloc(block_bytes),
                     .send_counts = calloc(ranks, sizeof(int64_t)),
                     .receive_counts = calloc(ranks, sizeof(int64_t))};
    gather.slots = sph_slots_by_id(solver, selection, &gather.count);
    const bool ready =
        gather.slots && gather.mine && gather.all && gather.send_counts && gather.receive_counts;
    const SphStatus status = ready ? deliver(&gather, visit, context) : sph_out_of_memory(solver);
    free(gather.slots);
    free(gather.mine);
    free(gather.all);
    free(gather.send_counts);
    free(gather.receive_counts);
    return status;
}
