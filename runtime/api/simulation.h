#ifndef SPHC_SIMULATION_H
#define SPHC_SIMULATION_H

#include "base/solver.h"
#include "sphc.h"

struct SphSimulation {
    SphSolver *solver;
    char *particles, *columns;
    bool started, failed;
};

/* These fail with advice unless the simulation has started; and has not failed since. */
SphStatus sph_check_started(const SphSimulation *simulation);
SphStatus sph_check_running(const SphSimulation *simulation);
SphStatus sph_check_count(const SphSimulation *simulation, const char *name, const double *values,
                          int64_t count, int64_t needed);

/* access.c */
SphStatus sph_check_values(const SphSimulation *simulation, const char *name, const double *values,
                           int64_t count);

/* globals.c */
const SphParameter *sph_find_global(const SphModel *model, const char *name);

#endif
