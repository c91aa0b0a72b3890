/* Solids in a fluid. Each has a model of its own, and is a wall in this one, whose particles keep its state
 * between steps. So checkpoints, ranks and frames need to know nothing more. */
#include <string.h>

#include "check/division.h"
#include "check/lower.h"

static const Quantity *quantity_named(QuantityList list, const char *name) {
    for (int k = 0; k < list.count; k++)
        if (strcmp(list.at[k].name, name) == 0) return &list.at[k];
    return NULL;
}

static bool solids_keep(const Model *model, const char *name) {
    for (int k = 0; k < model->solids.count; k++) {
        const Model *own = model->solids.at[k].model;
        if (quantity_named(own->fields, name) || quantity_named(own->outputs, name)) return true;
    }
    return false;
}

bool solids_know(const Lowering *lowering, const char *name) {
    const Model *model = lowering->model;
    for (int k = 0; k < model->solids.count; k++)
        if (quantity_named(model->solids.at[k].model->parameters, name)) return true;
    return solids_keep(model, name);
}

/* Declares the names, whose values value_of_solid gives. */
static Scope *declare_kept(Lowering *lowering) {
    const Model *model = lowering->model;
    const char *text = "\nmean_velocity = 0\n";
    for (int s = 0; s < model->solids.count; s++) {
        const QuantityList lists[] = {model->solids.at[s].model->fields, model->solids.at[s].model->outputs};
        for (int l = 0; l < COUNT_OF(lists); l++)
            for (int k = 0; k < lists[l].count; k++)
                if (!strstr(text, format("\n%s =", lists[l].at[k].name)))
                    text = format("%s%s = 0\n", text, lists[l].at[k].name);
    }
    return add_scope(&lowering->scopes, parse(source_from_bytes("solids.sph", text, strlen(text))),
                     ROLE_DEFINITIONS, true);
}

bool bind_coupling(Lowering *lowering) {
    Scopes *scopes = &lowering->scopes;
    Model *model = lowering->model;
    if (!model->solids.count && !lowering->request->solid) return true;
    const int first = scopes->all.count;
    scopes->solids =
        load_scope(scopes, format("%s/solids.sph", scopes->library), (Span){0}, true, scopes->scheme);
    if (model->solids.count) scopes->of_solids = declare_kept(lowering);
    for (int k = first; k < scopes->all.count; k++) scopes->all.at[k]->is_optional = true;
    for (int w = 0, k = 0; w < lowering->walls.count && k < model->solids.count; w++)
        if (lowering->walls.at[w].statement->is_solid) model->solids.at[k++].wall = w;
    return scopes->solids != NULL;
}

static bool is_solid_named(const Lowering *lowering, const char *name) {
    for (int w = 0; name && w < lowering->walls.count; w++) {
        const Statement *wall = lowering->walls.at[w].statement;
        if (wall->is_solid && strcmp(wall->name.text, name) == 0) return true;
    }
    return false;
}

bool bind_solid_set(Lowering *lowering, Placed *set) {
    Statement *rest = NEW(Statement);
    *rest = *set->statement;
    rest->names = (NameList){0};
    for (int k = 0; k < set->statement->names.count; k++)
        if (!is_solid_named(lowering, set->statement->names.at[k].text))
            PUSH(rest->names, set->statement->names.at[k]);
    if (rest->names.count == set->statement->names.count) return false;
    set->statement = rest;
    return true;
}

static void add_places(PlaceList *places, int first, int count) {
    for (int k = 0; k < count; k++) PUSH(*places, first + k);
}

/* Solids share the arrays of one name. */
static int keep_on_walls(Lowering *lowering, Quantity quantity, Span span) {
    Model *model = lowering->model;
    const Quantity *kept = quantity_named(model->solid_fields, quantity.name);
    if (kept && !same_shape(kept->shape, quantity.shape)) {
        error_at(span, "'%s' has another shape in this solid's scheme than in an earlier one's",
                 quantity.name);
        hint("rename it in one of them");
    }
    if (kept) return kept->place;
    quantity.place = SPH_FIELDS + model->component_count;
    model->component_count += quantity.shape.size;
    PUSH(model->solid_fields, quantity);
    quantity.name = format("%s of solids", quantity.name);
    PUSH(model->kept_rates, quantity);
    return quantity.place;
}

