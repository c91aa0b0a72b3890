/* `sphc compare`: the fast path beside the reference, or one set of results beside another. */
#ifndef SPHC_COMPARE_H
#define SPHC_COMPARE_H

#include "sphc/status.h"

/* argv[0] is the command's name. Gives SPH_FAILED if the two differ. */
SphStatus command_compare(int argc, char **argv);

#endif
