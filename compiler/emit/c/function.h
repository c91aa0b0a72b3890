/* The statements of one emitted function. Asking for a node's code puts each thing that it needs where it
 * belongs: uniform values ahead of all loops, a particle's values ahead of its pair loop. */
#ifndef SPHC_FUNCTION_H
#define SPHC_FUNCTION_H

#include "emit/c/file.h"
#include "ir/stages.h"

/* The body of the innermost loop under way. */
typedef struct {
    const Stage *stage;
    Text text;
    NodeMap codes;
    Identifiers identifiers;
} PairScope;

typedef struct {
    const char *name;     /* NULL if the function does not use the array */
    const char *constant; /* of the array */
} Pointer;

typedef struct {
    CFile *file;
    const Schedule *schedule; /* NULL outside a program */
    const Work *work;         /* NULL outside a pass; loads then read `point` */
    const Loop *loop;
    Text constants, cluster;
    Pointer *inputs, *outputs; /* by array; NULL if there are none */
    PairScope pair;
    Identifiers identifiers;
    NodeMap uses, codes, narrowed;
    NodeMap centres; /* values of i as two floats */
    NodeList tallies;
    bool reads_uniforms;
} Function;

/* Counts the uses of all that the roots need. A value with one use is written in place. */
void count_uses(Function *function, NodeList roots);
/* The code of a vector. Within a loop it is in the precision of the pairs. */
const char *code_of(Function *function, Node *node);
/* A NodeTest on a Function: the node is loaded, or has its code already. */
bool needs_no_operands(const Node *node, const void *context);
/* Names the variable that holds a node. */
void define_code(Function *function, const Node *node, const char *variable);
/* Declares a variable for a value that the caller knows how to get. */
void declare_value(Function *function, Node *node, const char *code);
const char *output_pointer(Function *function, int array, const char *name);
/* "uniform[UNIFORM_c0]" */
const char *uniform_code(Function *function, int uniform, const char *name);
const char *local_name(Function *function, Node *node, const char *ending);

/* "sph_" or "sphf_", and "vec" or "fvec". */
const char *pair_prefix(const Function *function);
const char *pair_type(const Function *function);

/* kernel_function.c. The name of the C function for a node that has a kernel_argument. */
const char *kernel_function(CFile *file, Node *node);

#endif
