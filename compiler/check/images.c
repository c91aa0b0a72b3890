/* What a scheme needs to meet mirror images of its neighbours: a pair's term at other values, and the names
 * of the wall treatment. */
#include "check/lower.h"
#include "graph/walk.h"

static bool is_given_to_pair(const Node *node, const void *context) {
    (void)context;
    return !is_pair(node) || node->op == OP_NEIGHBOUR || node->op == OP_OFFSET;
}

/* The loops know the squared distance as the real pair's, so another offset needs a plain formula for it. */
static Node *with_plain_distance(Node *old, Node *rebuilt, void *context) {
    (void)context;
    if (rebuilt == old || rebuilt->op != OP_SQUARED_DISTANCE) return rebuilt;
    Node *sum = constant(0);
    for (int k = 0; k < rebuilt->arity; k++) sum = add(sum, power(rebuilt->arg[k], 2));
    return sum;
}

static void keep_other_values(Rewriter *rewriter, Node *term) {
    const NodeList parts = operands_first(&term, 1, is_given_to_pair, NULL);
    for (int k = 0; k < parts.count; k++)
        if (is_given_to_pair(parts.at[k], NULL) && !map_get(&rewriter->done, parts.at[k]))
            map_put(&rewriter->done, parts.at[k], parts.at[k]);
}

static Value *replaced(const Call *call) {
    const Expr *const *operands = call->expr->operands.at;
    const Value *old = call->arg[1];
    Value *given = copy_value(call->arg[2]);
    given->owner = OF_PARTICLE; /* expect_like takes no pair */
    const Value *new = expect_like(call->env, operands[2], given, old, "what it replaces");
    if (!new) return NULL;
    Rewriter rewriter = {.rule = with_plain_distance};
    for (int k = 0; k < old->shape.size; k++) {
        const Node *node = old->at[k].node;
        if (node->op != OP_NEIGHBOUR && node->op != OP_OFFSET)
            return fail(call->env, operands[1]->span, "name r_ij, or a value with the suffix _j that varies",
                        "%s cannot be replaced", quoted(operands[1]->span));
        map_put(&rewriter.done, node, new->at[k].node);
    }
    Value *term = copy_value(call->arg[0]);
    for (int k = 0; k < term->shape.size; k++) {
        keep_other_values(&rewriter, term->at[k].node);
        term->at[k].node = rewrite(&rewriter, term->at[k].node);
    }
    return term;
}

static Value *with_walls(const Call *call) {
    const bool has_walls = call->env->lowering->walls.count > 0;
    Env env = *call->env;
    if (has_walls) env.scope = env.lowering->scopes.treatment;
    const Expr *expr = call->expr->operands.at[!has_walls];
    if (has_walls && expr->kind == EXPR_CALL && !is_known(resolve(&env, expr->name.text)))
        return fail(call->env, expr->name.span, "keep the treatment that the scheme names",
                    "the wall treatment '%s' has no operator '%s'", env.lowering->model->wall_treatment,
                    expr->name.text);
    const Value *value = lower(&env, expr);
    return value ? copy_value(value) : NULL;
}

const Builtin image_builtins[] = {
    {"replaced", 3, 3, replaced, .gives_way = true},
    {"with_walls", 2, 2, with_walls, .is_lazy = true, .gives_way = true},
    {0},
};
