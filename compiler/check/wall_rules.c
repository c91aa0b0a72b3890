/* The values that names have on wall particles. */
#include <string.h>

#include "check/lower.h"

static bool names_field(const Statement *rule, const Symbol *field) {
    for (int k = 0; field && k < rule->names.count; k++)
        if (strcmp(rule->names.at[k].text, field->name) == 0) return true;
    return false;
}

bool rules_mention_rate(const Lowering *lowering, const Symbol *field) {
    const PlacedList rules =
        lowering->walls.count ? statements_of(lowering->scopes.all, STMT_WALL_RULE) : (PlacedList){0};
    for (int k = 0; k < rules.count; k++)
        if (names_field(rules.at[k].statement, field)) return true;
    return false;
}

static void check_rates_named(const Env *env, const Statement *rule) {
    for (int k = 0; k < rule->names.count && !env->scope->is_optional && !env->lowering->lacks_scheme; k++) {
        const Name name = rule->names.at[k];
        const Symbol *field =
            strcmp(name.text, "r") == 0 ? env->lowering->position : resolve(env, name.text).symbol;
        if (field && field->rate) continue;
        warning_at(name.span, "there is no d%s/dt, so the rule does nothing for '%s'", name.text, name.text);
        hint("after 'for', list the fields in whose rates the rule holds");
    }
}

static void bind_rule(Lowering *lowering, Placed rule) {
    const Env env = env_at(lowering, rule, (Context){0});
    const Name name = rule.statement->name;
    Symbol *symbol = resolve(&env, name.text).symbol;
    const bool can_vary = symbol && (symbol->kind == SYMBOL_FIELD || symbol->kind == SYMBOL_DEFINITION);
    if (!can_vary && (rule.scope->is_optional || rule.scope->is_library)) return;
    if (!symbol) report_unknown(&env, name, false);
    if (symbol && !can_vary)
        error_at(name.span, "'%s' is neither a field nor a definition, so it has no wall value", name.text);
    for (int k = 0; can_vary && k < symbol->wall_rules.count; k++) {
        const Placed other = symbol->wall_rules.at[k];
        if (other.scope == rule.scope && !other.statement->names.count && !rule.statement->names.count)
            report_repeat(rule.statement, other.statement,
                          format("the wall value of '%s' is stated", name.text));
    }
    check_rates_named(&env, rule.statement);
    if (can_vary) PUSH(symbol->wall_rules, rule);
}

/* In order of precedence; within a file, a rule for some rates comes before a general one. */
void bind_wall_rules(Lowering *lowering) {
    Scopes *scopes = &lowering->scopes;
    Scope *const sources[] = {scopes->problem, scopes->scheme, scopes->treatment, scopes->prelude};
    for (int s = 0; s < COUNT_OF(sources); s++) {
        const PlacedList rules = statements_of(scope_closure(scopes, sources[s]), STMT_WALL_RULE);
        for (int general = 0; general < 2; general++)
            for (int k = 0; k < rules.count; k++)
                if ((rules.at[k].statement->names.count == 0) == general) bind_rule(lowering, rules.at[k]);
    }
}

static const Value *apply_rule(const Env *env, Symbol *symbol, const Placed *rule, Mode mode) {
    Lowering *lowering = env->lowering;
    const Context context = {SPH_WALL, RANGE_ALL, mode, .rate = env->context.rate};
    if (!rule) {
        const Env there = env_of(lowering, lowering->scopes.treatment, context);
        Symbol *fallback = resolve(&there, "wall_value").symbol;
        if (fallback && fallback->kind == SYMBOL_OPERATOR)
            return apply_operator(&there, fallback, &(Argument){.symbol = symbol}, 1,
                                  fallback->statement->name.span);
        return fail(env, symbol->statement->name.span, format("add a rule: wall %s = ...", symbol->name),
                    "the wall treatment has no rule for '%s', and no operator wall_value", symbol->name);
    }
    const Env there = env_at(lowering, *rule, context);
    const Expr *expr = rule->statement->value;
    const Value *pattern = symbol->kind == SYMBOL_FIELD ? pattern_of(symbol->shape, symbol->unit) : NULL;
    const Value *value = lower(&there, expr);
    if (!pattern && value && value->any_shape) return zero_like(current_value(lowering, symbol));
    return pattern ? expect_given(&there, expr, value, pattern, format("'%s'", symbol->name))
                   : exported(&there, expect_no_pair(&there, value));
}

const Value *lower_on_wall(const Env *env, Symbol *symbol, bool *has_rule) {
    const Placed *rule = NULL;
    for (int k = symbol->wall_rules.count - 1; k >= 0; k--) {
        const Statement *statement = symbol->wall_rules.at[k].statement;
        if (!statement->names.count || names_field(statement, env->context.rate))
            rule = &symbol->wall_rules.at[k];
    }
    *has_rule = rule || symbol->kind == SYMBOL_FIELD;
    const Value *value = *has_rule ? apply_rule(env, symbol, rule, env->context.mode) : NULL;
    const bool has_truth = symbol->kind == SYMBOL_DEFINITION || symbol->rate;
    if (value && env->lowering->is_manufactured && has_truth && (value_reads(value) & READS_SUM))
        value = with_wall_defect(env, symbol, value, apply_rule(env, symbol, rule, MODE_EXACT));
    if (!value) return NULL;
    Value *owned = copy_value(value);
    owned->owner = OF_PARTICLE;
    name_value(owned, symbol->name);
    return owned;
}
