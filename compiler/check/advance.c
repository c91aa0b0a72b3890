/* The rates, as the instruction that integrates them. */
#include <string.h>

#include "check/lower.h"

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

static void keep_rate(Model *model, const Symbol *field) {
    if (!field->rate) return;
    PUSH(model->kept_rates,
         ((Quantity){format("rate of %s", field->name), unit_text(unit_times(field->unit, SECOND, -1)),
                     field->shape, .place = SPH_FIELDS + model->component_count}));
    model->component_count += field->shape.size;
}

static bool step_advances(const Statement *step) {
    const StatementList lines = with_bodies(step->body);
    for (int k = 0; k < lines.count; k++)
        if (lines.at[k]->kind == STMT_ADVANCE) return true;
    return false;
}

static void warn_if_idle(const Lowering *lowering, const Statement *statement, bool advances) {
    if (!advances) {
        warning_at(statement->name.span, "the step has no `advance`, so this integrator is not used");
        hint("remove the line, or add `advance` to the step");
    } else if (lowering->integrator == SPH_VERLET && !lowering->position->rate) {
        warning_at(statement->name.span,
                   "with no dr/dt there is nothing to drift, so 'verlet' is the same as rk2");
        hint("write `integrate rk2`, or add dr/dt");
    }
}

void choose_integrator(Lowering *lowering) {
    const Statement *statement = only_statement(lowering->scopes.scheme, STMT_INTEGRATE);
    const Statement *step = only_statement(lowering->scopes.scheme, STMT_STEP);
    const bool advances = !step || step_advances(step);
    lowering->integrator = integrator_of(statement);
    if (statement) warn_if_idle(lowering, statement, advances);
    if (!advances) lowering->integrator = SPH_RK2;
    if (lowering->integrator != SPH_PEC) return;
    keep_rate(lowering->model, lowering->position);
    for (int k = 0; k < lowering->fields.count; k++) keep_rate(lowering->model, lowering->fields.at[k]);
}

static void add_rate(Lowering *lowering, Program *program, const Symbol *state) {
    const Env env = env_in(lowering, state->rate, (Context){0});
    for (int k = 0; k < state->rate->terms.count; k++)
        PUSH(program->equations, span_text(state->rate->terms.at[k].statement->span));
    const Symbol rate = {.name =
                             state->kind == SYMBOL_GLOBAL ? state->rate->name : format("d%s_dt", state->name),
                         .kind = state->kind};
    add_new_value(&env, program, &rate, current_value(lowering, state->rate),
                  state->rate->statement->value->span);
}

/* `pec` predicts with them. */
static void keep_global_rate(Model *model, const Symbol *global) {
    PUSH(model->globals,
         ((Quantity){format("rate of %s", full_name(global)), unit_text(unit_times(global->unit, SECOND, -1)),
                     global->shape, .place = model->uniform_count}));
    model->uniform_count += global->shape.size;
}

static bool step_assigns(const Lowering *lowering, const Symbol *state) {
    const StatementList lines = with_bodies(only_statement(lowering->scopes.scheme, STMT_STEP)->body);
    for (int k = 0; k < lines.count; k++)
        for (int n = 0; lines.at[k]->kind == STMT_ASSIGN && n < lines.at[k]->names.count; n++)
            if (strcmp(lines.at[k]->names.at[n].text, state->name) == 0) return true;
    return false;
}

/* A step that assigns a field overrules the rate that its scheme inherits. Another file's term would be lost
 * with it. */
static bool is_left_to_step(const Lowering *lowering, const Symbol *state) {
    const Symbol *rate = state->rate;
    if (rate->memos.count) return true;
    if (rate->scope != lowering->scopes.scheme || !step_assigns(lowering, state)) return false;
    for (int k = 0; k < rate->terms.count; k++) {
        if (rate->terms.at[k].scope == lowering->scopes.scheme) continue;
        error_at(rate->terms.at[k].statement->name.span,
                 "the scheme's step assigns '%s' without its rate, so this term would be lost", state->name);
        hint("use rate(%s) in the step, or remove the scheme's own %s", state->name, rate->name);
    }
    return true;
}

static SymbolList evolving(const Lowering *lowering, bool only_unused) {
    SymbolList all = {0}, chosen = {0};
    PUSH(all, lowering->position);
    for (int k = 0; k < lowering->fields.count; k++) PUSH(all, lowering->fields.at[k]);
    for (int k = 0; k < lowering->globals.count; k++) PUSH(all, lowering->globals.at[k]);
    for (int k = 0; k < all.count; k++)
        if (all.at[k]->rate && !(only_unused && is_left_to_step(lowering, all.at[k])))
            PUSH(chosen, all.at[k]);
    return chosen;
}

bool lower_advance(Lowering *lowering, bool only_unused, Instruction *advance) {
    Model *model = lowering->model;
    const SymbolList states = evolving(lowering, only_unused);
    if (only_unused && !states.count) return false;
    *advance = then_solved(lowering, new_instruction(SPH_ADVANCE, NULL));
    advance->integrator = lowering->integrator;
    advance->scratch = model->kept_rates.count ? model->kept_rates.at[0].place : 0;
    Program *rates = advance->program[SPH_VALUES] = step_program(model, "rates", NULL);
    for (int k = 0; k < states.count; k++) {
        if (states.at[k] != lowering->position) current_value(lowering, states.at[k]);
        add_rate(lowering, rates, states.at[k]);
        add_targets(advance, states.at[k]);
    }
    advance->scratch_uniform = model->uniform_count;
    for (int k = 0; k < states.count; k++)
        if (states.at[k]->kind == SYMBOL_GLOBAL) keep_global_rate(model, states.at[k]);
    if (advance->integrator == SPH_VERLET && lowering->position->rate)
        add_rate(lowering, advance->program[SPH_DRIFT] = step_program(model, "drift", NULL),
                 lowering->position);
    if (!model->rates) model->rates = rates;
    return true;
}
