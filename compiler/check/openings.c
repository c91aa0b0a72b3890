/* Inlets and outlets: their shapes, and what the rules may ask about each. */
#include "check/lower.h"
#include "graph/derivative.h"
#include "graph/walk.h"

enum { MOST_OPENINGS = 64 };

static bool suits_library_rules(Lowering *lowering) {
    static const char *const needed[] = {"u", "p"};
    for (int k = 0; k < COUNT_OF(needed) && !lowering->lacks_scheme; k++) {
        if (find_within(&lowering->scopes, lowering->scopes.scheme, needed[k])) continue;
        error_at(lowering->openings.at[0].statement->name.span,
                 "an open boundary needs a velocity u and a pressure p, but the scheme has no '%s'",
                 needed[k]);
        hint("define it in the scheme, or give rules of your own: openings \"mine.sph\"");
        return false;
    }
    return true;
}

bool load_openings(Lowering *lowering) {
    Scopes *scopes = &lowering->scopes;
    lowering->openings = statements_of((ScopeList){&scopes->problem, 1}, STMT_OPENING);
    if (!lowering->openings.count) return true;
    if (lowering->openings.count > MOST_OPENINGS) {
        error_at(lowering->openings.at[MOST_OPENINGS].statement->span,
                 "there are more open boundaries than the limit of %d", MOST_OPENINGS);
        return false;
    }
    for (int k = 0; k < lowering->openings.count; k++) {
        Symbol *symbol = find_within(scopes, scopes->problem, lowering->openings.at[k].statement->name.text);
        if (symbol->kind == SYMBOL_OPENING) symbol->place = k;
    }
    const Statement *choice = only_statement(scopes->problem, STMT_OPENINGS);
    if (!choice) choice = only_statement(scopes->scheme, STMT_OPENINGS);
    if (!choice && !suits_library_rules(lowering)) return false;
    const char *path = choice ? path_beside(choice->span.source, choice->path.text)
                              : format("%s/openings.sph", scopes->library);
    const int first = scopes->all.count;
    scopes->openings =
        load_scope(scopes, path, choice ? choice->path.span : (Span){0}, !choice, scopes->scheme);
    for (int k = first; k < scopes->all.count; k++) scopes->all.at[k]->is_optional = true;
    return scopes->openings != NULL;
}

bool is_of_open_library(Lowering *lowering, const Scope *scope) {
    if (!lowering->scopes.openings || !scope->is_library) return false;
    const ScopeList rules = scope_closure(&lowering->scopes, lowering->scopes.openings);
    for (int k = 0; k < rules.count; k++)
        if (rules.at[k] == scope) return true;
    return false;
}

int buffer_group(const Lowering *lowering, int opening) {
    return 1 + lowering->walls.count + opening;
}

static int sources_group(Lowering *lowering, int opening) {
    return -1 - statements_of((ScopeList){&lowering->scopes.problem, 1}, STMT_PROBE).count - opening;
}

Node *is_at_opening(const Env *env, int opening) {
    if (env->context.kind == SPH_WALL) return constant(0);
    return is_in_group(env->context.kind == SPH_FLUID ? buffer_group(env->lowering, opening)
                                                      : sources_group(env->lowering, opening));
}

const Value *unless_buffered(const Lowering *lowering, const Value *inside, const Value *buffered) {
    if (!lowering->openings.count || !inside) return inside;
    if (!buffered) return NULL;
    Value *value = copy_value(inside);
    for (int k = 0; k < value->shape.size; k++)
        value->at[k].node =
            choose(is_in_group(0), inside->at[k].node, buffered->at[k % buffered->shape.size].node);
    return value;
}

static Face face_from(const Lowering *lowering, Node *level) {
    Face face = {0};
    Node *squared = constant(0);
    for (int a = 0; a < lowering->dim; a++) {
        face.inward[a] = derivative(level, leaf(OP_LOAD, SPH_POSITION + a));
        squared = add(squared, power(face.inward[a], 2));
    }
    Node *slope = unary(OP_SQRT, squared);
    for (int a = 0; a < lowering->dim; a++) face.inward[a] = divide(face.inward[a], slope);
    face.depth = negate(divide(level, slope));
    return face;
}

