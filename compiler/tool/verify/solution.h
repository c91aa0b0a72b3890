/* The whole scheme on a manufactured solution in the periodic unit box. */
#ifndef SPHC_SOLUTION_H
#define SPHC_SOLUTION_H

#include "tool/verify/probe.h"

enum { SIZES = 3 };

typedef struct {
    const Field *field;
    double error[SIZES];
    double order; /* fitted over the sizes; infinite if the error is round-off */
} FieldErrors;

typedef struct {
    const char *obstacle; /* why the order cannot be measured, or NULL */
    bool is_vortex;       /* the solution is the Taylor-Green vortex, and not a manufactured one */
    int n[SIZES];
    int finished;        /* how many sizes ran to the end */
    const char *failure; /* the solver's message for the next one, or NULL */
    double end_time;
    LIST(FieldErrors) fields;
    double order; /* the least of the fields'; NaN after a failure */
} Convergence;

/* Reports any sum that has no declared meaning. */
SphStatus check_solution(const Session *session);
/* A run that blows up is a result, not a failure. */
SphStatus measure_convergence(const Session *session, Convergence *convergence);

#endif
