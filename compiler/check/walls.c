/* The shapes of regions, and the motion of walls. */
#include <float.h>

#include "check/lower.h"
#include "graph/derivative.h"
#include "graph/walk.h"

Node *is_in_group(int group) {
    Node *own = leaf(OP_LOAD, SPH_GROUP);
    name_node(own, "group");
    return binary(OP_EQUAL, own, constant(group));
}

Node *is_in_wall(int number) {
    return is_in_group(1 + number);
}

const Value *formula_of_place(const Env *env, Span span, const Value *value, unsigned allowed,
                              const char *what) {
    if (!expect_no_pair(env, value)) return NULL;
    if (!(value_reads(value) & ~(allowed | READS_PARAMETER | READS_POSITION))) return value;
    return fail(env, span, NULL, "%s may depend only on %s and parameters", what, allowed ? "r, t" : "r");
}

static void points_from(int first_array, Node **point) {
    for (int a = 0; a < 3; a++) point[a] = leaf(OP_LOAD, first_array + a);
}

/* Levels are negative where a condition holds, and `outside` where it does not. */
typedef struct {
    Node *inside, *outside;
} Levels;

static Levels levels_of(Node *mask, const NodeMap *known) {
    if (mask->op == OP_AND || mask->op == OP_OR) {
        const Levels *a = map_get(known, mask->arg[0]), *b = map_get(known, mask->arg[1]);
        return (Levels){binary(mask->op == OP_AND ? OP_MAX : OP_MIN, a->inside, b->inside),
                        binary(mask->op == OP_AND ? OP_MIN : OP_MAX, a->outside, b->outside)};
    }
    if (mask->op == OP_NOT) {
        const Levels *a = map_get(known, mask->arg[0]);
        return (Levels){a->outside, a->inside};
    }
    const bool compares = mask->op == OP_LESS || mask->op == OP_LESS_EQUAL || mask->op == OP_EQUAL;
    Node *gap = compares ? subtract(mask->arg[0], mask->arg[1]) : choose(mask, constant(-1), constant(1));
    if (mask->op == OP_EQUAL) gap = unary(OP_ABS, gap);
    /* The least normal number decides only the points that lie exactly on the surface. */
    Node *hair = constant(DBL_MIN);
    return mask->op == OP_LESS ? (Levels){gap, subtract(negate(gap), hair)}
                               : (Levels){subtract(gap, hair), negate(gap)};
}

static bool is_atomic(const Node *mask, const void *context) {
    (void)context;
    return mask->op != OP_AND && mask->op != OP_OR && mask->op != OP_NOT;
}

Node *region_mask(Lowering *lowering, Placed placed) {
    const Env env = env_at(lowering, placed, (Context){0});
    const Span span = placed.statement->value->span;
    lowering->is_in_region = true;
    const Value *holds = expect_condition(&env, span, lower(&env, placed.statement->value));
    lowering->is_in_region = false;
    if (!formula_of_place(&env, span, holds, 0, "a region")) return NULL;
    Node *point[3];
    points_from(SPH_POSITION, point);
    return mask_of(at_point(lowering, holds, point)->at[0].node);
}

Node *level_of_mask(Node *mask) {
    if (!mask) return NULL;
    const NodeList order = operands_first(&mask, 1, is_atomic, NULL);
    NodeMap known = {0};
    for (int k = 0; k < order.count; k++) {
        Levels *levels = NEW(Levels);
        *levels = levels_of(order.at[k], &known);
        map_put(&known, order.at[k], levels);
    }
    return ((const Levels *)map_get(&known, mask))->inside;
}

/* A wall's `velocity` or `moves`, which is 0 if it is not stated or has an error. */
static const Value *stated_motion(Lowering *lowering, Placed wall, bool is_velocity) {
    const Env env = env_at(lowering, wall, (Context){0});
    const Expr *expr = is_velocity ? wall.statement->velocity : wall.statement->moves;
    const char *what = is_velocity ? "a wall's velocity" : "a wall's displacement";
    const Value *still =
        pattern_of(vector_shape(lowering->dim), unit_times(METRE, SECOND, is_velocity ? -1 : 0));
    const Value *value = expr ? expect_given(&env, expr, lower(&env, expr), still, what) : NULL;
    if (value) value = formula_of_place(&env, expr->span, value, READS_TIME, what);
    return value ? value : still;
}

