/* The case's statements: the particles, the end time, and what is measured. */
#include <math.h>
#include <string.h>

#include "check/lower.h"

static SphPlacement placement_of(const Statement *fluid) {
    static const char *arrangements[] = {[SPH_LATTICE] = "lattice", [SPH_PACKED] = "packed"};
    if (fluid->path.text) return SPH_FROM_FILE;
    for (int k = 0; k < COUNT_OF(arrangements); k++)
        if (strcmp(fluid->name.text, arrangements[k]) == 0) return (SphPlacement)k;
    error_at(fluid->name.span, "unknown arrangement '%s'", fluid->name.text);
    suggest_among(fluid->name.text, (TextList){arrangements, COUNT_OF(arrangements)});
    return SPH_LATTICE;
}

static void lower_fluid(Lowering *lowering) {
    Model *model = lowering->model;
    for (int k = 0; k < lowering->materials.count; k++) {
        const Statement *fluid = lowering->materials.at[k].statement;
        const Env env = env_at(lowering, lowering->materials.at[k], (Context){0});
        const SphPlacement placement = placement_of(fluid);
        if (k && placement != model->placement)
            fail(&env, fluid->name.span, "write the same word for each",
                 "all materials are on the lattice, or all are packed");
        model->placement = placement;
        model->particle_path = input_path(model, fluid->path);
        model->particle_placing = lower_placing(&env, fluid);
    }
    Node *region = fluid_region(lowering);
    for (int k = 0; k < model->openings.count; k++) {
        Node *is_outside = unary(OP_NOT, region_mask(lowering, lowering->openings.at[k]));
        region = region ? binary(OP_AND, region, is_outside) : is_outside;
    }
    model->fluid_level = level_of_mask(region);
}

static void lower_until(const Env *env, const Statement *until) {
    const Value *value = scalar_value(constant(INFINITY), SECOND);
    if (until) {
        value = expect_at_setup(env, until->value->span, lower(env, until->value), "the end time");
        const bool is_bare = value && is_dimensionless(common_unit(value));
        value = expect_like(env, until->value, value, pattern_of(SCALAR_SHAPE, is_bare ? ANY_UNIT : SECOND),
                            "the end time");
    }
    if (value) add_settings(env->lowering->model, SPH_UNTIL, value);
}

static Node *squared_norm(const Value *value) {
    Node *sum = constant(0);
    for (int k = 0; k < value->shape.size; k++)
        sum = add(sum, multiply(value->at[k].node, value->at[k].node));
    return sum;
}

static Node *norm_of(const Value *value) {
    return value->shape.size == 1 ? unary(OP_ABS, value->at[0].node) : unary(OP_SQRT, squared_norm(value));
}

static Quantity *add_quantity(Model *model, QuantityList *list, const char *kind, const Statement *statement,
                              const Value *value) {
    const char *name = statement->name.text;
    for (int k = 0; k < list->count; k++)
        if (strcmp(list->at[k].name, name) == 0)
            report_repeat(statement, NULL, format("the %s '%s' is stated", kind, name));
    Program *program = new_program(model, format("%s %s", kind, name));
    PUSH(program->equations, span_text(statement->span));
    PUSH(*list, ((Quantity){name, unit_text(common_unit(value)), value->shape, .program = program}));
    return &list->at[list->count - 1];
}

static void lower_error(const Env *env, const Statement *statement) {
    Lowering *lowering = env->lowering;
    Symbol *symbol = find_within(&lowering->scopes, lowering->scopes.scheme, statement->name.text);
    if (!symbol || symbol->truth.statement != statement) symbol = resolve(env, statement->name.text).symbol;
    const Value *exact = lower(env, statement->value);
    if (!symbol || symbol->truth.statement != statement) return;
    const Value *value = expect_no_pair(env, current_value(lowering, symbol));
    exact = expect_given(env, statement->value, exact, value, format("'%s'", symbol->name));
    if (!exact) return;
    const Value *miss = offset_value(value, -1, exact);
    Node *norms[SPH_ERROR_NORMS] = {
        [SPH_ERROR_L1] = over_flow(lowering, SPH_MEAN, norm_of(miss)),
        [SPH_ERROR_L2] = unary(OP_SQRT, over_flow(lowering, SPH_MEAN, squared_norm(miss))),
        [SPH_ERROR_MAX] = over_flow(lowering, SPH_MAX, norm_of(miss)),
        [SPH_ERROR_L1_MAGNITUDE] =
            over_flow(lowering, SPH_MEAN, unary(OP_ABS, subtract(norm_of(value), norm_of(exact)))),
    };
    norms[SPH_ERROR_L1_RELATIVE] = divide(norms[SPH_ERROR_L1], over_flow(lowering, SPH_MEAN, norm_of(exact)));
    static const char *const names[] = {"l1", "l2", "max", "l1_magnitude", "l1_relative"};
    Program *program =
        add_quantity(lowering->model, &lowering->model->errors, "error of", statement, value)->program;
    for (int k = 0; k < SPH_ERROR_NORMS; k++) PUSH(program->globals, ((Result){norms[k], names[k]}));
}

/* A ready-made monitor that the scheme has no names for is left out, so that any scheme runs with any case.
 */
