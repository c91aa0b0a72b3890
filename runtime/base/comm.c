#include "base/comm.h"

#include <math.h>
#include <string.h>

/* NOLINTBEGIN(readability-non-const-parameter): the types are those of SphComm */
static void max_alone(double *values, int count) {
    (void)values, (void)count;
}

static void sum_alone(int64_t *values, int count) {
    (void)values, (void)count;
}
/* NOLINTEND(readability-non-const-parameter) */

static void broadcast_alone(void *data, size_t bytes, int root) {
    (void)data, (void)bytes, (void)root;
}

static void gather_alone(const void *mine, void *all, size_t bytes_each) {
    memmove(all, mine, bytes_each);
}

static void all_to_all_alone(const double *send, const int64_t *send_counts, double *receive,
                             const int64_t *receive_counts) {
    (void)receive_counts;
    if (send_counts[0]) memmove(receive, send, sizeof *send * (size_t)send_counts[0]);
}

static void begin_alone(const SphMessage *sends, int send_count, const SphMessage *receives,
                        int receive_count) {
    (void)sends, (void)send_count, (void)receives, (void)receive_count;
}

static void end_alone(void) {
}

static bool partition_alone(int dim, const double *const *point, int count, SphBox *boxes) {
    (void)dim, (void)point, (void)count;
    boxes[0] = (SphBox){{-INFINITY, -INFINITY, -INFINITY}, {INFINITY, INFINITY, INFINITY}};
    return true;
}

static void abort_alone(const SphError *error) {
    (void)error;
}

const SphComm sph_single_rank = {
    .size = 1,
    .max = max_alone,
    .sum = sum_alone,
    .broadcast = broadcast_alone,
    .all_gather = gather_alone,
    .all_to_all = all_to_all_alone,
    .begin_exchange = begin_alone,
    .advance_exchange = end_alone,
    .end_exchange = end_alone,
    .partition = partition_alone,
    .abort = abort_alone,
};

SphStatus sph_agree(const SphComm *comm, SphError *error, SphStatus status) {
    if (comm->size == 1) return status;
    double first_from_end = status == SPH_OK ? 0 : comm->size - comm->rank;
    comm->max(&first_from_end, 1);
    if (first_from_end == 0) return SPH_OK;
    if (status != SPH_OK) error->status = status;
    comm->broadcast(error, sizeof *error, comm->size - (int)first_from_end);
    return error->status;
}