/* How far into the domain the region of a level reaches. */
static Node *intrusion(const Lowering *lowering, Node *level) {
    Node *depth = face_from(lowering, level).depth, *most = NULL;
    for (int corner = 0; corner < 1 << lowering->dim; corner++) {
        Rewriter rewriter = {0};
        for (int a = 0; a < lowering->dim; a++)
            map_put(&rewriter.done, leaf(OP_LOAD, SPH_POSITION + a),
                    leaf(OP_UNIFORM, (corner >> a & 1 ? SPH_HIGH : SPH_LOW) + a));
        Node *there = rewrite(&rewriter, depth);
        most = most ? binary(OP_MAX, most, there) : there;
    }
    return most;
}

/* Of the parts of an `and`, the face is the one that keeps out of the domain; the others only bound it. */
static Node *face_level(const Lowering *lowering, Node *mask) {
    if (mask->op != OP_AND) return level_of_mask(mask);
    Node *a = face_level(lowering, mask->arg[0]), *b = face_level(lowering, mask->arg[1]);
    return choose(binary(OP_LESS, intrusion(lowering, b), intrusion(lowering, a)), b, a);
}

Face face_of(const Lowering *lowering, int opening) {
    return face_from(lowering, lowering->model->openings.at[opening].face);
}

/* Two supports, as an operator may take a sum of sums. */
bool lower_opening_shapes(Lowering *lowering) {
    Model *model = lowering->model;
    const Value *h = current_value(lowering, lowering->h), *dx = current_value(lowering, lowering->dx);
    if (!h || !dx || !kernel_of(lowering)) return false;
    Node *layers =
        unary(OP_CEIL, add(divide(scale(2 * model->kernel.support, leaf(OP_UNIFORM, SPH_H)), dx->at[0].node),
                           constant(-0.5)));
    model->buffer_depth = reserve_uniforms(model, scalar_value(multiply(layers, dx->at[0].node), METRE));
    for (int k = 0; k < lowering->openings.count; k++) {
        Node *mask = region_mask(lowering, lowering->openings.at[k]);
        if (!mask) {
            model->openings.count = 0;
            return false;
        }
        PUSH(model->openings,
             ((Opening){lowering->openings.at[k].statement->name.text, level_of_mask(mask),
                        face_level(lowering, mask), buffer_group(lowering, k), sources_group(lowering, k)}));
    }
    return true;
}

typedef enum {
    GIVEN_VELOCITY,
    GIVEN_PRESSURE,
    GIVEN_LEVEL,
    INWARD,
    DEPTH,
    GIVES_VELOCITY,
    GIVES_LEVEL
} Property;
static const char *const WORDS[] = {"velocity", "pressure", "level"};

static const Value *given_at(Lowering *lowering, int opening, Property property) {
    const Placed placed = lowering->openings.at[opening];
    const Env env = env_at(lowering, placed, (Context){0});
    const Unit pascal = {true, {[UNIT_KG] = 1, [UNIT_M] = -1, [UNIT_S] = -2}};
    const Unit units[] = {unit_times(METRE, SECOND, -1), pascal, METRE};
    const Value *none =
        pattern_of(property == GIVEN_VELOCITY ? vector_shape(lowering->dim) : SCALAR_SHAPE, units[property]);
    const Expr *expr = property_of(placed.statement, WORDS[property]);
    if (!expr) return none;
    const char *what = format("the %s of an open boundary", WORDS[property]);
    return formula_of_place(&env, expr->span, expect_given(&env, expr, lower(&env, expr), none, what),
                            READS_TIME | READS_GLOBAL, what);
}

