#ifndef SPHC_QUADRATURE_H
#define SPHC_QUADRATURE_H

#include "graph/graph.h"

/* The integral from 0 to `end` of a formula in OP_VARIABLE, to rounding error if it is piecewise smooth.
 * NaN if the formula cannot be evaluated. */
double integrate(Node *integrand, double end);

#endif
