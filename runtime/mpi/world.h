/* SphComm on MPI. A process is in one world, so unlike the rest of the runtime this part keeps static state.
 */
#ifndef SPHC_WORLD_H
#define SPHC_WORLD_H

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

/* partition.c; see SphComm */
bool sph_mpi_partition(int dim, const double *const *point, int count, SphBox *boxes);

/* cores.c; collective. This rank's share of the cores that it may run on. */
int sph_mpi_own_cores(void);

#endif
