/* The part of a value that comes from pairs with a wall, such as a wall's share of an acceleration. */
#include "check/lower.h"
#include "graph/walk.h"

typedef struct {
    Node *test; /* of the neighbour */
    NodeMap shares;
} Sharing;

static bool is_outside_pairs(const Node *node, const void *context) {
    (void)context;
    return !is_pair(node) || node->op == OP_NEIGHBOUR;
}

static Node *over_walls(const Sharing *sharing, const Node *sum) {
    if ((sum->index != RANGE_ALL && sum->index != RANGE_WALL) || takes_greatest(sum)) return constant(0);
    const NodeList parts = operands_first(sum->arg, 1, is_outside_pairs, NULL);
    Rewriter rewriter = {0};
    for (int k = 0; k < parts.count; k++) {
        Node *part = parts.at[k];
        if (part->op == OP_NEIGHBOUR)
            map_put(&rewriter.done, part, binary(OP_NEIGHBOUR, leaf(OP_NOTHING, 0), part->arg[1]));
        else if (!is_pair(part))
            map_put(&rewriter.done, part, part);
    }
    Node *share = sum_over(RANGE_WALL, choose(sharing->test, rewrite(&rewriter, sum->arg[0]), constant(0)));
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
    if (node->op == OP_SUM) return over_walls(sharing, node);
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

static Value *reaction(const Call *call) {
    const Env *env = call->env;
    const Value *whole = expect_no_pair(env, lower(env, call->expr->operands.at[0]));
    Range range = RANGE_WALL;
    const Value *test =
        env->lowering->walls.count ? neighbour_test(env, call->expr->operands.at[1], &range) : NULL;
    Value *share = zero_like(whole);
    if (!whole || (!test && env->lowering->walls.count)) return NULL;
    share->owner = OF_PARTICLE;
    if (!test || range != RANGE_WALL) return share;
    Sharing sharing = {.test = mask_of(test->at[0].node)};
    for (int c = 0; c < whole->shape.size; c++) {
        const NodeList order = operands_first(&whole->at[c].node, 1, ends_descent, NULL);
        for (int k = 0; k < order.count; k++)
            map_put(&sharing.shares, order.at[k], share_of(&sharing, order.at[k]));
        share->at[c].node = map_get(&sharing.shares, whole->at[c].node);
    }
    return share;
}

const Builtin reaction_builtins[] = {
    {"reaction", 2, 2, reaction, .is_lazy = true, .gives_way = true},
    {0},
};
