/* Calls of operators and of built-in functions. */
#include <string.h>

#include "check/lower.h"

enum { LONGEST_LABEL = 40 };

const Value *lower_argument(const Env *env, Argument *argument) {
    if (argument->value) return argument->value;
    if (argument->symbol) return lower_symbol(env, argument->symbol, (Span){0});
    const Memo *known = find_memo(&argument->memos, env->context);
    if (known) return known->value;
    Env there = argument->env;
    there.context = env->context;
    Memo *memo = NEW(Memo);
    *memo = (Memo){env->context, lower(&there, argument->expr), true};
    PUSH(argument->memos, memo);
    return memo->value;
}

static const char *label_of(const Env *env, const Expr *expr, int depth);

static const char *argument_label(const Argument *argument, int depth) {
    if (argument->expr) return label_of(&argument->env, argument->expr, depth);
    return argument->symbol ? argument->symbol->name : "...";
}

/* An expression as the user would know it, with an operator's parameters replaced by its arguments. */
static const char *label_of(const Env *env, const Expr *expr, int depth) {
    if (depth == 0) return "...";
    if (expr->kind == EXPR_NAME) {
        const Argument *argument = env->frame ? resolve(env, expr->name.text).argument : NULL;
        return argument ? argument_label(argument, depth - 1) : expr->name.text;
    }
    if (expr->kind == EXPR_CALL && expr->operands.count == 1)
        return format("%s(%s)", expr->name.text, label_of(env, expr->operands.at[0], depth - 1));
    return !env->frame && expr->span.end - expr->span.start < LONGEST_LABEL ? span_text(expr->span) : "...";
}

static const char *call_label(const Symbol *callee, const Argument *arguments, int count) {
    enum { LABEL_DEPTH = 8 };
    const char *first = count ? argument_label(&arguments[0], LABEL_DEPTH) : "";
    return format("%s(%s%s)", callee->name, first, count > 1 ? ", ..." : "");
}

/* The rank that the first argument had, if the body needed it. */
static int first_rank(const Argument *arguments, int count) {
    for (int k = 0; count && k < arguments[0].memos.count; k++)
        if (arguments[0].memos.at[k]->value) return arguments[0].memos.at[k]->value->shape.rank;
    return count && arguments[0].symbol ? arguments[0].symbol->shape.rank : -1;
}

static Value *report_count(const Env *env, Span span, const char *name, int least, int most, int count) {
    const char *wanted = least == most       ? format("%d", least)
                         : most == ANY_COUNT ? format("at least %d", least)
                                             : format("%d or %d", least, most);
    const bool reduces = count == 1 && (strcmp(name, "max") == 0 || strcmp(name, "min") == 0);
    return fail(env, span, reduces ? format("over all particles, write %s_all(...)", name) : NULL,
                "'%s' takes %s argument%s, not %d", name, wanted, most == 1 ? "" : "s", count);
}

/* For an error within an operator's body: which call it was, and with what. Once for each error. */
static void explain_call(const Env *env, const Symbol *callee, const Argument *arguments, int count,
                         Span span) {
    Lowering *lowering = env->lowering;
    if (env->scope->is_library || lowering->explained_errors == error_count()) return;
    lowering->explained_errors = error_count();
    for (int k = 0; k < count; k++)
        for (int m = 0; m < arguments[k].memos.count; m++)
            if (!arguments[k].memos.at[m]->value) return;
    if (lowering->hit_limit) {
        if (env->frame && env->frame->statement == callee->statement)
            note_at(span, "'%s' calls itself here", callee->name);
        return;
    }
    const int rank = first_rank(arguments, count);
    static const char *const shapes[] = {"a scalar", "a vector", "a tensor"};
    note_at(span, "in this call of %s%s", callee->name,
            rank < 0
                ? ""
                : format(", where '%s' is %s", argument_label(arguments, 2), shapes[rank < 2 ? rank : 2]));
}

static const Symbol *symbol_passed(const Argument *argument) {
    while (argument && argument->expr && argument->expr->kind == EXPR_NAME) {
        const Meaning meaning = resolve(&argument->env, argument->expr->name.text);
        if (meaning.symbol) return meaning.symbol;
        argument = meaning.argument;
    }
    return argument ? argument->symbol : NULL;
}

