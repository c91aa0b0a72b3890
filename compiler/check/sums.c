/* Sums over neighbours and over the fluid, suffixes, and the quantities of a pair. */
#include <math.h>
#include <string.h>

#include "check/lower.h"

const Value *on_kind(const Env *env, const Expr *expr, const char *name, SphKind kind) {
    Env there = *env;
    there.context.kind = kind;
    there.is_of_particle = true;
    there.context.range = RANGE_ALL;
    const Value *value = name ? lower_name(&there, expr, name) : lower(&there, expr);
    if (!value || value->owner != OF_PAIR) return value;
    return fail(env, expr->span, "use one suffix, on a value of one particle", "%s already belongs to a pair",
                quoted(expr->span));
}

static Value *on_neighbour(const Env *env, const Expr *expr, const char *name) {
    const Range range = env->context.range;
    const bool sees_walls = env->lowering->walls.count && (range == RANGE_ALL || range == RANGE_WALL);
    const Value *fluid = range != RANGE_WALL ? on_kind(env, expr, name, SPH_FLUID) : NULL;
    if (!fluid && range != RANGE_WALL) return NULL;
    const Value *wall = sees_walls ? on_kind(env, expr, name, SPH_WALL) : NULL;
    if (!wall && (sees_walls || !fluid)) return NULL;
    const Value *pattern = !fluid || (wall && fluid->any_shape) ? wall : fluid;
    const Value *side[2] = {fluid ? reshaped(env, fluid, pattern->shape) : NULL,
                            wall ? reshaped(env, wall, pattern->shape) : NULL};
    if (wall && !side[1])
        return fail(env, expr->span, NULL, "%s is %s in the fluid, but %s on a wall", quoted(expr->span),
                    shape_text(pattern->shape), shape_text(wall->shape));
    Value *value = copy_value(pattern);
    Node *nothing = leaf(OP_NOTHING, 0);
    for (int k = 0; k < value->shape.size; k++)
        value->at[k].node = binary(OP_NEIGHBOUR, side[0] ? side[0]->at[k].node : nothing,
                                   side[1] ? side[1]->at[k].node : nothing);
    return value;
}

static bool is_on_neighbour(const Node *node, const Node *value) {
    const Node *nothing = leaf(OP_NOTHING, 0);
    return node->op == OP_NEIGHBOUR && (node->arg[0] == value || node->arg[0] == nothing) &&
           (node->arg[1] == value || node->arg[1] == nothing);
}

Node *pair_difference(const Env *env, Node *a, Node *b) {
    const bool has_j = a->op == OP_NEIGHBOUR || b->op == OP_NEIGHBOUR;
    for (int axis = 0; has_j && env->context.range < RANGE_MIRROR && axis < env->lowering->dim; axis++) {
        const Node *position = position_along(env->lowering, axis);
        if (a == position && is_on_neighbour(b, position)) return leaf(OP_OFFSET, axis);
        if (b == position && is_on_neighbour(a, position)) return negate(leaf(OP_OFFSET, axis));
    }
    return subtract(a, b);
}

const Value *lower_suffix(const Env *env, const Expr *expr, const char *name, const char *suffix) {
    const Expr *operand = name ? expr : expr->operands.at[0];
    const Value *own = suffix[0] == 'i' ? on_kind(env, operand, name, env->context.kind) : NULL;
    if (!own && suffix[0] == 'i') return NULL;
    Value *value = strchr(suffix, 'j') ? on_neighbour(env, operand, name) : copy_value(own);
    if (!value) return NULL;
    if (own && suffix[1]) {
        /* x_ij is a component of r_ij, wherever the sum is centred. */
        Env from_particle = *env;
        from_particle.context.range = RANGE_ALL;
        own = reshaped(env, own, value->shape);
        if (!own || value->is_condition)
            return fail(env, expr->span, NULL, "%s cannot be taken as a difference", quoted(expr->span));
        for (int k = 0; k < value->shape.size; k++)
            value->at[k].node = pair_difference(&from_particle, own->at[k].node, value->at[k].node);
    }
    value->owner = OF_PAIR;
    return value;
}

static Value *report_undeclared(const Call *call) {
    const Env *env = call->env;
    const Lowering *lowering = env->lowering;
    const Symbol *within = lowering->trail_depth ? lowering->trail.at[lowering->trail_depth - 1] : NULL;
    const char *cure = "move the sum into an operator, and end that with what it stands for, as in: "
                       "operator my_grad(f) = sum_j(...) approximates gradient(f)";
    if (env->frame)
        cure = format("end the operator '%s' with what it stands for, such as: approximates gradient(%s)",
                      env->frame->statement->name.text,
                      env->frame->statement->names.count ? env->frame->statement->names.at[0].text : "f");
    else if (within && within->kind == SYMBOL_DEFINITION)
        cure = format("end the definition of '%s' with what it stands for: approximates EXPRESSION",
                      within->name);
    return fail(env, call->expr->span, cure,
                "this sum has no declared meaning, so its exact value is not known");
}

