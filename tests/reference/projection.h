/* The plain-C reference of isph, which solves its Poisson equation by elimination. */
#ifndef REFERENCE_PROJECTION_H
#define REFERENCE_PROJECTION_H

#include "flow.h"

typedef struct {
    Flow flow;    /* its scalar is the pressure */
    double *lead; /* of that over the pressure at the middle of the last step */
    double last_dt;
} Projection;

void project_step(const Settings *settings, Projection *state);

#endif
