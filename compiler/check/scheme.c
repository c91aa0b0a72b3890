/* The scheme's statements, as programs. */
#include <string.h>

#include "check/lower.h"
#include "graph/walk.h"

void add_results(ResultList *results, const Value *value, const char *name) {
    for (int k = 0; value && k < value->shape.size; k++)
        PUSH(*results, ((Result){value->at[k].node, component_name(name, value->shape, k)}));
}

static Program *step_program(Model *model, const char *name, const Statement *statement) {
    Program *program = new_program(model, name);
    program->runs_each_step = true;
    if (statement) PUSH(program->equations, span_text(statement->span));
    return program;
}

static void add_rate(Lowering *lowering, Program *program, const Symbol *field) {
    if (!field->rate) return;
    for (int k = 0; k < field->rate->terms.count; k++)
        PUSH(program->equations, span_text(field->rate->terms.at[k].statement->span));
    add_results(&program->results, current_value(lowering, field->rate), format("d%s_dt", field->name));
}

static void lower_rates(Lowering *lowering) {
    Model *model = lowering->model;
    model->moves = lowering->position->rate != NULL;
    model->rates = step_program(model, "rates", NULL);
    add_rate(lowering, model->rates, lowering->position);
    for (int k = 0; k < lowering->fields.count; k++) {
        Symbol *field = lowering->fields.at[k];
        current_value(lowering, field);
        add_rate(lowering, model->rates, field);
        PUSH(model->fields, ((Quantity){field->name, unit_text(field->unit), field->shape, field->place,
                                        .has_rate = field->rate != NULL}));
    }
    if (model->integrator != SPH_VERLET || !model->moves) return;
    model->drift = step_program(model, "drift", NULL);
    add_rate(lowering, model->drift, lowering->position);
}

static void keep_rate(Model *model, const Symbol *field) {
    if (!field->rate || model->integrator != SPH_PEC) return;
    PUSH(model->kept_rates,
         ((Quantity){format("rate of %s", field->name), unit_text(unit_times(field->unit, SECOND, -1)),
                     field->shape, .place = SPH_FIELDS + model->component_count}));
    model->component_count += field->shape.size;
}

static SphIntegrator integrator_of(const Statement *statement) {
    static const char *names[] = {[SPH_EULER] = "euler", [SPH_RK2] = "rk2",       [SPH_RK3] = "rk3",
                                  [SPH_RK4] = "rk4",     [SPH_VERLET] = "verlet", [SPH_PEC] = "pec"};
    if (!statement) return SPH_RK2;
    for (int k = 0; k < COUNT_OF(names); k++)
        if (strcmp(statement->name.text, names[k]) == 0) return (SphIntegrator)k;
    error_at(statement->name.span, "unknown integrator '%s'", statement->name.text);
    suggest_among(statement->name.text, (TextList){names, COUNT_OF(names)});
    return SPH_RK2;
}

static void lower_timestep(const Env *env, const Statement *statement) {
    const Expr *expr = statement->value;
    const Value *value =
        expect_given(env, expr, lower(env, expr), pattern_of(SCALAR_SHAPE, SECOND), "the time step");
    if (!value) return;
    Node *step = value->at[0].node;
    if (rests_on(step, leaf(OP_UNIFORM, SPH_DT)))
        fail(env, expr->span, "write the limit without dt, or give --dt",
             "circular definition: timestep -> dt -> timestep");
    Model *model = env->lowering->model;
    model->timestep = step_program(model, "time step", statement);
    PUSH(model->timestep->globals,
         ((Result){is_uniform(step) ? step : build(OP_REDUCE, SPH_MIN, (Node *[3]){step}, 1), "dt"}));
}