const Value *neighbour_test(const Env *env, const Expr *expr, Range *range) {
    const Value *fluid = expect_condition(env, expr->span, on_kind(env, expr, NULL, SPH_FLUID));
    const Value *wall = fluid && env->lowering->walls.count ? on_kind(env, expr, NULL, SPH_WALL) : NULL;
    if (!fluid) return NULL;
    if (wall && is_value(wall->at[0].node, 0)) *range = RANGE_FLUID;
    if (wall && is_value(fluid->at[0].node, 0)) *range = RANGE_WALL;
    Env inner = *env;
    inner.context.range = *range;
    return on_neighbour(&inner, expr, NULL);
}

static SumOrigin *origin_of(const Call *call) {
    const Lowering *lowering = call->env->lowering;
    SumOrigin *origin = NEW(SumOrigin);
    origin->label = call->env->frame        ? call->env->frame->label
                    : lowering->trail_depth ? lowering->trail.at[lowering->trail_depth - 1]->name
                                            : "sum";
    origin->text =
        call->expr->span.end - call->expr->span.start < 1000 ? span_text(call->expr->span) : "sum_j(...)";
    return origin;
}

typedef enum { TOTAL, GREATEST, LEAST } Gathering;

static Gathering gathering_of(const Call *call) {
    if (strcmp(call->builtin->name, "max_j") == 0) return GREATEST;
    return strcmp(call->builtin->name, "min_j") == 0 ? LEAST : TOTAL;
}

static Node *gathered(const Call *call, Node *term, const Value *filter, Range range) {
    const Gathering gathering = gathering_of(call);
    Node *test = filter ? mask_of(filter->at[0].node) : NULL;
    Env inner = *call->env;
    inner.context.range = range;
    Node *reaches = within_either_support(&inner);
    if (reaches && gathering == TOTAL) term = multiply(indicator(reaches), term);
    if (gathering == TOTAL) return sum_over(range, test ? choose(test, term, constant(0)) : term);
    Node *inside = reaches ? reaches : call->env->lowering->model->kernel.inside, *none = constant(-INFINITY);
    term =
        choose(test ? binary(OP_AND, inside, test) : inside, gathering == LEAST ? negate(term) : term, none);
    return term == none ? none : sum_over(range, unary(OP_GREATEST, term));
}

static Value *sum_of(const Call *call, const Value *summand, const Value *filter, Range range) {
    SumOrigin *origin = origin_of(call);
    Value *sum = copy_value(summand);
    for (int k = 0; k < sum->shape.size; k++) {
        sum->at[k].node = gathered(call, sum->at[k].node, filter, range);
        if (sum->at[k].node->op != OP_SUM) continue;
        PUSH(origin->members, sum->at[k].node);
        /* The library's stepping is not what a reader expects to find among the rates. */
        if (call->env->scope != call->env->lowering->scopes.stepping || !sum->at[k].node->origins.count)
            add_origins(sum->at[k].node, &(OriginList){&origin, 1});
    }
    for (int k = 0; gathering_of(call) == LEAST && k < sum->shape.size; k++)
        sum->at[k].node = negate(sum->at[k].node);
    sum->owner = OF_PARTICLE;
    sum->origin = call->expr->span;
    return sum;
}

static Value *neighbour_sum(const Call *call) {
    Env inner = *call->env;
    Range range = (Range)call->builtin->tag;
    if (inner.context.mode == MODE_EXACT) return report_undeclared(call);
    if (range == RANGE_MIRROR && !has_mirror(&inner))
        return fail_out_of_place(&inner, call->expr->span, "use it in a rule: wall a = ...",
                                 "only a wall particle has a mirror point");
    const Value *filter =
        call->count == 2 ? neighbour_test(call->env, call->expr->operands.at[1], &range) : NULL;
    if ((call->count == 2 && !filter) || !kernel_of(inner.lowering)) return NULL;
    inner.context.range = range;
    const Value *summand = lower(&inner, call->expr->operands.at[0]);
    const Value pair = {.owner = OF_PAIR};
    if (!summand || !owned_by(&inner, NEW(Value), (const Value *[]){summand, &pair}, 2)) return NULL;
    if (summand->is_condition)
        return fail(&inner, call->expr->operands.at[0]->span,
                    "to count, write sum_j(if CONDITION then 1 else 0)", "a condition cannot be summed");
    return sum_of(call, summand, filter, range);
}

typedef enum {
    PAIR_OFFSET,
    PAIR_DIRECTION,
    PAIR_GRADIENT,
    PAIR_HESSIAN,
    PAIR_DISTANCE,
    PAIR_INVERSE,
    PAIR_W,
    PAIR_BY_LENGTH
} PairName;

