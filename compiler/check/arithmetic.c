/* The operators of the grammar: sums, products, comparisons, tuples and components. */
#include <string.h>

#include "check/lower.h"

const Value *reshaped(const Env *env, const Value *value, SphShape shape) {
    if (same_shape(value->shape, shape)) return value;
    if (!value->any_shape && !(env->lowering->dim == 1 && value->shape.size == 1 && shape.size == 1))
        return NULL;
    Value *result = new_value(shape);
    for (int k = 0; k < shape.size; k++) result->at[k] = value->at[0];
    result->owner = value->owner;
    result->origin = value->origin;
    return result;
}

Value *offset_value(const Value *a, double sign, const Value *b) {
    if (!a || !b || a->shape.size != b->shape.size) return NULL;
    Value *result = copy_value(a);
    for (int k = 0; k < a->shape.size; k++)
        result->at[k].node = add(a->at[k].node, scale(sign, b->at[k].node));
    result->any_shape = false;
    if (b->owner > a->owner) result->owner = b->owner;
    return result;
}

/* Brings two operands, from `first` on, to one shape and unit. The result has those, and zeros. */
static Value *align(const Env *env, const Expr *expr, int first, const Value **a, const Value **b) {
    const Span left = expr->operands.at[first]->span, right = expr->operands.at[first + 1]->span;
    const SphShape shape = ((*a)->shape.rank >= (*b)->shape.rank ? *a : *b)->shape;
    const Value *wide_a = reshaped(env, *a, shape), *wide_b = reshaped(env, *b, shape);
    if (!wide_a || !wide_b)
        return fail(env, expr->span, "both sides need the same shape; only a literal 0 takes any",
                    "shapes clash: %s is %s, but %s is %s", quoted(left), shape_text((*a)->shape),
                    quoted(right), shape_text((*b)->shape));
    Value *result = new_value(shape);
    result->any_shape = (*a)->any_shape && (*b)->any_shape;
    for (int k = 0; k < shape.size; k++) {
        const Unit u = wide_a->at[k].unit, v = wide_b->at[k].unit;
        const bool clashes = !units_agree(u, v);
        if (!unify_units(env, expr->span, clashes ? quoted(left) : "", u, clashes ? quoted(right) : "", v,
                         &result->at[k].unit)) {
            note_units(env, expr);
            return NULL;
        }
    }
    *a = wide_a;
    *b = wide_b;
    return result;
}

static Value *add_values(const Env *env, const Expr *expr, const Value *a, const Value *b) {
    Value *sum = align(env, expr, 0, &a, &b);
    for (int k = 0; sum && k < sum->shape.size; k++)
        sum->at[k].node = expr->kind == EXPR_ADD ? add(a->at[k].node, b->at[k].node)
                                                 : pair_difference(env, a->at[k].node, b->at[k].node);
    return sum;
}

static Value *scaled(const Value *value, Op op, Scalar by) {
    Value *result = new_value(value->shape);
    result->any_shape = value->any_shape;
    for (int k = 0; k < value->shape.size; k++)
        result->at[k] = (Scalar){binary(op, value->at[k].node, by.node),
                                 unit_times(value->at[k].unit, by.unit, op == OP_DIVIDE ? -1 : 1)};
    return result;
}

Value *contract(const Env *env, Span span, const Value *a, const Value *b) {
    const int inner = b->shape.extent[0], rows = a->shape.size / inner, columns = b->shape.size / inner;
    if (a->shape.rank + b->shape.rank - 2 > LARGEST_RANK || rows * columns > LARGEST_SIZE)
        return fail(env, span, NULL, "this product is beyond the limit of %d axes and %d entries",
                    LARGEST_RANK, LARGEST_SIZE);
    if (!within_limits(env, span, (long)rows * columns * inner)) return NULL;
    Value *product = new_value(
        joined_shape(shape_part(a->shape, 0, a->shape.rank - 1), shape_part(b->shape, 1, b->shape.rank - 1)));
    for (int at = 0; at < rows * columns; at++)
        for (int k = 0; k < inner; k++) {
            const Scalar left = a->at[at / columns * inner + k], right = b->at[k * columns + at % columns];
            Scalar *sum = &product->at[at];
            sum->node = add(sum->node, multiply(left.node, right.node));
            if (is_value(left.node, 0) || is_value(right.node, 0)) {
                if (k == inner - 1 && !sum->unit.known) sum->unit = unit_times(left.unit, right.unit, 1);
            } else if (!unify_units(env, span, "one term of this product", sum->unit, "another",
                                    unit_times(left.unit, right.unit, 1), &sum->unit)) {
                return NULL;
            }
        }
    return product;
}