static const Value *property_at(Lowering *lowering, int opening, Property property) {
    const Statement *statement = lowering->openings.at[opening].statement;
    if (property <= GIVEN_LEVEL) return given_at(lowering, opening, property);
    if (property >= GIVES_VELOCITY)
        return condition_value(
            constant(property_of(statement,
                                 WORDS[property == GIVES_VELOCITY ? GIVEN_VELOCITY : GIVEN_LEVEL]) != NULL));
    const Face face = face_of(lowering, opening);
    if (property == DEPTH) return scalar_value(face.depth, METRE);
    Value *inward = pattern_of(vector_shape(lowering->dim), NO_UNIT);
    for (int a = 0; a < lowering->dim; a++) inward->at[a].node = face.inward[a];
    return inward;
}

static bool expect_openings(const Call *call) {
    if (call->env->lowering->model->openings.count) return true;
    if (!error_count())
        fail_out_of_place(call->env, call->expr->span, "add an inlet or an outlet to the case",
                          format("only an open boundary has '%s'", call->builtin->name));
    return false;
}

/* Of the particle's own boundary. A formula is taken at the point that is passed. */
static Value *opening_property(const Call *call) {
    Lowering *lowering = call->env->lowering;
    Value *all = NULL;
    if (!expect_openings(call)) return NULL;
    const Value *point = call->count ? expect_like(call->env, call->expr->operands.at[0], call->arg[0],
                                                   pattern_of(vector_shape(lowering->dim), METRE), "a point")
                                     : NULL;
    Node *place[3] = {0};
    if (call->count && !point) return NULL;
    for (int a = 0; point && a < lowering->dim; a++) place[a] = point->at[a].node;
    for (int k = 0; k < lowering->openings.count; k++) {
        const Value *own = property_at(lowering, k, (Property)call->builtin->tag);
        if (!own) return NULL;
        if (point) own = at_point(lowering, own, place);
        if (!all) all = copy_value(own);
        for (int c = 0; c < all->shape.size; c++)
            all->at[c].node = choose(is_at_opening(call->env, k), own->at[c].node, all->at[c].node);
    }
    if (all) all->owner = OF_PARTICLE;
    return all;
}

static Value *buffered(const Call *call) {
    const bool may_be = call->env->lowering->openings.count && call->env->context.kind == SPH_FLUID;
    Value *value = condition_value(may_be ? unary(OP_NOT, is_in_group(0)) : constant(0));
    value->owner = OF_PARTICLE;
    return value;
}

static Value *buffer_depth(const Call *call) {
    return expect_openings(call) ? leaves_value(OP_UNIFORM, call->env->lowering->model->buffer_depth,
                                                SCALAR_SHAPE, METRE, "buffer_depth")
                                 : NULL;
}

static Value *is_field(const Call *call) {
    const Expr *expr = call->expr->operands.at[0];
    const Symbol *symbol = expr->kind == EXPR_NAME ? resolve(call->env, expr->name.text).symbol : NULL;
    return condition_value(constant(symbol && symbol->kind == SYMBOL_FIELD));
}

#define ASKED(name, count, which)                                                                            \
    { name, count, (count) > 0, opening_property, which, .gives_way = true }

const Builtin opening_builtins[] = {
    ASKED("given_velocity", 1, GIVEN_VELOCITY),
    ASKED("given_pressure", 1, GIVEN_PRESSURE),
    ASKED("given_level", 1, GIVEN_LEVEL),
    ASKED("open_normal", NOT_CALLED, INWARD),
    ASKED("open_depth", NOT_CALLED, DEPTH),
    ASKED("gives_velocity", NOT_CALLED, GIVES_VELOCITY),
    ASKED("gives_level", NOT_CALLED, GIVES_LEVEL),
    {"buffered", NOT_CALLED, 0, buffered, .gives_way = true},
    {"is_field", 1, 1, is_field, .is_lazy = true, .gives_way = true},
    {"buffer_depth", NOT_CALLED, 0, buffer_depth, .gives_way = true},
    {0},
};