static Scalar pair_entry(const Kernel *kernel, PairName name, int k) {
    const int dim = kernel->dim;
    switch (name) {
    case PAIR_OFFSET: return (Scalar){kernel->offset[k], METRE};
    case PAIR_DIRECTION: return (Scalar){multiply(kernel->offset[k], kernel->inverse_distance), NO_UNIT};
    case PAIR_GRADIENT: return (Scalar){kernel->gradient[k], unit_power(METRE, -dim - 1)};
    case PAIR_HESSIAN: return (Scalar){kernel->hessian[k / dim][k % dim], unit_power(METRE, -dim - 2)};
    case PAIR_DISTANCE: return (Scalar){kernel->distance, METRE};
    case PAIR_INVERSE: return (Scalar){kernel->inverse_distance, unit_power(METRE, -1)};
    default: return (Scalar){kernel->value, unit_power(METRE, -dim)};
    }
}

static Scalar scaled_entry(const ScaledKernel *kernel, int dim, PairName name, int k) {
    switch (name) {
    case PAIR_GRADIENT: return (Scalar){kernel->gradient[k], unit_power(METRE, -dim - 1)};
    case PAIR_HESSIAN: return (Scalar){kernel->hessian[k / dim][k % dim], unit_power(METRE, -dim - 2)};
    case PAIR_BY_LENGTH: return (Scalar){kernel->by_length, unit_power(METRE, -dim - 1)};
    default: return (Scalar){kernel->value, unit_power(METRE, -dim)};
    }
}

static const Value *length_argument(const Call *call) {
    const Expr *expr = call->expr->operands.at[0];
    Unit unit = ANY_UNIT;
    const bool fits = expect_numbers(call->env, call->expr, call->arg, true) &&
                      unify_units(call->env, expr->span, "a smoothing length", METRE, quoted(expr->span),
                                  call->arg[0]->at[0].unit, &unit);
    return fits ? call->arg[0] : NULL;
}

static Value *pair_quantity(const Call *call) {
    const Kernel *kernel = kernel_of(call->env->lowering);
    if (!kernel) return NULL;
    const PairName name = (PairName)call->builtin->tag;
    const int rank = name == PAIR_HESSIAN ? 2 : name < PAIR_HESSIAN;
    Value *value = new_value(shape_part(matrix_shape(kernel->dim, kernel->dim), 0, rank));
    if (call->count && !length_argument(call)) return NULL;
    Node *length = call->count ? call->arg[0]->at[0].node : NULL;
    if (!length && call->builtin->most) length = pair_length(call->env);
    if (!length && name == PAIR_BY_LENGTH) length = leaf(OP_UNIFORM, SPH_H);
    const ScaledKernel scaled = length ? kernel_scaled(kernel, kernel->distance, length) : (ScaledKernel){0};
    for (int k = 0; k < value->shape.size; k++)
        value->at[k] = length ? scaled_entry(&scaled, kernel->dim, name, k) : pair_entry(kernel, name, k);
    value->owner = OF_PAIR;
    return value;
}

static Value *kernel_value_at(const Call *call) {
    const Kernel *kernel = kernel_of(call->env->lowering);
    const Span span = call->expr->operands.at[0]->span;
    Unit unit = ANY_UNIT;
    if (!kernel || !expect_numbers(call->env, call->expr, call->arg, true) ||
        !unify_units(call->env, span, "the argument of W_at", METRE, quoted(span), call->arg[0]->at[0].unit,
                     &unit))
        return NULL;
    const Value *h = own_length(call->env);
    Node *distance = call->arg[0]->at[0].node;
    return scalar_value(h ? kernel_scaled(kernel, unary(OP_ABS, distance), h->at[0].node).value
                          : kernel_at(kernel, distance),
                        unit_power(METRE, -kernel->dim));
}

#define PAIR(name, which)                                                                                    \
    { name, NOT_CALLED, 0, pair_quantity, .tag = (which) }

const Builtin sum_builtins[] = {
    {"sum_j", 1, 2, neighbour_sum, RANGE_ALL, .is_lazy = true},
    {"max_j", 1, 2, neighbour_sum, RANGE_ALL, .is_lazy = true, .gives_way = true},
    {"min_j", 1, 2, neighbour_sum, RANGE_ALL, .is_lazy = true, .gives_way = true},
    {"sum_mirror", 1, 1, neighbour_sum, RANGE_MIRROR, .is_lazy = true},
    {"sum_lattice", 1, 1, neighbour_sum, RANGE_LATTICE, .is_lazy = true, .is_private = true},
    {"W_at", 1, 1, .apply = kernel_value_at},
    PAIR("r_ij", PAIR_OFFSET),
    PAIR("e_ij", PAIR_DIRECTION),
    PAIR("dist_ij", PAIR_DISTANCE),
    PAIR("inv_dist_ij", PAIR_INVERSE),
    {"W_ij", NOT_CALLED, 1, pair_quantity, .tag = PAIR_W},
    {"gradW_ij", NOT_CALLED, 1, pair_quantity, .tag = PAIR_GRADIENT},
    {"hessW_ij", NOT_CALLED, 1, pair_quantity, .tag = PAIR_HESSIAN},
    {"dWdh_ij", NOT_CALLED, 1, pair_quantity, .tag = PAIR_BY_LENGTH, .gives_way = true},
    {0},
};
