/* A smoothing length for each particle.
 *
 * Only the fluid has lengths of its own. A pair with a wall or a probe takes the fluid particle's, so that a
 * wall's values can be sums over the fluid without any h having to come first. */
#include "check/lower.h"
#include "graph/walk.h"

static const double DEFAULT_H_OVER_DX = 1.2;

/* By the names alone, since lowering an expression early would change the order of a uniform scheme's
 * arithmetic. */
static bool may_vary(Lowering *lowering, Scope *scope, const Expr *expr, int depth) {
    const Env env = env_of(lowering, scope, (Context){0});
    const Meaning meaning =
        expr->kind == EXPR_NAME || expr->kind == EXPR_CALL ? resolve(&env, expr->name.text) : (Meaning){0};
    const Symbol *symbol = meaning.symbol;
    if (meaning.builtin &&
        word_is_among(meaning.builtin->name, "r x y z t id sum_j sum_all mean_all max_all min_all"))
        return true;
    if (symbol && (is_state(symbol) || symbol->material_sets.count || symbol->kind == SYMBOL_MATERIAL))
        return true;
    if (symbol && symbol->kind == SYMBOL_DEFINITION && depth > 0 &&
        may_vary(lowering, symbol->scope, symbol->statement->value, depth - 1))
        return true;
    for (int k = 0; k < expr->operands.count; k++)
        if (may_vary(lowering, scope, expr->operands.at[k], depth)) return true;
    return false;
}

Symbol *bind_lengths(Lowering *lowering, Symbol *stated) {
    enum { DEFINITIONS_FOLLOWED = 4 };
    const Statement *statement = stated->statement;
    const bool is_field = stated->kind == SYMBOL_FIELD;
    const bool varies =
        is_field || (statement && may_vary(lowering, stated->scope, statement->value, DEFINITIONS_FOLLOWED));
    if (!varies && !lowering->spacing) return stated;
    if (is_field && stated->shape.rank > 0)
        error_at(statement->shape.span, "the smoothing length h is a scalar");
    if (!is_field) stated->kind = SYMBOL_DEFINITION;
    lowering->own_h = statement ? stated : NULL;
    lowering->model->lengths = new_program(lowering->model, "smoothing lengths");
    PUSH(lowering->model->globals, ((Quantity){"largest h", "m", SCALAR_SHAPE, .place = SPH_H}));
    return new_symbol(
        (Symbol){"h", SYMBOL_SETTING, .scope = stated->scope, .place = SPH_H, .shape = SCALAR_SHAPE});
}

/* Library code and schemes that were written for one h use it in sums with no suffix. It is then i's. */
const Value *as_length(Lowering *lowering, const Value *value) {
    if (!value) return NULL;
    Value *shared = scalar_value(value->at[0].node, METRE);
    lowering->varying_params++;
    return shared;
}

const Value *own_spacing(const Env *env) {
    Lowering *lowering = env->lowering;
    if (!lowering->spacing || env->context.kind == SPH_PROBE) return NULL;
    current_value(lowering, lowering->dx);
    if (env->context.kind == SPH_WALL) {
        Value *stored = leaves_value(OP_LOAD, lowering->spacing->place, SCALAR_SHAPE, METRE, "spacing");
        return as_length(lowering, stored);
    }
    return as_length(lowering, lower_symbol(env, lowering->spacing, (Span){0}));
}

const Value *own_length(const Env *env) {
    Lowering *lowering = env->lowering;
    if (!lowering->model->lengths) return NULL;
    if (env->context.kind == SPH_WALL && lowering->spacing)
        return scalar_value(scale(DEFAULT_H_OVER_DX, own_spacing(env)->at[0].node), METRE);
    if (env->context.kind != SPH_FLUID)
        return scalar_value(scale(DEFAULT_H_OVER_DX, leaf(OP_UNIFORM, SPH_DX)), METRE);
    if (!lowering->own_h) return scalar_value(scale(DEFAULT_H_OVER_DX, own_spacing(env)->at[0].node), METRE);
    const Value *h =
        as_length(lowering, lower_symbol(env, lowering->own_h, lowering->own_h->statement->name.span));
    return h ? h : scalar_value(constant(1), METRE);
}

typedef struct {
    Node *own, *other; /* 0 where the particle is no fluid */
    bool other_may_lack;
} Lengths;

