/* A body is a wall with a copy of its own of the library's equations of motion. The clauses of its statement
 * replace the definitions there that start with stated_ and locked_. */
#include <limits.h>
#include <string.h>

#include "check/lower.h"

/* Set-up fills these, in this order. */
static const char MEASURES[] = "global volume : scalar\nglobal centroid : vector\nglobal spread : tensor\n";

static const File *read_equations(Lowering *lowering, const Statement *body, int wall) {
    const Name own = body->other;
    const char *path =
        own.text ? path_beside(own.span.source, own.text) : format("%s/body.sph", lowering->scopes.library);
    const int errors_before = error_count();
    const Source *source = source_read(path, own.span);
    const File *equations = source ? parse(source) : NULL;
    if (!equations || error_count() > errors_before) return NULL;
    const char *given = format("%sthis = 0\nnumber = %d\n", MEASURES, wall + 1);
    File *file = (File *)parse(source_from_bytes(path, given, strlen(given)));
    file->source = source;
    for (int k = 0; k < equations->statements.count; k++) PUSH(file->statements, equations->statements.at[k]);
    return file;
}

static void replace(Lowering *lowering, Scope *body, const char *prefix, Name word, const Expr *value,
                    Placed placed) {
    Symbol *symbol = find_within(&lowering->scopes, body, format("%s%s", prefix, word.text));
    if (!symbol || symbol->kind != SYMBOL_DEFINITION) {
        TextList words = {0};
        for (int k = 0; k < body->symbols.count; k++)
            if (strncmp(body->symbols.at[k]->name, prefix, strlen(prefix)) == 0)
                PUSH(words, body->symbols.at[k]->name + strlen(prefix));
        error_at(word.span, "a body has no '%s'", word.text);
        suggest_among(word.text, words);
        return;
    }
    Statement *definition = NEW(Statement);
    *definition = (Statement){STMT_DEFINE, placed.statement->span, word, .value = value,
                              .is_unchecked = placed.statement->is_unchecked};
    symbol->statement = definition;
    symbol->scope = placed.scope;
}

Scope *load_body(Lowering *lowering, Placed placed, int wall) {
    static const Expr one = {.kind = EXPR_NUMBER, .number = 1};
    const Statement *statement = placed.statement;
    const File *file = read_equations(lowering, statement, wall);
    lowering->scopes.is_incomplete |= !file;
    if (!file) return NULL;
    Scope *body = add_scope(&lowering->scopes, file, ROLE_DEFINITIONS, !statement->other.text);
    body->outer = placed.scope;
    body->owner = statement->name.text;
    body->is_optional = true;
    Symbol *self = find_within(&lowering->scopes, body, "this");
    self->kind = SYMBOL_WALL;
    self->place = wall;
    for (int k = 0; k < statement->names.count; k++)
        replace(lowering, body, "stated_", statement->names.at[k], statement->values.at[k], placed);
    for (int k = 0; k < statement->locked.count; k++)
        replace(lowering, body, "locked_", statement->locked.at[k], &one, placed);
    return body;
}

/* What the library's equations expect of a clause, if they know it. Masses and loads may be for unit depth.
 */
static const Value *pattern_for(const char *word, int dim, const Value *given, bool has_axis) {
    const SphShape vector = vector_shape(dim), turning = dim == 3 ? vector : SCALAR_SHAPE;
    const Unit rate = unit_power(SECOND, -1);
    const int rank = given->shape.rank;
    if (word_is_among(word, "centre hinge through")) return pattern_of(vector, METRE);
    if (word_is_among(word, "velocity")) return pattern_of(vector, unit_times(METRE, rate, 1));
    if (word_is_among(word, "spin")) return pattern_of(has_axis && rank == 0 ? SCALAR_SHAPE : turning, rate);
    if (word_is_among(word, "force axis")) return pattern_of(vector, ANY_UNIT);
    if (word_is_among(word, "inertia") && dim == 3 && rank == 2)
        return pattern_of(matrix_shape(3, 3), ANY_UNIT);
    if (word_is_among(word, "inertia torque")) return pattern_of(turning, ANY_UNIT);
    return pattern_of(SCALAR_SHAPE, word_is_among(word, "density mass") ? ANY_UNIT : NO_UNIT);
}

static void check_clause(const Env *env, const Statement *body, Name word, const Expr *expr) {
    const int dim = env->lowering->dim;
    const char *what = format("a body's '%s'", word.text);
    const Value *given = lower(env, expr);
    if (!given) return;
    const Value *value =
        expect_given(env, expr, given, pattern_for(word.text, dim, given, property_of(body, "axis")), what);
    if (!value) return;
    if (dim < 3 && word_is_among(word.text, "axis"))
        fail(env, word.span, "leave it out", "'axis' is for 3-D; in 2-D a body turns about z");
    else if (!word_is_among(word.text, "force torque"))
        expect_at_setup(env, expr->span, value, what);
    else if (!is_shared(value))
        fail(env, expr->span, "use position(NAME), or sum_all and its kin",
             "%s must be one value, but %s differs among the particles", what, quoted(expr->span));
}

static void check_body(Lowering *lowering, Placed placed) {
    const Statement *body = placed.statement;
    const Env env = env_at(lowering, placed, (Context){0});
    const int errors_before = error_count();
    for (int pass = 0; pass < 2; pass++) /* loads come last, as they may read the rest */
        for (int k = 0; k < body->names.count && error_count() == errors_before; k++)
            if (word_is_among(body->names.at[k].text, "force torque") == (pass == 1))
                check_clause(&env, body, body->names.at[k], body->values.at[k]);
    if (!find_within(&lowering->scopes, lowering->scopes.scheme, "c0"))
        fail(&env, body->name.span, "use a weakly compressible one, such as riemann, delta_sph or l_ipst_c",
             "a body needs a scheme with a speed of sound, c0, and this scheme has none");
}

