/* Definitions that are written beside the fields, and a check of those that nothing uses. */
#include <string.h>

#include "check/lower.h"

void add_output(Model *model, const Symbol *symbol, const Value *value) {
    for (int k = 0; k < model->outputs.count; k++)
        if (strcmp(model->outputs.at[k].name, symbol->name) == 0) return;
    Program *program = new_program(model, format("output %s", symbol->name));
    if (symbol->statement) PUSH(program->equations, span_text(symbol->statement->span));
    add_results(&program->results, value, symbol->name);
    PUSH(model->outputs,
         ((Quantity){symbol->name, unit_text(common_unit(value)), value->shape, .program = program}));
}

static bool can_be_written(const Symbol *symbol) {
    return symbol->kind != SYMBOL_FIELD && !symbol->writes && symbol->kind != SYMBOL_OPERATOR &&
           symbol->kind != SYMBOL_KERNEL;
}

static void report_unknown_output(const Lowering *lowering, const char *name) {
    TextList names = {0};
    for (int s = 0; s < lowering->scopes.all.count; s++) {
        const Scope *scope = lowering->scopes.all.at[s];
        for (int k = 0; !scope->is_library && k < scope->symbols.count; k++)
            if (scope->symbols.at[k]->kind == SYMBOL_DEFINITION) PUSH(names, scope->symbols.at[k]->name);
    }
    error_at((Span){0}, "--fields names '%s', which is not a definition of the scheme or the case", name);
    suggest_among(name, names);
}

static void lower_requested(Lowering *lowering, const char *name) {
    const Env env = env_of(lowering, lowering->scopes.problem, (Context){0});
    Symbol *symbol = resolve(&env, name).symbol;
    if (is_state(symbol) && symbol->kind == SYMBOL_FIELD) return;
    if (symbol && symbol->scope == lowering->scopes.of_solids) symbol = NULL;
    if (!symbol && solids_know(lowering, name)) return;
    if (!symbol || !can_be_written(symbol)) {
        report_unknown_output(lowering, name);
        return;
    }
    const Value *value = expect_no_pair(&env, current_value(lowering, symbol));
    if (value) add_output(lowering->model, symbol, value);
}

/* A case's `nu = 0.5` leaves the scheme's nu as it was, which is seldom what was meant. */
static void warn_if_meant_as_set(Lowering *lowering, const Symbol *symbol) {
    if (!lowering->request->problem || symbol->scope->role != ROLE_CASE || symbol->kind >= SYMBOL_WALL ||
        symbol->statement->kind == STMT_DEFAULT)
        return;
    const Symbol *hidden = find_within(&lowering->scopes, lowering->scopes.scheme, symbol->name);
    if (!hidden || hidden == symbol || hidden->kind != SYMBOL_PARAM || hidden->set.statement) return;
    warning_at(symbol->statement->name.span, "this '%s' hides the scheme's parameter, and does not change it",
               symbol->name);
    hint("to change it, write: set %s = ...", symbol->name);
}

static void warn_if_dt_is_defined(const Symbol *symbol) {
    if (strcmp(symbol->name, "dt") != 0) return;
    warning_at(symbol->statement->name.span, "this 'dt' hides the time step, and does not set it");
    hint("write `timestep ...` in the scheme, or give --dt");
}

static void try_symbol(Lowering *lowering, Symbol *symbol) {
    if (!symbol->scope->is_library) {
        warn_if_meant_as_set(lowering, symbol);
        warn_if_dt_is_defined(symbol);
        warn_if_meant_as_statement(symbol);
    }
    const bool is_wanted = lowering->request->all_outputs && symbol->kind == SYMBOL_DEFINITION &&
                           find_visible(&lowering->scopes, lowering->scopes.problem, symbol->name) == symbol;
    /* Of the library, only what the scheme uses anyway. */
    if (!can_be_written(symbol) || (symbol->scope->is_library && !(is_wanted && symbol->usage))) return;
    const Value *value = current_value(lowering, symbol);
    if (value && is_wanted && value->owner != OF_PAIR && !(value_reads(value) & READS_TEMPORARY))
        add_output(lowering->model, symbol, value);
}

/* Few look at a flow without its pressure. It is left out with no word if it cannot be had. */
static void add_pressure(Lowering *lowering) {
    Symbol *symbol = find_visible(&lowering->scopes, lowering->scopes.problem, "p");
    if (!symbol || symbol->kind != SYMBOL_DEFINITION || error_count()) return;
    diagnostics_mute(lowering->is_muted = true);
    const Value *value = current_value(lowering, symbol);
    diagnostics_mute(lowering->is_muted = false);
    if (!value || value->owner != OF_PARTICLE || value->is_condition ||
        (value_reads(value) & READS_TEMPORARY))
        return;
    Model *model = lowering->model;
    add_output(model, symbol, value);
    for (int k = 0; k < model->outputs.count; k++)
        model->outputs.at[k].by_default = strcmp(model->outputs.at[k].name, symbol->name) == 0;
}

void lower_outputs(Lowering *lowering) {
    for (int k = 0; k < lowering->request->outputs.count; k++)
        lower_requested(lowering, lowering->request->outputs.at[k]);
    lowering->is_lenient = true;
    for (int s = 0; s < lowering->scopes.all.count; s++) {
        const Scope *scope = lowering->scopes.all.at[s];
        for (int k = 0; k < scope->symbols.count; k++) {
            Symbol *symbol = scope->symbols.at[k];
            if (!scope->is_optional) try_symbol(lowering, symbol);
            /* So that --set takes it, whether or not this scheme reads it. */
            if (scope->is_optional && scope->is_active && scope->is_library && symbol->kind == SYMBOL_PARAM)
                current_value(lowering, symbol);
        }
    }
    add_pressure(lowering);
    check_lasting(lowering);
}
