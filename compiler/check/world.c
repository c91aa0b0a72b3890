/* The names that are known everywhere: position, time, the box, and what kind a particle is. */
#include <math.h>

#include "check/lower.h"
#include "graph/walk.h"

/* Positions are wrapped only when the lists are rebuilt; formulas must not be able to tell. */
Node *position_along(const Lowering *lowering, int axis) {
    Node *raw = leaf(OP_LOAD, SPH_POSITION + axis);
    name_node(raw, format("%c", "xyz"[axis]));
    if (!lowering->model->periodic[axis]) return raw;
    Node *low = leaf(OP_UNIFORM, SPH_LOW + axis), *length = subtract(leaf(OP_UNIFORM, SPH_HIGH + axis), low);
    return subtract(raw, multiply(length, unary(OP_FLOOR, divide(subtract(raw, low), length))));
}

Value *at_point(const Lowering *lowering, const Value *value, Node *const *point) {
    Rewriter rewriter = {0};
    for (int a = 0; a < lowering->dim; a++) map_put(&rewriter.done, position_along(lowering, a), point[a]);
    Value *moved = copy_value(value);
    for (int k = 0; k < value->shape.size; k++) moved->at[k].node = rewrite(&rewriter, value->at[k].node);
    return moved;
}

static Value *of_particle(Value *value) {
    value->owner = OF_PARTICLE;
    return value;
}

static Value *position(const Call *call) {
    const Lowering *lowering = call->env->lowering;
    Value *r = pattern_of(vector_shape(lowering->dim), METRE);
    for (int a = 0; a < lowering->dim; a++) r->at[a].node = position_along(lowering, a);
    return of_particle(r);
}

static Value *coordinate(const Call *call) {
    const Lowering *lowering = call->env->lowering;
    const int axis = call->builtin->tag;
    return of_particle(
        scalar_value(axis < lowering->dim ? position_along(lowering, axis) : constant(0), METRE));
}

static Value *clock_value(const Call *call) {
    return leaves_value(OP_UNIFORM, call->builtin->tag, SCALAR_SHAPE, SECOND, call->builtin->name);
}

static Value *setting(const Call *call) {
    Lowering *lowering = call->env->lowering;
    Symbol *const symbols[] = {lowering->h, lowering->dx, lowering->corner[0], lowering->corner[1]};
    const Symbol *symbol = symbols[call->builtin->tag];
    const Value *own = NULL;
    if (symbol == lowering->h) own = own_length(call->env);
    if (symbol == lowering->dx) own = own_spacing(call->env);
    const Value *value = own ? own : lower_symbol(call->env, symbols[call->builtin->tag], call->expr->span);
    return value ? copy_value(value) : NULL;
}

static Value *number(const Call *call) {
    return scalar_value(constant(call->builtin->tag ? call->env->lowering->dim : M_PI), NO_UNIT);
}

static Value *particles_move(const Call *call) {
    return condition_value(constant(call->env->lowering->model->moves));
}

static Value *is_kind(const Call *call) {
    return of_particle(condition_value(constant(call->env->context.kind == (SphKind)call->builtin->tag)));
}

static Value *fluid_level(const Call *call) {
    Lowering *lowering = call->env->lowering;
    if (lowering->is_in_region)
        return fail(call->env, call->expr->span, "write the region's own condition",
                    "a region cannot use fluid_level");
    Node *level = level_of_mask(fluid_region(lowering));
    return of_particle(scalar_value(level ? level : constant(-1e30), ANY_UNIT));
}

static Value *held_volume(const Call *call) {
    const int dim = call->env->lowering->dim;
    if (call->env->context.kind == SPH_FLUID)
        return leaves_value(OP_LOAD, SPH_HELD_VOLUME, SCALAR_SHAPE, unit_power(METRE, dim), "held_V");
    const Value *volume = lower_name(call->env, call->expr, "sweep_volume");
    return volume ? copy_value(volume) : NULL;
}

