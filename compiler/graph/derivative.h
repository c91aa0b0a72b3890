/* Symbolic differentiation, for kernels, wall motions and manufactured sources alike. */
#ifndef SPHC_DERIVATIVE_H
#define SPHC_DERIVATIVE_H

#include "graph/graph.h"

/* `variable` is a leaf; other leaves are held constant. The formula holds no sum or reduction. */
Node *derivative(Node *formula, const Node *variable);

/* Gives a node's derivative, or NULL to have it derived from those of the operands. */
typedef Node *Seed(Node *node, void *context);
Node *derivative_from(Node *formula, Seed *seed, void *context);

#endif
