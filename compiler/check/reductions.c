/* sum_all and its kin: over the fluid, over a part of it, or over a wall. */
#include <math.h>

#include "check/lower.h"
#include "graph/walk.h"

typedef struct {
    SphKind kind;
    Node *mask;        /* NULL for all of that kind */
    bool is_open_flow; /* all of a flow that may be empty, as a tank is before it fills; it then gives 0 */
} Members;

static Node *reduced(SphReductionKind kind, Members members, Node *node) {
    if (is_uniform(node) && (kind != SPH_SUM || is_value(node, 0))) return node;
    if (members.mask && kind == SPH_MEAN) {
        Node *count = reduced(SPH_SUM, members, constant(1));
        return divide(reduced(SPH_SUM, members, node),
                      members.is_open_flow ? binary(OP_MAX, count, constant(1)) : count);
    }
    Node *neutral = constant(0);
    if (kind != SPH_SUM) neutral = constant(kind == SPH_MAX ? -INFINITY : INFINITY);
    if (members.mask) node = choose(members.mask, node, neutral);
    Node *total = build(OP_REDUCE, (int)kind + REDUCTION_KINDS * (int)members.kind, (Node *[3]){node}, 1);
    if (!members.is_open_flow || kind == SPH_SUM) return total;
    return choose(binary(OP_EQUAL, total, neutral), constant(0), total);
}

static Members flow_of(const Lowering *lowering) {
    return lowering->openings.count ? (Members){SPH_FLUID, is_in_group(0), true}
                                    : (Members){.kind = SPH_FLUID};
}

Node *over_flow(const Lowering *lowering, SphReductionKind kind, Node *node) {
    return reduced(kind, flow_of(lowering), node);
}

/* A condition that no fluid meets is one on walls. Only one that names an open boundary reaches its buffer.
 */
static bool find_members(const Env *env, const Expr *expr, Members *members) {
    const Value *test = expect_condition(env, expr->span, on_kind(env, expr, NULL, SPH_FLUID));
    if (test && is_value(test->at[0].node, 0) && env->lowering->walls.count) {
        *members = (Members){.kind = SPH_WALL};
        test = on_kind(env, expr, NULL, SPH_WALL);
    }
    if (!test) return false;
    Node *mask = mask_of(test->at[0].node);
    members->is_open_flow = false;
    members->mask = members->mask && !rests_on(mask, leaf(OP_LOAD, SPH_GROUP))
                        ? binary(OP_AND, members->mask, mask)
                        : mask;
    return true;
}

static Value *reduction(const Call *call) {
    const ExprList operands = call->expr->operands;
    Members members = flow_of(call->env->lowering);
    Env env = *call->env;
    env.context.is_of_solid = call->count == 2 && names_solid(env.lowering, operands.at[1]);
    if (call->count == 2 && !find_members(&env, operands.at[1], &members)) return NULL;
    members.mask = where_displaced(&env, members.mask);
    const Value *operand = on_kind(&env, operands.at[0], NULL, members.kind);
    if (!operand ||
        !expect_numbers(call->env, &(Expr){.kind = EXPR_CALL, .operands = {operands.at, 1}}, &operand, false))
        return NULL;
    Value *total = copy_value(operand);
    for (int k = 0; k < total->shape.size; k++)
        total->at[k].node = reduced((SphReductionKind)call->builtin->tag, members,
                                    where_displaced(&env, operand->at[k].node));
    total->owner = OF_ALL;
    return total;
}

const Builtin reduction_builtins[] = {
    {"sum_all", 1, 2, reduction, SPH_SUM, .is_lazy = true},
    {"mean_all", 1, 2, reduction, SPH_MEAN, .is_lazy = true},
    {"max_all", 1, 2, reduction, SPH_MAX, .is_lazy = true},
    {"min_all", 1, 2, reduction, SPH_MIN, .is_lazy = true},
    {0},
};
