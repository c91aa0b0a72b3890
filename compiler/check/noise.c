/* A particle's id, and random numbers that are functions of it and of the step. */
#include <math.h>

#include "check/lower.h"

/* A lane that pads a cluster must do as the particle that it repeats. */
static Node *own_id(void) {
    Node *stored = leaf(OP_LOAD, SPH_ID);
    name_node(stored, "stored_id");
    Node *id = binary(OP_MAX, stored, subtract(constant(-1), stored));
    name_node(id, "id");
    return id;
}

static Value *owned(Node *node, Owner owner) {
    Value *value = scalar_value(node, NO_UNIT);
    value->owner = owner;
    return value;
}

static Value *particle_id(const Call *call) {
    (void)call;
    return owned(own_id(), OF_PARTICLE);
}

static Node *scrambled(Node *a, Node *b) {
    return binary(OP_SCRAMBLE, a, b);
}

/* From one uniform number, by the method of Box and Muller (1958). */
static Node *normal_from(Node *uniform) {
    Node *radius = unary(OP_SQRT, scale(-2, unary(OP_LOG, uniform)));
    return multiply(radius, unary(OP_COS, scale(2 * M_PI, scrambled(uniform, constant(0)))));
}

static Node *for_pair(const Env *env, Node *key) {
    const Range range = env->context.range;
    const bool sees_walls = env->lowering->walls.count && (range == RANGE_ALL || range == RANGE_WALL);
    Node *nothing = leaf(OP_NOTHING, 0);
    Node *other = binary(OP_NEIGHBOUR, range == RANGE_WALL ? nothing : key, sees_walls ? key : nothing);
    return scrambled(binary(OP_MIN, key, other), binary(OP_MAX, key, other));
}

static Value *noise(const Call *call) {
    const bool is_of_pair = call->builtin->tag;
    int k = 0;
    if (!expect_whole(call->env, call->expr->operands.at[0]->span, call->arg[0], -INT32_MAX, INT32_MAX, &k))
        return NULL;
    Node *seed = leaf(OP_UNIFORM, SPH_SEED), *step = leaf(OP_UNIFORM, SPH_STEP);
    name_node(seed, "seed");
    name_node(step, "step");
    Node *key = scrambled(scrambled(scrambled(seed, step), constant(2.0 * k + is_of_pair)), own_id());
    name_node(key, "noise_key");
    return is_of_pair ? owned(normal_from(for_pair(call->env, key)), OF_PAIR)
                      : owned(normal_from(key), OF_PARTICLE);
}

const Builtin noise_builtins[] = {
    {"id", NOT_CALLED, 0, .apply = particle_id, .gives_way = true},
    {"noise", 1, 1, noise, .tag = false, .gives_way = true},
    {"pair_noise", 1, 1, noise, .tag = true, .gives_way = true},
    {0},
};