static void record_application(const Env *env, const Symbol *callee, const Argument *first) {
    Lowering *lowering = env->lowering;
    const bool is_of_rate =
        lowering->is_recording && lowering->trail_depth && lowering->trail.at[0]->kind == SYMBOL_RATE;
    const Symbol *operand = is_of_rate && env->context.kind == SPH_FLUID ? symbol_passed(first) : NULL;
    if (operand) PUSH(lowering->applications, ((Application){callee, operand}));
}

const Value *apply_operator(const Env *env, Symbol *callee, Argument *arguments, int count, Span span) {
    const Statement *statement = callee->statement;
    if (count != statement->names.count) {
        report_count(env, span, callee->name, statement->names.count, statement->names.count, count);
        note_at(statement->name.span, "it is defined here");
        return NULL;
    }
    const int errors_before = error_count();
    Frame *frame = NEW(Frame);
    *frame = (Frame){statement, arguments, call_label(callee, arguments, count)};
    Env body = env_in(env->lowering, callee, env->context);
    body.frame = frame;
    if (callee->scope->is_library) body.checks_units = env->checks_units;
    record_usage(env, callee, 0, -1);
    if (count) record_application(env, callee, arguments);
    const bool is_exact = env->context.mode == MODE_EXACT && statement->meaning;
    const Value *value = lower(&body, is_exact ? statement->meaning : statement->value);
    if (value && is_exact && value->any_shape) {
        body.context.mode = MODE_CURRENT;
        value = zero_like(lower(&body, statement->value));
    }
    if (!value && error_count() > errors_before) explain_call(env, callee, arguments, count, span);
    if (!value) return NULL;
    record_usage(env, callee, value->shape.rank, first_rank(arguments, count));
    if (value->owner == OF_PARTICLE && strlen(frame->label) < LONGEST_LABEL) name_value(value, frame->label);
    return value;
}

static const Value *call_operator(const Env *env, const Expr *expr, Symbol *callee) {
    Argument *arguments = NEW_ARRAY(Argument, expr->operands.count);
    for (int k = 0; k < expr->operands.count; k++)
        arguments[k] = (Argument){.expr = expr->operands.at[k], .env = *env};
    if (!within_limits(env, expr->span, 4L * expr->operands.count)) return NULL;
    return apply_operator(env, callee, arguments, expr->operands.count, expr->span);
}

static const Value *call_builtin(const Env *env, const Expr *expr, const Builtin *builtin) {
    Call call = {.env = env, .expr = expr, .builtin = builtin, .count = expr->operands.count};
    if (call.count < builtin->least || call.count > builtin->most)
        return report_count(env, expr->span, builtin->name, builtin->least, builtin->most, call.count);
    if (builtin->is_lazy) return builtin->apply(&call);
    const Value **arg = NEW_ARRAY(const Value *, call.count);
    bool is_whole = true;
    for (int k = 0; k < call.count; k++) {
        arg[k] = lower(env, expr->operands.at[k]);
        is_whole &= arg[k] != NULL;
    }
    if (!is_whole || !expect_numbers(env, expr, arg, false)) return NULL;
    call.arg = arg;
    Value *value = builtin->apply(&call);
    if (!value || value->owner != OF_PAIR) return owned_by(env, value, arg, call.count);
    return owned_by(env, value, (const Value *[]){value, arg[0]}, 2);
}

const Value *lower_call(const Env *env, const Expr *expr) {
    const char *name = expr->name.text;
    const Meaning meaning = resolve(env, name);
    if (meaning.symbol && meaning.symbol->kind == SYMBOL_OPERATOR)
        return call_operator(env, expr, meaning.symbol);
    if (meaning.builtin &&
        (meaning.builtin->least != NOT_CALLED || (meaning.builtin->most && expr->operands.count == 1)))
        return call_builtin(env, expr, meaning.builtin);
    if (is_known(meaning))
        return fail(env, expr->name.span, format("to multiply, write %s*(...)", name),
                    "'%s' is a value, not an operator", name);
    report_unknown(env, expr->name, true);
    return NULL;
}
