/* Nodes as scalar C, within one function of the reference. */
#ifndef SPHC_REFERENCE_SCALAR_H
#define SPHC_REFERENCE_SCALAR_H

#include "emit/c/text.h"
#include "emit/reference/plan.h"

/* Statements go ahead of the loop over particles, within it, or within the loop over pairs. */
typedef struct {
    const Plan *plan;
    int sweep; /* what earlier sweeps left is read, and the rest computed */
    Text head, particle, pair;
    Identifiers identifiers;
    NodeMap uses, codes;
    LIST(struct NamedArray {
        int array;
        const char *name;
    })
    arrays;
} Scalars;

/* Writes the statements that the roots need, and gives an expression for each. */
TextList scalar_codes(Scalars *scalars, NodeList roots);
/* The pointer to an array. `wish` may be NULL. */
const char *scalar_array(Scalars *scalars, int array, const char *wish);
/* Words for a node: its name, or that of its sum. NULL if it has neither. */
const char *node_label(const Node *node);

#endif
