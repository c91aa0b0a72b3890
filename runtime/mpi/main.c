/* The linker meets this archive first, so an MPI solver starts here. */
#include <signal.h>
#include <stdlib.h>

#include "cli/sph_main.h"
#include "mpi/world.h"

extern const SphModel sph_model;
/* The runtime is built without OpenMP's header; every solver is linked with its library. */
void omp_set_num_threads(int threads);

/* After SIGINT or SIGTERM mpirun kills the ranks within seconds, too soon for a large checkpoint. It passes
 * SIGUSR1 and SIGUSR2 on and waits, so those stand in for SIGTERM and SIGINT. */
static void stand_in(int number) {
    raise(number == SIGUSR1 ? SIGTERM : SIGINT);
}

static void catch_stand_ins(void) {
    const struct sigaction action = {.sa_handler = stand_in, .sa_flags = SA_RESTART};
    sigaction(SIGUSR1, &action, NULL);
    sigaction(SIGUSR2, &action, NULL);
}

int main(int argc, char **argv) {
    catch_stand_ins();
    const SphComm *comm = sph_mpi_start(&argc, &argv);
    const int cores = sph_mpi_own_cores();
    /* Told to place its threads, OpenMP has already narrowed this thread's cores to one place. */
    const bool is_told = getenv("OMP_NUM_THREADS") || getenv("OMP_PROC_BIND") || getenv("OMP_PLACES");
    if (comm->size > 1 && !is_told) omp_set_num_threads(cores);
    const int status = sph_main(&sph_model, comm, argc, argv);
    sph_mpi_finish();
    return status;
}
