/* Ends the run from any rank. Memory often runs out on many at once, and the others cannot be waited for, so
 * a rank that fails tells them all and listens for a moment: the lowest that told the others speaks. */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "mpi/world.h"

enum { LISTENING_MS = 200, SILENT_MS = 10000, FIRST_LOOKS = 2 };

static void rest(int milliseconds) {
    struct timespec left = {milliseconds / 1000, milliseconds % 1000 * 1000000L};
    while (nanosleep(&left, &left) != 0) continue;
}

/* Whether a rank below `bound` has failed too. */
static bool hears_from_below(int bound, int milliseconds) {
    for (int waited = 0, found = 0; waited < milliseconds;) {
        MPI_Status note;
        if (MPI_Iprobe(MPI_ANY_SOURCE, SPH_TAG_ABORT, MPI_COMM_WORLD, &found, &note) != MPI_SUCCESS)
            return false;
        if (found && note.MPI_SOURCE < bound) return true;
        if (found)
            MPI_Recv(NULL, 0, MPI_BYTE, note.MPI_SOURCE, SPH_TAG_ABORT, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        if (!found) rest(1), waited++;
    }
    return false;
}

static bool is_speaker(int rank, int size) {
    if (size == 1) return true;
    if (hears_from_below(size, FIRST_LOOKS)) return false;
    for (int other = 0; other < size; other++) {
        MPI_Request request;
        if (other != rank &&
            MPI_Isend(NULL, 0, MPI_BYTE, other, SPH_TAG_ABORT, MPI_COMM_WORLD, &request) == MPI_SUCCESS)
            MPI_Request_free(&request);
    }
    return !hears_from_below(rank, LISTENING_MS);
}

void sph_mpi_abort(const SphError *error) {
    int rank = 0, size = 1;
    MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    if (!is_speaker(rank, size)) rest(SILENT_MS); /* the speaker ends this rank long before */
    if (size == 1) {
        fprintf(stderr, "sphc: error: %s\n", error->message);
        MPI_Finalize();
    } else {
        fprintf(stderr, "sphc: error: on rank %d of %d: %s\n", rank, size, error->message);
        MPI_Abort(MPI_COMM_WORLD, (int)error->status);
    }
    _Exit((int)error->status);
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the type is MPI's */
static void abort_for_mpi(MPI_Comm *comm, int *code, ...) {
    (void)comm;
    char text[MPI_MAX_ERROR_STRING] = "";
    int length = 0;
    MPI_Error_string(*code, text, &length);
    SphError error;
    sph_fail(&error, SPH_FAILED, "MPI failed: %s", text);
    sph_mpi_abort(&error);
}

void sph_mpi_catch_errors(void) {
    MPI_Errhandler handler;
    MPI_Comm_create_errhandler(abort_for_mpi, &handler);
    MPI_Comm_set_errhandler(MPI_COMM_WORLD, handler);
    MPI_Errhandler_free(&handler);
}
