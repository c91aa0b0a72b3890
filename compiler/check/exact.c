/* Exact values: fields as the case's formulas, and operators as what they approximate.
 * What the formulas leave over in an equation is the source that makes them solve it. */
#include <string.h>

#include "check/lower.h"
#include "graph/derivative.h"

static Env in_exact_mode(const Env *env) {
    Env exact = *env;
    exact.context.mode = MODE_EXACT;
    return exact;
}

static const Value *formula_for(const Env *env, Symbol *symbol, Placed placed) {
    Context context = env->context;
    context.range = RANGE_ALL;
    const Env there = env_at(env->lowering, placed, context);
    const Value *value = lower(&there, placed.statement->value);
    const Value *pattern =
        is_state(symbol) ? pattern_of(symbol->shape, symbol->unit) : current_value(env->lowering, symbol);
    const Value *fitted =
        expect_given(&there, placed.statement->value, value, pattern, format("'%s'", symbol->name));
    if (!fitted) return NULL;
    Value *owned = copy_value(fitted);
    owned->owner = symbol->kind == SYMBOL_GLOBAL ? OF_ALL : OF_PARTICLE;
    return owned;
}

static bool mentions_truth(Lowering *lowering, Scope *scope, const Expr *expr, bool only_manufactured,
                           int depth) {
    const Env env = env_of(lowering, scope, (Context){0});
    const Symbol *symbol = expr->kind == EXPR_NAME ? resolve(&env, expr->name.text).symbol : NULL;
    if (symbol && symbol->truth.statement)
        return !only_manufactured || symbol->truth.statement->kind == STMT_MANUFACTURED;
    if (symbol && symbol->kind == SYMBOL_DEFINITION && depth > 0)
        return mentions_truth(lowering, symbol->scope, symbol->statement->value, only_manufactured,
                              depth - 1);
    for (int k = 0; k < expr->operands.count; k++)
        if (mentions_truth(lowering, scope, expr->operands.at[k], only_manufactured, depth)) return true;
    return false;
}

/* A density that starts from the pressure follows a manufactured pressure by the same formula. */
static bool follows_truth(Lowering *lowering, const Symbol *field, bool only_manufactured) {
    enum { DEFINITIONS_FOLLOWED = 3 };
    const Placed initial = field->initial;
    return initial.statement && initial.scope->role != ROLE_CASE &&
           mentions_truth(lowering, initial.scope, initial.statement->value, only_manufactured,
                          DEFINITIONS_FOLLOWED);
}

const Value *exact_value(const Env *env, Symbol *symbol, Span span, bool *has_one) {
    Lowering *lowering = env->lowering;
    /* A case's own definition keeps its formula, so that `exact a = exactly(a)` has a meaning. */
    *has_one = symbol->kind == SYMBOL_FIELD ||
               (symbol->truth.statement && (symbol->scope->role != ROLE_CASE || is_state(symbol)));
    if (!*has_one) return NULL;
    if (symbol->truth.statement) return formula_for(env, symbol, symbol->truth);
    if (symbol->rate && follows_truth(lowering, symbol, false))
        return formula_for(env, symbol, symbol->initial);
    if (symbol->rate)
        return fail(env, span, format("add to the case: manufactured %s = ...", symbol->name),
                    "the exact value of '%s' is needed, but the case gives none", symbol->name);
    const Value *start = symbol->initial.statement ? formula_for(env, symbol, symbol->initial) : NULL;
    const bool is_carried =
        start && (value_reads(start) & (READS_TIME | (lowering->model->moves ? READS_POSITION : 0)));
    *has_one = start && !is_carried;
    return start;
}

static bool is_differentiable(const Env *env, Span span, const Value *value) {
    for (int k = 0; k < value->shape.size; k++) {
        const Node *node = value->at[k].node;
        if (is_uniform(node) || !(is_pair(node) || (node->reads & (READS_SUM | READS_STATE)))) continue;
        fail(env, span, "for a field, use a discrete operator such as grad_c",
             "an exact derivative needs a formula in r and t, but %s depends on the particles' state",
             quoted(span));
        return false;
    }
    return true;
}

static Node *along(Node *formula, int axis) {
    return derivative(formula, leaf(OP_LOAD, SPH_POSITION + axis));
}

typedef enum { GRADIENT, DIVERGENCE, LAPLACIAN } Derivative;

