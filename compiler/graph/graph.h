/* The scalar graph. Nodes are hash-consed, so equal expressions are one node and compare with ==.
 * Build nodes with algebra.h, which simplifies as it goes. */
#ifndef SPHC_GRAPH_H
#define SPHC_GRAPH_H

#include <stdbool.h>
#include <stdint.h>

#include "support/arena.h"

typedef enum {
    OP_CONSTANT,
    OP_UNIFORM,  /* index: which */
    OP_LOAD,     /* index: the array, read at particle i */
    OP_VARIABLE, /* the q of a kernel's shape */
    OP_NOTHING,  /* the value on a kind of neighbour that a sum does not visit */
    OP_OFFSET,   /* index: the axis of r_ij */
    OP_SQUARED_DISTANCE,
    OP_NEIGHBOUR, /* the value on j: one operand if j is fluid, the other if it is wall */
    OP_SUM,       /* index: a Range */
    OP_REDUCE,    /* index: an SphReductionKind, plus REDUCTION_KINDS times the SphKind that it is over */

    OP_NEGATE,
    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_DIVIDE,
    OP_FMA,
    OP_SWITCHED,     /* a product that is 0 if its first factor is, whatever the second */
    OP_POWER,        /* index: a whole exponent of 2 or more */
    OP_RECIPROCAL,   /* of a number known not to be 0 */
    OP_ROOT,         /* of a squared distance; it shares its work with */
    OP_INVERSE_ROOT, /* which is 0 at 0 */
    OP_POSITIVE,     /* max(a, 0), for pair values */
    OP_GREATEST, /* its operand; a sum of this takes the greatest term, and is -infinity if there is none */
    OP_SCRAMBLE,
    OP_LOOK_UP, /* index: LOOK_UP_ORDERS times the table, plus the order of the derivative */

    OP_LESS,
    OP_LESS_EQUAL,
    OP_EQUAL,
    OP_AND,
    OP_OR,
    OP_NOT,
    OP_TALLY, /* its operand, a mask; the particles where it holds are counted as singular */
    OP_SELECT,

    OP_FACTOR, /* index: the size n; operands: the entries */
    OP_SOLVE,  /* a factor, then a right side */
    OP_PICK,   /* index: which entry of a solution */
    OP_SINGULAR,
    OP_DETERMINANT,

    /* From here on, functions that the language offers under the same name. */
    OP_SQRT,
    OP_CBRT,
    OP_EXP,
    OP_LOG,
    OP_LOG2,
    OP_LOG10,
    OP_SIN,
    OP_COS,
    OP_TAN,
    OP_ASIN,
    OP_ACOS,
    OP_ATAN,
    OP_SINH,
    OP_COSH,
    OP_TANH,
    OP_ERF,
    OP_FLOOR,
    OP_CEIL,
    OP_ROUND,
    OP_ABS,
    OP_ATAN2,
    OP_POW,
    OP_MIN,
    OP_MAX,
    OP_COUNT
} Op;

enum { LOOK_UP_ORDERS = 3, REDUCTION_KINDS = 4 };

typedef enum { TYPE_NUMBER, TYPE_MASK, TYPE_TABLE } NodeType;

typedef struct {
    const char *name;
    NodeType type;
    bool commutes;
    bool can_overflow; /* finite operands may give an infinity or NaN */
    const char *libm;  /* the C function that computes a lane, if there is no vector form */
    double (*unary)(double);
    double (*binary)(double, double);
} OpInfo;
extern const OpInfo op_info[OP_COUNT];

/* The neighbours that a sum visits. */
typedef enum { RANGE_ALL, RANGE_FLUID, RANGE_WALL, RANGE_MIRROR, RANGE_LATTICE, RANGE_COUNT } Range;

/* What a value varies with. None of these: it is uniform. */
enum {
    VARIES_I = 1,
    VARIES_J = 2,
    VARIES_DIRECTION = 4,
    VARIES_DISTANCE = 8,
    VARIES_PAIR = VARIES_J | VARIES_DIRECTION | VARIES_DISTANCE,
};

/* What a value is computed from, however indirectly. */
enum {
    READS_PARAMETER = 1,
    READS_TIME = 2,
    READS_POSITION = 4,
    READS_STATE = 8,
    READS_SUM = 16,
    READS_REDUCTION = 32,
    READS_GLOBAL = 64,
    READS_TEMPORARY = 128,
};

typedef struct Node Node;
typedef LIST(Node *) NodeList;

/* One sum_j of the source, as it was applied: all its components, and words for the reader. */
typedef struct {
    const char *label, *text;
    NodeList members;
} SumOrigin;
typedef LIST(SumOrigin *) OriginList;

struct Node {
    Op op;
    int index;
    double value;
    int arity;
    Node **arg;

    int id;
    unsigned varies, reads;
    int pass;       /* the first neighbour pass in which it can be computed; 0 needs none */
    bool holds_sum; /* a sum for this particle is among its operands, however indirectly */
    bool is_weight; /* like the kernel it is never negative, and not 0 for i itself: its sum is a safe divisor
                     */
    bool is_risky;  /* it may be infinite or NaN for a sound state */
    uint64_t zero_if; /* it is 0 if any of these switches is; a switch is a parameter */
    const char *name; /* for the reader; the first one given stays */
    OriginList origins;
    Node *next_in_bucket;
};

void graph_reset(void);
int graph_size(void);
/* The node with exactly these parts. */
Node *graph_node(Op op, int index, double value, Node *const *arg, int arity);

void name_node(Node *node, const char *name);
void add_origins(Node *node, const OriginList *origins);

static inline bool is_uniform(const Node *node) {
    return node->varies == 0;
}
static inline bool is_pair(const Node *node) {
    return (node->varies & VARIES_PAIR) != 0;
}
static inline bool is_radial(const Node *node) {
    return node->varies == VARIES_DISTANCE;
}
static inline bool is_number(const Node *node) {
    return op_info[node->op].type == TYPE_NUMBER;
}
static inline bool takes_greatest(const Node *sum) {
    return sum->arg[0]->op == OP_GREATEST;
}
/* The C function that computes one lane of the node, or NULL. */
const char *lane_function(const Node *node);
static inline bool is_value(const Node *node, double value) {
    return node->op == OP_CONSTANT && node->value == value;
}

#endif
