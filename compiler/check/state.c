/* Fields, and the rates that are tied to them. */
#include <string.h>

#include "check/lower.h"

static bool is_reserved_for_fields(const char *name) {
    static const char *const reserved[] = {"r", "x", "y", "z", "t", "dt", "id"};
    for (int k = 0; k < COUNT_OF(reserved); k++)
        if (strcmp(name, reserved[k]) == 0) return true;
    return false;
}

static void bind_field(Lowering *lowering, Placed placed) {
    const Statement *statement = placed.statement;
    Symbol *field = find_within(&lowering->scopes, placed.scope, statement->name.text);
    if (field->statement != statement || field->kind != SYMBOL_FIELD || placed.scope->is_optional) return;
    for (int k = 0; k < lowering->fields.count; k++)
        if (strcmp(lowering->fields.at[k]->name, field->name) == 0) {
            error_at(statement->name.span, "the scheme has a field '%s' already", field->name);
            hint("remove this line to use the scheme's, or choose another name");
        }
    if (is_reserved_for_fields(field->name)) {
        error_at(statement->name.span, "'%s' is built in, so a field cannot have that name", field->name);
        hint("every particle has a position r already; dr/dt = ... moves it");
    }
    const Env env = env_at(lowering, placed, (Context){0});
    double factor = 1;
    field->shape = SCALAR_SHAPE;
    field->unit = env.checks_units ? NO_UNIT : ANY_UNIT;
    if (!declared_type(&env, statement, &field->shape, &field->unit, &factor)) field->unit = ANY_UNIT;
    if (factor != 1) {
        error_at(statement->unit.span, "fields are kept in SI units");
        hint("write [%s]", unit_text(field->unit));
    }
    field->place = SPH_FIELDS + lowering->model->component_count;
    lowering->model->component_count += field->shape.size;
    PUSH(lowering->fields, field);
}

static void report_rate_target(Lowering *lowering, const Statement *rate, const Symbol *symbol) {
    const char *name = rate->name.text;
    if (strlen(name) == 1 && strchr("xyz", name[0])) {
        error_at(rate->name.span, "the position moves as a whole, not by its components");
        hint("write dr/dt = ...");
        return;
    }
    error_at(rate->name.span, "d%s/dt is a rate, but '%s' is %s", name, name,
             symbol ? "not a field" : "not declared");
    TextList fields = {0};
    for (int k = 0; k < lowering->fields.count; k++)
        if (spelling_distance(name, lowering->fields.at[k]->name) >= 0)
            PUSH(fields, lowering->fields.at[k]->name);
    if (fields.count && !symbol)
        hint("did you mean d%s/dt?", fields.at[0]);
    else
        hint("declare it%s: field %s : scalar", symbol ? " in place of its definition" : "", name);
}

static Symbol *rate_target(Lowering *lowering, Placed placed) {
    const char *name = placed.statement->name.text;
    if (strcmp(name, "r") == 0) return lowering->position;
    const Env env = env_at(lowering, placed, (Context){0});
    Symbol *symbol = resolve(&env, name).symbol;
    if (symbol && symbol->kind == SYMBOL_FIELD && symbol->place) return symbol;
    const bool may_be_absent = placed.scope->is_optional || (lowering->lacks_scheme && !symbol);
    if (!may_be_absent) report_rate_target(lowering, placed.statement, symbol);
    return NULL;
}

static void report_second_rate(Placed placed, const Symbol *field) {
    if (placed.scope == field->rate->scope) {
        report_repeat(placed.statement, field->rate->statement, format("d%s/dt is stated", field->name));
        return;
    }
    error_at(placed.statement->name.span, "d%s/dt is stated by another file already", field->name);
    note_at(field->rate->statement->name.span, "it is here");
    hint("to add to it, write: d%s/dt += ...", field->name);
}

static void bind_rate(Lowering *lowering, Placed placed) {
    Symbol *field = rate_target(lowering, placed);
    if (!field) return;
    if (field->rate && placed.statement->kind == STMT_RATE) {
        report_second_rate(placed, field);
        return;
    }
    if (!field->rate)
        field->rate = new_symbol((Symbol){format("d%s/dt", field->name), SYMBOL_RATE, placed.statement,
                                          placed.scope, .field = field});
    PUSH(field->rate->terms, placed);
}

static void bind_all(Lowering *lowering, StatementKind kind, void (*bind)(Lowering *, Placed)) {
    const PlacedList list = statements_of(lowering->active, kind);
    for (int k = 0; k < list.count; k++) bind(lowering, list.at[k]);
}

void bind_state(Lowering *lowering) {
    bind_all(lowering, STMT_FIELD, bind_field);
    bind_all(lowering, STMT_RATE, bind_rate);
    bind_all(lowering, STMT_RATE_TERM, bind_rate);
}
