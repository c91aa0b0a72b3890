#include "graph/algebra.h"

#include <math.h>
#include <stdlib.h>

enum { LARGEST_WHOLE_EXPONENT = 64 };

static bool compute_logic(Op op, const double *arg, double *result) {
    switch (op) {
    case OP_LESS: *result = arg[0] < arg[1]; return true;
    case OP_LESS_EQUAL: *result = arg[0] <= arg[1]; return true;
    case OP_EQUAL: *result = arg[0] == arg[1]; return true;
    case OP_AND: *result = arg[0] != 0 && arg[1] != 0; return true;
    case OP_OR: *result = arg[0] != 0 || arg[1] != 0; return true;
    case OP_NOT: *result = arg[0] == 0; return true;
    case OP_TALLY: *result = arg[0]; return true;
    case OP_SELECT: *result = arg[0] != 0 ? arg[1] : arg[2]; return true;
    default: return false;
    }
}

bool compute(Op op, int index, const double *arg, double *result) {
    switch (op) {
    case OP_NEGATE: *result = -arg[0]; return true;
    case OP_ADD: *result = arg[0] + arg[1]; return true;
    case OP_SUBTRACT: *result = arg[0] - arg[1]; return true;
    case OP_MULTIPLY: *result = arg[0] * arg[1]; return true;
    case OP_DIVIDE: *result = arg[0] / arg[1]; return true;
    case OP_POWER: *result = pow(arg[0], index); return true;
    case OP_RECIPROCAL: *result = 1 / arg[0]; return true;
    case OP_POSITIVE: *result = arg[0] < 0 ? 0 : arg[0]; return true;
    case OP_MIN: *result = arg[0] < arg[1] || isnan(arg[0]) ? arg[0] : arg[1]; return true;
    case OP_MAX: *result = arg[0] > arg[1] || isnan(arg[0]) ? arg[0] : arg[1]; return true;
    default: break;
    }
    if (op_info[op].unary) *result = op_info[op].unary(arg[0]);
    if (op_info[op].binary) *result = op_info[op].binary(arg[0], arg[1]);
    return op_info[op].unary || op_info[op].binary || compute_logic(op, arg, result);
}

static Node *fold(Op op, int index, Node *const *arg, int arity) {
    double values[3] = {0}, result = 0;
    if (arity == 0 || arity > 3) return NULL;
    for (int k = 0; k < arity; k++) {
        if (arg[k]->op != OP_CONSTANT) return NULL;
        values[k] = arg[k]->value;
    }
    return compute(op, index, values, &result) ? constant(result) : NULL;
}

static Node *simplify_add(Node *a, Node *b) {
    if (is_value(a, 0)) return b;
    if (b->op == OP_NEGATE) return subtract(a, b->arg[0]);
    return a->op == OP_NEGATE ? subtract(b, a->arg[0]) : NULL;
}

static Node *simplify_subtract(Node *a, Node *b) {
    if (is_value(b, 0)) return a;
    if (is_value(a, 0)) return negate(b);
    if (a == b && !a->is_risky) return constant(0);
    return b->op == OP_NEGATE ? add(a, b->arg[0]) : NULL;
}

/* Signs and constant factors move outward, where they meet and merge. */
static Node *simplify_multiply(Node *a, Node *b) {
    if (is_value(a, 0)) return a;
    if (is_value(a, 1)) return b;
    if (a->op == OP_CONSTANT && a->value < 0) return negate(scale(-a->value, b));
    if (a->op == OP_NEGATE) return negate(multiply(a->arg[0], b));
    if (b->op == OP_NEGATE) return negate(multiply(a, b->arg[0]));
    if (a->op == OP_CONSTANT && b->op == OP_MULTIPLY && b->arg[0]->op == OP_CONSTANT)
        return scale(a->value * b->arg[0]->value, b->arg[1]);
    return NULL;
}

static Node *simplify_divide(Node *a, Node *b) {
    int exponent = 0;
    if (is_value(a, 0)) return a;
    if (b->op == OP_CONSTANT && fabs(frexp(b->value, &exponent)) == 0.5) return scale(1 / b->value, a);
    return a->op == OP_NEGATE ? negate(divide(a->arg[0], b)) : NULL;
}

static Node *simplify_pow(Node *base, const Node *exponent) {
    if (exponent->op != OP_CONSTANT) return NULL;
    const double value = exponent->value;
    if (value == floor(value) && fabs(value) <= LARGEST_WHOLE_EXPONENT) return power(base, (int)value);
    return value == 0.5 ? unary(OP_SQRT, base) : NULL;
}

static Node *simplify_max(Node *a, Node *b) {
    if (is_value(b, 0) && is_radial(a) && !a->is_risky) return unary(OP_POSITIVE, a);
    if (is_value(a, 0) && is_radial(b) && !b->is_risky) return unary(OP_POSITIVE, b);
    return a == b ? a : NULL;
}

