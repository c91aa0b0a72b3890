/* Errors found while lowering, and the limits on its work. */
#include <string.h>

#include "check/lower.h"

enum { MOST_WORK = 2000000, MOST_NODES = 200000, DEEPEST = 25000, LONGEST_QUOTE = 60 };

static bool is_library_source(const Lowering *lowering, const Source *source) {
    for (int k = 0; k < lowering->scopes.all.count; k++)
        if (lowering->scopes.all.at[k]->file->source == source) return lowering->scopes.all.at[k]->is_library;
    return false;
}

Value *fail(const Env *env, Span span, const char *cure, const char *pattern, ...) {
    va_list arguments;
    va_start(arguments, pattern);
    const char *message = format_list(pattern, arguments);
    va_end(arguments);
    const Span user = env->lowering->user_span;
    const bool is_hidden = user.source && is_library_source(env->lowering, span.source);
    error_at(is_hidden || !span.source ? user : span, "%s", message);
    if (is_hidden) note_at(span, "in the library, here");
    if (cure) hint("%s", cure);
    return NULL;
}

Value *fail_out_of_place(const Env *env, Span span, const char *cure, const char *problem) {
    return env->lowering->is_lenient ? NULL : fail(env, span, cure, "%s", problem);
}

const char *quoted(Span span) {
    if (!span.source) return "this";
    if (span.end - span.start > 8 * LONGEST_QUOTE) span.end = span.start + 8 * LONGEST_QUOTE;
    const char *text = span_text(span);
    return strlen(text) > LONGEST_QUOTE ? format("'%.*s...'", LONGEST_QUOTE, text) : format("'%s'", text);
}

static const char *described(Unit unit) {
    return is_dimensionless(unit) ? "is dimensionless" : format("is in [%s]", unit_text(unit));
}

bool unify_units(const Env *env, Span span, const char *left, Unit a, const char *right, Unit b,
                 Unit *shared) {
    const bool agree = units_agree(a, b);
    *shared = !agree ? ANY_UNIT : a.known ? a : b;
    if (agree || !env->checks_units) return true;
    const char *cure =
        is_dimensionless(a) || is_dimensionless(b)
            ? format("a number with no unit is dimensionless; give it one, as in 1 [%s]",
                     unit_text(is_dimensionless(a) ? b : a))
            : format("the second has an extra factor of [%s]", unit_text(unit_times(b, a, -1)));
    fail(env, span, cure, "units clash: %s %s, but %s %s", left, described(a), right, described(b));
    return false;
}

static void note_units_within(const Env *env, const Expr *expr, int depth, int *left) {
    const Symbol *symbol = expr->kind == EXPR_NAME ? resolve(env, expr->name.text).symbol : NULL;
    const bool is_users = symbol && symbol->kind == SYMBOL_DEFINITION && !symbol->scope->is_library;
    const Memo *memo = is_users ? find_memo(&symbol->memos, env->context) : NULL;
    if (memo && memo->value && common_unit(memo->value).known && (*left)-- > 0)
        note_at(symbol->statement->span, "'%s' %s", symbol->name, described(common_unit(memo->value)));
    for (int k = expr->operands.count - 1; depth > 0 && k >= 0; k--)
        note_units_within(env, expr->operands.at[k], depth - 1, left);
}

void note_units(const Env *env, const Expr *expr) {
    enum { MOST_NOTES = 3, DEPTH_SEARCHED = 8 };
    int left = MOST_NOTES;
    note_units_within(env, expr, DEPTH_SEARCHED, &left);
}

bool within_limits(const Env *env, Span span, long work) {
    Lowering *lowering = env->lowering;
    if (lowering->hit_limit) return false;
    lowering->work += work;
    const char *cure =
        "look for an operator that calls itself, or for nested ones that each call the next twice";
    if (lowering->depth > DEEPEST)
        fail(env, span, cure, "definitions and operators nest more than %d deep, which is the limit",
             DEEPEST);
    else if (lowering->work > MOST_WORK)
        fail(env, span, cure, "expanding this takes more than %d steps, which is the limit", MOST_WORK);
    else if (graph_size() > MOST_NODES)
        fail(env, span, cure, "this expands to more than %d operations, which is the limit", MOST_NODES);
    else
        return true;
    lowering->hit_limit = !lowering->is_muted;
    return false;
}
