/* A step as a list of instructions: the scheme's own or `advance`, the end of the time, the updates, the
 * shifts and the checks. */
#include <string.h>

#include "check/lower.h"

Program *step_program(Model *model, const char *name, const Statement *statement) {
    Program *program = new_program(model, name);
    program->runs_each_step = true;
    if (statement) PUSH(program->equations, span_text(statement->span));
    return program;
}

Instruction new_instruction(SphOperation operation, const Statement *statement) {
    Instruction instruction = {.operation = operation};
    if (!statement) return instruction;
    const char *path = statement->span.source->path, *slash = strrchr(path, '/');
    instruction.place = format("%s:%d", slash ? slash + 1 : path, span_line(statement->span));
    instruction.subject = statement->kind == STMT_REQUIRE ? statement->other.text : statement->name.text;
    return instruction;
}

Instruction then_solved(const Lowering *lowering, Instruction instruction) {
    instruction.body = lowering->followers;
    return instruction;
}

int lower_count(const Env *env, const Expr *expr, const char *what) {
    const Value *value = lower(env, expr);
    int period = 0;
    if (!value || (value->at[0].node->op == OP_CONSTANT &&
                   !expect_whole(env, expr->span, value, 1, INT32_MAX, &period)))
        return 0;
    return setup_uniform(env, expr, pattern_of(SCALAR_SHAPE, NO_UNIT), what);
}

static Instruction lower_requirement(const Env *env, const Statement *statement) {
    Instruction require = new_instruction(SPH_REQUIRE, statement);
    require.program[SPH_VALUES] = lower_test(env, statement);
    return require;
}

static Sequence lower_lines(const Env *env, StatementList lines);

static Instruction lower_block(const Env *env, const Statement *statement) {
    const SymbolList temporaries = env->lowering->temporaries;
    Instruction block = new_instruction(SPH_REPEAT, statement);
    bool *was_live = NEW_ARRAY(bool, temporaries.count);
    for (int k = 0; k < temporaries.count; k++) was_live[k] = temporaries.at[k]->is_live;
    if (statement->kind == STMT_EVERY)
        block.every = lower_count(env, statement->count, "the number of steps");
    else
        block.amount = lower_count(env, statement->count, "the number of rounds");
    block.body = lower_lines(env, statement->body);
    if (statement->value) block.program[SPH_VALUES] = lower_test(env, statement);
    check_temporaries(env, &block, statement->span);
    for (int k = 0; statement->kind == STMT_EVERY && k < temporaries.count; k++)
        temporaries.at[k]->is_live = was_live[k];
    return block;
}

static Instruction lower_plain_line(const Env *env, const Statement *statement) {
    Lowering *lowering = env->lowering;
    if (statement->kind == STMT_REQUIRE) return lower_requirement(env, statement);
    if (statement->kind == STMT_SOLVE)
        return then_solved(lowering, lower_solve(env, statement, resolve(env, statement->name.text).symbol));
    if (statement->kind != STMT_ADVANCE) return lower_move(env, statement);
    if (!lowering->advance.program[SPH_VALUES]) lower_advance(lowering, false, &lowering->advance);
    return lowering->advance;
}

static Instruction lower_line(const Env *env, const Statement *statement) {
    if (statement->kind == STMT_ASSIGN) return lower_assignment(env, statement);
    if (statement->kind == STMT_REPEAT || statement->kind == STMT_EVERY) return lower_block(env, statement);
    const Instruction instruction = lower_plain_line(env, statement);
    check_temporaries(env, &instruction, statement->span);
    return instruction;
}

static Sequence lower_lines(const Env *env, StatementList lines) {
    Sequence sequence = {0};
    for (int k = 0; k < lines.count; k++) {
        const Instruction instruction = lower_line(env, lines.at[k]);
        PUSH(sequence, instruction);
    }
    return sequence;
}

static void append(Sequence *sequence, Sequence more) {
    for (int k = 0; k < more.count; k++) PUSH(*sequence, more.at[k]);
}

/* A rate that a step neither advances nor reads, such as that of a case's dye, is advanced after its lines.
 */
static void lower_own_step(Lowering *lowering, Sequence *step) {
    const Placed own = {only_statement(lowering->scopes.scheme, STMT_STEP), lowering->scopes.scheme};
    const Env env = env_at(lowering, own, (Context){0});
    if (own.statement) append(step, lower_lines(&env, own.statement->body));
    for (int k = 0; k < lowering->temporaries.count; k++) lowering->temporaries.at[k]->is_live = false;
    Instruction advance;
    if (!lowering->advance.program[SPH_VALUES] && lower_advance(lowering, own.statement != NULL, &advance))
        PUSH(*step, advance);
}