static int keep_global(Model *model, const char *name, const char *unit, SphShape shape) {
    const int place = model->uniform_count;
    PUSH(model->globals, ((Quantity){name, unit, shape, .place = place}));
    model->uniform_count += shape.size;
    for (int k = 0; k < shape.size; k++) leaf(OP_UNIFORM, place + k)->reads = READS_TIME | READS_GLOBAL;
    return place;
}

static void lay_out_solid(Lowering *lowering, Solid *solid) {
    Model *model = lowering->model;
    const Name name = lowering->walls.at[solid->wall].statement->name;
    const QuantityList lists[] = {solid->model->fields, solid->model->kept_rates, solid->model->outputs};
    for (int l = 0; l < COUNT_OF(lists); l++)
        for (int k = 0; k < lists[l].count; k++)
            add_places(&solid->arrays, keep_on_walls(lowering, lists[l].at[k], name.span),
                       lists[l].at[k].shape.size);
    PUSH(solid->uniforms, keep_global(model, format("%s.steps", name.text), "", SCALAR_SHAPE));
    for (int k = 0; k < solid->model->globals.count; k++) {
        const Quantity own = solid->model->globals.at[k];
        add_places(&solid->uniforms,
                   keep_global(model, format("%s.%s", name.text, own.name), own.unit, own.shape),
                   own.shape.size);
    }
}

void lay_out_solids(Lowering *lowering) {
    Model *model = lowering->model;
    if (!model->solids.count) return;
    for (int k = 0; k < model->solids.count; k++) lay_out_solid(lowering, &model->solids.at[k]);
    model->solid_velocity = keep_on_walls(
        lowering, (Quantity){"mean_velocity", "m/s", .shape = vector_shape(lowering->dim)}, (Span){0});
    model->solid_time = keep_global(model, "time of solids", "s", SCALAR_SHAPE);
}

const Value *value_of_solid(const Env *env, const Symbol *symbol) {
    const Lowering *lowering = env->lowering;
    const bool is_asked = env->context.is_of_solid && env->context.kind == SPH_WALL &&
                          env->scope->role == ROLE_CASE && symbol->scope && symbol->scope->role != ROLE_CASE;
    if (!is_asked && (!symbol->scope || symbol->scope != lowering->scopes.of_solids)) return NULL;
    const Quantity *kept = quantity_named(lowering->model->solid_fields, symbol->name);
    if (!kept) return NULL;
    const Value *value = leaves_value(OP_LOAD, kept->place, kept->shape, ANY_UNIT, symbol->name);
    return env->context.kind == SPH_WALL ? value : zero_like(value);
}

bool names_solid(const Lowering *lowering, const Expr *condition) {
    for (int k = 0; k < lowering->model->solids.count; k++)
        if (mentions(lowering->scopes.problem->file, condition,
                     lowering->walls.at[lowering->model->solids.at[k].wall].statement->name.text))
            return true;
    return false;
}

/* It does if it asks for what only a solid has, or for what one has and is `on` it. */
bool probes_solid(const Lowering *lowering, const Statement *probe) {
    Scopes *scopes = (Scopes *)&lowering->scopes;
    const QuantityList kept = lowering->model->solid_fields;
    for (int k = 0; k < kept.count; k++) {
        const Symbol *symbol = find_visible(scopes, scopes->problem, kept.at[k].name);
        const bool is_only_theirs = symbol && symbol->scope == scopes->of_solids;
        if ((is_only_theirs || is_solid_named(lowering, probe->other.text)) &&
            mentions(scopes->problem->file, probe->value, kept.at[k].name))
            return true;
    }
    return lowering->request->solid != NULL;
}

const Value *solid_formula(Lowering *lowering, const char *name, SphKind kind) {
    Scopes *scopes = &lowering->scopes;
    Symbol *symbol = find_within(scopes, scopes->treatment, name);
    if (!symbol) symbol = find_within(scopes, scopes->solids, name);
    const Env env = env_of(lowering, symbol->scope, (Context){.kind = kind});
    const Value *value = lower_symbol(&env, symbol, symbol->statement->name.span);
    return value ? value : new_value(vector_shape(lowering->dim));
}

/* So that --set takes young.gate. The solid's own model works out the value unless it is given. */
static void offer_parameter(Lowering *lowering, Placed set, const Quantity *own) {
    Model *model = lowering->model;
    const Env env = env_at(lowering, set, (Context){0});
    diagnostics_mute(lowering->is_muted = true);
    const Value *value = lower(&env, set.statement->value);
    diagnostics_mute(lowering->is_muted = false);
    if (!value || !same_shape(value->shape, own->shape) || (value_reads(value) & ~(unsigned)READS_PARAMETER))
        return;
    PUSH(model->parameters,
         ((Quantity){own->name, own->unit, own->shape, .place = reserve_uniforms(model, value)}));
}

