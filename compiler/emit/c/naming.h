/* Names for the values that the source left unnamed, made from their operands: u_x_j - u_x_i is du_x. */
#ifndef SPHC_NAMING_H
#define SPHC_NAMING_H

#include "graph/walk.h"

/* Zeroed, it is ready for use. */
typedef struct {
    NodeMap known;
} Naming;

/* Never NULL. Different nodes may get the same name. */
const char *name_for(Naming *naming, Node *node);
/* The name that the source gave a node, or gave the value that it reads of a neighbour; or NULL. */
const char *given_name(const Node *node);

#endif