static Value *multiply_values(const Env *env, const Expr *expr, const Value *a, const Value *b) {
    if (a->shape.rank == 0 && !(a->any_shape && b->shape.rank == 0)) return scaled(b, OP_MULTIPLY, a->at[0]);
    if (b->shape.rank == 0) return scaled(a, OP_MULTIPLY, b->at[0]);
    if (a->shape.rank == 2 && b->shape.rank <= 2 && a->shape.extent[1] == b->shape.extent[0])
        return contract(env, expr->span, a, b);
    return fail(env, expr->span, "'*' scales, or applies a matrix; otherwise write dot(a, b) or outer(a, b)",
                "cannot multiply %s by %s", shape_text(a->shape), shape_text(b->shape));
}

static Value *divide_values(const Env *env, const Expr *expr, const Value *a, const Value *b) {
    if (b->shape.size == 1 && (b->shape.rank == 0 || env->lowering->dim == 1))
        return scaled(a, OP_DIVIDE, b->at[0]);
    return fail(env, expr->span, "divide by its norm or a component; for a matrix, use inv or solve",
                "cannot divide by %s", shape_text(b->shape));
}

Value *raise_to(const Env *env, const Expr *expr, const Value *base, const Value *exponent) {
    const Scalar b = base->at[0], e = exponent->at[0];
    const Span span = expr->operands.at[1]->span;
    Unit unit = ANY_UNIT;
    if (!is_dimensionless(e.unit) &&
        !unify_units(env, span, "an exponent", NO_UNIT, quoted(span), e.unit, &unit))
        return NULL;
    if (e.node->op == OP_CONSTANT)
        return scalar_value(binary(OP_POW, b.node, e.node), unit_power(b.unit, e.node->value));
    if (env->checks_units && !is_dimensionless(b.unit))
        return fail(env, expr->span, "make the exponent a `const`, or divide the base by a reference value",
                    "%s is in [%s], so its exponent must be known at compile time",
                    quoted(expr->operands.at[0]->span), unit_text(b.unit));
    return scalar_value(binary(OP_POW, b.node, e.node), is_dimensionless(b.unit) ? b.unit : ANY_UNIT);
}

static Value *compare(const Env *env, const Expr *expr, const Value *a, const Value *b) {
    if (!align(env, expr, 0, &a, &b)) return NULL;
    Node *left = a->at[0].node, *right = b->at[0].node;
    switch (expr->kind) {
    case EXPR_LESS: return condition_value(binary(OP_LESS, left, right));
    case EXPR_LESS_EQUAL: return condition_value(binary(OP_LESS_EQUAL, left, right));
    case EXPR_GREATER: return condition_value(binary(OP_LESS, right, left));
    case EXPR_GREATER_EQUAL: return condition_value(binary(OP_LESS_EQUAL, right, left));
    case EXPR_EQUAL: return condition_value(binary(OP_EQUAL, left, right));
    default: return condition_value(unary(OP_NOT, binary(OP_EQUAL, left, right)));
    }
}

static Value *logic(const Env *env, const Expr *expr, const Value *const *operands) {
    Node *mask[2] = {NULL, NULL};
    for (int k = 0; k < expr->operands.count && k < 2; k++) {
        if (!expect_condition(env, expr->operands.at[k]->span, operands[k])) return NULL;
        mask[k] = mask_of(operands[k]->at[0].node);
    }
    if (expr->kind == EXPR_NOT) return condition_value(unary(OP_NOT, mask[0]));
    return condition_value(binary(expr->kind == EXPR_AND ? OP_AND : OP_OR, mask[0], mask[1]));
}

static Value *select_value(const Env *env, const Expr *expr, const Value *const *operands) {
    const Value *yes = operands[1], *no = operands[2];
    Node *mask = mask_of(operands[0]->at[0].node);
    if (yes->is_condition != no->is_condition)
        return fail(env, expr->span, NULL, "one branch is a condition and the other is a number");
    if (yes->is_condition)
        return condition_value(binary(OP_OR, binary(OP_AND, mask, mask_of(yes->at[0].node)),
                                      binary(OP_AND, unary(OP_NOT, mask), mask_of(no->at[0].node))));
    Value *result = align(env, expr, 1, &yes, &no);
    for (int k = 0; result && k < result->shape.size; k++)
        result->at[k].node = choose(mask, yes->at[k].node, no->at[k].node);
    return result;
}

