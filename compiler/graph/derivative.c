#include "graph/derivative.h"

#include <math.h>

#include "graph/algebra.h"
#include "graph/walk.h"
#include "sphc/model.h"

static Node *over(Node *divisor) {
    return divide(constant(1), divisor);
}

/* f'(a), where f is a function of one operand. */
static Node *slope_of(Node *f, Node *a) {
    Node *one = constant(1);
    switch (f->op) {
    case OP_NEGATE: return constant(-1);
    case OP_POWER: return scale(f->index, power(a, f->index - 1));
    case OP_RECIPROCAL: return negate(power(f, 2));
    case OP_POSITIVE: return indicator(binary(OP_LESS, constant(0), a));
    case OP_SQRT: return divide(constant(0.5), f);
    case OP_CBRT: return over(scale(3, power(f, 2)));
    case OP_EXP: return f;
    case OP_LOG: return over(a);
    case OP_LOG2: return over(scale(M_LN2, a));
    case OP_LOG10: return over(scale(M_LN10, a));
    case OP_SIN: return unary(OP_COS, a);
    case OP_COS: return negate(unary(OP_SIN, a));
    case OP_TAN: return add(one, power(f, 2));
    case OP_ASIN: return over(unary(OP_SQRT, subtract(one, power(a, 2))));
    case OP_ACOS: return negate(over(unary(OP_SQRT, subtract(one, power(a, 2)))));
    case OP_ATAN: return over(add(one, power(a, 2)));
    case OP_SINH: return unary(OP_COSH, a);
    case OP_COSH: return unary(OP_SINH, a);
    case OP_TANH: return subtract(one, power(f, 2));
    case OP_ERF: return scale(M_2_SQRTPI, unary(OP_EXP, negate(power(a, 2))));
    case OP_LOOK_UP:
        return (f->index + 1) % LOOK_UP_ORDERS ? build(OP_LOOK_UP, f->index + 1, (Node *[3]){a}, 1)
                                               : constant(0);
    case OP_ABS: return choose(binary(OP_LESS, a, constant(0)), constant(-1), one);
    default: return constant(0);
    }
}

static Node *of_two_operands(Node *f, Node *da, Node *db) {
    Node *a = f->arg[0], *b = f->arg[1];
    switch (f->op) {
    case OP_ADD: return add(da, db);
    case OP_SUBTRACT: return subtract(da, db);
    case OP_MULTIPLY: return add(multiply(da, b), multiply(a, db));
    case OP_DIVIDE: return divide(subtract(da, multiply(f, db)), b);
    case OP_ATAN2: return divide(subtract(multiply(b, da), multiply(a, db)), add(power(a, 2), power(b, 2)));
    case OP_MIN: return choose(binary(OP_LESS, a, b), da, db);
    case OP_MAX: return choose(binary(OP_LESS, b, a), da, db);
    case OP_POW:
        return add(multiply(multiply(b, binary(OP_POW, a, subtract(b, constant(1)))), da),
                   multiply(multiply(f, unary(OP_LOG, a)), db));
    default: return constant(0);
    }
}

/* From A x = b: A x' = b' - A' x. */
static Node *of_solution(Node *solve, const NodeMap *known) {
    Node *factor = solve->arg[0];
    const int n = factor->index;
    Node **arg = NEW_ARRAY(Node *, n + 1);
    arg[0] = factor;
    for (int row = 0; row < n; row++) {
        arg[row + 1] = map_get(known, solve->arg[row + 1]);
        for (int k = 0; k < n; k++)
            arg[row + 1] = subtract(arg[row + 1], multiply(map_get(known, factor->arg[row * n + k]),
                                                           build(OP_PICK, k, &solve, 1)));
    }
    return build(OP_SOLVE, 0, arg, n + 1);
}

/* Jacobi's formula: (det A)' = det A trace(inv(A) A'). */
static Node *of_determinant(Node *determinant, const NodeMap *known) {
    Node *factor = determinant->arg[0], *trace = constant(0);
    const int n = factor->index;
    Node **arg = NEW_ARRAY(Node *, n + 1);
    arg[0] = factor;
    for (int column = 0; column < n; column++) {
        for (int row = 0; row < n; row++) arg[row + 1] = map_get(known, factor->arg[row * n + column]);
        Node *solve = build(OP_SOLVE, 0, arg, n + 1);
        trace = add(trace, build(OP_PICK, column, &solve, 1));
    }
    return multiply(determinant, trace);
}

static Node *of_gathering(Node *f, Node *da) {
    if (f->op == OP_REDUCE) {
        const bool is_linear = f->index % REDUCTION_KINDS <= SPH_MEAN;
        return is_linear && !is_value(da, 0) ? build(OP_REDUCE, f->index, (Node *[3]){da}, 1) : constant(0);
    }
    Node *sum = sum_over((Range)f->index, da);
    if (sum->op == OP_SUM) add_origins(sum, &f->origins);
    return sum;
}

static Node *of_node(Node *f, const NodeMap *known) {
    if (f->op == OP_NOTHING) return f;
    if (f->op == OP_SOLVE) return of_solution(f, known);
    if (f->arity == 0 || !is_number(f)) return constant(0);
    Node *a = f->arg[0], *da = map_get(known, a);
    if (f->op == OP_SUM || f->op == OP_REDUCE) return of_gathering(f, da);
    if (f->op == OP_NEIGHBOUR) return binary(OP_NEIGHBOUR, da, map_get(known, f->arg[1]));
    if (f->op == OP_DETERMINANT) return of_determinant(f, known);
    if (f->op == OP_PICK) return build(OP_PICK, f->index, &da, 1);
    if (f->op == OP_SELECT) return choose(a, map_get(known, f->arg[1]), map_get(known, f->arg[2]));
    if (f->arity == 2) return of_two_operands(f, da, map_get(known, f->arg[1]));
    /* What is left of the power already vanishes where the bracket does. */
    if (f->op == OP_POWER && a->op == OP_POSITIVE) da = map_get(known, a->arg[0]);
    return multiply(slope_of(f, a), da);
}

typedef struct {
    Seed *seed;
    void *context;
    NodeMap *known;
} Seeding;

static bool is_seeded(const Node *node, const void *context) {
    const Seeding *seeding = context;
    Node *given =
        is_number(node) && node->op != OP_NOTHING ? seeding->seed((Node *)node, seeding->context) : NULL;
    if (given) map_put(seeding->known, node, given);
    return given != NULL;
}

Node *derivative_from(Node *formula, Seed *seed, void *context) {
    NodeMap known = {0};
    const NodeList order = operands_first(&formula, 1, is_seeded, &(Seeding){seed, context, &known});
    for (int k = 0; k < order.count; k++)
        if (!map_get(&known, order.at[k])) map_put(&known, order.at[k], of_node(order.at[k], &known));
    return map_get(&known, formula);
}

static Node *one_at(Node *node, void *variable) {
    return node == variable ? constant(1) : NULL;
}

Node *derivative(Node *formula, const Node *variable) {
    return derivative_from(formula, one_at, (void *)variable);
}