bool check_bodies(Lowering *lowering) {
    const int errors_before = error_count();
    for (int k = 0; k < lowering->bodies.count; k++)
        if (lowering->bodies.at[k] && lowering->bodies.at[k]->is_library)
            check_body(lowering, lowering->walls.at[k]);
    return error_count() == errors_before;
}

static Symbol *part_of(const Env *env, Scope *body, const char *name, SymbolKind kind) {
    Symbol *symbol = find_within(&env->lowering->scopes, body, name);
    if (symbol && symbol->kind == kind) return symbol;
    fail(env, (Span){body->file->source, 0, 0}, "see the library's body.sph",
         "the equations of motion of '%s' lack the %s '%s'", body->owner,
         kind == SYMBOL_OPERATOR ? "operator" : "definition", name);
    return NULL;
}

const Value *body_formula(Lowering *lowering, Scope *body, const char *name, const Value *point) {
    const Env env = env_of(lowering, body, (Context){0});
    Symbol *formula = part_of(&env, body, name, SYMBOL_OPERATOR);
    if (!formula) return NULL;
    const Value *value =
        apply_operator(&env, formula, &(Argument){.value = point}, 1, formula->statement->name.span);
    return expect_like(&env, formula->statement->value, value, pattern_of(point->shape, ANY_UNIT),
                       format("'%s'", name));
}

static Unit unit_for(const char *name) {
    const bool is_linear = word_is_among(name, "position velocity"),
               is_rate = word_is_among(name, "velocity spin");
    return unit_times(is_linear ? METRE : NO_UNIT, SECOND, is_rate ? -1 : 0);
}

static Value *state_of_body(const Call *call) {
    const Env *env = call->env;
    const char *name = call->builtin->name;
    const Expr *named = call->expr->operands.at[0];
    const Symbol *wall = named->kind == EXPR_NAME ? resolve(env, named->name.text).symbol : NULL;
    Scope *body = wall && wall->kind == SYMBOL_WALL ? env->lowering->bodies.at[wall->place] : NULL;
    if (!body)
        return fail(env, named->span, "declare one, as in: body raft where ... density 500",
                    "%s takes the name of a body, and %s is not one", name, quoted(named->span));
    const Value *value = NULL;
    if (call->count == 2) {
        const Expr *expr = call->expr->operands.at[1];
        const Value *point =
            expect_given(env, expr, lower(env, expr), pattern_of(vector_shape(env->lowering->dim), METRE),
                         "a point of the body");
        value = point ? body_formula(env->lowering, body, format("%s_of", name), point) : NULL;
    } else {
        Symbol *symbol = part_of(env, body, name, SYMBOL_DEFINITION);
        value = symbol ? current_value(env->lowering, symbol) : NULL;
    }
    Value *state = value ? copy_value(value) : NULL;
    for (int k = 0; state && k < state->shape.size; k++) state->at[k].unit = unit_for(name);
    return state;
}

static Value *has_clause(const Call *call) {
    const Expr *expr = call->expr->operands.at[0];
    const Symbol *symbol = expr->kind == EXPR_NAME ? resolve(call->env, expr->name.text).symbol : NULL;
    return condition_value(constant(symbol && symbol->scope != call->env->scope));
}

/* On a body's particles, a number that its equations define or hold; on all others, 0. */
static Value *of_body(const Call *call) {
    const Env *env = call->env;
    Lowering *lowering = env->lowering;
    const Expr *expr = call->expr->operands.at[0];
    Value *chosen = scalar_value(constant(0), ANY_UNIT);
    chosen->owner = OF_PARTICLE;
    for (int k = 0; k < lowering->bodies.count; k++) {
        Scope *body = lowering->bodies.at[k];
        if (!body) continue;
        const Env own = env_of(lowering, body, (Context){0});
        const Value *value = lower(&own, expr);
        if (!value) return NULL;
        if (value->shape.rank != 0 || !is_uniform(value->at[0].node))
            return fail(env, expr->span, NULL, "of_body takes one number for each body");
        chosen->at[0].node = choose(is_in_wall(k), value->at[0].node, chosen->at[0].node);
    }
    return chosen;
}

/* A global that, like a parameter, spares the sums that it multiplies while it is 0. */
static Value *as_switch(const Call *call) {
    const Expr *expr = call->expr->operands.at[0];
    const Value *value = lower(call->env, expr);
    if (!value) return NULL;
    Node *node = value->at[0].node;
    Model *model = call->env->lowering->model;
    const bool has_room = model->switches.count < (int)(CHAR_BIT * sizeof node->zero_if);
    if (value->shape.rank == 0 && node->op == OP_UNIFORM && !node->zero_if && has_room) {
        node->zero_if = UINT64_C(1) << model->switches.count;
        PUSH(model->switches, node);
    }
    return copy_value(value);
}

const Builtin body_builtins[] = {
    {"position", 1, 2, state_of_body, .is_lazy = true, .gives_way = true},
    {"velocity", 1, 2, state_of_body, .is_lazy = true, .gives_way = true},
    {"spin", 1, 1, state_of_body, .is_lazy = true, .gives_way = true},
    {"orientation", 1, 1, state_of_body, .is_lazy = true, .gives_way = true},
    {"has_clause", 1, 1, has_clause, .is_lazy = true, .gives_way = true},
    {"of_body", 1, 1, of_body, .is_lazy = true, .gives_way = true},
    {"as_switch", 1, 1, as_switch, .is_lazy = true, .gives_way = true},
    {0},
};
