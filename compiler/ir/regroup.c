/* A summand is built as other*(offset*weight), since gradients share their offset*weight. Where the
 * components of one sum share more, as those of a force do, (other*weight)*offset takes fewer products. */
#include "graph/algebra.h"
#include "ir/passes.h"

typedef struct {
    Node *other, *spread, *offset, *weight;
} Parts;

typedef struct {
    NodeMap uses; /* counters, of each offset*weight and each other*weight */
    Rewriter rewriter;
} Regrouping;

static bool take_apart(const Node *sum, Parts *parts) {
    if (sum->op != OP_SUM || sum->arg[0]->op != OP_MULTIPLY) return false;
    for (int k = 0; k < 4; k++) {
        Node *spread = sum->arg[0]->arg[k / 2], *other = sum->arg[0]->arg[1 - k / 2];
        if (spread->op != OP_MULTIPLY || spread->arg[k % 2]->op != OP_OFFSET) continue;
        *parts = (Parts){other, spread, spread->arg[k % 2], spread->arg[1 - k % 2]};
        return true;
    }
    return false;
}

static Node *regroup(Node *old, Node *rebuilt, void *context) {
    Regrouping *regrouping = context;
    Parts parts;
    if (!take_apart(old, &parts) || parts.other->op == OP_OFFSET) return rebuilt;
    Node *scalar = multiply(parts.other, parts.weight);
    if (*map_counter(&regrouping->uses, scalar) <= *map_counter(&regrouping->uses, parts.spread))
        return rebuilt;
    Node *sum = sum_over((Range)old->index, multiply(rewrite(&regrouping->rewriter, scalar), parts.offset));
    if (sum->op == OP_SUM) add_origins(sum, &old->origins);
    return sum;
}

void regroup_products(Program *program) {
    Regrouping regrouping = {.rewriter = {.rule = regroup, .context = &regrouping}};
    const NodeList roots = program_roots(program), order = operands_first(roots.at, roots.count, NULL, NULL);
    for (int k = 0; k < order.count; k++) {
        Parts parts;
        if (!take_apart(order.at[k], &parts)) continue;
        ++*map_counter(&regrouping.uses, parts.spread);
        if (parts.other->op != OP_OFFSET)
            ++*map_counter(&regrouping.uses, multiply(parts.other, parts.weight));
    }
    rewrite_program(program, &regrouping.rewriter);
}
