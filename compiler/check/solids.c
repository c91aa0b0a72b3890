/* Particles that are a solid's. They stay where they are at rest, so every sum is over the neighbours at
 * rest, and the scheme's field `displacement` says where they have gone. */
#include <string.h>

#include "check/division.h"
#include "check/lower.h"
#include "graph/walk.h"

static Symbol *required(Lowering *lowering, const char *name, SymbolKind kind, int rank) {
    Symbol *symbol = find_within(&lowering->scopes, lowering->scopes.scheme, name);
    if (symbol && (symbol->kind == kind || is_state(symbol)) &&
        (!is_state(symbol) || symbol->shape.rank == rank))
        return symbol;
    if (lowering->lacks_scheme) return NULL;
    const Statement *solid = lowering->request->solid;
    error_at(solid->name.span, "the scheme of the solid '%s' has no %s '%s'", solid->name.text,
             kind == SYMBOL_FIELD ? "vector field" : "tensor", name);
    hint("name a scheme for solids at the end of this line: using elastic");
    return NULL;
}

void bind_solid(Lowering *lowering) {
    const Statement *solid = lowering->request->solid;
    const Symbol *displacement = solid ? required(lowering, "displacement", SYMBOL_FIELD, 1) : NULL;
    if (!displacement) return;
    lowering->model->displacement = displacement->place;
    if (lowering->model->moves) {
        error_at(solid->name.span, "a solid's sums are taken at rest, so its scheme cannot move r");
        hint("write ddisplacement/dt in place of dr/dt");
    }
    if (!lowering->request->whole) return;
    lowering->load = add_carried(lowering, "load", "vector");
    lowering->model->load = lowering->load->place;
}

static bool is_asked_for(const Request *request, const char *name) {
    for (int k = 0; k < request->outputs.count; k++)
        if (strcmp(request->outputs.at[k], name) == 0) return true;
    for (int k = 0; k < request->whole->statements.count; k++) {
        const Statement *statement = request->whole->statements.at[k];
        const bool observes = statement->kind == STMT_MONITOR || statement->kind == STMT_PROBE ||
                              statement->kind == STMT_REQUIRE;
        if (observes && mentions(request->whole, statement->value, name)) return true;
    }
    return false;
}

void lower_exports(Lowering *lowering) {
    const Symbol *deformation =
        error_count() ? NULL : required(lowering, "deformation", SYMBOL_DEFINITION, 2);
    const ScopeList files = scope_closure(&lowering->scopes, lowering->scopes.scheme);
    for (int s = 0; deformation && s < files.count; s++)
        for (int k = 0; k < files.at[s]->symbols.count; k++) {
            Symbol *symbol = files.at[s]->symbols.at[k];
            if (symbol->kind != SYMBOL_DEFINITION && symbol->kind != SYMBOL_PARAM) continue;
            if (symbol != deformation && !is_asked_for(lowering->request, symbol->name)) continue;
            const Env env = env_in(lowering, symbol, (Context){0});
            const Value *value = expect_no_pair(&env, current_value(lowering, symbol));
            if (value) add_output(lowering->model, symbol, value);
        }
    check_lasting(lowering);
}

Node *where_displaced(const Env *env, Node *node) {
    const Lowering *lowering = env->lowering;
    if (!node || !lowering->request->solid || !lowering->model->displacement ||
        env->scope->role != ROLE_CASE || env->context.mode != MODE_CURRENT || node->holds_sum)
        return node;
    Node *point[3] = {0};
    for (int a = 0; a < lowering->dim; a++)
        point[a] = add(position_along(lowering, a), leaf(OP_LOAD, lowering->model->displacement + a));
    return at_point(lowering, scalar_value(node, ANY_UNIT), point)->at[0].node;
}

static Value *clamped(const Call *call) {
    Lowering *lowering = call->env->lowering;
    const PlacedList clamps = statements_of((ScopeList){&lowering->scopes.problem, 1}, STMT_CLAMP);
    Node *held = constant(0);
    for (int k = 0; lowering->request->solid && call->env->context.kind == SPH_FLUID && k < clamps.count;
         k++) {
        const Statement *clamp = clamps.at[k].statement;
        const Env env = env_at(lowering, clamps.at[k], call->env->context);
        const Value *holds =
            expect_no_pair(&env, expect_condition(&env, clamp->value->span, lower(&env, clamp->value)));
        const Symbol *solid = find_within(&lowering->scopes, lowering->scopes.problem, clamp->name.text);
        if (!holds) return NULL;
        held = binary(OP_OR, held,
                      binary(OP_AND, is_of_material(&env, solid->place), mask_of(holds->at[0].node)));
    }
    Value *value = condition_value(held);
    value->owner = OF_PARTICLE;
    return value;
}

static Value *load(const Call *call) {
    Lowering *lowering = call->env->lowering;
    const SphShape shape = vector_shape(lowering->dim);
    Value *force = lowering->load ? leaves_value(OP_LOAD, lowering->load->place, shape, ANY_UNIT, "load")
                                  : new_value(shape);
    force->owner = OF_PARTICLE;
    return force;
}

const Builtin solid_builtins[] = {
    {"clamped", NOT_CALLED, 0, clamped, .gives_way = true},
    {"fluid_load", NOT_CALLED, 0, load, .gives_way = true},
    {0},
};
