/* How formulas depend on an unknown field, and the derivatives that solve for it. */
#ifndef SPHC_LINEAR_H
#define SPHC_LINEAR_H

#include "graph/walk.h"

typedef struct {
    int first, size; /* its arrays */
    NodeMap degrees; /* counters: 0 if a node does not depend on it, 1 if it does linearly, and else 2 */
    bool appears, is_coupled, is_linear;
} Unknown;

/* Coupled means that a neighbour's unknown, or a reduction of it, is read. What walls do to it counts as
 * linear. */
Unknown unknown_in(NodeList formulas, int first, int size);

/* The change of a formula along the direction that the arrays from `direction` on hold. */
Node *change_along(Unknown *unknown, Node *formula, int direction);
/* By the particle's own unknown, also as it comes back through the sums of its neighbours; but not through a
 * wall. */
Node *diagonal_of(Unknown *unknown, Node *formula, int component, Node *squared_distance);

#endif
