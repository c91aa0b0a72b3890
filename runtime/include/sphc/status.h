#ifndef SPHC_STATUS_H
#define SPHC_STATUS_H

/* The values are also the exit statuses of a solver. */
typedef enum { SPH_OK = 0, SPH_BAD_INPUT = 1, SPH_BAD_USAGE = 2, SPH_FAILED = 3 } SphStatus;

#endif
