/* Lines that give the state new values, or test it; and how long a step's temporaries last. */
#include <string.h>

#include "check/lower.h"
#include "graph/walk.h"

static Symbol *target_named(const Env *env, Name name) {
    Lowering *lowering = env->lowering;
    if (strcmp(name.text, "r") == 0) return lowering->position;
    Symbol *symbol = find_within(&lowering->scopes, env->scope, name.text);
    if (!symbol && strcmp(name.text, "t") == 0)
        return new_symbol(
            (Symbol){"t", SYMBOL_GLOBAL, .place = SPH_TIME, .shape = SCALAR_SHAPE, .unit = SECOND});
    if (symbol && (is_state(symbol) || symbol->writes) && !symbol->equation.statement) return symbol;
    if (symbol && symbol->equation.statement)
        fail(env, name.span, "move its `solve` into the step",
             "'%s' is defined by an equation, so it cannot be assigned", name.text);
    else
        fail(env, name.span,
             symbol ? "declare it as a field, or give the new value another name"
                    : "r moves as a whole: r := ...",
             "'%s' is %s, so it cannot be assigned", name.text, symbol ? "not a field" : "built in");
    return NULL;
}

/* A temporary that all particles share needs no suffix in a sum. One that starts at a constant may come to
 * differ. */
static void shape_temporary(Lowering *lowering, Symbol *temporary, const Value *value) {
    const bool stays_shared =
        temporary->writes == 1 || (value_reads(value) & (READS_REDUCTION | READS_GLOBAL));
    if (value->owner == OF_ALL && is_shared(value) && stays_shared) temporary->kind = SYMBOL_GLOBAL;
    temporary->shape = value->shape;
    temporary->unit = common_unit(value);
    make_room_for(lowering, temporary);
}

/* `r` is given within the box. Its image nearest the stored position keeps the neighbour lists valid. */
static const Value *unwrapped(const Lowering *lowering, const Value *position) {
    Value *near = copy_value(position);
    for (int a = 0; a < lowering->dim; a++) {
        if (!lowering->model->periodic[a]) continue;
        Node *period = subtract(leaf(OP_UNIFORM, SPH_HIGH + a), leaf(OP_UNIFORM, SPH_LOW + a));
        Node *periods = divide(subtract(near->at[a].node, leaf(OP_LOAD, SPH_POSITION + a)), period);
        near->at[a].node =
            subtract(near->at[a].node, multiply(period, unary(OP_FLOOR, add(periods, constant(0.5)))));
    }
    return near;
}

static void assign(const Env *env, Instruction *instruction, Symbol *target, const Expr *expr,
                   const Value *value) {
    if (!value) return;
    if (!target->place && target->writes) shape_temporary(env->lowering, target, value);
    value =
        expect_given(env, expr, value, pattern_of(target->shape, target->unit), format("'%s'", target->name));
    if (value && target == env->lowering->position)
        value = unless_buffered(env->lowering, unwrapped(env->lowering, value),
                                leaves_value(OP_LOAD, SPH_POSITION, value->shape, METRE, "r"));
    add_new_value(env, instruction->program[SPH_VALUES], target, value, expr->span);
    add_targets(instruction, target);
}

Instruction lower_assignment(const Env *env, const Statement *statement) {
    const NameList names = statement->names;
    Instruction instruction = new_instruction(SPH_ASSIGN, statement);
    instruction.program[SPH_VALUES] =
        step_program(env->lowering->model, format("new %s", names.at[0].text), statement);
    const Value **values = NEW_ARRAY(const Value *, names.count);
    Symbol **targets = NEW_ARRAY(Symbol *, names.count);
    for (int k = 0; k < names.count; k++)
        values[k] = expect_no_pair(env, lower(env, statement->values.at[k]));
    for (int k = 0; k < names.count; k++) {
        targets[k] = target_named(env, names.at[k]);
        for (int before = 0; before < k; before++)
            if (strcmp(names.at[before].text, names.at[k].text) == 0)
                fail(env, names.at[k].span, "keep one of the two", "'%s' is assigned twice at once",
                     names.at[k].text);
        if (targets[k]) assign(env, &instruction, targets[k], statement->values.at[k], values[k]);
    }
    check_temporaries(env, &instruction, statement->span);
    bool changes_state = false;
    for (int k = 0; k < names.count; k++) {
        if (targets[k]) targets[k]->is_live = true;
        changes_state |= is_state(targets[k]);
    }
    return changes_state ? then_solved(env->lowering, instruction) : instruction;
}

static Symbol *state_named(const Lowering *lowering, const char *name) {
    const SymbolList lists[] = {lowering->fields, lowering->globals};
    for (int l = 0; l < COUNT_OF(lists); l++)
        for (int k = 0; k < lists[l].count; k++)
            if (strcmp(lists[l].at[k]->name, name) == 0) return lists[l].at[k];
    return NULL;
}