static Node *simplify_neighbour(Node *fluid, Node *wall) {
    if (is_uniform(fluid) && (wall == fluid || wall->op == OP_NOTHING)) return fluid;
    return is_uniform(wall) && fluid->op == OP_NOTHING ? wall : NULL;
}

static Node *simplify_select(Node *const *arg) {
    if (arg[0]->op == OP_CONSTANT) return arg[0]->value != 0 ? arg[1] : arg[2];
    if (arg[0]->op == OP_NOT) return choose(arg[0]->arg[0], arg[2], arg[1]);
    return arg[1] == arg[2] ? arg[1] : NULL;
}

static Node *simplify(Op op, Node *const *arg) {
    switch (op) {
    case OP_NEGATE: return arg[0]->op == OP_NEGATE ? arg[0]->arg[0] : NULL;
    case OP_NOT: return arg[0]->op == OP_NOT ? arg[0]->arg[0] : NULL;
    case OP_ADD: return simplify_add(arg[0], arg[1]);
    case OP_SUBTRACT: return simplify_subtract(arg[0], arg[1]);
    case OP_MULTIPLY: return simplify_multiply(arg[0], arg[1]);
    case OP_DIVIDE: return simplify_divide(arg[0], arg[1]);
    case OP_POW: return simplify_pow(arg[0], arg[1]);
    case OP_MAX: return simplify_max(arg[0], arg[1]);
    case OP_AND: return arg[0]->op == OP_CONSTANT ? arg[arg[0]->value != 0] : NULL;
    case OP_OR: return arg[0]->op == OP_CONSTANT ? arg[arg[0]->value == 0] : NULL;
    case OP_SELECT: return simplify_select(arg);
    case OP_NEIGHBOUR: return simplify_neighbour(arg[0], arg[1]);
    case OP_SUM: return is_value(arg[0], 0) ? arg[0] : NULL;
    default: return NULL;
    }
}

static bool goes_before(const Node *a, const Node *b) {
    if ((a->op == OP_CONSTANT) != (b->op == OP_CONSTANT)) return a->op == OP_CONSTANT;
    return a->id < b->id;
}

Node *build(Op op, int index, Node *const *arg, int arity) {
    if (op_info[op].commutes && arity == 2 && goes_before(arg[1], arg[0])) return binary(op, arg[1], arg[0]);
    Node *simpler = fold(op, index, arg, arity);
    if (!simpler) simpler = simplify(op, arg);
    return simpler ? simpler : graph_node(op, index, 0, arg, arity);
}

Node *constant(double value) {
    return graph_node(OP_CONSTANT, 0, value == 0 ? 0 : value, NULL, 0);
}

Node *leaf(Op op, int index) {
    return graph_node(op, index, 0, NULL, 0);
}

Node *unary(Op op, Node *a) {
    return build(op, 0, (Node *[3]){a}, 1);
}

Node *binary(Op op, Node *a, Node *b) {
    return build(op, 0, (Node *[3]){a, b}, 2);
}

Node *negate(Node *a) {
    return unary(OP_NEGATE, a);
}

Node *add(Node *a, Node *b) {
    return binary(OP_ADD, a, b);
}

Node *subtract(Node *a, Node *b) {
    return binary(OP_SUBTRACT, a, b);
}

Node *multiply(Node *a, Node *b) {
    return binary(OP_MULTIPLY, a, b);
}

Node *divide(Node *a, Node *b) {
    return binary(OP_DIVIDE, a, b);
}

Node *scale(double factor, Node *a) {
    return multiply(constant(factor), a);
}

Node *power(Node *base, int exponent) {
    if (exponent < 0) return divide(constant(1), power(base, -exponent));
    if (exponent < 2) return exponent ? base : constant(1);
    return build(OP_POWER, exponent, (Node *[3]){base}, 1);
}

Node *choose(Node *mask, Node *yes, Node *no) {
    return build(OP_SELECT, 0, (Node *[]){mask, yes, no}, 3);
}

Node *sum_over(Range range, Node *summand) {
    return build(OP_SUM, (int)range, (Node *[3]){summand}, 1);
}

Node *indicator(Node *mask) {
    return choose(mask, constant(1), constant(0));
}

Node *mask_of(Node *condition) {
    if (condition->op == OP_SELECT) {
        Node *const *arg = condition->arg;
        if (is_value(arg[1], 1) && is_value(arg[2], 0)) return arg[0];
        if (is_value(arg[1], 0) && is_value(arg[2], 1)) return unary(OP_NOT, arg[0]);
    }
    return binary(OP_LESS, constant(0), condition);
}