static void share_parameter(const Model *model, Solid *solid, const char *name) {
    const Quantity *given = quantity_named(model->parameters, name);
    const Quantity *own = quantity_named(solid->model->parameters, name);
    for (int c = 0; given && own && same_shape(given->shape, own->shape) && c < own->shape.size; c++) {
        PUSH(solid->parameters, given->place + c);
        PUSH(solid->parameters, own->place + c);
    }
}

/* What the case declares or sets for all can be changed for all. */
static void share_parameters(Lowering *lowering, Solid *solid) {
    const ScopeList files = scope_closure(&lowering->scopes, lowering->scopes.problem);
    const PlacedList declared = statements_of(files, STMT_PARAM), sets = statements_of(files, STMT_SET);
    for (int k = 0; k < declared.count; k++)
        share_parameter(lowering->model, solid, declared.at[k].statement->name.text);
    for (int k = 0; k < sets.count; k++) {
        const char *name = sets.at[k].statement->name.text;
        if (sets.at[k].statement->names.count)
            name = format("%s.%s", name, lowering->walls.at[solid->wall].statement->name.text);
        const Quantity *own = quantity_named(solid->model->parameters, name);
        bool is_for_it = !sets.at[k].statement->names.count;
        for (int n = 0; own && n < sets.at[k].statement->names.count; n++)
            is_for_it |= strcmp(sets.at[k].statement->names.at[n].text, strchr(name, '.') + 1) == 0;
        if (!own || !is_for_it) continue;
        if (!quantity_named(lowering->model->parameters, name)) offer_parameter(lowering, sets.at[k], own);
        share_parameter(lowering->model, solid, name);
    }
}

void lower_coupling(Lowering *lowering) {
    Model *model = lowering->model;
    if (!model->solids.count || !lowering->request->scheme) return;
    model->loads = step_program(model, "loads on solids", NULL);
    model->loads->kind = SPH_WALL;
    add_results(&model->loads->results, solid_formula(lowering, "solid_load", SPH_WALL), "load");
    for (int k = 0; k < model->solids.count; k++) share_parameters(lowering, &model->solids.at[k]);
}

static Value *of_own_particle(Value *value) {
    value->owner = OF_PARTICLE;
    return value;
}

static Value *in_solid(const Call *call) {
    const Lowering *lowering = call->env->lowering;
    Node *mask = constant(lowering->request->solid && call->env->context.kind == SPH_FLUID);
    for (int k = 0; call->env->context.kind == SPH_WALL && k < lowering->model->solids.count; k++)
        mask = binary(OP_OR, mask, is_in_wall(lowering->model->solids.at[k].wall));
    return of_own_particle(condition_value(mask));
}

static Value *at_rest(const Call *call) {
    const Lowering *lowering = call->env->lowering;
    return of_own_particle(leaves_value(OP_LOAD, lowering->request->solid ? SPH_POSITION : call->builtin->tag,
                                        vector_shape(lowering->dim), METRE, call->builtin->name));
}

static Value *kept_value(const Call *call) {
    const Symbol *symbol = find_within(&call->env->lowering->scopes, call->env->lowering->scopes.of_solids,
                                       call->builtin->name + strlen("solid_"));
    return symbol ? copy_value(value_of_solid(call->env, symbol)) : NULL;
}

static Value *solid_time(const Call *call) {
    return leaves_value(OP_UNIFORM, call->env->lowering->model->solid_time, SCALAR_SHAPE, SECOND,
                        "solid_time");
}

const Builtin coupling_builtins[] = {
    {"in_solid", NOT_CALLED, 0, in_solid, .is_private = true},
    {"rest_position", NOT_CALLED, 0, at_rest, SPH_REST, .is_private = true},
    {"rest_mirror", NOT_CALLED, 0, at_rest, SPH_SITE_REST, .is_private = true},
    {"solid_displacement", NOT_CALLED, 0, kept_value, .is_private = true},
    {"solid_deformation", NOT_CALLED, 0, kept_value, .is_private = true},
    {"solid_mean_velocity", NOT_CALLED, 0, kept_value, .is_private = true},
    {"solid_time", NOT_CALLED, 0, solid_time, .is_private = true},
    {0},
};
