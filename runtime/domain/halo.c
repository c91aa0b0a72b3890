/* Chooses the ghosts. Each rank says what box its lists can reach, and is sent every particle, or periodic
 * image of one, that lies in it. One process is a rank that sends only to itself. */
#include <math.h>
#include <stdlib.h>

#include "domain/domain.h"
#include "particles/store.h"

static bool export_row(SphSolver *solver, const SphRow *row, SphBox box, const int *image) {
    SphHalo *halo = &solver->domain->halo;
    const double *const *x = sph_vector(solver, SPH_ANCHOR);
    const SphRange range = sph_row_between(&solver->domain->own, row, box.low[0], box.high[0]);
    const size_t used = sizeof(SphExport) * (size_t)halo->export_count;
    SphExport *exports =
        sph_buffer_fit(&halo->exports, used + sizeof(SphExport) * (size_t)(range.end - range.first), used);
    if (!exports || halo->export_count > INT32_MAX / 2) return false;
    for (int slot = range.first; slot < range.end; slot++) {
        bool is_inside = true;
        for (int axis = 0; axis < solver->model->dim; axis++)
            is_inside &= x[axis][slot] >= box.low[axis] && x[axis][slot] <= box.high[axis];
        exports[halo->export_count] =
            (SphExport){slot, {(int8_t)image[0], (int8_t)image[1], (int8_t)image[2]}};
        halo->export_count += is_inside;
    }
    return true;
}

static bool export_level(SphSolver *solver, const SphLevel *level, SphBox box, const int *image) {
    const SphRow *rows = (const SphRow *)solver->domain->own.rows.data + level->first;
    const SphRange ys = sph_strips_between(level, 1, box.low[1], box.high[1]);
    const SphRange zs = sph_strips_between(level, 2, box.low[2], box.high[2]);
    for (int kind = SPH_FLUID; kind <= SPH_WALL; kind++)
        for (int z = zs.first; z < zs.end; z++)
            for (int y = ys.first; y < ys.end; y++) {
                const SphRow *row = &rows[kind * solver->domain->grid.strips + z * level->count[1] + y];
                if (row->count && !export_row(solver, row, box, image)) return false;
            }
    return true;
}

static bool export_image(SphSolver *solver, SphBox box, const int *image) {
    const SphGrid *grid = &solver->domain->grid;
    for (int axis = 0; axis < 3; axis++) {
        box.low[axis] -= image[axis] * sph_period(solver, axis);
        box.high[axis] -= image[axis] * sph_period(solver, axis);
    }
    for (int k = 0; k < grid->level_count; k++)
        if (!export_level(solver, &grid->levels[k], box, image)) return false;
    return true;
}

/* The shifts, in periods, that bring some of `own` into `wanted`. */
static SphRange images_along(const SphSolver *solver, int axis, const SphBox *own, const SphBox *wanted) {
    if (axis >= solver->model->dim) return (SphRange){0, 1};
    const double least = wanted->low[axis] - own->high[axis], most = wanted->high[axis] - own->low[axis];
    if (!solver->model->periodic[axis]) return (SphRange){0, least <= 0 && most >= 0};
    const double period = sph_period(solver, axis);
    return (SphRange){(int)sph_clamped(ceil(least / period), INT8_MIN, INT8_MAX),
                      (int)sph_clamped(floor(most / period), INT8_MIN, INT8_MAX) + 1};
}

static bool export_to(SphSolver *solver, int rank, const SphBox *own, const SphBox *wanted) {
    SphRange range[3];
    for (int axis = 0; axis < 3; axis++) range[axis] = images_along(solver, axis, own, wanted);
    for (int z = range[2].first; z < range[2].end; z++)
        for (int y = range[1].first; y < range[1].end; y++)
            for (int x = range[0].first; x < range[0].end; x++) {
                const bool is_itself = rank == solver->comm->rank && !x && !y && !z;
                if (!is_itself && !export_image(solver, *wanted, (const int[]){x, y, z})) return false;
            }
    return true;
}

typedef struct {
    SphBox *wanted;
    double *sent, *received; /* counts, which travel as doubles */
    int64_t *ones;
} Roll;

/* Gives the number of ghosts, or -1 if memory is short. */
static int64_t link_ranks(SphSolver *solver, SphBox own, const Roll *roll) {
    const SphComm *comm = solver->comm;
    SphHalo *halo = &solver->domain->halo;
    SphLink *links = SPH_FIT(&halo->links, SphLink, comm->size);
    if (!links) return -1;
    comm->all_gather(&own, roll->wanted, sizeof own);
    halo->export_count = halo->link_count = 0;
    for (int rank = 0; rank < comm->size; rank++) {
        const int first = halo->export_count;
        if (!export_to(solver, rank, &own, &roll->wanted[rank])) return -1;
        roll->sent[rank] = halo->export_count - first;
        roll->ones[rank] = 1;
    }
    comm->all_to_all(roll->sent, roll->ones, roll->received, roll->ones);
    int64_t exports = 0, imports = 0;
    for (int rank = 0; rank < comm->size && imports < INT32_MAX / 2; rank++) {
        const int sent = (int)roll->sent[rank], received = (int)roll->received[rank];
        if (sent || received)
            links[halo->link_count++] =
                (SphLink){rank, {(int)exports, (int)exports + sent}, {(int)imports, (int)imports + received}};
        exports += sent;
        imports += received;
    }
    return imports < INT32_MAX / 2 ? imports : -1;
}

static SphStatus choose_ghosts(SphSolver *solver, SphBox wanted) {
    const size_t ranks = (size_t)solver->comm->size;
    const Roll roll = {malloc(ranks * sizeof(SphBox)), malloc(ranks * sizeof(double)),
                       malloc(ranks * sizeof(double)), malloc(ranks * sizeof(int64_t))};
    const int64_t ghosts =
        roll.wanted && roll.sent && roll.received && roll.ones ? link_ranks(solver, wanted, &roll) : -1;
    free(roll.wanted);
    free(roll.sent);
    free(roll.received);
    free(roll.ones);
    if (ghosts < 0 || !SPH_FIT(&solver->domain->halo.targets, int, ghosts)) return sph_out_of_memory(solver);
    SPH_TRY(sph_reserve(solver, solver->particles.count + ghosts));
    solver->particles.ghost_count = (int)ghosts;
    return SPH_OK;
}

static SphStatus refresh_keys(SphSolver *solver) {
    int arrays[6] = {SPH_ID}, count = 1;
    if (solver->particles.array[SPH_GROUP]) arrays[count++] = SPH_GROUP;
    if (solver->model->lengths.name) arrays[count++] = SPH_LENGTH_ANCHOR;
    for (int axis = 0; axis < solver->model->dim; axis++) arrays[count++] = SPH_ANCHOR + axis;
    SPH_TRY(sph_begin_refresh(solver, arrays, count));
    sph_end_refresh(solver);
    return SPH_OK;
}

SphStatus sph_make_ghosts(SphSolver *solver, SphBox wanted) {
    SphDomain *domain = solver->domain;
    SPH_TRY(choose_ghosts(solver, wanted));
    const int first = solver->particles.count, count = solver->particles.ghost_count;
    int *targets = domain->halo.targets.data;
    for (int k = 0; k < count; k++) targets[k] = first + k;
    SPH_TRY(refresh_keys(solver));
    SPH_TRY(sph_sort(solver, &domain->ghosts, first, count, 1));
    const int *order = domain->ghosts.order.data;
    for (int k = 0; k < count; k++) targets[order[k] - first] = first + k;
    return refresh_keys(solver);
}
