/* Fields, globals and temporaries, and the rates and equations that are tied to them. */
#include <string.h>

#include "check/lower.h"

bool is_state(const Symbol *symbol) {
    return symbol && (symbol->kind == SYMBOL_FIELD || symbol->kind == SYMBOL_GLOBAL) && !symbol->writes;
}

void add_targets(Instruction *instruction, const Symbol *symbol) {
    PlaceList *targets = symbol->kind == SYMBOL_GLOBAL ? &instruction->uniforms : &instruction->arrays;
    for (int k = 0; k < symbol->shape.size; k++) PUSH(*targets, symbol->place + k);
}

void add_new_value(const Env *env, Program *program, const Symbol *symbol, const Value *value, Span span) {
    const bool is_global = symbol->kind == SYMBOL_GLOBAL;
    if (value && is_global && !is_shared(value))
        value = fail(env, span, "reduce it with sum_all, mean_all, max_all or min_all",
                     "'%s' is one value for all particles, but %s differs among them", symbol->name,
                     quoted(span));
    add_results(is_global ? &program->globals : &program->results, value, symbol->name);
}

int reserve_scratch(Model *model, int count) {
    model->first_fixed += count;
    return model->first_fixed - count;
}

void make_room_for(Lowering *lowering, Symbol *symbol) {
    Model *model = lowering->model;
    const bool is_global = symbol->kind == SYMBOL_GLOBAL;
    symbol->place = is_global ? model->uniform_count : reserve_scratch(model, symbol->shape.size);
    if (is_global) model->uniform_count += symbol->shape.size;
    /* Nothing rests on these leaves yet, so all that will do so inherits the marks. */
    for (int k = 0; k < symbol->shape.size; k++) {
        Node *node = leaf(is_global ? OP_UNIFORM : OP_LOAD, symbol->place + k);
        if (is_global) node->reads = READS_TIME | READS_GLOBAL;
        if (symbol->writes) node->reads |= READS_TEMPORARY;
    }
}

static bool is_reserved_for_fields(const char *name) {
    static const char *const reserved[] = {"r", "x", "y", "z", "t", "dt", "id"};
    for (int k = 0; k < COUNT_OF(reserved); k++)
        if (strcmp(name, reserved[k]) == 0) return true;
    return false;
}

static void check_state_name(const Symbol *symbol, SymbolList others) {
    const Statement *statement = symbol->statement;
    const char *name = statement->name.text;
    if (is_reserved_for_fields(name)) {
        error_at(statement->name.span, "'%s' is built in, so a %s cannot have that name", name,
                 statement->kind == STMT_FIELD ? "field" : "global");
        hint("every particle has a position r already; dr/dt = ... moves it");
    }
    for (int k = 0; k < others.count; k++) {
        if (strcmp(full_name(others.at[k]), full_name(symbol)) != 0) continue;
        error_at(statement->name.span, "'%s' is declared by another file already", name);
        note_at(others.at[k]->statement->name.span, "it is here");
        hint("remove this line to use that one, or choose another name");
    }
}

/* NULL if the statement repeats a name. */
static Symbol *typed_state(Lowering *lowering, Placed placed, SymbolList others) {
    const Statement *statement = placed.statement;
    Symbol *symbol = find_within(&lowering->scopes, placed.scope, statement->name.text);
    if (symbol->statement != statement || !is_state(symbol)) return NULL;
    check_state_name(symbol, others);
    const Env env = env_at(lowering, placed, (Context){0});
    double factor = 1;
    symbol->shape = SCALAR_SHAPE;
    symbol->unit = env.checks_units ? NO_UNIT : ANY_UNIT;
    if (!declared_type(&env, statement, &symbol->shape, &symbol->unit, &factor)) symbol->unit = ANY_UNIT;
    if (factor != 1) {
        error_at(statement->unit.span, "fields are kept in SI units");
        hint("write [%s]", unit_text(symbol->unit));
    }
    return symbol;
}

/* A file of rules may carry state of its own, under a name that the scheme leaves free. */
static bool may_declare(Lowering *lowering, Placed placed) {
    Scopes *scopes = &lowering->scopes;
    if (!placed.scope->is_optional || placed.scope == scopes->openings) return true;
    return placed.scope == scopes->treatment && placed.statement->flag &&
           !find_within(scopes, scopes->scheme, placed.statement->name.text);
}

void bind_field(Lowering *lowering, Placed placed) {
    Symbol *field = may_declare(lowering, placed) ? typed_state(lowering, placed, lowering->fields) : NULL;
    if (!field) return;
    field->place = SPH_FIELDS + lowering->model->component_count;
    lowering->model->component_count += field->shape.size;
    PUSH(lowering->fields, field);
}

