#include "graph/graph.h"

#include <math.h>
#include <string.h>

#include "sphc/model.h"
#include "sphc/noise.h"

#define LIBM(function, overflows)                                                                            \
    { #function, .can_overflow = (overflows), .libm = #function, .unary = (function) }

const OpInfo op_info[OP_COUNT] = {
    [OP_CONSTANT] = {.name = "constant"},
    [OP_UNIFORM] = {.name = "uniform"},
    [OP_LOAD] = {.name = "load"},
    [OP_VARIABLE] = {.name = "variable"},
    [OP_NOTHING] = {.name = "nothing"},
    [OP_OFFSET] = {.name = "offset"},
    [OP_SQUARED_DISTANCE] = {.name = "squared_distance"},
    [OP_NEIGHBOUR] = {.name = "neighbour"},
    [OP_SUM] = {.name = "sum"},
    [OP_REDUCE] = {.name = "reduce"},
    [OP_NEGATE] = {.name = "negate"},
    [OP_ADD] = {"add", .commutes = true},
    [OP_SUBTRACT] = {.name = "subtract"},
    [OP_MULTIPLY] = {"multiply", .commutes = true},
    [OP_DIVIDE] = {.name = "divide"},
    [OP_FMA] = {.name = "fma"},
    [OP_SWITCHED] = {.name = "switched"},
    [OP_POWER] = {.name = "power"},
    [OP_RECIPROCAL] = {.name = "reciprocal"},
    [OP_ROOT] = {.name = "root"},
    [OP_INVERSE_ROOT] = {.name = "inverse_root"},
    [OP_POSITIVE] = {.name = "positive"},
    [OP_GREATEST] = {"greatest", .can_overflow = true},
    [OP_SCRAMBLE] = {"scramble", .libm = "sph_scramble", .binary = sph_scramble},
    [OP_LOOK_UP] = {"look_up", .libm = "look_up"},
    [OP_LESS] = {"less", .type = TYPE_MASK},
    [OP_LESS_EQUAL] = {"less_equal", .type = TYPE_MASK},
    [OP_EQUAL] = {"equal", .type = TYPE_MASK, .commutes = true},
    [OP_AND] = {"and", .type = TYPE_MASK, .commutes = true},
    [OP_OR] = {"or", .type = TYPE_MASK, .commutes = true},
    [OP_NOT] = {"not", .type = TYPE_MASK},
    [OP_TALLY] = {"tally", .type = TYPE_MASK},
    [OP_SELECT] = {.name = "select"},
    [OP_FACTOR] = {"factor", .type = TYPE_TABLE},
    [OP_SOLVE] = {"solve", .type = TYPE_TABLE},
    [OP_PICK] = {.name = "pick"},
    [OP_SINGULAR] = {"singular", .type = TYPE_MASK},
    [OP_DETERMINANT] = {.name = "determinant"},
    [OP_SQRT] = {"sqrt", .can_overflow = true, .unary = sqrt},
    [OP_CBRT] = LIBM(cbrt, false),
    [OP_EXP] = LIBM(exp, true),
    [OP_LOG] = LIBM(log, true),
    [OP_LOG2] = LIBM(log2, true),
    [OP_LOG10] = LIBM(log10, true),
    [OP_SIN] = LIBM(sin, false),
    [OP_COS] = LIBM(cos, false),
    [OP_TAN] = LIBM(tan, false),
    [OP_ASIN] = LIBM(asin, true),
    [OP_ACOS] = LIBM(acos, true),
    [OP_ATAN] = LIBM(atan, false),
    [OP_SINH] = LIBM(sinh, true),
    [OP_COSH] = LIBM(cosh, true),
    [OP_TANH] = LIBM(tanh, false),
    [OP_ERF] = LIBM(erf, false),
    [OP_FLOOR] = {"floor", .unary = floor},
    [OP_CEIL] = LIBM(ceil, false),
    [OP_ROUND] = LIBM(round, false),
    [OP_ABS] = {"abs", .unary = fabs},
    [OP_ATAN2] = {"atan2", .libm = "atan2", .binary = atan2},
    [OP_POW] = {"pow", .can_overflow = true, .libm = "pow", .binary = pow},
    [OP_MIN] = {.name = "min"},
    [OP_MAX] = {.name = "max"},
};

enum { FIRST_BUCKETS = 1024, MOST_ORIGINS = 8 };

static struct {
    Node **buckets;
    int bucket_count, node_count;
} graph;

void graph_reset(void) {
    graph.buckets = NEW_ARRAY(Node *, FIRST_BUCKETS);
    graph.bucket_count = FIRST_BUCKETS;
    graph.node_count = 0;
}

int graph_size(void) {
    return graph.node_count;
}

static uint64_t bits_of(double value) {
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static uint64_t mix(uint64_t hash, uint64_t part) {
    hash = (hash ^ part) * 0x9E3779B97F4A7C15U;
    return hash ^ (hash >> 32);
}

static Node **bucket_of(Op op, int index, double value, Node *const *arg, int arity) {
    uint64_t hash = mix(mix(mix(1, op), (uint64_t)index), bits_of(value));
    for (int k = 0; k < arity; k++) hash = mix(hash, (uint64_t)arg[k]->id);
    return &graph.buckets[mix(hash, 0) & (uint64_t)(graph.bucket_count - 1)];
}

static void link_node(Node *node) {
    Node **bucket = bucket_of(node->op, node->index, node->value, node->arg, node->arity);
    node->next_in_bucket = *bucket;
    *bucket = node;
}

static void grow_table(void) {
    Node **old = graph.buckets;
    const int old_count = graph.bucket_count;
    graph.bucket_count *= 4;
    graph.buckets = NEW_ARRAY(Node *, graph.bucket_count);
    for (int k = 0; k < old_count; k++)
        for (Node *node = old[k], *next = NULL; node; node = next) {
            next = node->next_in_bucket;
            link_node(node);
        }
}

static void classify_leaf(Node *node) {
    const bool is_clock = node->index == SPH_TIME || node->index == SPH_DT || node->index == SPH_STEP;
    const bool is_position = node->index >= SPH_POSITION && node->index < SPH_POSITION + 3;
    switch (node->op) {
    case OP_UNIFORM: node->reads = is_clock ? READS_TIME : READS_PARAMETER; break;
    case OP_LOAD:
        node->varies = VARIES_I;
        node->reads = is_position ? READS_POSITION : READS_STATE;
        break;
    case OP_VARIABLE: node->varies = VARIES_DISTANCE; break;
    case OP_OFFSET:
        node->varies = VARIES_DIRECTION;
        node->reads = READS_POSITION;
        break;
    default: break;
    }
}

/* A pair loop can use a particle's value only once the pass that computes it is over. */
static int first_pass(const Node *node) {
    const bool in_loop = is_pair(node) || node->op == OP_SUM;
    int pass = in_loop ? 1 : 0;
    for (int k = 0; k < node->arity; k++) {
        const Node *arg = node->arg[k];
        const bool waits =
            node->op == OP_NEIGHBOUR || node->op == OP_REDUCE || (in_loop && arg->varies == VARIES_I);
        if (arg->pass + waits > pass) pass = arg->pass + waits;
    }
    return pass;
}

static bool is_weight(const Node *node) {
    bool any = false, all = true;
    for (int k = 0; k < node->arity; k++) {
        any |= node->arg[k]->is_weight;
        all &= node->arg[k]->is_weight || is_uniform(node->arg[k]);
    }
    switch (node->op) {
    case OP_SUM: return any && node->index == RANGE_ALL;
    case OP_SELECT:
        return node->arg[1]->is_weight && node->arg[0]->op == OP_LESS &&
               node->arg[0]->arg[0]->op == OP_SQUARED_DISTANCE;
    case OP_MULTIPLY:
    case OP_DIVIDE:
    case OP_POWER:
    case OP_NEIGHBOUR: return any && all;
    default: return false;
    }
}

static bool is_risky_itself(const Node *node) {
    if (node->op != OP_DIVIDE) return op_info[node->op].can_overflow;
    const Node *divisor = node->arg[1];
    return !is_uniform(divisor) && !(divisor->is_weight && !(divisor->varies & VARIES_DISTANCE));
}

static uint64_t switches_of(const Node *node) {
    switch (node->op) {
    case OP_MULTIPLY: return node->arg[0]->zero_if | node->arg[1]->zero_if;
    case OP_ADD:
    case OP_SUBTRACT: return node->arg[0]->zero_if & node->arg[1]->zero_if;
    case OP_NEGATE:
    case OP_DIVIDE:
    case OP_POWER: return node->arg[0]->zero_if;
    default: return 0;
    }
}

static void classify(Node *node) {
    classify_leaf(node);
    for (int k = 0; k < node->arity; k++) {
        node->varies |= node->arg[k]->varies;
        node->reads |= node->arg[k]->reads;
        node->holds_sum |= node->arg[k]->holds_sum;
        node->is_risky |= node->arg[k]->is_risky;
    }
    if (node->op == OP_SQUARED_DISTANCE) node->varies = VARIES_DISTANCE;
    if (node->op == OP_NEIGHBOUR) node->varies = VARIES_J;
    if (node->op == OP_SUM) {
        node->varies = VARIES_I;
        node->reads |= READS_SUM | READS_POSITION;
        node->holds_sum = true;
    }
    if (node->op == OP_REDUCE) {
        node->varies = 0;
        node->reads |= READS_REDUCTION;
        node->holds_sum = false;
    }
    node->is_risky = !is_uniform(node) && (node->is_risky || is_risky_itself(node));
    node->is_weight = is_weight(node);
    node->zero_if = switches_of(node);
    node->pass = first_pass(node);
}

static bool has_parts(const Node *node, Op op, int index, double value, Node *const *arg, int arity) {
    if (node->op != op || node->index != index || node->arity != arity) return false;
    for (int k = 0; k < arity; k++)
        if (node->arg[k] != arg[k]) return false;
    return bits_of(node->value) == bits_of(value);
}

Node *graph_node(Op op, int index, double value, Node *const *arg, int arity) {
    for (Node *node = *bucket_of(op, index, value, arg, arity); node; node = node->next_in_bucket)
        if (has_parts(node, op, index, value, arg, arity)) return node;
    if (graph.node_count > graph.bucket_count) grow_table();
    Node *node = NEW(Node);
    *node = (Node){.op = op, .index = index, .value = value, .arity = arity, .id = graph.node_count++};
    node->arg = NEW_ARRAY(Node *, arity);
    for (int k = 0; k < arity; k++) node->arg[k] = arg[k];
    classify(node);
    link_node(node);
    return node;
}

const char *lane_function(const Node *node) {
    static const char *const orders[LOOK_UP_ORDERS] = {"value", "slope", "bend"};
    if (node->op != OP_LOOK_UP) return op_info[node->op].libm;
    return format("table%d_%s", node->index / LOOK_UP_ORDERS, orders[node->index % LOOK_UP_ORDERS]);
}

void name_node(Node *node, const char *name) {
    if (!node->name && node->op != OP_CONSTANT) node->name = name;
}

void add_origins(Node *node, const OriginList *origins) {
    for (int k = 0; k < origins->count && node->origins.count < MOST_ORIGINS; k++) {
        bool known = false;
        for (int old = 0; old < node->origins.count; old++)
            known |= strcmp(node->origins.at[old]->label, origins->at[k]->label) == 0;
        if (!known) PUSH(node->origins, origins->at[k]);
    }
}
