/* Copies arrays to the ghosts: directly for this rank's own images, and by messages for the rest. */
#include <string.h>

#include "domain/domain.h"
#include "particles/store.h"

/* Fewer values than this are not worth waking the other threads for. */
enum { PARALLEL_FROM = 2048 };

/* The axis along which an array is shifted in a periodic image, or -1. */
static int shifted_axis(int array) {
    return array >= SPH_POSITION && array < SPH_SITE ? (array - SPH_POSITION) % 3 : -1;
}

/* Puts export k at to[targets[k]], or at to[k] if there are no targets. */
static void export_values(const SphSolver *solver, int array, const SphExport *exports, int count, double *to,
                          const int *targets) {
    const double *from = solver->particles.array[array];
    const int axis = shifted_axis(array);
    if (axis < 0) {
        for (int k = 0; k < count; k++)
            memcpy(&to[targets ? targets[k] : k], &from[exports[k].slot], sizeof *to);
        return;
    }
    const double period = sph_period(solver, axis);
    for (int k = 0; k < count; k++)
        to[targets ? targets[k] : k] = from[exports[k].slot] + exports[k].image[axis] * period;
}

typedef struct {
    const SphSolver *solver;
    const SphLink *link;
} Copying;

static void copy_images(void *argument, int thread, int threads) {
    const Copying *job = argument;
    const SphHalo *halo = &job->solver->domain->halo;
    const SphRange share = sph_share(0, halo->in_flight_count, thread, threads);
    for (int k = share.first; k < share.end; k++)
        export_values(job->solver, halo->in_flight[k],
                      (const SphExport *)halo->exports.data + job->link->exports.first,
                      job->link->exports.end - job->link->exports.first,
                      job->solver->particles.array[halo->in_flight[k]],
                      (const int *)halo->targets.data + job->link->imports.first);
}

static void copy_own_images(const SphSolver *solver) {
    const SphHalo *halo = &solver->domain->halo;
    for (int k = 0; k < halo->link_count; k++) {
        Copying job = {solver, (const SphLink *)halo->links.data + k};
        if (job.link->rank != solver->comm->rank) continue;
        if ((int64_t)(job.link->exports.end - job.link->exports.first) * halo->in_flight_count <
            PARALLEL_FROM)
            copy_images(&job, 0, 1);
        else
            sph_parallel(solver, copy_images, &job);
    }
}

/* A message holds all of its first array, then all of the next. */
static SphMessage message_for(const SphHalo *halo, int rank, const SphBuffer *buffer, SphRange range) {
    const size_t arrays = (size_t)halo->in_flight_count;
    return (SphMessage){rank, (double *)buffer->data + arrays * (size_t)range.first,
                        arrays * (size_t)(range.end - range.first)};
}

static SphStatus start_messages(SphSolver *solver) {
    SphHalo *halo = &solver->domain->halo;
    const size_t arrays = (size_t)halo->in_flight_count;
    SphMessage *sends = SPH_FIT(&halo->messages, SphMessage, 2 * halo->link_count);
    if (!sends || !SPH_FIT(&halo->outgoing, double, arrays *(size_t)halo->export_count) ||
        !SPH_FIT(&halo->incoming, double, arrays *(size_t)solver->particles.ghost_count))
        return sph_out_of_memory(solver);
    SphMessage *receives = sends + halo->link_count;
    int send_count = 0, receive_count = 0;
    for (const SphLink *link = halo->links.data, *end = link + halo->link_count; link < end; link++) {
        if (link->rank == solver->comm->rank) continue;
        const SphMessage out = message_for(halo, link->rank, &halo->outgoing, link->exports);
        const SphMessage in = message_for(halo, link->rank, &halo->incoming, link->imports);
        const int count = link->exports.end - link->exports.first;
        for (size_t k = 0; k < arrays; k++)
            export_values(solver, halo->in_flight[k],
                          (const SphExport *)halo->exports.data + link->exports.first, count,
                          out.values + k * (size_t)count, NULL);
        if (out.count) sends[send_count++] = out;
        if (in.count) receives[receive_count++] = in;
        solver->counters.halo_bytes += (int64_t)(sizeof(double) * out.count);
    }
    solver->counters.halo_messages += send_count;
    solver->comm->begin_exchange(sends, send_count, receives, receive_count);
    return SPH_OK;
}

SphStatus sph_begin_refresh(SphSolver *solver, const int *arrays, int count) {
    SphHalo *halo = &solver->domain->halo;
    halo->in_flight = arrays;
    halo->in_flight_count = count;
    if (count && solver->comm->size > 1) SPH_TRY(start_messages(solver));
    if (count) copy_own_images(solver);
    return SPH_OK;
}

void sph_end_refresh(SphSolver *solver) {
    SphHalo *halo = &solver->domain->halo;
    if (!halo->in_flight_count || solver->comm->size == 1) return;
    solver->comm->end_exchange();
    const int *targets = halo->targets.data;
    for (const SphLink *link = halo->links.data, *end = link + halo->link_count; link < end; link++) {
        const double *from = message_for(halo, link->rank, &halo->incoming, link->imports).values;
        for (int k = 0; link->rank != solver->comm->rank && k < halo->in_flight_count; k++) {
            double *to = solver->particles.array[halo->in_flight[k]];
            for (int at = link->imports.first; at < link->imports.end; at++)
                memcpy(&to[targets[at]], from++, sizeof *to);
        }
    }
}

void sph_split_positions(const SphSolver *solver, int first, int end) {
    for (int axis = 0; axis < solver->model->dim; axis++) {
        const double *restrict x = solver->particles.array[SPH_POSITION + axis];
        double *restrict split = solver->particles.array[SPH_SPLIT_POSITION + axis];
        for (int slot = first; slot < end; slot++) {
            const float high = (float)x[slot], parts[2] = {high, (float)(x[slot] - high)};
            memcpy(&split[slot], parts, sizeof parts);
        }
    }
}
