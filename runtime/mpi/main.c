/* The linker meets this archive first, so an MPI solver starts here. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/allowance.h"
#include "cli/sph_main.h"
#include "mpi/world.h"

extern const SphModel sph_model;
/* The runtime is built without OpenMP's header; every solver is linked with its library. */
void omp_set_num_threads(int threads);

/* `sphc run` blocks these in the launcher, and MPICH's hands its mask down. */
static void unblock_signals(void) {
    sigset_t stopping;
    sigemptyset(&stopping);
    sigaddset(&stopping, SIGINT);
    sigaddset(&stopping, SIGTERM);
    sigprocmask(SIG_UNBLOCK, &stopping, NULL);
}

static void share_machine(const SphComm *comm) {
    const SphMachineShare share = sph_mpi_machine_share();
    sph_share_machine(share.ranks);
    if (!getenv("OMP_NUM_THREADS")) omp_set_num_threads(share.cores);
    if (comm->rank == 0 && share.has_rivals && sph_mpi_place_count() > 1)
        fputs(
            "sphc: warning: several ranks bind their threads to the same cores; have the launcher give each "
            "rank cores of its own, or unset OMP_PLACES and OMP_PROC_BIND\n",
            stderr);
}

int main(int argc, char **argv) {
    unblock_signals();
    sph_mpi_take_own_places(argv);
    const SphComm *comm = sph_mpi_start(&argc, &argv);
    if (comm->size > 1) share_machine(comm);
    const int status = sph_main(&sph_model, comm, argc, argv);
    sph_mpi_finish();
    return status;
}
