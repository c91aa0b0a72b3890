/* Runs the fast path and the reference, and finds the step at which they part. */
#ifndef SPHC_COMPARE_TRIAL_H
#define SPHC_COMPARE_TRIAL_H

#include "check/request.h"
#include "tool/compare/outcome.h"

typedef struct {
    Request request;
    Words options;        /* of `run`, for both */
    Words fast_options;   /* and for the fast path alone */
    int steps;            /* negative for as many as --until takes */
    bool allows_rounding; /* beyond the tolerance, where the reference shows as much itself */
} Trial;

/* The outcome has its terms already. */
SphStatus compare_paths(const Trial *trial, Outcome *outcome);

#endif
