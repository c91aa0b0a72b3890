/* Symbolic differentiation, for kernels, wall motions and manufactured sources alike. */
#ifndef SPHC_DERIVATIVE_H
#define SPHC_DERIVATIVE_H

#include "graph/graph.h"

/* `variable` is a leaf; other leaves are held constant. The formula holds no sum or reduction. */
Node *derivative(Node *formula, const Node *variable);

#endif