static Value *tuple(const Env *env, const Expr *expr, const Value *const *operands) {
    const int count = expr->operands.count;
    bool are_rows = true, are_flat = true;
    long size = 0;
    for (int k = 0; k < count; k++) {
        are_rows &= operands[k]->shape.rank > 0 && same_shape(operands[k]->shape, operands[0]->shape);
        are_flat &= operands[k]->shape.rank <= 1;
        size += operands[k]->shape.size;
    }
    if (size > LARGEST_SIZE || (are_rows && operands[0]->shape.rank == LARGEST_RANK))
        return fail(env, expr->span, NULL, "this is beyond the limit of %d axes and %d entries", LARGEST_RANK,
                    LARGEST_SIZE);
    if (!are_rows && !are_flat)
        return fail(env, expr->span, "give scalars and vectors to join, or rows of one shape",
                    "the parts of this bracket have shapes that do not fit together");
    Value *result =
        new_value(are_rows ? joined_shape(vector_shape(count), operands[0]->shape) : vector_shape((int)size));
    for (int k = 0, at = 0; k < count; k++)
        for (int c = 0; c < operands[k]->shape.size; c++) result->at[at++] = operands[k]->at[c];
    return result;
}

static Value *component(const Env *env, const Expr *expr, const Value *value) {
    const char *axes = expr->name.text;
    const int count = (int)strlen(axes);
    if ((int)strspn(axes, "xyz") != count)
        return fail(env, expr->name.span, "components are x, y and z, as in u.x or G.xy",
                    "unknown component '%s'", axes);
    if (value->any_shape || (env->lowering->dim == 1 && value->shape.rank == 0 && strcmp(axes, "x") == 0))
        return scalar_value(value->at[0].node, value->at[0].unit);
    int at = 0;
    for (int k = 0; k < count; k++) {
        if (k >= value->shape.rank || axes[k] - 'x' >= value->shape.extent[k])
            return fail(env, expr->span,
                        k < value->shape.rank ? "for any dimension, guard it: if dim == 3 then ..." : NULL,
                        "%s is %s, which has no component '%s'", quoted(expr->operands.at[0]->span),
                        shape_text(value->shape), axes);
        at = at * value->shape.extent[k] + axes[k] - 'x';
    }
    Value *part = new_value(shape_part(value->shape, count, value->shape.rank - count));
    for (int k = 0; k < part->shape.size; k++) part->at[k] = value->at[at * part->shape.size + k];
    return part;
}

static Value *with_unit(const Env *env, const Expr *expr, const Value *value) {
    Unit unit = NO_UNIT;
    double factor = 1;
    if (!parse_unit(expr->name, env->lowering->dim, &unit, &factor)) return NULL;
    Value *result = copy_value(value);
    for (int k = 0; k < value->shape.size; k++) {
        const Scalar old = value->at[k];
        result->at[k] =
            (Scalar){scale(factor, old.node), old.unit.known ? unit_times(old.unit, unit, 1) : unit};
    }
    return result;
}

static Value *negated(const Value *value) {
    Value *result = copy_value(value);
    for (int k = 0; k < value->shape.size; k++) result->at[k].node = negate(value->at[k].node);
    return result;
}

Value *lower_operation(const Env *env, const Expr *expr, const Value *const *operands) {
    if (expr->kind == EXPR_IF) return select_value(env, expr, operands);
    if (expr->kind == EXPR_NOT || expr->kind == EXPR_AND || expr->kind == EXPR_OR)
        return logic(env, expr, operands);
    if (!expect_numbers(env, expr, operands, expr->kind >= EXPR_POWER)) return NULL;
    switch (expr->kind) {
    case EXPR_TUPLE: return tuple(env, expr, operands);
    case EXPR_COMPONENT: return component(env, expr, operands[0]);
    case EXPR_UNIT: return with_unit(env, expr, operands[0]);
    case EXPR_NEGATE: return negated(operands[0]);
    case EXPR_ADD:
    case EXPR_SUBTRACT: return add_values(env, expr, operands[0], operands[1]);
    case EXPR_MULTIPLY: return multiply_values(env, expr, operands[0], operands[1]);
    case EXPR_DIVIDE: return divide_values(env, expr, operands[0], operands[1]);
    case EXPR_POWER: return raise_to(env, expr, operands[0], operands[1]);
    default: return compare(env, expr, operands[0], operands[1]);
    }
}