static Value *time_derivative(const Value *value) {
    Value *rate = copy_value(value);
    for (int k = 0; k < value->shape.size; k++)
        rate->at[k].node = derivative(value->at[k].node, leaf(OP_UNIFORM, SPH_TIME));
    return rate;
}

static void find_surface_point(int particle, int mirror, Node **point) {
    for (int a = 0; a < 3; a++)
        point[a] = scale(0.5, add(leaf(OP_LOAD, particle + a), leaf(OP_LOAD, mirror + a)));
}

static Value *at_surface(const Lowering *lowering, const Value *value, int particle, int mirror) {
    Node *point[3];
    find_surface_point(particle, mirror, point);
    return at_point(lowering, value, point);
}

static const Value *point_value(const Lowering *lowering, Node *const *point) {
    Value *value = pattern_of(vector_shape(lowering->dim), METRE);
    for (int a = 0; a < lowering->dim && a < 3; a++) value->at[a].node = point[a];
    return value;
}

static const Value *body_motion(Lowering *lowering, int wall, const char *formula, Node *const *point) {
    const Value *where = point_value(lowering, point);
    const Value *value = body_formula(lowering, lowering->bodies.at[wall], formula, where);
    return value ? value : zero_like(where);
}

static const Value *displacement_at(Lowering *lowering, int wall, Node *const *point) {
    if (lowering->walls.at[wall].statement->is_solid)
        return solid_formula(lowering, point[0]->index == SPH_REST ? "particle_shift" : "mirror_shift",
                             SPH_WALL);
    if (lowering->bodies.at[wall]) return body_motion(lowering, wall, "displacement_of", point);
    return at_point(lowering, stated_motion(lowering, lowering->walls.at[wall], false), point);
}

static const Value *surface_motion(Lowering *lowering, int number, bool acceleration) {
    const Placed wall = lowering->walls.at[number];
    if (wall.statement->is_solid)
        return solid_formula(lowering, acceleration ? "surface_acceleration" : "surface_velocity", SPH_WALL);
    if (lowering->bodies.at[number]) {
        Node *point[3];
        find_surface_point(SPH_REST, SPH_SITE_REST, point);
        return body_motion(lowering, number, acceleration ? "acceleration_of" : "velocity_of", point);
    }
    const Value *velocity = stated_motion(lowering, wall, true);
    Value *sliding = acceleration ? time_derivative(velocity) : copy_value(velocity);
    for (int k = 0; acceleration && k < lowering->dim; k++)
        for (int a = 0; a < lowering->dim; a++) {
            Node *slope = derivative(velocity->at[k].node, leaf(OP_LOAD, SPH_POSITION + a));
            sliding->at[k].node = add(sliding->at[k].node, multiply(velocity->at[a].node, slope));
        }
    const Value *moving = time_derivative(stated_motion(lowering, wall, false));
    if (acceleration) moving = time_derivative(moving);
    return offset_value(at_surface(lowering, sliding, SPH_POSITION, SPH_SITE), 1,
                        at_surface(lowering, moving, SPH_REST, SPH_SITE_REST));
}

static void choose_for_wall(Value *all, const Value *own, int number) {
    for (int k = 0; k < all->shape.size; k++)
        all->at[k].node =
            number ? choose(is_in_wall(number), own->at[k].node, all->at[k].node) : own->at[k].node;
}

Value *wall_motion(const Env *env, bool acceleration) {
    Lowering *lowering = env->lowering;
    Value *motion =
        pattern_of(vector_shape(lowering->dim), unit_times(METRE, SECOND, acceleration ? -2 : -1));
    for (int k = 0; k < lowering->walls.count; k++)
        choose_for_wall(motion, surface_motion(lowering, k, acceleration), k);
    motion->owner = OF_PARTICLE;
    return motion;
}

