#include "mpi/world.h"

#include <mpi.h>
#include <stdlib.h>

/* MPICH's MPI_STATUSES_IGNORE is the address 1, which GCC takes for an array with no room. */
#if defined(MPICH) && !defined(__clang__)
#pragma GCC diagnostic ignored "-Wstringop-overflow"
#endif

/* MPI counts in ints, so longer data travels in pieces. */
#ifndef SPH_PIECE_BYTES
#define SPH_PIECE_BYTES (1 << 30)
#endif

typedef struct {
    MPI_Request *requests;
    int count, capacity;
} Pending;

static SphComm world;
static Pending halo, shuffle;

static int piece_of(size_t bytes) {
    return bytes < SPH_PIECE_BYTES ? (int)bytes : SPH_PIECE_BYTES;
}

static MPI_Request *add_request(Pending *pending) {
    if (pending->count == pending->capacity) {
        pending->capacity = 2 * pending->capacity + 16;
        MPI_Request *larger = realloc(pending->requests, sizeof(MPI_Request) * (size_t)pending->capacity);
        if (!larger)
            sph_mpi_abort(&(SphError){SPH_FAILED, "out of memory; use fewer particles or more machines"});
        pending->requests = larger;
    }
    return &pending->requests[pending->count++];
}

static void start_sending(Pending *pending, const double *values, size_t count, int rank, int tag) {
    for (size_t done = 0, bytes = sizeof *values * count; done < bytes; done += SPH_PIECE_BYTES)
        MPI_Isend((const char *)values + done, piece_of(bytes - done), MPI_BYTE, rank, tag, MPI_COMM_WORLD,
                  add_request(pending));
}

static void start_receiving(Pending *pending, double *values, size_t count, int rank, int tag) {
    for (size_t done = 0, bytes = sizeof *values * count; done < bytes; done += SPH_PIECE_BYTES)
        MPI_Irecv((char *)values + done, piece_of(bytes - done), MPI_BYTE, rank, tag, MPI_COMM_WORLD,
                  add_request(pending));
}

static void wait_for(Pending *pending) {
    MPI_Waitall(pending->count, pending->requests, MPI_STATUSES_IGNORE);
    pending->count = 0;
}

static void max(double *values, int count) {
    MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
}

static void sum(int64_t *values, int count) {
    MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_INT64_T, MPI_SUM, MPI_COMM_WORLD);
}

static void broadcast(void *data, size_t bytes, int root) {
    for (size_t done = 0; done < bytes; done += SPH_PIECE_BYTES)
        MPI_Bcast((char *)data + done, piece_of(bytes - done), MPI_BYTE, root, MPI_COMM_WORLD);
}

static void all_gather(const void *mine, void *all, size_t bytes_each) {
    if (bytes_each > INT32_MAX)
        sph_mpi_abort(&(SphError){SPH_FAILED, "a rank cannot give all others over 2 GB"});
    MPI_Allgather(mine, (int)bytes_each, MPI_BYTE, all, (int)bytes_each, MPI_BYTE, MPI_COMM_WORLD);
}

/* Most counts are 0 among many ranks, and those cost no message. */
static void all_to_all(const double *send, const int64_t *send_counts, double *receive,
                       const int64_t *receive_counts) {
    for (int rank = 0; rank < world.size; receive += receive_counts[rank++])
        start_receiving(&shuffle, receive, (size_t)receive_counts[rank], rank, SPH_TAG_ALL_TO_ALL);
    for (int rank = 0; rank < world.size; send += send_counts[rank++])
        start_sending(&shuffle, send, (size_t)send_counts[rank], rank, SPH_TAG_ALL_TO_ALL);
    wait_for(&shuffle);
}

static void begin_exchange(const SphMessage *sends, int send_count, const SphMessage *receives,
                           int receive_count) {
    for (const SphMessage *in = receives; in < receives + receive_count; in++)
        start_receiving(&halo, in->values, in->count, in->rank, SPH_TAG_HALO);
    for (const SphMessage *out = sends; out < sends + send_count; out++)
        start_sending(&halo, out->values, out->count, out->rank, SPH_TAG_HALO);
}

static void advance_exchange(void) {
    int is_done = 0;
    if (halo.count) MPI_Testall(halo.count, halo.requests, &is_done, MPI_STATUSES_IGNORE);
    if (is_done) halo.count = 0;
}

static void end_exchange(void) {
    wait_for(&halo);
}

/* Under a launcher that cannot reach this MPI, every process would be alone and solve the whole case. One
 * task of Slurm's may be a launcher itself, so the nearer launchers are asked first. */
static void check_launcher(void) {
    static const char *const counts[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"};
    const char *count = NULL;
    for (size_t k = 0; k < sizeof counts / sizeof *counts && !count; k++) count = getenv(counts[k]);
    if (world.size > 1 || !count || strtol(count, NULL, 10) < 2) return;
    SphError error;
    sph_fail(
        &error, SPH_BAD_USAGE,
        "%s tasks were started, but MPI did not join them; use the mpirun of the MPI that sphc was built "
        "with, or srun with --mpi=pmix for Open MPI and --mpi=pmi2 for MPICH",
        count);
    sph_mpi_abort(&error);
}

/* Without a launcher no daemon is needed, and a rank that waits should leave a shared core to one that works.
 */
static void choose_defaults(void) {
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    setenv("OMPI_MCA_mpi_yield_when_idle", "1", 0);
}

const SphComm *sph_mpi_start(int *argc, char ***argv) {
    choose_defaults();
    int support = 0;
    MPI_Init_thread(argc, argv, MPI_THREAD_FUNNELED, &support);
    sph_mpi_catch_errors();
    world = (SphComm){.max = max,
                      .sum = sum,
                      .broadcast = broadcast,
                      .all_gather = all_gather,
                      .all_to_all = all_to_all,
                      .begin_exchange = begin_exchange,
                      .advance_exchange = advance_exchange,
                      .end_exchange = end_exchange,
                      .partition = sph_mpi_partition,
                      .abort = sph_mpi_abort};
    MPI_Comm_rank(MPI_COMM_WORLD, &world.rank);
    MPI_Comm_size(MPI_COMM_WORLD, &world.size);
    if (support < MPI_THREAD_FUNNELED)
        sph_mpi_abort(
            &(SphError){SPH_BAD_INPUT, "this MPI allows no threads; use one with MPI_THREAD_FUNNELED"});
    check_launcher();
    return world.size > 1 ? &world : &sph_single_rank;
}

void sph_mpi_finish(void) {
    MPI_Finalize();
    free(halo.requests);
    free(shuffle.requests);
    halo = shuffle = (Pending){0};
}
