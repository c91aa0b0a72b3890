#ifndef SPHC_SWEEP_H
#define SPHC_SWEEP_H

#include "sphc/status.h"

SphStatus command_sweep(int argc, char **argv);

#endif