static void add_displaced(Lowering *lowering, Program *program, int rest, const char *name) {
    Node *point[3];
    points_from(rest, point);
    const SphShape shape = vector_shape(lowering->dim);
    Value *displacement = new_value(shape);
    for (int k = 0; k < lowering->walls.count; k++)
        choose_for_wall(displacement, displacement_at(lowering, k, point), k);
    const Value *at_rest = leaves_value(OP_LOAD, rest, shape, METRE, format("rest_%s", name));
    add_results(&program->results, offset_value(at_rest, 1, displacement), name);
}

static int measures_of(Lowering *lowering, int wall) {
    if (lowering->walls.at[wall].statement->is_solid)
        return reserve_uniforms(lowering->model,
                                new_value(vector_shape(1 + lowering->dim + lowering->dim * lowering->dim)));
    const Symbol *volume = find_within(&lowering->scopes, lowering->bodies.at[wall], "volume");
    return volume ? volume->place : 0;
}

/* The wall that a probe is `on`, if it moves; otherwise -1. */
static int wall_ridden(Lowering *lowering, Name name) {
    const Symbol *wall =
        name.text ? find_within(&lowering->scopes, lowering->scopes.problem, name.text) : NULL;
    if (wall && wall->kind == SYMBOL_WALL)
        return lowering->model->walls.at[wall->place].moves ? wall->place : -1;
    if (!name.text || lowering->request->solid) return -1;
    error_at(name.span, "a probe rides on a wall or a body, and '%s' is neither", name.text);
    hint("give the name of one, as in: wall %s where ... moves ...", name.text);
    return -1;
}

void lower_riding(Lowering *lowering) {
    Model *model = lowering->model;
    const PlacedList probes = statements_of((ScopeList){&lowering->scopes.problem, 1}, STMT_PROBE);
    Value *position = NULL;
    for (int k = 0; k < probes.count; k++) {
        const bool is_in_solid = model->solids.count && probes_solid(lowering, probes.at[k].statement);
        const int wall =
            is_in_solid ? model->solids.at[0].wall : wall_ridden(lowering, probes.at[k].statement->other);
        if (wall < 0) continue;
        Node *point[3];
        points_from(SPH_REST, point);
        if (!position)
            position = leaves_value(OP_LOAD, SPH_POSITION, vector_shape(lowering->dim), METRE, "r");
        const Value *shift = lowering->walls.at[wall].statement->is_solid
                                 ? solid_formula(lowering, "probe_shift", SPH_PROBE)
                                 : displacement_at(lowering, wall, point);
        const Value *moved = offset_value(point_value(lowering, point), 1, shift);
        for (int a = 0; a < lowering->dim; a++)
            position->at[a].node = choose(is_in_group(-1 - k), moved->at[a].node, position->at[a].node);
    }
    if (!position) return;
    model->riding = new_program(model, "probe motion");
    model->riding->kind = SPH_PROBE;
    add_results(&model->riding->results, position, "r");
}

void lower_walls(Lowering *lowering) {
    Model *model = lowering->model;
    for (int k = 0; k < lowering->walls.count; k++) {
        const Placed placed = lowering->walls.at[k];
        const Statement *statement = placed.statement;
        const Env env = env_at(lowering, placed, (Context){0});
        const bool moves = statement->moves || statement->is_body || statement->is_solid;
        if (statement->flag && statement->value) {
            warning_at(statement->span, "'hollow' turns a file's surface inside out, and this wall has a "
                                        "condition, so it is ignored");
            hint("for the outside of a region, write: where not (...)");
        }
        stated_motion(lowering, placed, true);
        PUSH(model->walls,
             ((Wall){statement->name.text ? statement->name.text : "wall", input_path(model, statement->path),
                     statement->value ? level_of_mask(region_mask(lowering, placed)) : NULL, statement->flag,
                     moves, statement->is_solid, lower_placing(&env, statement), measures_of(lowering, k)}));
        if (moves && !model->motion) model->motion = new_program(model, "wall motion");
    }
    if (!model->motion) return;
    model->anything_moves = true;
    model->motion->kind = SPH_WALL;
    add_displaced(lowering, model->motion, SPH_REST, "r");
    add_displaced(lowering, model->motion, SPH_SITE_REST, "mirror");
}
