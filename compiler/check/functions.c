/* Built-in functions of scalars. */
#include "check/lower.h"

static bool are_scalars(const Call *call) {
    return expect_numbers(call->env, call->expr, call->arg, true);
}

static bool shared_unit(const Call *call, Unit *unit) {
    *unit = ANY_UNIT;
    for (int k = 0; k < call->count; k++) {
        const Unit next = call->arg[k]->at[0].unit;
        const bool clashes = !units_agree(*unit, next);
        if (!unify_units(call->env, call->expr->span, clashes ? quoted(call->expr->operands.at[0]->span) : "",
                         *unit, clashes ? quoted(call->expr->operands.at[k]->span) : "", next, unit))
            return false;
    }
    return true;
}

static Value *of_pure_number(const Call *call) {
    if (!are_scalars(call)) return NULL;
    const Scalar a = call->arg[0]->at[0];
    const Span span = call->expr->operands.at[0]->span;
    if (call->env->checks_units && !is_dimensionless(a.unit))
        return fail(call->env, span, format("divide it by a quantity in [%s]", unit_text(a.unit)),
                    "units clash: the argument of %s must be dimensionless, but %s is in [%s]",
                    call->builtin->name, quoted(span), unit_text(a.unit));
    return scalar_value(unary((Op)call->builtin->tag, a.node), call->env->checks_units ? NO_UNIT : ANY_UNIT);
}

static Value *root(const Call *call) {
    if (!are_scalars(call)) return NULL;
    const Scalar a = call->arg[0]->at[0];
    const Op op = (Op)call->builtin->tag;
    return scalar_value(unary(op, a.node), unit_power(a.unit, op == OP_SQRT   ? 0.5
                                                              : op == OP_CBRT ? 1.0 / 3
                                                                              : 1));
}

static Value *sign_of(const Call *call) {
    if (!are_scalars(call)) return NULL;
    Node *a = call->arg[0]->at[0].node, *zero = constant(0);
    Node *unless_positive = choose(binary(OP_LESS, a, zero), constant(-1), a);
    return scalar_value(choose(binary(OP_LESS, zero, a), constant(1), unless_positive),
                        call->env->checks_units ? NO_UNIT : ANY_UNIT);
}

static Value *of_like_numbers(const Call *call) {
    Unit unit = ANY_UNIT;
    if (!are_scalars(call) || !shared_unit(call, &unit)) return NULL;
    const Op op = (Op)call->builtin->tag;
    Node *result = call->arg[0]->at[0].node;
    for (int k = 1; k < call->count; k++) {
        Node *next = call->arg[k]->at[0].node;
        if (op == OP_SQRT)
            result = unary(OP_SQRT, add(power(result, 2), power(next, 2)));
        else if (op == OP_FLOOR)
            result = subtract(result, multiply(next, unary(OP_FLOOR, divide(result, next))));
        else
            result = binary(op, result, next);
    }
    return scalar_value(result, op == OP_ATAN2 ? unit_power(unit, 0) : unit);
}

static Value *pow_of(const Call *call) {
    return are_scalars(call) ? raise_to(call->env, call->expr, call->arg[0], call->arg[1]) : NULL;
}

#define PURE(name, op)                                                                                       \
    { name, 1, 1, of_pure_number, .tag = (op) }

const Builtin function_builtins[] = {
    PURE("exp", OP_EXP),
    PURE("log", OP_LOG),
    PURE("log2", OP_LOG2),
    PURE("log10", OP_LOG10),
    PURE("sin", OP_SIN),
    PURE("cos", OP_COS),
    PURE("tan", OP_TAN),
    PURE("asin", OP_ASIN),
    PURE("acos", OP_ACOS),
    PURE("atan", OP_ATAN),
    PURE("sinh", OP_SINH),
    PURE("cosh", OP_COSH),
    PURE("tanh", OP_TANH),
    PURE("erf", OP_ERF),
    PURE("floor", OP_FLOOR),
    PURE("ceil", OP_CEIL),
    PURE("round", OP_ROUND),
    {"sqrt", 1, 1, root, .tag = OP_SQRT},
    {"cbrt", 1, 1, root, .tag = OP_CBRT},
    {"abs", 1, 1, root, .tag = OP_ABS},
    {"sign", 1, 1, .apply = sign_of},
    {"min", 2, ANY_COUNT, of_like_numbers, .tag = OP_MIN},
    {"max", 2, ANY_COUNT, of_like_numbers, .tag = OP_MAX},
    {"atan2", 2, 2, of_like_numbers, .tag = OP_ATAN2},
    {"hypot", 2, 2, of_like_numbers, .tag = OP_SQRT},
    {"mod", 2, 2, of_like_numbers, .tag = OP_FLOOR},
    {"pow", 2, 2, .apply = pow_of},
    {0},
};