static bool is_updated(Sequence earlier, const char *name) {
    for (int k = 0; k < earlier.count; k++)
        if (strcmp(earlier.at[k].subject, name) == 0) return true;
    return false;
}

static bool changes_nothing(const Program *update, const Symbol *state) {
    for (int k = 0; k < update->results.count; k++)
        if (update->results.at[k].node != leaf(OP_LOAD, state->place + k)) return false;
    return !update->globals.count;
}

/* An update in a used file gives way to an earlier one. A wall treatment's needs no such field, and leaves
 * alone one that is carried or solved for. */
static bool gives_way(const Env *env, const Symbol *state, Sequence earlier) {
    if (!state) return env->scope->is_optional || env->lowering->lacks_scheme;
    const bool is_others = env->scope != state->scope;
    if (env->scope->is_optional && is_others && (state->statement->flag || state->equation.statement))
        return true;
    return env->scope->role == ROLE_DEFINITIONS && is_updated(earlier, full_name(state));
}

bool lower_update(const Env *env, const Statement *statement, Sequence earlier, Instruction *update) {
    const Name name = statement->name;
    Symbol *state = env->scope->owner ? find_within(&env->lowering->scopes, env->scope, name.text) : NULL;
    if (!is_state(state)) state = state_named(env->lowering, name.text);
    if (gives_way(env, state, earlier)) return false;
    *update = new_instruction(SPH_SET_ASIDE, statement);
    update->every = lower_count(env, statement->count, "the number of steps");
    const bool is_always_due = statement->count->kind == EXPR_NUMBER && statement->count->number == 1;
    if (is_always_due && env->lowering->followers.count) update->every = 0;
    if (!state) {
        error_at(name.span, "only a field can be updated, and '%s' is not one", name.text);
        hint("declare it: field %s : scalar", name.text);
        return false;
    }
    update->subject = full_name(state);
    if (is_updated(earlier, update->subject))
        report_repeat(statement, NULL, format("'%s' is updated", name.text));
    update->program[SPH_VALUES] =
        step_program(env->lowering->model, format("update of %s", name.text), statement);
    assign(env, update, state, statement->value, lower(env, statement->value));
    return !changes_nothing(update->program[SPH_VALUES], state);
}

Program *lower_test(const Env *env, const Statement *statement) {
    const Expr *expr = statement->value;
    Program *program = step_program(env->lowering->model, "test", statement);
    const Value *holds = expect_no_pair(env, expect_condition(env, expr->span, lower(env, expr)));
    if (!holds) return program;
    Node *mask = mask_of(holds->at[0].node), *culprit = choose(mask, constant(0), constant(-1));
    if (!is_uniform(mask)) {
        Node *own = choose(mask, constant(0), add(leaf(OP_LOAD, SPH_ID), constant(1)));
        culprit = over_flow(env->lowering, SPH_MAX, own);
    }
    PUSH(program->globals, ((Result){culprit, "culprit"}));
    return program;
}

static bool reads_no_temporary(const Node *node, const void *context) {
    (void)context;
    return !(node->reads & READS_TEMPORARY);
}

/* One that the program reads, and that has no value there. */
static const Symbol *dead_temporary(const Lowering *lowering, const Program *program) {
    const NodeList roots = program_roots(program);
    const NodeList order = operands_first(roots.at, roots.count, reads_no_temporary, NULL);
    for (int t = 0; t < lowering->temporaries.count; t++) {
        const Symbol *temporary = lowering->temporaries.at[t];
        const Op op = temporary->kind == SYMBOL_GLOBAL ? OP_UNIFORM : OP_LOAD;
        for (int k = 0; temporary->place && !temporary->is_live && k < order.count; k++)
            if (order.at[k]->op == op && order.at[k]->index >= temporary->place &&
                order.at[k]->index < temporary->place + temporary->shape.size)
                return temporary;
    }
    return NULL;
}

void check_temporaries(const Env *env, const Instruction *instruction, Span span) {
    for (int k = 0; k < SPH_PROGRAMS; k++) {
        if (!instruction->program[k]) continue;
        instruction->program[k]->is_within_step = true;
        const Symbol *dead = dead_temporary(env->lowering, instruction->program[k]);
        if (dead)
            fail(env, span, "give it a value before that block, or declare it as a field",
                 "'%s' may have no value here, as it gets its first within a block that may not run",
                 dead->name);
    }
}

void check_lasting(Lowering *lowering) {
    const Model *model = lowering->model;
    for (int k = 0; lowering->temporaries.count && k < model->programs.count; k++) {
        const Program *program = model->programs.at[k];
        const Symbol *dead = program->is_within_step ? NULL : dead_temporary(lowering, program);
        if (!dead) continue;
        error_at(dead->statement->name.span,
                 "'%s' is a temporary of the step, but '%s' reads it from outside", dead->name,
                 program->name);
        hint("declare it, as in: %s %s : scalar", dead->kind == SYMBOL_GLOBAL ? "global" : "field",
             dead->name);
    }
}