typedef struct {
    Sequence updates, moves;
} Afterwards;

static void lower_afterwards(Lowering *lowering, Scope *scope, Afterwards *afterwards) {
    for (int k = 0; k < scope->file->statements.count; k++) {
        const Statement *statement = scope->file->statements.at[k];
        const Env env = env_at(lowering, (Placed){statement, scope}, (Context){0});
        const StatementKind kind = statement->kind;
        Instruction instruction;
        if (kind == STMT_UPDATE && lower_update(&env, statement, afterwards->updates, &instruction))
            PUSH(afterwards->updates, instruction);
        if (scope->role != ROLE_SCHEME ||
            (kind != STMT_SHIFT_ITERATIVE && kind != STMT_SHIFT_BY && kind != STMT_REMESH))
            continue;
        instruction = lower_move(&env, statement);
        PUSH(afterwards->moves, instruction);
    }
}

/* Every new value is set aside before any is adopted, so that all read the old ones. */
static void add_updates(const Lowering *lowering, Sequence *step, Sequence updates) {
    append(step, updates);
    for (int k = 0; k < updates.count; k++) {
        Instruction adopt = updates.at[k];
        adopt.operation = SPH_ADOPT;
        adopt.program[SPH_VALUES] = NULL;
        PUSH(*step, adopt);
    }
    bool is_solved = !lowering->followers.count;
    for (int k = 0; !is_solved && k < updates.count; k++) {
        if (!updates.at[k].arrays.count) continue;
        PUSH(*step, then_solved(lowering, (Instruction){SPH_REPEAT, .every = updates.at[k].every}));
        is_solved = !updates.at[k].every;
    }
}

/* Gives whether there is an iterative shift. */
static bool give_sweeps(Sequence sequence, const Instruction *packing) {
    bool any = false;
    for (Instruction *instruction = sequence.at; sequence.count && instruction < sequence.at + sequence.count;
         instruction++) {
        any |= give_sweeps(instruction->body, packing);
        if (instruction->operation != SPH_SHIFT_ITERATIVE) continue;
        instruction->program[SPH_VALUES] = packing->program[SPH_VALUES];
        instruction->program[SPH_VOLUME] = packing->program[SPH_VOLUME];
        any = true;
    }
    return any;
}

static void lower_requirements(Lowering *lowering) {
    const PlacedList list = statements_of(lowering->active, STMT_REQUIRE);
    for (int k = 0; k < list.count; k++) {
        const Env env = env_at(lowering, list.at[k], (Context){0});
        const Instruction require = lower_requirement(&env, list.at[k].statement);
        const ResultList culprit = require.program[SPH_VALUES]->globals;
        if (culprit.count && !is_value(culprit.at[0].node, 0)) PUSH(lowering->model->step, require);
    }
}

/* The implicit fields are solved first as well, as dt or a parameter may have changed. */
void lower_step(Lowering *lowering) {
    Model *model = lowering->model;
    Afterwards afterwards = {0};
    lower_open_values(lowering);
    lowering->is_recording = true;
    lower_implicit(lowering);
    for (int k = 0; k < lowering->implicit.count; k++) PUSH(model->step, *lowering->implicit.at[k]->solver);
    append(&lowering->followers, model->step);
    lower_own_step(lowering, &model->step);
    for (int k = 0; k < lowering->fields.count; k++) current_value(lowering, lowering->fields.at[k]);
    if (model->solids.count) PUSH(model->step, then_solved(lowering, new_instruction(SPH_MOVE_SOLIDS, NULL)));
    PUSH(model->step, then_solved(lowering, new_instruction(SPH_END_TIME, NULL)));
    lower_afterwards(lowering, lowering->scopes.scheme, &afterwards);
    lower_timestep(lowering);
    lowering->is_recording =
        give_sweeps(model->step, &model->packing) || give_sweeps(afterwards.moves, &model->packing);
    lower_packing(lowering);
    lowering->is_recording = false;
    for (int k = 0; k < lowering->active.count; k++)
        if (lowering->active.at[k] != lowering->scopes.scheme)
            lower_afterwards(lowering, lowering->active.at[k], &afterwards);
    add_updates(lowering, &model->step, afterwards.updates);
    lower_refinement(lowering);
    append(&model->step, afterwards.moves);
    give_sweeps(model->step, &model->packing);
    lower_exchange(lowering);
    lower_requirements(lowering);
}
