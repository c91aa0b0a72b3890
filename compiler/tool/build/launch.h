/* From parsed files to a running solver: what `run`, `converge` and `verify` share. */
#ifndef SPHC_LAUNCH_H
#define SPHC_LAUNCH_H

#include <jansson.h>

#include "compile.h"
#include "tool/build/cache.h"

/* Generates C and compiles it, or finds it in the cache. */
SphStatus build_request(const Request *request, Product product, Built *built);

typedef struct {
    Words command;     /* starts it, through mpirun if it has ranks; options follow */
    const char *title; /* "SCHEME on CASE" */
    bool has_ranks;
} Solver;

/* Checks the options of `run` without building anything. */
SphStatus check_run_options(Words options);
/* Builds the solver that those options call for: --fields, --precision, --walls and --ranks decide. */
SphStatus solver_for(Request request, Words options, Solver *solver);

typedef struct {
    int status;         /* the solver's exit status; SPH_FAILED after a crash */
    json_t *results;    /* what --json prints, or NULL after a failure; the caller releases it */
    const char *errors; /* its standard error, if that was captured */
} SolverRun;

/* Runs it with --json and waits. A crash is reported here; the solver reports its other failures itself. */
SolverRun solver_run(const Solver *solver, Words options, bool capture_errors);
/* Runs it as if it were this process: signals and statuses pass through. */
SphStatus solver_become(const Solver *solver, Words options);

#endif
