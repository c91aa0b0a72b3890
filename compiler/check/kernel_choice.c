/* Finds the scheme's kernel and lowers its shape. */
#include "check/lower.h"

enum { LARGEST_SUPPORT = 100 };

static TextList kernel_names(Scopes *scopes) {
    const PlacedList shapes = statements_of(scopes->all, STMT_KERNEL_SHAPE);
    TextList names = {0};
    for (int k = 0; k < shapes.count; k++) PUSH(names, shapes.at[k].statement->name.text);
    return names;
}

/* With no `kernel NAME` line, a scheme that defines one kernel means that one. */
static const Symbol *chosen_kernel(Scopes *scopes) {
    const Statement *choice = only_statement(scopes->scheme, STMT_KERNEL);
    const PlacedList own = statements_of((ScopeList){&scopes->scheme, 1}, STMT_KERNEL_SHAPE);
    if (!choice && own.count > 1) {
        error_at(own.at[1].statement->name.span, "the scheme defines several kernels and chooses none");
        hint("add a line: kernel %s", own.at[0].statement->name.text);
        return NULL;
    }
    const char *name = choice      ? choice->name.text
                       : own.count ? own.at[0].statement->name.text
                                   : "quintic_spline";
    const Symbol *symbol = find_visible(scopes, scopes->scheme, format("kernel %s", name));
    if (symbol) return symbol;
    error_at(choice ? choice->name.span : (Span){0}, "unknown kernel '%s'", name);
    suggest_among(name, kernel_names(scopes));
    return NULL;
}

static Node *compile_time_scalar(const Env *env, const Expr *expr, const char *what) {
    const Value *value = expect_like(env, expr, lower(env, expr), pattern_of(SCALAR_SHAPE, NO_UNIT), what);
    if (!value) return NULL;
    if (!value->at[0].node->reads) return value->at[0].node;
    fail(env, expr->span, "it is normalised at compile time, so use `const` in place of `param`",
         "%s may depend only on q and constants", what);
    return NULL;
}

static bool lower_kernel(Lowering *lowering, const Symbol *symbol) {
    const Statement *statement = symbol->statement;
    Env env = env_in(lowering, symbol, (Context){0});
    if (statement->names.count != 1) {
        error_at(statement->name.span, "a kernel has one argument, q = distance/h");
        return false;
    }
    const Node *support = compile_time_scalar(&env, statement->limit, "a kernel's support");
    Argument q = {.value = scalar_value(leaf(OP_VARIABLE, 0), NO_UNIT)};
    env.frame = &(Frame){statement, &q, statement->name.text};
    Node *shape = compile_time_scalar(&env, statement->value, "a kernel's shape");
    if (!support || !shape) return false;
    if (!(support->value > 0 && support->value <= LARGEST_SUPPORT)) {
        error_at(statement->limit->span, "a kernel's support is in units of h, above 0 and at most %d",
                 LARGEST_SUPPORT);
        return false;
    }
    if (kernel_build(&lowering->model->kernel, shape, support->value, statement->flag, lowering->dim))
        return true;
    error_at(statement->value->span,
             "this shape cannot be normalised: its integral is not a positive number");
    return false;
}

const Kernel *kernel_of(Lowering *lowering) {
    if (!lowering->tried_kernel) {
        lowering->tried_kernel = true;
        const Symbol *symbol = chosen_kernel(&lowering->scopes);
        lowering->kernel = symbol ? symbol->statement : NULL;
        lowering->has_kernel = symbol && lower_kernel(lowering, symbol);
    } else if (!lowering->has_kernel && lowering->kernel && !error_count()) {
        error_at(lowering->kernel->value->span, "a kernel's shape cannot use the kernel");
    }
    return lowering->has_kernel ? &lowering->model->kernel : NULL;
}
