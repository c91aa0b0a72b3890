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

void bind_materials(Lowering *lowering) {
    Scopes *scopes = &lowering->scopes;
    lowering->materials = statements_of((ScopeList){&scopes->problem, 1}, STMT_FLUID);
    if (!check_names_given(lowering->materials)) lowering->materials.count = 1;
    for (int k = 0; k < lowering->materials.count; k++) {
        const char *name = lowering->materials.at[k].statement->other.text;
        Symbol *symbol = name ? find_within(scopes, scopes->problem, name) : NULL;
        if (symbol && symbol->kind == SYMBOL_MATERIAL) symbol->place = k;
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

/* Where regions overlap the later one wins, so a drop needs no hole cut for it. */
void start_materials(Lowering *lowering) {
    Symbol *field = lowering->material;
    if (!field) return;
    Node *number = constant(0);
    for (int k = 1; k < lowering->materials.count; k++) {
        const Placed fluid = lowering->materials.at[k];
        Node *own = fluid.statement->value ? region_mask(lowering, fluid) : NULL;
        number = own ? choose(own, constant(k), number) : constant(k);
    }
    start_label(lowering, field, number);
}

static Node *weight_nearby(const Env *env, Node *material, int number) {
    Node *is_that =
        binary(OP_NEIGHBOUR, indicator(binary(OP_EQUAL, material, constant(number))), leaf(OP_NOTHING, 0));
    const Kernel *kernel = kernel_of(env->lowering);
    return kernel ? sum_over(RANGE_FLUID, multiply(is_that, kernel->value)) : constant(0);
}

/* A wall or a probe takes after the material that it has most of nearby. */
Node *is_of_material(const Env *env, int material) {
    const Lowering *lowering = env->lowering;
    if (!lowering->material) return constant(1);
    Node *own = leaf(OP_LOAD, lowering->material->place), *leads = constant(1);
    name_node(own, "material");
    if (env->context.kind == SPH_FLUID) return binary(OP_EQUAL, own, constant(material));
    for (int k = 0; k < lowering->materials.count; k++)
        if (k != material)
            leads = binary(OP_AND, leads,
                           binary(k < material ? OP_LESS : OP_LESS_EQUAL, weight_nearby(env, own, k),
                                  weight_nearby(env, own, material)));
    return leads;
}
