/* The statements of one emitted function. Asking for a node's code puts each thing that it needs where it
 * belongs: uniform values ahead of all loops, a particle's values ahead of its pair loop. */
#ifndef SPHC_FUNCTION_H
#define SPHC_FUNCTION_H

#include "emit/c/text.h"
#include "ir/schedule.h"

typedef struct {
    const Model *model;
    const Schedule *schedule; /* NULL outside a program */
    const Work *work;         /* NULL outside a pass; loads then read `point` */
    const Loop *loop;
    Text head, cluster, pair;
    Text walks; /* the pair loops under way, which follow what they need in `cluster` */
    Identifiers identifiers;
    NodeMap uses, codes, narrowed;
    NodeMap pair_codes; /* of the loop under way */
    NodeMap centres;    /* values of i as two floats */
    const char **arrays;
    NodeList tallies;
} Function;

/* Counts the uses of all that the roots need. A value with one use is written in place. */
void count_uses(Function *function, NodeList roots);
/* The code of a vector. Within a loop it is in the precision of the pairs. */
const char *code_of(Function *function, Node *node);
/* A NodeTest on a Function: the node is loaded, or has its code already. */
bool needs_no_operands(const Node *node, const void *context);
/* Names the variable that holds a node. */
void define_code(Function *function, const Node *node, const char *variable);
/* The pointer to an array. */
const char *array_code(Function *function, int array, const char *name);

/* "sph_" or "sphf_", and "vec" or "fvec". */
const char *pair_prefix(const Function *function);
const char *pair_type(const Function *function);

#endif
