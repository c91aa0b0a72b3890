/* Start values. Each gets arrays of its own, so that a particle file can supply any of them at run time. */
#include "check/lower.h"
#include "graph/walk.h"

/* The field whose start value is being lowered, if `value` reads it. */
static const Symbol *waiting_field(const Lowering *lowering, const Value *value) {
    for (int f = 0; f < lowering->fields.count; f++) {
        const Symbol *field = lowering->fields.at[f];
        for (int c = 0; field->is_starting && c < field->shape.size; c++)
            for (int k = 0; k < value->shape.size; k++)
                if (rests_on(value->at[k].node, leaf(OP_LOAD, field->place + c))) return field;
    }
    return NULL;
}

static Placed stated_start(const Symbol *symbol) {
    const bool case_has_initial = symbol->initial.statement && symbol->initial.scope->role == ROLE_CASE;
    return case_has_initial || !symbol->truth.statement ? symbol->initial : symbol->truth;
}

static const Value *lower_start(Lowering *lowering, Symbol *symbol, Placed placed, const Value *pattern) {
    const Env env = env_at(lowering, placed, (Context){.mode = MODE_START});
    const Expr *expr = placed.statement->value;
    const Value *value = expect_given(&env, expr, lower(&env, expr), pattern, format("'%s'", symbol->name));
    for (int k = 0; value && k < value->shape.size; k++)
        if (placed.statement->kind == STMT_INITIAL && rests_on(value->at[k].node, leaf(OP_UNIFORM, SPH_DT)))
            return fail(&env, expr->span, "write it without dt",
                        "the time step is found from the start values, so they cannot use it");
    return value;
}

static const Value *make_start(Lowering *lowering, Symbol *symbol, const Value *current) {
    Model *model = lowering->model;
    Quantity start = {.name = symbol->name, .shape = current->shape, .place = symbol->place};
    Placed placed = stated_start(symbol);
    if (!placed.statement && symbol->kind == SYMBOL_DEFINITION) {
        const Symbol *waiting = waiting_field(lowering, current);
        start.wanted_by = waiting ? waiting->name : NULL;
        if (!waiting) placed = (Placed){symbol->statement, symbol->scope};
    }
    if (placed.statement) {
        const Value *value = lower_start(lowering, symbol, placed, current);
        if (!value) return NULL;
        start.program = new_program(model, format("start of %s", symbol->name));
        PUSH(start.program->equations, span_text(placed.statement->span));
        add_results(&start.program->results, value, symbol->name);
    }
    if (symbol->kind != SYMBOL_FIELD) {
        start.place = reserve_scratch(model, start.shape.size);
    }
    PUSH(model->starts, start);
    Value *loaded = leaves_value(OP_LOAD, start.place, start.shape, ANY_UNIT, symbol->name);
    for (int k = 0; k < start.shape.size; k++) loaded->at[k].unit = current->at[k].unit;
    return loaded;
}

static void begin_with(Model *model, Instruction instruction) {
    instruction.starts_before = model->starts.count;
    PUSH(model->begin, instruction);
}

static const Value *start_global(Lowering *lowering, Symbol *symbol, const Value *current) {
    const Placed placed = stated_start(symbol);
    if (!placed.statement) return current;
    const Env env = env_at(lowering, placed, (Context){0});
    Instruction assign = new_instruction(SPH_ASSIGN, placed.statement);
    Program *program = assign.program[SPH_VALUES] =
        new_program(lowering->model, format("start of %s", symbol->name));
    PUSH(program->equations, span_text(placed.statement->span));
    add_new_value(&env, program, symbol, lower_start(lowering, symbol, placed, current),
                  placed.statement->value->span);
    add_targets(&assign, symbol);
    begin_with(lowering->model, assign);
    return current;
}

/* Another start value reads the solution, not the guess. */
static const Value *solved_at_start(const Env *env, const Symbol *symbol, Span span) {
    Lowering *lowering = env->lowering;
    if (solver_reads(symbol->solver, leaf(OP_UNIFORM, SPH_DT)))
        return fail(env, span, "start from a formula instead",
                    "'%s' depends on the time step, which is found from the start values", symbol->name);
    const SymbolList lists[] = {lowering->fields, lowering->globals};
    for (int l = 0; l < COUNT_OF(lists); l++)
        for (int k = 0; k < lists[l].count; k++) {
            Symbol *other = lists[l].at[k];
            bool is_read = false;
            for (int c = 0; other != symbol && c < other->shape.size; c++)
                is_read |= solver_reads(symbol->solver, leaf(l ? OP_UNIFORM : OP_LOAD, other->place + c));
            if (is_read && !lower_symbol(env, other, span)) return NULL;
        }
    begin_with(lowering->model, *symbol->solver);
    return symbol->start;
}

static bool is_named_by_scheme_initial(const Env *env) {
    const Lowering *lowering = env->lowering;
    const Symbol *within = lowering->trail_depth ? lowering->trail.at[lowering->trail_depth - 1] : NULL;
    return within && within->is_starting && within->initial.statement &&
           env->scope == within->initial.scope && env->scope->role != ROLE_CASE;
}

static const Value *first_value(const Env *env, Symbol *symbol, Span span, bool *has_one) {
    Lowering *lowering = env->lowering;
    const bool is_stated = stated_start(symbol).statement != NULL;
    const bool is_own_exact =
        symbol->is_starting && symbol->kind == SYMBOL_DEFINITION && !symbol->initial.statement;
    const bool may_be_loaded = symbol->kind == SYMBOL_DEFINITION && !symbol->scope->is_library &&
                               (is_stated || symbol->start || is_named_by_scheme_initial(env));
    *has_one = (is_state(symbol) && symbol->place) || (may_be_loaded && !is_own_exact);
    if (!*has_one || symbol->start) return symbol->start;
    const Value *current = current_value(lowering, symbol);
    if (current && (current->is_condition || (current->owner != OF_PARTICLE && !is_stated))) *has_one = false;
    if (!current || !*has_one || !enter_symbol(env, symbol, span, symbol->is_starting)) return NULL;
    symbol->is_starting = true;
    symbol->start = symbol->kind == SYMBOL_GLOBAL ? start_global(lowering, symbol, current)
                                                  : make_start(lowering, symbol, current);
    symbol->is_starting = false;
    leave_symbol(lowering);
    return symbol->start;
}

/* The sums that start a field need some h, so they take the guess if h's equation reads that field. */
static bool is_wanted_by_own_equation(const Lowering *lowering, const Symbol *h) {
    for (int k = 0; h->solver && k < lowering->fields.count; k++) {
        const Symbol *field = lowering->fields.at[k];
        if (field->is_starting && solver_reads(h->solver, leaf(OP_LOAD, field->place))) return true;
    }
    return false;
}

const Value *start_value(const Env *env, Symbol *symbol, Span span, bool *has_one) {
    const Value *value = first_value(env, symbol, span, has_one);
    const bool is_being_started =
        symbol == env->lowering->own_h &&
        (!env->lowering->model->starts_before_lengths || is_wanted_by_own_equation(env->lowering, symbol));
    return value && symbol->solver && env->lowering->trail_depth && !is_being_started
               ? solved_at_start(env, symbol, span)
               : value;
}
