/* Starting MPI ranks on this machine. */
#ifndef SPHC_MPIRUN_H
#define SPHC_MPIRUN_H

#include "sphc/status.h"
#include "tool/base/words.h"

bool has_mpi(void);
/* The words that go before the solver's path. */
SphStatus mpirun_command(int ranks, Words *command);
/* The option that shares the cores among the ranks; none if OMP_NUM_THREADS says how. */
Words threads_for_ranks(int ranks);

#endif
