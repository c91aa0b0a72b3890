/* Named fluids. A carried field numbers them, so that frames and checkpoints tell them apart like any other.
 */
#include "check/lower.h"

static bool check_names_given(PlacedList fluids) {
    for (int k = 1; k < fluids.count; k++) {
        if (fluids.at[0].statement->other.text && fluids.at[k].statement->other.text) continue;
        error_at(fluids.at[k].statement->name.text ? fluids.at[k].statement->name.span
                                                   : fluids.at[k].statement->span,
                 "'fluid' is stated twice");
        note_at(fluids.at[0].statement->span, "the first is here");
        hint("join the regions with 'or'; or name each material, as in: fluid water lattice where y < 1");
        return false;
    }
    return true;
}

static void check_none_covered(PlacedList fluids) {
    for (int k = 1; k < fluids.count; k++) {
        const Statement *fluid = fluids.at[k].statement;
        if (fluid->value) continue;
        error_at(fluid->other.span, "'%s' fills the whole box, and leaves no room for the fluids before it",
                 fluid->other.text);
        hint(
            "where fluids overlap the later one wins; put this line first, or give it a region with 'where'");
    }
}

void bind_materials(Lowering *lowering) {
    Scopes *scopes = &lowering->scopes;
    lowering->materials = statements_of((ScopeList){&scopes->problem, 1}, STMT_FLUID);
    if (!check_names_given(lowering->materials)) lowering->materials.count = 1;
    check_none_covered(lowering->materials);
    for (int k = 0; k < lowering->materials.count; k++) {
        const char *name = lowering->materials.at[k].statement->other.text;
        Symbol *symbol = name ? find_within(scopes, scopes->problem, name) : NULL;
        if (symbol && symbol->kind == SYMBOL_MATERIAL) symbol->place = k;
        if (name) PUSH(lowering->model->materials, name);
    }
    if (lowering->materials.count > 1) lowering->material = add_label(lowering, "material");
}

Node *fluid_region(Lowering *lowering) {
    Node *region = NULL;
    for (int k = 0; k < lowering->materials.count; k++) {
        const Placed fluid = lowering->materials.at[k];
        Node *own = fluid.statement->value ? region_mask(lowering, fluid) : NULL;
        if (!own) return NULL;
        region = region ? binary(OP_OR, region, own) : own;
    }
    return region;
}

static void refuse_remeshing(const Lowering *lowering) {
    const PlacedList lines = statements_of(lowering->active, STMT_REMESH);
    if (!lines.count) return;
    error_at(lines.at[0].statement->span, "remeshing would blend the case's materials");
    hint("use a scheme that does not remesh, such as two_fluid");
}

/* Where regions overlap the later one wins, so a drop needs no hole cut for it. */
void start_materials(Lowering *lowering) {
    Symbol *field = lowering->material;
    if (!field) return;
    Node *number = constant(0);
    for (int k = 1; k < lowering->materials.count; k++) {
        const Placed fluid = lowering->materials.at[k];
        Node *own = fluid.statement->value ? region_mask(lowering, fluid) : NULL;
        if (own) number = choose(own, constant(k), number);
    }
    refuse_remeshing(lowering);
    start_label(lowering, field, number);
}

static Node *weight_nearby(const Env *env, Node *material, int number) {
    Node *is_that =
        binary(OP_NEIGHBOUR, indicator(binary(OP_EQUAL, material, constant(number))), leaf(OP_NOTHING, 0));
    const Kernel *kernel = kernel_of(env->lowering);
    return kernel ? sum_over(RANGE_FLUID, multiply(is_that, kernel->value)) : constant(0);
}

/* A wall or a probe takes after the material that it has most of nearby. */
static Node *material_number(const Env *env) {
    const Lowering *lowering = env->lowering;
    if (!lowering->material) return constant(0);
    Node *own = leaf(OP_LOAD, lowering->material->place);
    name_node(own, "material");
    if (env->context.kind == SPH_FLUID) return own;
    Node *number = constant(0), *most = weight_nearby(env, own, 0);
    for (int k = 1; k < lowering->materials.count; k++) {
        Node *weight = weight_nearby(env, own, k);
        number = choose(binary(OP_LESS, most, weight), constant(k), number);
        most = binary(OP_MAX, most, weight);
    }
    return number;
}

Node *is_of_material(const Env *env, int material) {
    if (!env->lowering->material) return constant(1);
    return binary(OP_EQUAL, material_number(env), constant(material));
}

static Value *own_material(const Call *call) {
    Value *value = scalar_value(material_number(call->env), NO_UNIT);
    value->owner = OF_PARTICLE;
    return value;
}

static Value *material_count(const Call *call) {
    return scalar_value(constant(call->env->lowering->material ? call->env->lowering->materials.count : 1),
                        NO_UNIT);
}

const Builtin material_builtins[] = {
    {"material", NOT_CALLED, 0, .apply = own_material, .gives_way = true},
    {"material_count", NOT_CALLED, 0, .apply = material_count, .gives_way = true},
    {0},
};
