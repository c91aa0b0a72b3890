#include "graph/linear.h"

#include "graph/algebra.h"
#include "graph/derivative.h"
#include "sphc/model.h"

enum { NONLINEAR = 2 };

static int degree(Unknown *unknown, const Node *node) {
    return *map_counter(&unknown->degrees, node);
}

static bool is_unknown(const Unknown *unknown, const Node *node) {
    return node->op == OP_LOAD && node->index >= unknown->first &&
           node->index < unknown->first + unknown->size;
}

/* Whether the node is linear in that operand. */
static bool passes_on(const Node *node, int operand) {
    switch (node->op) {
    case OP_NEGATE:
    case OP_ADD:
    case OP_SUBTRACT:
    case OP_MULTIPLY:
    case OP_NEIGHBOUR:
    case OP_SUM:
    case OP_PICK: return true;
    case OP_REDUCE: return node->index == SPH_SUM || node->index == SPH_MEAN;
    case OP_DIVIDE: return operand == 0;
    case OP_SELECT:
    case OP_SOLVE: return operand > 0;
    default: return false;
    }
}

static int derive_degree(Unknown *unknown, const Node *node) {
    int most = is_unknown(unknown, node), total = 0;
    for (int k = 0; k < node->arity; k++) {
        int part = degree(unknown, node->arg[k]);
        if (part && node->op == OP_NEIGHBOUR && k == 1) part = 1;
        if (part && !passes_on(node, k)) part = NONLINEAR;
        most = part > most ? part : most;
        total += part;
    }
    return node->op == OP_MULTIPLY && total > 1 ? NONLINEAR : most;
}

Unknown unknown_in(NodeList formulas, int first, int size) {
    Unknown unknown = {first, size, .is_linear = true};
    const NodeList order = operands_first(formulas.at, formulas.count, NULL, NULL);
    for (int k = 0; k < order.count; k++) {
        const Node *node = order.at[k];
        const int own = derive_degree(&unknown, node);
        *map_counter(&unknown.degrees, node) = own;
        unknown.appears |= own > 0;
        unknown.is_coupled |= own && (node->op == OP_NEIGHBOUR || node->op == OP_REDUCE);
    }
    for (int k = 0; k < formulas.count; k++)
        unknown.is_linear &= degree(&unknown, formulas.at[k]) < NONLINEAR;
    return unknown;
}

typedef struct {
    Unknown *unknown;
    int array; /* of the direction, or of the one component */
    Node *squared_distance;
    const Node *sum;
} Variation;

static Node *along_direction(Node *node, void *context) {
    const Variation *variation = context;
    if (!degree(variation->unknown, node)) return constant(0);
    if (node->op != OP_LOAD) return NULL;
    Node *direction = leaf(OP_LOAD, variation->array + node->index - variation->unknown->first);
    name_node(direction, format("change_%s", node->name ? node->name : "x"));
    return direction;
}

Node *change_along(Unknown *unknown, Node *formula, int direction) {
    return derivative_from(formula, along_direction, &(Variation){unknown, .array = direction});
}

static Node *by_own_value(Node *node, void *context) {
    const Variation *variation = context;
    if (node->op == OP_LOAD) return constant(node->index == variation->array);
    const bool is_others = node->op == OP_NEIGHBOUR || node->op == OP_REDUCE;
    return is_others || !degree(variation->unknown, node) ? constant(0) : NULL;
}

/* By one sum, or with none by the particle's value; other sums are held. */
static Node *outside_sums(Node *node, void *context) {
    const Variation *variation = context;
    if (node->op == OP_SUM || (node->op == OP_LOAD && variation->sum))
        return constant(node == variation->sum);
    return by_own_value(node, context);
}

/* A value of a fluid neighbour, in a sum that visits the same kinds as `like` does. */
static Node *on_fluid_neighbour(Node *value, const Node *like, double on_wall) {
    return binary(OP_NEIGHBOUR, value, like->arg[1]->op == OP_NOTHING ? like->arg[1] : constant(on_wall));
}

static Node *by_neighbours_value(Node *node, void *context) {
    Variation *variation = context;
    if (!is_pair(node) || !degree(variation->unknown, node)) return constant(0);
    if (node->op != OP_NEIGHBOUR) return NULL;
    if (node->arg[0]->op == OP_NOTHING) return constant(0);
    return on_fluid_neighbour(derivative_from(node->arg[0], outside_sums, variation), node, 0);
}

static bool is_part_of_pair(const Node *node, const void *context) {
    (void)context;
    return !is_pair(node) || is_radial(node) || node->op == OP_NEIGHBOUR;
}

/* The same pair, as its other end sees it. */
static Node *reversed(Node *pair, const Node *like) {
    const NodeList parts = operands_first(&pair, 1, is_part_of_pair, NULL);
    Rewriter rewriter = {0};
    for (int k = 0; k < parts.count; k++) {
        Node *part = parts.at[k];
        if (part->op == OP_OFFSET)
            map_put(&rewriter.done, part, negate(part));
        else if (part->op == OP_NEIGHBOUR)
            map_put(&rewriter.done, part, part->arg[0]);
        else if (part->varies == VARIES_I && is_number(part))
            map_put(&rewriter.done, part, on_fluid_neighbour(part, like, 1));
        else if (part->varies == VARIES_I)
            map_put(&rewriter.done, part, mask_of(on_fluid_neighbour(indicator(part), like, 0)));
        else if (is_part_of_pair(part, NULL))
            map_put(&rewriter.done, part, part);
    }
    return rewrite(&rewriter, pair);
}

static bool is_sum(const Node *node, const void *context) {
    (void)context;
    return node->op == OP_SUM || !node->holds_sum;
}

/* How a neighbour's value depends on i's unknown: the neighbour may be i itself, and has i in its sums. */
static Node *of_neighbour(Node *neighbour, Variation *variation) {
    Node *value = neighbour->arg[0];
    Node *is_self = indicator(binary(OP_EQUAL, variation->squared_distance, constant(0)));
    Node *total = multiply(is_self, derivative_from(value, by_own_value, variation));
    const NodeList parts = operands_first(&value, 1, is_sum, NULL);
    for (int k = 0; k < parts.count; k++) {
        Node *sum = parts.at[k];
        if (sum->op != OP_SUM || sum->index > RANGE_FLUID || !degree(variation->unknown, sum)) continue;
        Node *weight = derivative_from(value, outside_sums, &(Variation){variation->unknown, .sum = sum});
        Node *term = derivative_from(sum->arg[0], by_neighbours_value, variation);
        total = add(total, multiply(on_fluid_neighbour(weight, neighbour, 0), reversed(term, neighbour)));
    }
    return total;
}

static Node *by_own_unknown(Node *node, void *context) {
    Variation *variation = context;
    const bool is_fluids = node->op == OP_NEIGHBOUR && degree(variation->unknown, node->arg[0]);
    return is_fluids ? of_neighbour(node, variation) : by_own_value(node, context);
}

Node *diagonal_of(Unknown *unknown, Node *formula, int component, Node *squared_distance) {
    return derivative_from(
        formula, by_own_unknown,
        &(Variation){unknown, unknown->first + component, .squared_distance = squared_distance});
}