static const Value *named_monitor(const Env *env, Name name) {
    Lowering *lowering = env->lowering;
    const Expr expr = {.kind = EXPR_NAME, .span = name.span, .name = name};
    const Symbol *symbol = resolve(env, name.text).symbol;
    if (!symbol && !lowering->lacks_scheme) {
        TextList ready = {0};
        const PlacedList definitions = statements_of((ScopeList){&lowering->scopes.monitors, 1}, STMT_DEFINE);
        for (int k = 0; k < definitions.count; k++) PUSH(ready, definitions.at[k].statement->name.text);
        error_at(name.span, "unknown monitor '%s'; give its formula, or name a ready-made one", name.text);
        suggest_among(name.text, ready);
        return NULL;
    }
    if (!symbol || !symbol->scope->is_library || lowering->lacks_scheme) return lower(env, &expr);
    diagnostics_mute(lowering->is_muted = true);
    const Value *value = lower(env, &expr);
    diagnostics_mute(lowering->is_muted = false);
    if (value && (value_reads(value) & READS_TEMPORARY)) value = NULL;
    if (!value && !error_count())
        warning_at(name.span, "the scheme lacks what '%s' needs, so it is left out", name.text);
    return value;
}

static void lower_monitor(const Env *env, const Statement *statement) {
    const Value *value =
        statement->value ? lower(env, statement->value) : named_monitor(env, statement->name);
    if (!expect_no_pair(env, value)) return;
    if (value->owner == OF_PARTICLE || !is_shared(value)) {
        const Span span = value->origin.source ? value->origin : statement->name.span;
        fail(env, span, "reduce it with sum_all, mean_all, max_all or min_all, or use a probe",
             "a monitor is one value for the whole fluid, but %s differs from particle to particle",
             quoted(span));
        return;
    }
    Model *model = env->lowering->model;
    add_results(&add_quantity(model, &model->monitors, "monitor", statement, value)->program->globals, value,
                statement->name.text);
}

static const Value *probed_value(const Env *env, const Statement *statement) {
    Lowering *lowering = env->lowering;
    if (!expect_no_pair(env, lower(env, statement->value))) return NULL;
    const Env treatment = env_of(lowering, lowering->scopes.treatment, (Context){0});
    Symbol *interpolation = resolve(env, "probe_value").symbol;
    if (!interpolation) interpolation = resolve(&treatment, "probe_value").symbol;
    const bool is_of_solid = probes_solid(lowering, statement);
    if (is_of_solid) interpolation = find_within(&lowering->scopes, lowering->scopes.solids, "solid_value");
    if (!interpolation || interpolation->kind != SYMBOL_OPERATOR)
        return fail(env, statement->span, "define it, in the case or the treatment",
                    "the wall treatment has no operator probe_value(f)");
    Env on_probe = *env;
    on_probe.context.kind = SPH_PROBE;
    on_probe.context.is_of_solid = is_of_solid;
    Argument argument = {.expr = statement->value, .env = *env};
    return expect_no_pair(env, apply_operator(&on_probe, interpolation, &argument, 1, statement->span));
}

static void lower_probe(const Env *env, const Statement *statement) {
    static const Expr one = {.kind = EXPR_NUMBER, .number = 1};
    Model *model = env->lowering->model;
    const Value *point = pattern_of(vector_shape(model->dim), METRE), *value = probed_value(env, statement);
    const int from = setup_uniform(env, statement->point, point, "a probe's point");
    const int to = statement->limit ? setup_uniform(env, statement->limit, point, "a probe's point") : from;
    const int points = setup_uniform(env, statement->count ? statement->count : &one,
                                     pattern_of(SCALAR_SHAPE, NO_UNIT), "the number of points");
    if (!value) return;
    Quantity *probe = add_quantity(model, &model->probes, "probe", statement, value);
    probe->from = from;
    probe->to = to;
    probe->points = points;
    probe->program->kind = SPH_PROBE;
    add_results(&probe->program->results, value, statement->name.text);
}

static void check_initial(const Env *env, const Statement *statement) {
    const Symbol *symbol = resolve(env, statement->name.text).symbol;
    const bool is_idle = symbol && symbol->kind == SYMBOL_DEFINITION && !symbol->start;
    if (!is_idle || symbol->initial.statement != statement || error_count() || env->lowering->request->whole)
        return;
    warning_at(statement->name.span,
               "the scheme computes '%s' and starts no field from it, so this line is ignored", symbol->name);
    hint("give start values to the scheme's fields");
}

void lower_case(Lowering *lowering) {
    Scope *scope = lowering->scopes.problem;
    Symbol *const settings[] = {lowering->corner[0], lowering->corner[1], lowering->dx};
    for (int k = 0; k < COUNT_OF(settings); k++) current_value(lowering, settings[k]);
    const Statement *until = only_statement(scope, STMT_UNTIL);
    const Env at_until = env_at(lowering, (Placed){until, scope}, (Context){0});
    lower_until(&at_until, until);
    lower_fluid(lowering);
    lower_walls(lowering);
    for (int k = 0; k < scope->file->statements.count; k++) {
        const Statement *statement = scope->file->statements.at[k];
        const Env env = env_at(lowering, (Placed){statement, scope}, (Context){0});
        lowering->user_span = statement->span;
        if (statement->kind == STMT_EXACT || statement->kind == STMT_MANUFACTURED)
            lower_error(&env, statement);
        if (statement->kind == STMT_MONITOR) lower_monitor(&env, statement);
        if (statement->kind == STMT_PROBE) lower_probe(&env, statement);
        if (statement->kind == STMT_INITIAL) check_initial(&env, statement);
    }
    lowering->user_span = (Span){0};
    lower_riding(lowering);
}
