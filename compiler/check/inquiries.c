/* What a wall treatment may ask about a scheme that it has never seen: the part of a value that comes from
 * some of its pairs, or from all but one parameter, and which operators its rates call. */
#include "check/lower.h"
#include "graph/walk.h"

typedef struct {
    Node *test;      /* of the neighbour */
    Range range;     /* that the test can hold in */
    bool is_by_pair; /* the shares are left unsummed */
    NodeMap shares;
} Sharing;

static bool is_outside_pairs(const Node *node, const void *context) {
    (void)context;
    return !is_pair(node) || node->op == OP_NEIGHBOUR;
}

static Node *over_chosen(const Sharing *sharing, const Node *sum) {
    const Range own = (Range)sum->index, range = own == RANGE_ALL ? sharing->range : own;
    if (own > RANGE_WALL || takes_greatest(sum) || (sharing->range != RANGE_ALL && sharing->range != range))
        return constant(0);
    Node *weight = choose(sharing->test, constant(1), constant(0));
    Node *term = multiply(weight, sum->arg[0]), *nothing = leaf(OP_NOTHING, 0);
    const NodeList parts = operands_first(&term, 1, is_outside_pairs, NULL);
    Rewriter rewriter = {0};
    for (int k = 0; k < parts.count; k++) {
        Node *part = parts.at[k];
        if (part->op == OP_NEIGHBOUR)
            map_put(&rewriter.done, part,
                    binary(OP_NEIGHBOUR, range == RANGE_WALL ? nothing : part->arg[0],
                           range == RANGE_FLUID ? nothing : part->arg[1]));
        else if (!is_pair(part))
            map_put(&rewriter.done, part, part);
    }
    if (sharing->is_by_pair) return rewrite(&rewriter, term);
    Node *share = sum_over(range, rewrite(&rewriter, term));
    if (share->op == OP_SUM) add_origins(share, &sum->origins);
    return share;
}

/* In a product of two sums, the other is a volume or a correction: known earlier, and from positions alone.
 */
static int acting_factor(const Node *product) {
    const Node *a = product->arg[0], *b = product->arg[1];
    if (a->holds_sum != b->holds_sum) return b->holds_sum;
    if (a->pass != b->pass) return b->pass > a->pass;
    return (b->reads & READS_STATE) && !(a->reads & READS_STATE);
}

static Node *share_of(const Sharing *sharing, const Node *node) {
    if (!node->holds_sum || !is_number(node)) return constant(0);
    if (node->op == OP_SUM) return over_chosen(sharing, node);
    Node *const *arg = node->arg, *part[3] = {0};
    for (int k = 0; k < node->arity && k < COUNT_OF(part); k++) part[k] = map_get(&sharing->shares, arg[k]);
    switch (node->op) {
    case OP_NEGATE:
    case OP_ADD:
    case OP_SUBTRACT: return build(node->op, 0, part, node->arity);
    case OP_MULTIPLY: return multiply(part[acting_factor(node)], arg[1 - acting_factor(node)]);
    case OP_DIVIDE: return divide(part[0], arg[1]);
    case OP_SELECT: return choose(arg[0], part[1], part[2]);
    default: return constant(0);
    }
}

static bool ends_descent(const Node *node, const void *context) {
    (void)context;
    return !node->holds_sum || node->op == OP_SUM;
}

static Value *share_out(Sharing *sharing, const Value *whole) {
    Value *share = zero_like(whole);
    share->owner = OF_PARTICLE;
    for (int c = 0; c < whole->shape.size; c++) {
        const NodeList order = operands_first(&whole->at[c].node, 1, ends_descent, NULL);
        for (int k = 0; k < order.count; k++)
            map_put(&sharing->shares, order.at[k], share_of(sharing, order.at[k]));
        share->at[c].node = map_get(&sharing->shares, whole->at[c].node);
    }
    return share;
}

static Value *reaction(const Call *call) {
    const Env *env = call->env;
    const Value *whole = expect_no_pair(env, lower(env, call->expr->operands.at[0]));
    Range range = RANGE_ALL;
    const Value *test = neighbour_test(env, call->expr->operands.at[1], &range);
    return whole && test ? share_out(&(Sharing){mask_of(test->at[0].node), .range = range}, whole) : NULL;
}