/* The image of a separation that is shortest across the periodic sides. */
static Value *nearest_image(const Call *call) {
    const Lowering *lowering = call->env->lowering;
    Value *separation = copy_value(call->arg[0]);
    separation->owner = OF_ALL;
    Value *image = (Value *)expect_like(call->env, call->expr->operands.at[0], separation,
                                        pattern_of(vector_shape(lowering->dim), METRE), "a separation");
    if (image) image->owner = call->arg[0]->owner;
    for (int a = 0; image && a < lowering->dim; a++) {
        Node *period = subtract(leaf(OP_UNIFORM, SPH_HIGH + a), leaf(OP_UNIFORM, SPH_LOW + a)),
             **x = &image->at[a].node;
        if (lowering->model->periodic[a])
            *x = subtract(*x, multiply(period, unary(OP_FLOOR, add(divide(*x, period), constant(0.5)))));
    }
    return image;
}

bool has_mirror(const Env *env) {
    return env->context.kind == SPH_WALL || (env->context.kind == SPH_FLUID && env->lowering->openings.count);
}

typedef enum { WALL_MIRROR, WALL_VELOCITY, WALL_ACCELERATION, WALL_SLIPS } WallName;

static Value *mirror_point(const Call *call) {
    Value *mirror = position(call);
    const Value *site = leaves_value(OP_LOAD, SPH_SITE, mirror->shape, METRE, "mirror");
    for (int a = 0; a < mirror->shape.size; a++) {
        Node *raw = leaf(OP_LOAD, SPH_POSITION + a);
        mirror->at[a].node = add(site->at[a].node, subtract(mirror->at[a].node, raw));
    }
    return mirror;
}

static Value *wall_slips(const Lowering *lowering) {
    Node *slips = constant(0);
    bool all_slip = true;
    for (int k = 0; k < lowering->walls.count; k++) {
        all_slip &= lowering->walls.at[k].statement->slip;
        if (lowering->walls.at[k].statement->slip) slips = binary(OP_OR, slips, is_in_wall(k));
    }
    return of_particle(condition_value(all_slip ? constant(1) : slips));
}

static Value *wall_property(const Call *call) {
    if (call->env->context.kind != SPH_WALL && !(call->builtin->tag == WALL_MIRROR && has_mirror(call->env)))
        return fail_out_of_place(call->env, call->expr->span, "use it in a rule: wall a = ...",
                                 format("only a wall particle has '%s'", call->builtin->name));
    switch ((WallName)call->builtin->tag) {
    case WALL_MIRROR: return mirror_point(call);
    case WALL_SLIPS: return wall_slips(call->env->lowering);
    default: return wall_motion(call->env, call->builtin->tag == WALL_ACCELERATION);
    }
}

static Value *mirrored(const Call *call) {
    if (!has_mirror(call->env)) return wall_property(call);
    if (value_reads(call->arg[0]) & READS_SUM)
        return fail(call->env, call->expr->span, "to interpolate a field there, use sum_mirror",
                    "only a formula in r and t can be taken at the mirror point");
    const Value *mirror = mirror_point(call);
    Node *point[3] = {0};
    for (int a = 0; a < mirror->shape.size; a++) point[a] = mirror->at[a].node;
    return at_point(call->env->lowering, call->arg[0], point);
}

#define NAMED(name, function, which)                                                                         \
    { name, NOT_CALLED, 0, function, .tag = (which) }

const Builtin world_builtins[] = {
    NAMED("r", position, 0),
    NAMED("x", coordinate, 0),
    NAMED("y", coordinate, 1),
    NAMED("z", coordinate, 2),
    NAMED("t", clock_value, SPH_TIME),
    NAMED("dt", clock_value, SPH_DT),
    NAMED("h", setting, 0),
    NAMED("dx", setting, 1),
    NAMED("domain_low", setting, 2),
    NAMED("domain_high", setting, 3),
    NAMED("pi", number, 0),
    NAMED("dim", number, 1),
    NAMED("particles_move", particles_move, 0),
    NAMED("fluid", is_kind, SPH_FLUID),
    NAMED("wall", is_kind, SPH_WALL),
    NAMED("mirror", wall_property, WALL_MIRROR),
    NAMED("wall_velocity", wall_property, WALL_VELOCITY),
    NAMED("wall_acceleration", wall_property, WALL_ACCELERATION),
    NAMED("wall_slips", wall_property, WALL_SLIPS),
    {"fluid_level", NOT_CALLED, 0, fluid_level, .gives_way = true},
    {"nearest_image", 1, 1, nearest_image, .gives_way = true},
    {"mirrored", 1, 1, .apply = mirrored},
    {"held_volume", NOT_CALLED, 0, held_volume, .is_private = true},
    {0},
};
