/* The walk over an expression. */
#include "check/lower.h"

/* The shipped wall treatments guess at a scheme's names, so a clash of units there is no fault of the user's.
 */
Env env_of(Lowering *lowering, Scope *scope, Context context) {
    return (Env){lowering, scope, NULL, context,
                 .checks_units = scope->is_library ? !scope->is_optional : scope->file->states_units};
}

Env env_at(Lowering *lowering, Placed placed, Context context) {
    Env env = env_of(lowering, placed.scope, context);
    if (placed.statement && !placed.scope->is_library) env.checks_units = !placed.statement->is_unchecked;
    return env;
}

Env env_in(Lowering *lowering, const Symbol *symbol, Context context) {
    return env_at(lowering, (Placed){symbol->statement, symbol->scope}, context);
}

Memo *find_memo(const MemoList *memos, Context context) {
    for (int k = 0; k < memos->count; k++) {
        const Context known = memos->at[k]->context;
        if (known.kind == context.kind && known.range == context.range && known.mode == context.mode &&
            known.rate == context.rate && known.is_of_solid == context.is_of_solid)
            return memos->at[k];
    }
    return NULL;
}

static Value *report_missing_suffix(const Env *env, const Value *bare) {
    const char *text = bare->origin.source ? span_text(bare->origin) : "f";
    return fail(
        env, bare->origin, format("write %s_i for this particle or %s_j for its neighbour", text, text),
        "%s differs from particle to particle, so within a sum it needs a suffix", quoted(bare->origin));
}

Value *owned_by(const Env *env, Value *result, const Value *const *operands, int count) {
    const Value *first[OF_PAIR + 1] = {0};
    for (int k = count - 1; k >= 0; k--) first[operands[k]->owner] = operands[k];
    if (first[OF_PARTICLE] && first[OF_PAIR]) return report_missing_suffix(env, first[OF_PARTICLE]);
    const Value *owner = first[OF_PAIR] ? first[OF_PAIR] : first[OF_PARTICLE];
    if (result && owner) {
        result->owner = owner->owner;
        result->origin = owner->origin;
    }
    return result;
}

static const Value *lower_number(const Env *env, const Expr *expr) {
    const bool is_zero = expr->number == 0;
    Value *value = scalar_value(constant(expr->number), is_zero || !env->checks_units ? ANY_UNIT : NO_UNIT);
    value->any_shape = is_zero;
    return value;
}

static const Value *value_of(const Env *env, const Expr *expr, const char *name, Meaning meaning) {
    const bool is_function = meaning.builtin ? meaning.builtin->least != NOT_CALLED
                                             : meaning.symbol && meaning.symbol->kind == SYMBOL_OPERATOR;
    if (is_function)
        return fail(env, expr->span, format("apply it, as in %s(f)", name),
                    "'%s' is an operator, not a value", name);
    if (meaning.argument) return lower_argument(env, meaning.argument);
    if (meaning.symbol) return lower_symbol(env, meaning.symbol, expr->span);
    return meaning.builtin
               ? meaning.builtin->apply(&(Call){.env = env, .expr = expr, .builtin = meaning.builtin})
               : NULL;
}

const Value *lower_name(const Env *env, const Expr *expr, const char *name) {
    const Meaning meaning = resolve(env, name);
    if (is_known(meaning)) return value_of(env, expr, name, meaning);
    const char *base = NULL, *suffix = NULL;
    if (take_suffix(name, &base, &suffix) && is_known(resolve(env, base)))
        return lower_suffix(env, expr, base, suffix);
    report_unknown(env, expr->name, false);
    return NULL;
}

static const Value *lower_if(const Env *env, const Expr *expr) {
    const Expr *const *part = expr->operands.at;
    const Value *test = expect_condition(env, part[0]->span, lower(env, part[0]));
    if (test && test->at[0].node->op == OP_CONSTANT) {
        const Value *chosen = lower(env, part[test->at[0].node->value != 0 ? 1 : 2]);
        /* As in `if wall then 0 else u`: a value has one shape on every kind of particle. */
        if (chosen && chosen->any_shape && test->owner == OF_PARTICLE && env->context.kind == SPH_WALL)
            chosen = zero_like(lower(env, part[test->at[0].node->value != 0 ? 2 : 1]));
        return chosen ? owned_by(env, copy_value(chosen), (const Value *[]){test, chosen}, 2) : NULL;
    }
    if (!test) return NULL;
    const Value *operands[] = {test, lower(env, part[1]), lower(env, part[2])};
    if (!operands[1] || !operands[2]) return NULL;
    return owned_by(env, lower_operation(env, expr, operands), operands, 3);
}

static const Value *lower_strict(const Env *env, const Expr *expr) {
    const int count = expr->operands.count;
    const Value **operands = NEW_ARRAY(const Value *, count);
    bool is_whole = true;
    for (int k = 0; k < count; k++) {
        operands[k] = lower(env, expr->operands.at[k]);
        is_whole &= operands[k] != NULL;
    }
    return is_whole ? owned_by(env, lower_operation(env, expr, operands), operands, count) : NULL;
}

static const Value *lower_by_kind(const Env *env, const Expr *expr) {
    switch (expr->kind) {
    case EXPR_NUMBER: return lower_number(env, expr);
    case EXPR_NAME: return lower_name(env, expr, expr->name.text);
    case EXPR_CALL: return lower_call(env, expr);
    case EXPR_SUFFIX: return lower_suffix(env, expr, NULL, expr->name.text);
    case EXPR_TEXT:
        return fail(env, expr->span, "write numbers and names with no quotes", "only table takes a text");
    case EXPR_IF: return lower_if(env, expr);
    default: return lower_strict(env, expr);
    }
}

/* A message about a missing or a stray suffix should point at the name that the user wrote. */
static const Value *pointing_here(const Env *env, const Expr *expr, const Value *value) {
    const bool is_named =
        expr->kind == EXPR_NAME || expr->kind == EXPR_SUFFIX ||
        (expr->kind == EXPR_CALL && (!value->origin.source || resolve(env, expr->name.text).symbol));
    if (value->owner == OF_ALL || !is_named) return value;
    Value *marked = NEW(Value);
    *marked = *value;
    marked->origin = expr->span;
    return marked;
}

const Value *lower(const Env *env, const Expr *expr) {
    Lowering *lowering = env->lowering;
    const Span outer = lowering->user_span;
    if (!env->scope->is_library) lowering->user_span = expr->span;
    lowering->depth++;
    const Value *value = within_limits(env, expr->span, 1) ? lower_by_kind(env, expr) : NULL;
    if (value && !within_limits(env, expr->span, value->shape.size - 1)) value = NULL;
    lowering->depth--;
    lowering->user_span = outer;
    return value ? pointing_here(env, expr, value) : NULL;
}

const Value *lower_placed(Lowering *lowering, Placed placed, Context context) {
    const Env env = env_at(lowering, placed, context);
    return expect_no_pair(&env, lower(&env, placed.statement->value));
}
