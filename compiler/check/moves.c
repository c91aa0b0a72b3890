/* Shifting, packing and remeshing, whose formulas are in the library's stepping.sph. */
#include "check/lower.h"

static Symbol *stepping_symbol(Lowering *lowering, const char *name) {
    Symbol *symbol = find_within(&lowering->scopes, lowering->scopes.refinement, name);
    if (!symbol) symbol = find_within(&lowering->scopes, lowering->scopes.stepping, name);
    if (!symbol) error_at((Span){0}, "the library's stepping.sph lacks '%s'; install sphc again", name);
    return symbol;
}

static void add_stepping_result(Lowering *lowering, Program *program, ResultList *results, const char *name) {
    Symbol *symbol = stepping_symbol(lowering, name);
    if (!symbol) return;
    PUSH(program->equations, span_text(symbol->statement->span));
    add_results(results, current_value(lowering, symbol), name);
}

/* Every model has these, because any run may ask for packed particles. */
void lower_packing(Lowering *lowering) {
    Model *model = lowering->model;
    if (model->packing.program[SPH_VALUES]) return;
    model->packing = new_instruction(SPH_SHIFT_ITERATIVE, NULL);
    Program *volume = model->packing.program[SPH_VOLUME] = new_program(model, "held volume");
    add_stepping_result(lowering, volume, &volume->results, "sweep_volume");
    Program *sweep = model->packing.program[SPH_VALUES] = new_program(model, "shifting sweep");
    add_stepping_result(lowering, sweep, &sweep->results, "sweep_push");
    add_stepping_result(lowering, sweep, &sweep->globals, "sweep_density");
    volume->needs_no_fixed = sweep->needs_no_fixed = true;
}

static const Value *followed(const Env *env, Symbol *callee, Symbol *field, Span span) {
    const int dim = env->lowering->dim;
    const Value *shift = leaves_value(OP_LOAD, SPH_SHIFT, vector_shape(dim), METRE, "shift");
    const Value *old = current_value(env->lowering, field);
    if (field->statement->flag) return old;
    if (env->lowering->spacing && callee->scope == env->lowering->scopes.stepping)
        return refined_value_at(env->lowering, field, shift);
    Argument arguments[] = {{.symbol = field}, {.value = shift}};
    const bool is_gradient = callee->statement->names.count != 2;
    const Value *value = apply_operator(env, callee, arguments, is_gradient ? 1 : 2, span);
    const Value *pattern = is_gradient ? pattern_of(joined_shape(field->shape, shift->shape), ANY_UNIT) : old;
    value = expect_like(env, &(Expr){.span = span}, value, pattern,
                        format("%s'%s'", is_gradient ? "the gradient of " : "", field->name));
    return value && is_gradient ? offset_value(old, 1, contract(env, span, value, shift)) : value;
}

static Program *lower_follow(const Env *env, const Statement *statement) {
    Lowering *lowering = env->lowering;
    const Name name = statement->name;
    Symbol *callee = name.text ? resolve(env, name.text).symbol : stepping_symbol(lowering, "shift_gradient");
    if (!callee && name.text) report_unknown(env, name, true);
    if (!callee) return NULL;
    if (callee->kind != SYMBOL_OPERATOR) {
        error_at(name.span, "'%s' is not an operator", name.text);
        hint("`using` takes a gradient g(f), or a new value g(f, displacement)");
        return NULL;
    }
    Program *program = step_program(lowering->model, "fields after a shift", statement);
    for (int k = 0; k < lowering->fields.count; k++)
        add_results(&program->results,
                    followed(env, callee, lowering->fields.at[k], name.text ? name.span : statement->span),
                    lowering->fields.at[k]->name);
    return program;
}

static Program *lower_remesh(const Env *env, const Statement *statement) {
    Lowering *lowering = env->lowering;
    Symbol *callee = stepping_symbol(lowering, "remeshed");
    Program *program = step_program(lowering->model, "remeshing", statement);
    for (int k = 0; callee && k < lowering->fields.count; k++) {
        Argument field = {.symbol = lowering->fields.at[k]};
        add_results(&program->results, apply_operator(env, callee, &field, 1, statement->span),
                    field.symbol->name);
    }
    return program;
}

static Program *lower_displacement(const Env *env, const Statement *statement) {
    const Value *pattern = pattern_of(vector_shape(env->lowering->dim), METRE);
    Program *program = step_program(env->lowering->model, "shift", statement);
    const Value *shift =
        expect_given(env, statement->value, lower(env, statement->value), pattern, "a shift");
    add_results(&program->results, unless_buffered(env->lowering, shift, pattern), "shift");
    return program;
}

Instruction lower_move(const Env *env, const Statement *statement) {
    Instruction move = then_solved(env->lowering, new_instruction(SPH_SHIFT_ITERATIVE, statement));
    env->lowering->model->anything_moves = true;
    if (statement->count) move.every = lower_count(env, statement->count, "the number of steps");
    if (statement->kind == STMT_REMESH && (env->lowering->openings.count || env->lowering->spacing))
        fail(env, statement->span, "use a scheme that shifts, such as l_ipst_c",
             "remeshing needs a fixed number of particles, so it cannot serve a case with %s",
             env->lowering->spacing ? "`refine`" : "open boundaries");
    if (statement->kind == STMT_REMESH) {
        move.operation = SPH_REMESH;
        move.program[SPH_VALUES] = lower_remesh(env, statement);
        return move;
    }
    if (statement->kind == STMT_SHIFT_BY) {
        move.operation = SPH_SHIFT_BY;
        move.program[SPH_VALUES] = lower_displacement(env, statement);
    }
    move.program[SPH_FOLLOW] = lower_follow(env, statement);
    return move;
}
