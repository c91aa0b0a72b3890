/* Checks that a value is of the kind that its place needs. */
#include <math.h>
#include <string.h>

#include "check/lower.h"

bool expect_numbers(const Env *env, const Expr *expr, const Value *const *operands, bool scalars) {
    for (int k = 0; k < expr->operands.count; k++) {
        const Span span = expr->operands.at[k]->span;
        if (operands[k]->is_condition) {
            fail(env, span, "write: if CONDITION then 1 else 0", "%s is a condition, not a number",
                 quoted(span));
            return false;
        }
        if (scalars && operands[k]->shape.rank > 0 &&
            !(env->lowering->dim == 1 && operands[k]->shape.size == 1)) {
            fail(env, span,
                 expr->kind == EXPR_POWER ? "for a square, write dot(a, a); or take a norm or a component"
                                          : "take a component, such as u.x, or use norm or dot",
                 "%s is %s, where a scalar is needed", quoted(span), shape_text(operands[k]->shape));
            return false;
        }
    }
    return true;
}

const Value *expect_condition(const Env *env, Span span, const Value *value) {
    if (!value || value->is_condition) return value;
    return fail(env, span, "compare it, as in a > 0", "%s is %s, where a condition is needed", quoted(span),
                shape_text(value->shape));
}

const Value *expect_no_pair(const Env *env, const Value *value) {
    if (!value || value->owner != OF_PAIR) return value;
    return fail(env, value->origin, "put it within sum_j(...), or drop the suffix",
                "%s belongs to a pair of particles, so it has a meaning only within a sum",
                quoted(value->origin));
}

Value *pattern_of(SphShape shape, Unit unit) {
    Value *pattern = new_value(shape);
    for (int k = 0; k < shape.size; k++) pattern->at[k].unit = unit;
    return pattern;
}

const Value *expect_like(const Env *env, const Expr *expr, const Value *value, const Value *pattern,
                         const char *what) {
    if (!pattern || !expect_no_pair(env, value)) return NULL;
    if (value->is_condition != pattern->is_condition)
        return fail(env, expr->span, "write: if CONDITION then 1 else 0", "%s is %sa condition, but %s is %s",
                    what, pattern->is_condition ? "" : "not ", quoted(expr->span),
                    value->is_condition ? "one" : "not");
    const Value *fitted = reshaped(env, value, pattern->shape);
    if (!fitted)
        return fail(env, expr->span, NULL, "shapes clash: %s is %s, but %s is %s", what,
                    shape_text(pattern->shape), quoted(expr->span), shape_text(value->shape));
    Value *result = copy_value(fitted);
    for (int k = 0; k < result->shape.size; k++) {
        const Unit wanted = pattern->at[k].unit, given = fitted->at[k].unit;
        if (!units_agree(wanted, given) &&
            !unify_units(env, expr->span, what, wanted, quoted(expr->span), given, &result->at[k].unit)) {
            note_units(env, expr);
            return NULL;
        }
        result->at[k].unit = wanted;
    }
    return result;
}

const Value *expect_given(const Env *env, const Expr *expr, const Value *value, const Value *pattern,
                          const char *what) {
    const bool is_bare =
        value && !value_reads(value) && common_unit(value).known && is_dimensionless(common_unit(value));
    Env there = *env;
    there.checks_units &= !is_bare;
    return expect_like(&there, expr, value, pattern, what);
}

const Value *expect_at_setup(const Env *env, Span span, const Value *value, const char *what) {
    if (!expect_no_pair(env, value)) return NULL;
    if (value->owner == OF_PARTICLE)
        return fail(env, value->origin, "it may use only numbers, constants and parameters",
                    "%s must be the same for all particles, but %s is not", what, quoted(value->origin));
    if (value_reads(value) & ~(unsigned)READS_PARAMETER)
        return fail(env, span,
                    "it may use only numbers, constants and parameters; a plain definition may vary",
                    "%s is fixed when the run starts, but %s changes with time", what, quoted(span));
    return value;
}

bool expect_whole(const Env *env, Span span, const Value *value, int least, int most, int *number) {
    const Node *node = value->at[0].node;
    if (value->shape.rank > 0 || node->op != OP_CONSTANT) {
        fail(env, span, "use a number or a `const`", "%s must be a whole number known at compile time",
             quoted(span));
        return false;
    }
    if (node->value != floor(node->value) || node->value < least || node->value > most) {
        fail(env, span, NULL, "a whole number from %d to %d is needed here, not %g", least, most,
             node->value);
        return false;
    }
    *number = (int)node->value;
    return true;
}

/* Each result is left as it is if the statement does not give it. */
bool declared_type(const Env *env, const Statement *statement, SphShape *shape, Unit *unit, double *factor) {
    static const char *shapes[] = {"scalar", "vector", "tensor"};
    const int dim = env->lowering->dim;
    if (statement->unit.text && !parse_unit(statement->unit, dim, unit, factor)) return false;
    if (!statement->shape.text) return true;
    for (int rank = 0; rank < COUNT_OF(shapes); rank++)
        if (strcmp(statement->shape.text, shapes[rank]) == 0) {
            *shape = shape_part(matrix_shape(dim, dim), 0, rank);
            return true;
        }
    error_at(statement->shape.span, "unknown shape '%s'", statement->shape.text);
    suggest_among(statement->shape.text, (TextList){shapes, COUNT_OF(shapes)});
    return false;
}
