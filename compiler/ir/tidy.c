/* Small rewrites that prepare the graph for scheduling. */
#include "graph/algebra.h"
#include "ir/passes.h"

void rewrite_program(Program *program, Rewriter *rewriter) {
    ResultList *lists[] = {&program->results, &program->globals};
    for (int l = 0; l < COUNT_OF(lists); l++)
        for (int k = 0; k < lists[l]->count; k++)
            lists[l]->at[k].node = rewrite(rewriter, lists[l]->at[k].node);
}

static Node *mark_switch(Node *old, Node *node, void *context) {
    (void)old, (void)context;
    if (node->op != OP_MULTIPLY || node->varies != VARIES_I) return node;
    for (int k = 0; k < 2; k++) {
        Node *factor = node->arg[k], *rest = node->arg[1 - k];
        if (factor->zero_if && !factor->holds_sum && rest->holds_sum)
            return binary(OP_SWITCHED, factor, rest);
    }
    return node;
}

void mark_switches(Model *model) {
    Rewriter rewriter = {.rule = mark_switch};
    for (int k = 0; k < model->programs.count; k++)
        if (model->programs.at[k]->runs_each_step) rewrite_program(model->programs.at[k], &rewriter);
}

/* An odd power is built on the even one below it, coefficient and all, which a kernel's derivative needs
 * anyway. */
static Node *product_for(Node *base, int exponent) {
    if (exponent == 1) return base;
    if (exponent % 2) return multiply(product_for(base, exponent - 1), base);
    Node *half = product_for(base, exponent / 2);
    return multiply(half, half);
}

static Node *expand_power(Node *old, Node *node, void *rewriter) {
    if (node->op == OP_POWER) return product_for(node->arg[0], node->index);
    const Node *term = old->op == OP_MULTIPLY && old->arg[0]->op == OP_CONSTANT ? old->arg[1] : NULL;
    if (!term || term->op != OP_POWER || term->index % 2 == 0 || !is_radial(term)) return node;
    Node *base = rewrite(rewriter, term->arg[0]);
    return multiply(multiply(old->arg[0], product_for(base, term->index - 1)), base);
}

typedef struct {
    NodeMap uses;
    Rewriter rewriter;
} Fusing;

/* The product must have no other use, and must not be one that the pair cache could hold. */
static Node *fusable(Fusing *fusing, const Node *sum, Node *old) {
    Node *product = map_get(&fusing->rewriter.done, old);
    const bool fits = product->op == OP_MULTIPLY && is_pair(product) && is_radial(product) == is_radial(sum);
    return fits && *map_counter(&fusing->uses, old) == 1 ? product : NULL;
}

static Node *fuse(Node *old, Node *node, void *context) {
    Fusing *fusing = context;
    if ((old->op != OP_ADD && old->op != OP_SUBTRACT) || !is_pair(old)) return node;
    for (int k = 1; k >= 0; k--) {
        const Node *product = fusable(fusing, old, old->arg[k]);
        if (!product) continue;
        Node *arg[] = {product->arg[0], product->arg[1], map_get(&fusing->rewriter.done, old->arg[1 - k])};
        if (old->op == OP_SUBTRACT) arg[k ? 0 : 2] = negate(arg[k ? 0 : 2]);
        return build(OP_FMA, 0, arg, 3);
    }
    return node;
}

/* Fusing is decided here, not by the C compiler, so that a value has the same bits wherever it is computed.
 */
static void fuse_products(Program *program) {
    Fusing fusing = {.rewriter = {.rule = fuse, .context = &fusing}};
    const NodeList roots = program_roots(program), order = operands_first(roots.at, roots.count, NULL, NULL);
    for (int k = 0; k < order.count; k++)
        for (int a = 0; a < order.at[k]->arity; a++) ++*map_counter(&fusing.uses, order.at[k]->arg[a]);
    rewrite_program(program, &fusing.rewriter);
}

void select_instructions(Model *model) {
    Rewriter powers = {.rule = expand_power, .context = &powers};
    for (int k = 0; k < model->programs.count; k++) {
        regroup_products(model->programs.at[k]);
        rewrite_program(model->programs.at[k], &powers);
        fuse_products(model->programs.at[k]);
    }
}