static Symbol *stepping_symbol(Lowering *lowering, const char *name) {
    Symbol *symbol = find_within(&lowering->scopes, lowering->scopes.stepping, name);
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
static void lower_sweeps(Lowering *lowering) {
    Model *model = lowering->model;
    model->volume = new_program(model, "held volume");
    add_stepping_result(lowering, model->volume, &model->volume->results, "sweep_volume");
    model->sweep = new_program(model, "shifting sweep");
    add_stepping_result(lowering, model->sweep, &model->sweep->results, "sweep_push");
    add_stepping_result(lowering, model->sweep, &model->sweep->globals, "sweep_density");
}

static const Value *followed(const Env *env, Symbol *callee, Symbol *field, Span span) {
    const int dim = env->lowering->dim;
    const Value *shift = leaves_value(OP_LOAD, SPH_SHIFT, vector_shape(dim), METRE, "shift");
    const Value *old = current_value(env->lowering, field);
    if (field->statement->flag) return old;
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

static Program *lower_value(const Env *env, const Statement *statement, const Value *pattern,
                            const char *name) {
    const char *what = statement->kind == STMT_UPDATE ? format("'%s'", name) : "a shift";
    Program *program =
        step_program(env->lowering->model,
                     statement->kind == STMT_UPDATE ? format("update of %s", name) : name, statement);
    add_results(&program->results,
                expect_given(env, statement->value, lower(env, statement->value), pattern, what), name);
    return program;
}

static int field_named(const Lowering *lowering, const char *name) {
    for (int k = 0; k < lowering->fields.count; k++)
        if (strcmp(lowering->fields.at[k]->name, name) == 0) return k;
    return -1;
}

static bool is_updated(const Model *model, int field) {
    for (int k = 0; k < model->actions.count; k++)
        if (model->actions.at[k].kind == SPH_UPDATE && model->actions.at[k].field == field) return true;
    return false;
}

static bool changes_nothing(const Program *update, const Symbol *field) {
    for (int k = 0; k < update->results.count; k++)
        if (update->results.at[k].node != leaf(OP_LOAD, field->place + k)) return false;
    return true;
}

/* False if there is nothing to run. */
static bool lower_update(const Env *env, const Statement *statement, Action *action) {
    Lowering *lowering = env->lowering;
    action->field = field_named(lowering, statement->name.text);
    if (action->field < 0) {
        error_at(statement->name.span, "only a field can be updated, and '%s' is not one",
                 statement->name.text);
        hint("declare it: field %s : scalar", statement->name.text);
        return false;
    }
    if (is_updated(lowering->model, action->field))
        report_repeat(statement, NULL, format("'%s' is updated", statement->name.text));
    const Symbol *field = lowering->fields.at[action->field];
    action->value = lower_value(env, statement, pattern_of(field->shape, field->unit), field->name);
    return !changes_nothing(action->value, field);
}

static int lower_period(const Env *env, const Expr *expr) {
    const Value *value = lower(env, expr);
    int period = 0;
    if (!value || (value->at[0].node->op == OP_CONSTANT &&
                   !expect_whole(env, expr->span, value, 1, INT32_MAX, &period)))
        return 0;
    return setup_uniform(env, expr, pattern_of(SCALAR_SHAPE, NO_UNIT), "the number of steps");
}

static void lower_action(const Env *env, const Statement *statement, SphActionKind kind) {
    Action action = {.kind = kind, .every = lower_period(env, statement->count)};
    if (kind == SPH_UPDATE && !lower_update(env, statement, &action)) return;
    if (kind == SPH_REMESH) action.value = lower_remesh(env, statement);
    if (kind == SPH_SHIFT_BY)
        action.value =
            lower_value(env, statement, pattern_of(vector_shape(env->lowering->dim), METRE), "shift");
    if (kind == SPH_SHIFT_BY || kind == SPH_SHIFT_ITERATIVE) action.follow = lower_follow(env, statement);
    PUSH(env->lowering->model->actions, action);
}

static void lower_actions(const Env *env) {
    static const StatementKind kinds[] = {[SPH_UPDATE] = STMT_UPDATE,
                                          [SPH_SHIFT_ITERATIVE] = STMT_SHIFT_ITERATIVE,
                                          [SPH_SHIFT_BY] = STMT_SHIFT_BY,
                                          [SPH_REMESH] = STMT_REMESH};
    const File *file = env->scope->file;
    for (int k = 0; k < file->statements.count; k++)
        for (int kind = 0; kind < COUNT_OF(kinds); kind++)
            if (file->statements.at[k]->kind == kinds[kind])
                lower_action(env, file->statements.at[k], (SphActionKind)kind);
}

/* An update in a used file gives way to the scheme's own, and a wall treatment's needs no such field. */
static void lower_used_updates(Lowering *lowering, Scope *root) {
    const PlacedList updates = statements_of(scope_closure(&lowering->scopes, root), STMT_UPDATE);
    for (int k = 0; k < updates.count; k++) {
        const Placed placed = updates.at[k];
        const Env env = env_at(lowering, placed, (Context){0});
        const int field = field_named(lowering, placed.statement->name.text);
        if (placed.scope->role == ROLE_SCHEME ||
            (field < 0 ? placed.scope->is_optional : is_updated(lowering->model, field)))
            continue;
        lower_action(&env, placed.statement, SPH_UPDATE);
    }
}

void lower_scheme(Lowering *lowering) {
    Model *model = lowering->model;
    const Env env = env_of(lowering, lowering->scopes.scheme, (Context){0});
    model->integrator = integrator_of(only_statement(env.scope, STMT_INTEGRATE));
    keep_rate(model, lowering->position);
    for (int k = 0; k < lowering->fields.count; k++) keep_rate(model, lowering->fields.at[k]);
    model->first_fixed = model->first_start = SPH_FIELDS + model->component_count;
    kernel_of(lowering);
    lowering->is_recording = true;
    lower_rates(lowering);
    lower_actions(&env);
    current_value(lowering, lowering->h);
    const Statement *timestep = only_statement(env.scope, STMT_TIMESTEP);
    if (timestep) lower_timestep(&env, timestep);
    for (int k = 0; k < model->actions.count; k++)
        if (model->actions.at[k].kind == SPH_SHIFT_ITERATIVE && !model->sweep) lower_sweeps(lowering);
    lowering->is_recording = false;
    if (!model->sweep) lower_sweeps(lowering);
    lower_used_updates(lowering, lowering->scopes.scheme);
    if (lowering->walls.count) lower_used_updates(lowering, lowering->scopes.treatment);
    const Env start = env_of(lowering, env.scope, (Context){.mode = MODE_START});
    for (int k = 0; k < lowering->fields.count; k++) lower_symbol(&start, lowering->fields.at[k], (Span){0});
}