Symbol *add_label(Lowering *lowering, const char *name) {
    return add_carried(lowering, name, "scalar");
}

Symbol *add_carried(Lowering *lowering, const char *name, const char *shape) {
    const char *text = format("field %s : %s carried\n", name, shape);
    const File *file = parse(source_from_bytes(format("%s.sph", name), text, strlen(text)));
    Scope *scope = add_scope(&lowering->scopes, file, ROLE_DEFINITIONS, true);
    bind_field(lowering, (Placed){file->statements.at[0], scope});
    return find_within(&lowering->scopes, scope, name);
}

void start_label(Lowering *lowering, Symbol *label, Node *value) {
    Program *program = new_program(lowering->model, format("start of %s", label->name));
    PUSH(program->results, ((Result){value, label->name}));
    PUSH(lowering->model->starts,
         ((Quantity){label->name, .shape = SCALAR_SHAPE, .place = label->place, .program = program}));
    label->start = current_value(lowering, label);
}

static void bind_global(Lowering *lowering, Placed placed) {
    Symbol *global = typed_state(lowering, placed, lowering->globals);
    if (!global) return;
    make_room_for(lowering, global);
    PUSH(lowering->globals, global);
    /* A name with a space is saved, but not shown. */
    const char *name =
        is_of_open_library(lowering, placed.scope) ? format("open %s", global->name) : full_name(global);
    PUSH(lowering->model->globals,
         ((Quantity){name, unit_text(global->unit), global->shape, .place = global->place}));
}

/* A new name on the left of ':=' is a temporary. Its first value will give it a shape. */
static void bind_write(Lowering *lowering, const Statement *statement, Name name) {
    Scope *scheme = lowering->scopes.scheme;
    Symbol *symbol = find_within(&lowering->scopes, scheme, name.text);
    if (symbol && symbol->writes) symbol->writes++;
    if (symbol || statement->kind != STMT_ASSIGN || is_reserved_for_fields(name.text)) return;
    Statement *named = NEW(Statement);
    *named = *statement;
    named->name = name;
    PUSH(lowering->temporaries, declare(scheme, (Symbol){name.text, SYMBOL_FIELD, named, .writes = 1}));
}

static void bind_step(Lowering *lowering, Placed placed) {
    const StatementList lines = with_bodies(placed.statement->body);
    for (int k = 0; k < lines.count; k++) {
        const Statement *line = lines.at[k];
        if (line->kind == STMT_SOLVE) bind_write(lowering, line, line->name);
        for (int n = 0; line->kind == STMT_ASSIGN && n < line->names.count; n++) {
            bind_write(lowering, line, line->names.at[n]);
            lowering->model->moves |= strcmp(line->names.at[n].text, "r") == 0;
        }
    }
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
    if (is_state(symbol) && symbol->place) return symbol;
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

static void bind_equation(Lowering *lowering, Placed placed) {
    const Env env = env_at(lowering, placed, (Context){0});
    const Name name = placed.statement->name;
    Symbol *field = resolve(&env, name.text).symbol;
    if (!is_state(field) || field->kind != SYMBOL_FIELD) {
        if (!field && lowering->lacks_scheme) return;
        error_at(name.span, "only a field can be solved for, and '%s' is not one", name.text);
        hint("declare it: field %s : scalar", name.text);
    } else if (field->equation.statement) {
        report_repeat(placed.statement, field->equation.statement, format("'%s' is solved for", name.text));
    } else if (field->rate && field != lowering->h) { /* the rate of h gives each solve its first guess */
        error_at(name.span, "'%s' has both a rate and an equation", name.text);
        hint("keep one; to solve once in each step, move the `solve` into a step");
    } else {
        field->equation = placed;
    }
}

static void bind_all(Lowering *lowering, StatementKind kind, void (*bind)(Lowering *, Placed)) {
    const PlacedList list = statements_of(lowering->active, kind);
    for (int k = 0; k < list.count; k++) bind(lowering, list.at[k]);
}

void bind_state(Lowering *lowering) {
    bind_all(lowering, STMT_FIELD, bind_field);
    bind_all(lowering, STMT_GLOBAL, bind_global);
    bind_all(lowering, STMT_STEP, bind_step);
    bind_all(lowering, STMT_RATE, bind_rate);
    bind_all(lowering, STMT_RATE_TERM, bind_rate);
    bind_all(lowering, STMT_SOLVE, bind_equation);
    lowering->model->moves |= lowering->position->rate != NULL;
}
