/* Runs a program of the reference, on one thread and with its own neighbour search. */
#ifndef SPHC_PLAIN_H
#define SPHC_PLAIN_H

#include "base/solver.h"
#include "sphc/reference.h"

/* The program's result and scratch arrays must exist. `global_results` may be NULL. */
SphStatus sph_run_plain(SphSolver *solver, const SphProgram *program, double *global_results);

#endif
