/* Values that are fixed before the first step: constants, parameters, h, dx and the box. */
#include "check/lower.h"

enum { MOST_SWITCHES = 64 };
static const double DEFAULT_H_OVER_DX = 1.2;

void add_settings(Model *model, int first, const Value *value) {
    for (int k = 0; k < value->shape.size; k++)
        PUSH(model->settings, ((Setting){first + k, value->at[k].node}));
}

int reserve_uniforms(Model *model, const Value *value) {
    const int first = model->uniform_count;
    model->uniform_count += value->shape.size;
    add_settings(model, first, value);
    return first;
}

int setup_uniform(const Env *env, const Expr *expr, const Value *pattern, const char *what) {
    const Value *value =
        expect_at_setup(env, expr->span, expect_given(env, expr, lower(env, expr), pattern, what), what);
    return value ? reserve_uniforms(env->lowering->model, value) : 0;
}

static const Value *declared_value(const Env *env, const Symbol *symbol) {
    const Statement *statement = symbol->statement;
    const Value *value = lower(env, statement->value);
    const char *what = format("'%s'", symbol->name);
    if (!expect_at_setup(env, statement->value->span, value, what)) return NULL;
    Value *pattern = copy_value(value);
    Unit unit = ANY_UNIT;
    double factor = 1;
    if (!declared_type(env, statement, &pattern->shape, &unit, &factor)) return NULL;
    if (statement->shape.text || statement->unit.text)
        pattern = pattern_of(pattern->shape, unit.known ? unit : common_unit(value));
    Value *fitted = (Value *)expect_given(env, statement->value, value, pattern, what);
    for (int k = 0; fitted && k < fitted->shape.size; k++)
        if (is_dimensionless(common_unit(value))) fitted->at[k].node = scale(factor, fitted->at[k].node);
    return exported(env, fitted);
}

const Value *lower_const(Lowering *lowering, Symbol *symbol) {
    const Env env = env_in(lowering, symbol, (Context){0});
    const Value *value = declared_value(&env, symbol);
    if (!value || !value_reads(value)) return value;
    return fail(&env, symbol->statement->value->span,
                "make it a plain definition, or make what it uses `const`",
                "'%s' is a constant, but %s is not known at compile time", symbol->name,
                quoted(symbol->statement->value->span));
}

static const Value *value_set_by_case(Lowering *lowering, const Symbol *symbol, const Value *own) {
    const Env env = env_at(lowering, symbol->set, (Context){0});
    const Expr *expr = symbol->set.statement->value;
    const char *what = format("'%s'", symbol->name);
    const Value *value = expect_given(&env, expr, lower(&env, expr), own, what);
    if (!value || !(value_reads(value) & (READS_STATE | READS_SUM | READS_REDUCTION))) return value;
    return fail(&env, expr->span, "for a force that depends on the flow, add to a rate: du/dt += ...",
                "%s may be set to a formula in r, t and globals, but %s depends on the particles' state",
                what, quoted(expr->span));
}

/* The scheme was written for a parameter, so it may use it within a sum with no suffix. It is then i's. */
static const Value *as_formula(const Value *given, const char *name) {
    Value *formula = copy_value(given);
    formula->owner = OF_ALL;
    name_value(formula, name);
    return formula;
}

const Value *lower_param(Lowering *lowering, Symbol *symbol) {
    Model *model = lowering->model;
    const Env env = env_in(lowering, symbol, (Context){0});
    const Value *given = declared_value(&env, symbol);
    if (given && symbol->set.statement) given = value_set_by_case(lowering, symbol, given);
    if (!given) return NULL;
    if (given->is_condition)
        return fail(&env, symbol->statement->value->span, "use 0 and 1",
                    "a parameter is a number, not a condition");
    if (value_reads(given) & ~(unsigned)READS_PARAMETER) return as_formula(given, symbol->name);
    const int first = reserve_uniforms(model, given);
    Value *value = leaves_value(OP_UNIFORM, first, given->shape, ANY_UNIT, symbol->name);
    for (int k = 0; k < value->shape.size; k++) value->at[k].unit = given->at[k].unit;
    PUSH(model->parameters,
         ((Quantity){symbol->name, unit_text(common_unit(value)), value->shape, .place = first}));
    if (value->shape.rank == 0 && symbol->scope->role != ROLE_CASE && model->switches.count < MOST_SWITCHES) {
        value->at[0].node->zero_if = UINT64_C(1) << model->switches.count;
        PUSH(model->switches, value->at[0].node);
    }
    return value;
}

static const Value *stated_setting(const Env *env, const Symbol *symbol) {
    const Expr *expr = symbol->place == SPH_HIGH ? symbol->statement->limit : symbol->statement->value;
    const char *what =
        symbol->statement->kind == STMT_DOMAIN ? "a corner of the domain" : format("'%s'", symbol->name);
    const Value *value = expect_at_setup(env, expr->span, lower(env, expr), what);
    /* As in `dx = 1/n`, where no other reading is possible. */
    const bool is_bare = value && symbol->place != SPH_H && is_dimensionless(common_unit(value));
    return expect_like(env, expr, value, pattern_of(symbol->shape, is_bare ? ANY_UNIT : METRE), what);
}

const Value *lower_setting(Lowering *lowering, Symbol *symbol) {
    const Env env = env_in(lowering, symbol, (Context){0});
    const Value *given = NULL;
    if (symbol->statement) {
        given = stated_setting(&env, symbol);
    } else if (symbol->place == SPH_H) {
        const Value *dx = lower_symbol(&env, lowering->dx, (Span){0});
        given = dx ? scalar_value(scale(DEFAULT_H_OVER_DX, dx->at[0].node), METRE) : NULL;
    }
    if (given) add_settings(lowering->model, symbol->place, given);
    return leaves_value(OP_UNIFORM, symbol->place, symbol->shape, METRE, symbol->name);
}
