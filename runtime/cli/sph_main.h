#ifndef SPHC_SPH_MAIN_H
#define SPHC_SPH_MAIN_H

#include "base/comm.h"
#include "sphc/model.h"

/* A whole run from a command line; collective. Gives the exit status, which is the same on all ranks. */
int sph_main(const SphModel *model, const SphComm *comm, int argc, char **argv);

#endif
