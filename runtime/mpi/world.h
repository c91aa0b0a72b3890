/* SphComm on MPI. A process is in one world, so unlike the rest of the runtime this part keeps static state.
 */
#ifndef SPHC_WORLD_H
#define SPHC_WORLD_H

#include <sched.h>

#include "base/comm.h"

/* Messages between the same two ranks never overtake each other, so one tag for each purpose is enough. */
enum { SPH_TAG_HALO, SPH_TAG_ALL_TO_ALL, SPH_TAG_ABORT };

/* world.c. Any failure, here or in the table's functions, ends all ranks with a message. */
const SphComm *sph_mpi_start(int *argc, char ***argv);
void sph_mpi_finish(void);

/* abort.c. Not collective; however many ranks call it, one speaks. */
_Noreturn void sph_mpi_abort(const SphError *error);
/* Makes MPI's own errors end the run in the same way. */
void sph_mpi_catch_errors(void);

/* with_zoltan.c or without_zoltan.c; see SphComm */
bool sph_mpi_partition(int dim, const double *const *point, int count, SphBox *boxes);

/* places.c. Before MPI starts: if the ranks on this machine would bind their threads to the same cores,
 * starts this program again with a share of them. */
void sph_mpi_take_own_places(char **argv);
/* Of OpenMP; 0 if it binds no threads. */
int sph_mpi_place_count(void);
cpu_set_t sph_mpi_allowed_cores(void);

typedef struct {
    int ranks;       /* on this machine */
    int cores;       /* this rank's share of those that it may run on */
    bool has_rivals; /* others may run on them too */
} SphMachineShare;

/* cores.c; collective. */
SphMachineShare sph_mpi_machine_share(void);

#endif