static Value *exact_derivative(const Call *call) {
    const int dim = call->env->lowering->dim;
    const Derivative kind = (Derivative)call->builtin->tag;
    const Span span = call->expr->operands.at[0]->span;
    const Value *f = call->arg[0];
    if (kind == DIVERGENCE && f->shape.rank == 0 && reshaped(call->env, f, vector_shape(dim)))
        f = reshaped(call->env, f, vector_shape(dim));
    const int rank = f->shape.rank;
    if (kind == DIVERGENCE ? rank == 0 || f->shape.extent[rank - 1] != dim
                           : kind == GRADIENT && rank == LARGEST_RANK)
        return fail(call->env, span, NULL, "cannot take the %s of %s", call->builtin->name,
                    shape_text(f->shape));
    if (!is_differentiable(call->env, span, f)) return NULL;
    Value *result = new_value(kind == GRADIENT     ? joined_shape(f->shape, vector_shape(dim))
                              : kind == DIVERGENCE ? shape_part(f->shape, 0, rank - 1)
                                                   : f->shape);
    for (int k = 0; k < f->shape.size && within_limits(call->env, span, 1); k++)
        for (int a = 0; a < dim; a++) {
            if (kind == DIVERGENCE && a != k % dim) continue;
            Scalar *to = &result->at[kind == GRADIENT ? k * dim + a : kind == DIVERGENCE ? k / dim : k];
            Node *slope = along(f->at[k].node, a);
            to->node = add(to->node, kind == LAPLACIAN ? along(slope, a) : slope);
            if (!to->unit.known) to->unit = unit_times(f->at[k].unit, METRE, kind == LAPLACIAN ? -2 : -1);
        }
    return result;
}

/* Along the particle's path, whatever the scheme moves it with. */
static Value *material_derivative(const Lowering *lowering, const Value *f, const Value *velocity) {
    Value *rate = copy_value(f);
    for (int k = 0; k < f->shape.size; k++) {
        rate->at[k].node = derivative(f->at[k].node, leaf(OP_UNIFORM, SPH_TIME));
        for (int a = 0; velocity && a < lowering->dim; a++)
            rate->at[k].node = add(rate->at[k].node, multiply(velocity->at[a].node, along(f->at[k].node, a)));
    }
    return rate;
}

const Value *with_source(const Env *env, Symbol *field, const Value *rate) {
    Lowering *lowering = env->lowering;
    const Statement *truth = field->truth.statement;
    if (truth ? truth->kind != STMT_MANUFACTURED : !follows_truth(lowering, field, true)) return rate;
    const Env exact = in_exact_mode(env);
    const Span span = field->rate->statement->span;
    const Value *f = lower_symbol(&exact, field, span), *right_side = lower_symbol(&exact, field->rate, span);
    Symbol *motion = lowering->position->rate;
    const Value *velocity = motion ? lower_symbol(&exact, motion, span) : NULL;
    if (!f || !right_side || (motion && !velocity)) return NULL;
    if (!is_differentiable(env, (truth ? truth : field->initial.statement)->value->span, f)) return NULL;
    const Value *source = offset_value(material_derivative(lowering, f, velocity), -1, right_side);
    name_value(source, format("source_%s", field->name));
    return offset_value(rate, 1, source);
}

const Value *with_wall_defect(const Env *env, Symbol *symbol, const Value *value, const Value *exact_rule) {
    const Env exact = in_exact_mode(env);
    const Value *truth = lower_symbol(&exact, symbol, (Span){0});
    return truth && exact_rule ? offset_value(value, 1, offset_value(truth, -1, exact_rule)) : NULL;
}

static Value *exactly(const Call *call) {
    const Env exact = in_exact_mode(call->env);
    const Value *value = lower(&exact, call->expr->operands.at[0]);
    return value ? copy_value(value) : NULL;
}

static Value *rate_of(const Call *call) {
    const Env *env = call->env;
    const Expr *expr = call->expr->operands.at[0];
    const Meaning meaning = expr->kind == EXPR_NAME ? resolve(env, expr->name.text) : (Meaning){0};
    const bool is_position = meaning.builtin && strcmp(meaning.builtin->name, "r") == 0;
    const Symbol *field = is_position ? env->lowering->position : meaning.symbol;
    if (expr->kind == EXPR_NAME && !is_known(meaning)) return (Value *)lower(env, expr);
    if (!field || !is_state(field))
        return fail(env, expr->span, NULL, "rate takes the name of a field, or r, but %s is neither",
                    quoted(expr->span));
    Value *still = pattern_of(field->shape, unit_times(field->unit, SECOND, -1));
    const bool is_global = field->kind == SYMBOL_GLOBAL;
    Env of_fluid = *env;
    if (is_global) of_fluid.context = (Context){.mode = env->context.mode};
    still->owner = is_global ? OF_ALL : OF_PARTICLE;
    const Value *rate = field->rate && of_fluid.context.kind == SPH_FLUID
                            ? lower_symbol(&of_fluid, field->rate, expr->span)
                            : still;
    return rate ? copy_value(rate) : NULL;
}

const Builtin exact_builtins[] = {
    {"gradient", 1, 1, exact_derivative, .tag = GRADIENT},
    {"divergence", 1, 1, exact_derivative, .tag = DIVERGENCE},
    {"laplacian", 1, 1, exact_derivative, .tag = LAPLACIAN},
    {"exactly", 1, 1, exactly, .is_lazy = true},
    {"rate", 1, 1, rate_of, .is_lazy = true},
    {0},
};
