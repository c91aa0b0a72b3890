/* The scheme's statements, as programs. */
#include "check/lower.h"
#include "graph/walk.h"

void add_results(ResultList *results, const Value *value, const char *name) {
    for (int k = 0; value && k < value->shape.size; k++)
        PUSH(*results, ((Result){value->at[k].node, component_name(name, value->shape, k)}));
}

static Node *step_limit(Lowering *lowering, Placed placed) {
    const Env env = env_at(lowering, placed, (Context){0});
    const Expr *expr = placed.statement->value;
    const Value *value =
        expect_given(&env, expr, lower(&env, expr), pattern_of(SCALAR_SHAPE, SECOND), "the time step");
    if (!value) return NULL;
    if (rests_on(value->at[0].node, leaf(OP_UNIFORM, SPH_DT)))
        fail(&env, expr->span, "write the limit without dt, or give --dt",
             "circular definition: timestep -> dt -> timestep");
    return value->at[0].node;
}

void lower_timestep(Lowering *lowering) {
    Model *model = lowering->model;
    const PlacedList limits = statements_of(lowering->active, STMT_TIMESTEP);
    Node *least = NULL;
    if (model->lengths) current_value(lowering, lowering->dx);
    current_value(lowering, lowering->h);
    if (limits.count) model->timestep = step_program(model, "time step", NULL);
    for (int k = 0; k < limits.count; k++) {
        Node *step = step_limit(lowering, limits.at[k]);
        PUSH(model->timestep->equations, span_text(limits.at[k].statement->span));
        if (!step) continue;
        if (!is_uniform(step)) step = build(OP_REDUCE, SPH_MIN, (Node *[3]){step}, 1);
        least = least ? binary(OP_MIN, least, step) : step;
    }
    if (least) PUSH(model->timestep->globals, ((Result){least, "dt"}));
}

static void describe_fields(Lowering *lowering) {
    for (int k = 0; k < lowering->fields.count; k++) {
        const Symbol *field = lowering->fields.at[k];
        PUSH(lowering->model->fields, ((Quantity){field->name, unit_text(field->unit), field->shape,
                                                  field->place, .has_rate = field->rate != NULL}));
    }
}

/* The first frame shows solved fields, and a requirement that fails at the start stops the run there. */
static void finish_beginning(Lowering *lowering) {
    Model *model = lowering->model;
    bool needs_dt = false;
    if (lowering->followers.count > lowering->implicit.count) {
        Instruction open_values = lowering->followers.at[0];
        open_values.starts_before = model->starts.count;
        PUSH(model->begin, open_values);
    }
    for (int k = 0; k < lowering->implicit.count; k++) {
        Instruction solver = *lowering->implicit.at[k]->solver;
        needs_dt |= solver_reads(&solver, leaf(OP_UNIFORM, SPH_DT));
        solver.starts_before = model->starts.count + needs_dt;
        PUSH(model->begin, solver);
    }
    int first = model->step.count;
    while (model->step.at[first - 1].operation == SPH_REQUIRE) first--;
    for (int k = first; k < model->step.count; k++) {
        Instruction require = model->step.at[k];
        require.starts_before =
            model->starts.count + (needs_dt || solver_reads(&require, leaf(OP_UNIFORM, SPH_DT)));
        PUSH(model->begin, require);
    }
}

void lower_scheme(Lowering *lowering) {
    Model *model = lowering->model;
    choose_integrator(lowering);
    lay_out_solids(lowering);
    model->first_fixed = model->first_start = SPH_FIELDS + model->component_count;
    model->anything_moves = model->moves;
    kernel_of(lowering);
    describe_fields(lowering);
    lower_step(lowering);
    start_materials(lowering);
    start_refinement(lowering);
    start_lengths(lowering);
    const Env start = env_of(lowering, lowering->scopes.scheme, (Context){.mode = MODE_START});
    for (int k = 0; k < lowering->fields.count; k++) lower_symbol(&start, lowering->fields.at[k], (Span){0});
    for (int k = 0; k < lowering->globals.count; k++)
        lower_symbol(&start, lowering->globals.at[k], (Span){0});
    finish_beginning(lowering);
}