/* Arrays hold numbers, not masks. */
static Node *of_fluid_neighbour(Node *own) {
    if (is_uniform(own)) return own;
    Node *theirs = binary(OP_NEIGHBOUR, is_number(own) ? own : indicator(own), leaf(OP_NOTHING, 0));
    return is_number(own) ? theirs : mask_of(theirs);
}

/* The term of a fluid particle and a wall neighbour, as the wall particle sees that pair. */
static Node *from_other_side(const Kernel *kernel, Node *term) {
    const NodeList parts = operands_first(&term, 1, is_outside_pairs, NULL);
    Rewriter rewriter = {0};
    map_put(&rewriter.done, kernel->squared_distance, kernel->squared_distance);
    for (int k = 0; k < parts.count; k++) {
        Node *part = parts.at[k];
        if (part->op == OP_NEIGHBOUR)
            map_put(&rewriter.done, part, part->arg[1]);
        else if (part->op == OP_OFFSET)
            map_put(&rewriter.done, part, negate(part));
        else if (!is_pair(part))
            map_put(&rewriter.done, part, of_fluid_neighbour(part));
    }
    return rewrite(&rewriter, term);
}

/* On a wall particle: its part in a value of the fluid's, added up over the fluid. */
static Value *contributed(const Call *call) {
    const Env *env = call->env;
    if (env->context.kind != SPH_WALL)
        return fail_out_of_place(env, call->expr->span, "on the fluid, write reaction(a, wall)",
                                 "only a wall particle has contributed to the fluid's sums");
    const Value *whole = on_kind(env, call->expr->operands.at[0], NULL, SPH_FLUID);
    const Kernel *kernel = kernel_of(env->lowering);
    if (!whole || !kernel) return NULL;
    Value *part = share_out(&(Sharing){constant(1), RANGE_WALL, .is_by_pair = true}, whole);
    for (int c = 0; c < part->shape.size; c++)
        part->at[c].node = sum_over(RANGE_FLUID, from_other_side(kernel, part->at[c].node));
    return part;
}

static Symbol *symbol_named(const Call *call, int k) {
    const Expr *expr = call->expr->operands.at[k];
    return expr->kind == EXPR_NAME ? resolve(call->env, expr->name.text).symbol : NULL;
}

static Value *without(const Call *call) {
    const Value *whole = lower(call->env, call->expr->operands.at[0]);
    Symbol *symbol = symbol_named(call, 1);
    const Value *parameter =
        symbol && symbol->kind == SYMBOL_PARAM ? current_value(call->env->lowering, symbol) : NULL;
    if (!whole) return NULL;
    Value *rest = copy_value(whole);
    Rewriter rewriter = {0};
    for (int k = 0; parameter && k < parameter->shape.size; k++)
        map_put(&rewriter.done, parameter->at[k].node, constant(0));
    for (int k = 0; k < rest->shape.size; k++) rest->at[k].node = rewrite(&rewriter, rest->at[k].node);
    return rest;
}

static Value *rates_call(const Call *call) {
    const Lowering *lowering = call->env->lowering;
    const Application asked = {symbol_named(call, 0), symbol_named(call, 1)};
    bool is_found = false;
    for (int k = 0; k < lowering->applications.count; k++)
        is_found |= lowering->applications.at[k].callee == asked.callee &&
                    lowering->applications.at[k].operand == asked.operand;
    return condition_value(constant(is_found));
}

static Value *has_rate(const Call *call) {
    const Symbol *symbol = symbol_named(call, 0);
    return condition_value(constant(symbol && symbol->rate));
}

const Builtin inquiry_builtins[] = {
    {"has_rate", 1, 1, has_rate, .is_lazy = true, .gives_way = true},
    {"without", 2, 2, without, .is_lazy = true, .gives_way = true},
    {"rates_call", 2, 2, rates_call, .is_lazy = true, .gives_way = true},
    {"contributed", 1, 1, contributed, .is_lazy = true, .gives_way = true},
    {"reaction", 2, 2, reaction, .is_lazy = true, .gives_way = true},
    {0},
};
