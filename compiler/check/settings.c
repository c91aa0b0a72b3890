/* Values that are fixed before the first step: constants, parameters, h, dx and the box. */
#include <string.h>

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
    const int varying_before = env->lowering->varying_params;
    const Value *value = lower(env, statement->value);
    const char *what = format("'%s'", symbol->name);
    const bool follows_varying =
        symbol->kind == SYMBOL_PARAM && env->lowering->varying_params > varying_before;
    if (follows_varying ? !value : !expect_at_setup(env, statement->value->span, value, what)) return NULL;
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

static const Value *value_set_by_case(const Env *outer, const Symbol *symbol, Placed set, const Value *own) {
    const Env env = env_at(outer->lowering, set, outer->context);
    const Expr *expr = set.statement->value;
    const char *what = format("'%s'", symbol->name);
    const int varying_before = env.lowering->varying_params;
    const Value *value = expect_given(&env, expr, lower(&env, expr), own, what);
    if (!value || !(value_reads(value) & (READS_STATE | READS_SUM | READS_REDUCTION)) ||
        env.lowering->varying_params > varying_before)
        return value;
    return fail(&env, expr->span, "for a force that depends on the flow, add to a rate: du/dt += ...",
                "%s may be set to a formula in r, t and globals, but %s depends on the particles' state",
                what, quoted(expr->span));
}

static bool is_formula(const Value *value) {
    return value_reads(value) & ~(unsigned)READS_PARAMETER;
}

/* Uniforms that --set can change. */
static const Value *new_parameter(Model *model, const char *name, const Value *given) {
    const int first = reserve_uniforms(model, given);
    Value *value = leaves_value(OP_UNIFORM, first, given->shape, ANY_UNIT, name);
    for (int k = 0; k < value->shape.size; k++) value->at[k].unit = given->at[k].unit;
    PUSH(model->parameters, ((Quantity){name, unit_text(common_unit(value)), value->shape, .place = first}));
    if (strcmp(name, "free_surface") == 0) PUSH(model->free_surface, first);
    return value;
}

static const Value *common_value(Model *model, Symbol *symbol, const Value *given) {
    if (is_formula(given)) return given;
    if (symbol->common) return symbol->common;
    const Value *value = symbol->common = new_parameter(model, symbol->name, given);
    if (value->shape.rank == 0 && symbol->scope->role != ROLE_CASE && model->switches.count < MOST_SWITCHES) {
        value->at[0].node->zero_if = UINT64_C(1) << model->switches.count;
        PUSH(model->switches, value->at[0].node);
    }
    return value;
}

static const Symbol *material_named(const Env *env, Name name) {
    const Symbol *material = find_within(&env->lowering->scopes, env->lowering->scopes.problem, name.text);
    if (material && material->kind == SYMBOL_MATERIAL) return material;
    const TextList known = env->lowering->model->materials;
    error_at(name.span, "'%s' is not a material of the case", name.text);
    if (known.count)
        suggest_among(name.text, known);
    else
        hint("name a fluid, as in: fluid %s lattice where ...", name.text);
    return NULL;
}

static bool set_for_material(const Env *env, Symbol *symbol, Placed set, Name name, Value *value,
                             bool *is_set) {
    const Symbol *material = material_named(env, name);
    const Value *own = material ? value_set_by_case(env, symbol, set, value) : NULL;
    if (!own) return false;
    if (is_set[material->place])
        report_repeat(set.statement, NULL, format("'%s' is set for '%s'", symbol->name, name.text));
    is_set[material->place] = true;
    const Value **kept = &symbol->by_material[material->place];
    if (!is_formula(own) && !*kept)
        *kept = new_parameter(env->lowering->model, format("%s.%s", symbol->name, name.text), own);
    Node *mask = is_of_material(env, material->place);
    for (int k = 0; k < value->shape.size; k++)
        value->at[k].node = choose(mask, (*kept ? *kept : own)->at[k].node, value->at[k].node);
    return true;
}

static const Value *by_material(const Env *env, Symbol *symbol, const Value *common) {
    const int materials = env->lowering->materials.count;
    bool *is_set = NEW_ARRAY(bool, materials);
    Value *value = copy_value(common);
    if (!symbol->by_material) symbol->by_material = NEW_ARRAY(const Value *, materials);
    for (int k = 0; k < symbol->material_sets.count; k++) {
        const Placed set = symbol->material_sets.at[k];
        for (int n = 0; n < set.statement->names.count; n++)
            if (!set_for_material(env, symbol, set, set.statement->names.at[n], value, is_set)) return NULL;
    }
    return value;
}

/* The common value is then no parameter, so that a --set of it is refused and not ignored. */
static bool is_set_for_every_material(const Lowering *lowering, const Symbol *symbol) {
    int count = 0;
    for (int k = 0; k < symbol->material_sets.count; k++)
        count += symbol->material_sets.at[k].statement->names.count;
    return count && count >= lowering->materials.count;
}

/* One that varies may still be used within a sum with no suffix, as the scheme was written so. It is then
 * i's. */
const Value *lower_param(const Env *outer, Symbol *symbol) {
    Lowering *lowering = outer->lowering;
    const Env env = env_in(lowering, symbol, (Context){.kind = outer->context.kind});
    const Value *given = declared_value(&env, symbol);
    if (given && symbol->set.statement) given = value_set_by_case(&env, symbol, symbol->set, given);
    if (!given) return NULL;
    if (given->is_condition)
        return fail(&env, symbol->statement->value->span, "use 0 and 1",
                    "a parameter is a number, not a condition");
    const Value *value =
        is_set_for_every_material(lowering, symbol) ? given : common_value(lowering->model, symbol, given);
    if (symbol->material_sets.count) value = by_material(&env, symbol, value);
    if (!value || !is_formula(value)) return value;
    Value *formula = copy_value(value);
    formula->owner = OF_ALL;
    name_value(formula, symbol->name);
    symbol->varies = true;
    lowering->varying_params++;
    return formula;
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
        if (dx && lowering->own_h) given = first_length(lowering);
    }
    if (given) add_settings(lowering->model, symbol->place, given);
    return leaves_value(OP_UNIFORM, symbol->place, symbol->shape, METRE, symbol->name);
}