static Lengths lengths_of_pair(const Env *env) {
    const Range range = env->context.range;
    const Env of_fluid =
        env_of(env->lowering, env->scope,
               (Context){.mode = env->context.mode == MODE_START ? MODE_START : MODE_CURRENT});
    Node *h = own_length(&of_fluid)->at[0].node, *nothing = leaf(OP_NOTHING, 0);
    const bool sees_walls = env->lowering->walls.count && (range == RANGE_ALL || range == RANGE_WALL);
    return (Lengths){
        env->context.kind == SPH_FLUID ? h : constant(0),
        binary(OP_NEIGHBOUR, range == RANGE_WALL ? nothing : h, sees_walls ? constant(0) : nothing),
        sees_walls};
}

static Node *longer_of(const Env *env, Lengths pair) {
    Node *longer = binary(OP_MAX, pair.own, pair.other);
    if (!is_value(pair.own, 0)) return is_value(pair.other, 0) ? pair.own : longer;
    if (!pair.other_may_lack) return pair.other;
    return choose(binary(OP_LESS, constant(0), pair.other), pair.other, own_length(env)->at[0].node);
}

Node *pair_length(const Env *env) {
    if (!env->lowering->model->lengths) return NULL;
    const Lengths pair = lengths_of_pair(env);
    if (is_value(pair.own, 0) || is_value(pair.other, 0)) return longer_of(env, pair);
    Node *mean = scale(0.5, add(pair.own, pair.other));
    return pair.other_may_lack ? choose(binary(OP_LESS, constant(0), pair.other), mean, pair.own) : mean;
}

Node *within_either_support(const Env *env) {
    if (!env->lowering->model->lengths) return NULL;
    const Kernel *kernel = &env->lowering->model->kernel;
    Node *longer = longer_of(env, lengths_of_pair(env));
    /* Fluid whose h has shrunk far below dx must still find the walls. */
    if (env->context.kind == SPH_FLUID && env->context.range == RANGE_WALL && !env->lowering->spacing)
        longer = binary(OP_MAX, longer, binary(OP_MIN, leaf(OP_UNIFORM, SPH_DX), leaf(OP_UNIFORM, SPH_H)));
    return binary(OP_LESS, kernel->squared_distance, power(scale(kernel->support, longer), 2));
}

/* Refinement only shortens h. One that follows the flow is given room to grow. */
const Value *first_length(Lowering *lowering) {
    static const double ROOM_OVER_DX = 2.4;
    const Value *h = current_value(lowering, lowering->own_h);
    Node *dx = leaf(OP_UNIFORM, SPH_DX), *coarse = h ? h->at[0].node : dx;
    if (lowering->spacing) coarse = substitute(coarse, leaf(OP_LOAD, lowering->spacing->place), dx);
    return scalar_value(coarse->reads & ~(unsigned)READS_PARAMETER ? scale(ROOM_OVER_DX, dx) : coarse, METRE);
}

static void check_stated_length(Lowering *lowering) {
    const Symbol *stated = lowering->own_h;
    if (!stated || stated->kind != SYMBOL_DEFINITION || error_count()) return;
    const Env env = env_in(lowering, stated, (Context){0});
    const Expr *expr = stated->statement->value;
    expect_like(&env, expr, lower(&env, expr), pattern_of(SCALAR_SHAPE, METRE), "'h'");
}

void start_lengths(Lowering *lowering) {
    Model *model = lowering->model;
    if (!model->lengths) return;
    check_stated_length(lowering);
    const Env start = env_of(lowering, lowering->scopes.scheme, (Context){.mode = MODE_START});
    const Env now = env_of(lowering, lowering->scopes.scheme, (Context){0});
    const Value *h = own_length(&now);
    if (value_reads(h) & READS_SUM)
        fail(&now, lowering->own_h->statement->span, "make it a field, and write: solve h from h = ...",
             "h cannot be a sum, since sums need h");
    add_results(&model->lengths->results, h, "h");
    for (int k = 0; k < lowering->fields.count; k++) {
        Symbol *field = lowering->fields.at[k];
        bool is_read = false;
        for (int c = 0; c < field->shape.size; c++)
            is_read |= rests_on(h->at[0].node, leaf(OP_LOAD, field->place + c));
        if (is_read) lower_symbol(&start, field, (Span){0});
    }
    model->starts_before_lengths = model->starts.count;
}
