/* The value of a name that a file defines. */
#include "check/lower.h"

static void report_circle(const Env *env, const Symbol *symbol, Span span) {
    enum { MOST_SHOWN = 12 };
    const Lowering *lowering = env->lowering;
    int first = lowering->trail_depth - 1;
    while (first > 0 && lowering->trail.at[first] != symbol) first--;
    const char *circle = "";
    for (int k = first; k < lowering->trail_depth && k <= first + MOST_SHOWN; k++)
        circle = format("%s%s -> ", circle, k < first + MOST_SHOWN ? lowering->trail.at[k]->name : "...");
    fail(env, span, "a definition is an equation, not an assignment; state that changes is a `field`",
         "circular definition: %s%s", circle, symbol->name);
}

bool enter_symbol(const Env *env, Symbol *symbol, Span span, bool is_repeat) {
    Lowering *lowering = env->lowering;
    if (is_repeat) {
        report_circle(env, symbol, span);
        return false;
    }
    if (lowering->trail_depth == lowering->trail.count) PUSH(lowering->trail, symbol);
    lowering->trail.at[lowering->trail_depth++] = symbol;
    return true;
}

void leave_symbol(Lowering *lowering) {
    lowering->trail_depth--;
}

void record_usage(const Env *env, Symbol *symbol, int rank, int argument_rank) {
    Lowering *lowering = env->lowering;
    const bool counts =
        lowering->is_recording && env->context.kind == SPH_FLUID && env->context.mode == MODE_CURRENT;
    if (!counts || !symbol->statement || symbol->kind == SYMBOL_RATE || symbol->writes ||
        symbol->scope->role == ROLE_CASE)
        return;
    if (!symbol->usage) {
        const bool is_visible =
            find_visible(&lowering->scopes, lowering->scopes.problem, symbol->name) == symbol;
        PUSH(lowering->usage,
             ((Usage){symbol->statement, symbol->scope->is_library, .is_visible = is_visible}));
        symbol->usage = lowering->usage.count;
    }
    Usage *usage = &lowering->usage.at[symbol->usage - 1];
    usage->is_direct |= env->scope == lowering->scopes.scheme;
    usage->rank = rank;
    if (argument_rank >= 0) usage->argument_ranks |= 1U << argument_rank;
}

const Value *exported(const Env *env, const Value *value) {
    if (!value || env->checks_units) return value;
    Value *unchecked = copy_value(value);
    for (int k = 0; k < value->shape.size; k++) unchecked->at[k].unit = ANY_UNIT;
    return unchecked;
}

static const Value *lower_definition(const Env *outer, Symbol *symbol) {
    const Env env = env_in(outer->lowering, symbol, outer->context);
    const Statement *statement = symbol->statement;
    const bool is_exact = env.context.mode == MODE_EXACT && statement->meaning;
    const Value *value = exported(&env, lower(&env, is_exact ? statement->meaning : statement->value));
    if (value && is_exact && value->any_shape) return zero_like(current_value(env.lowering, symbol));
    if (value) name_value(value, symbol->name);
    return value;
}

static const Value *lower_field(const Env *env, const Symbol *symbol, Span span) {
    if (env->context.kind == SPH_PROBE)
        return fail(env, span, "interpolate it with sum_j(..., fluid)", "a probe has no '%s' of its own",
                    symbol->name);
    if (!symbol->place && symbol->writes)
        return fail(env, span, "assign it first; to keep a value from step to step, declare a field",
                    "'%s' is a temporary of the step, and has no value yet", symbol->name);
    if (!symbol->place)
        return fail(env, span, "declare it in the scheme, or in a file that the scheme uses",
                    "the field '%s' is not the scheme's", symbol->name);
    return leaves_value(OP_LOAD, symbol->place, symbol->shape, symbol->unit, symbol->name);
}

static const Value *lower_term(const Env *outer, const Symbol *symbol, Placed term) {
    const Symbol *field = symbol->field;
    const Env env = env_at(outer->lowering, term, outer->context);
    const Expr *expr = term.statement->value;
    return exported(&env,
                    expect_like(&env, expr, lower(&env, expr),
                                pattern_of(field->shape, unit_times(field->unit, SECOND, -1)), symbol->name));
}

static const Value *lower_rate(const Env *outer, Symbol *symbol) {
    Lowering *lowering = outer->lowering;
    Env env = env_in(lowering, symbol, outer->context);
    env.context.rate = rules_mention_rate(lowering, symbol->field) ? symbol->field : NULL;
    const Value *rate = lower_term(&env, symbol, symbol->terms.at[0]);
    for (int k = 1; k < symbol->terms.count; k++) {
        const Value *term = lower_term(&env, symbol, symbol->terms.at[k]);
        rate = rate && term ? offset_value(rate, 1, term) : NULL;
    }
    const bool has_source = rate && lowering->is_manufactured && env.context.mode != MODE_EXACT;
    rate = exported(&env, has_source ? with_source(&env, symbol->field, rate) : rate);
    if (rate && lowering->openings.count && symbol->field->kind == SYMBOL_FIELD &&
        env.context.mode != MODE_EXACT)
        rate = unless_buffered(lowering, rate,
                               symbol->field == lowering->position
                                   ? opening_value(lowering, "buffer_velocity", SPH_FLUID)
                                   : zero_like(rate));
    if (!rate) return NULL;
    Value *owned = copy_value(rate);
    owned->owner = symbol->field->kind == SYMBOL_GLOBAL ? OF_ALL : OF_PARTICLE;
    return owned;
}

static Value *particle_condition(Node *mask) {
    Value *value = condition_value(mask);
    value->owner = OF_PARTICLE;
    return value;
}

static Value *is_that_wall(const Env *env, const Symbol *symbol) {
    const bool is_wall = env->context.kind == SPH_WALL;
    return particle_condition(is_wall && env->lowering->walls.count > 1 ? is_in_wall(symbol->place)
                                                                        : constant(is_wall));
}

static const Value *lower_state(const Env *env, Symbol *symbol, Span span) {
    const Value *value = NULL;
    bool is_special = false;
    if (env->context.mode == MODE_EXACT) value = exact_value(env, symbol, span, &is_special);
    if (!is_special && env->context.kind == SPH_WALL && env->context.mode != MODE_EXACT)
        value = lower_on_wall(env, symbol, &is_special);
    if (is_special) return value;
    return symbol->kind == SYMBOL_FIELD ? lower_field(env, symbol, span) : lower_definition(env, symbol);
}

static const Value *lower_global(const Env *env, Symbol *symbol, Span span) {
    bool is_exact = false;
    const Value *exact = env->context.mode == MODE_EXACT ? exact_value(env, symbol, span, &is_exact) : NULL;
    if (is_exact) return exact;
    if (!symbol->place)
        return fail(env, span, "declare it in the scheme or the case",
                    "the global '%s' is in a file that takes no effect", symbol->name);
    return leaves_value(OP_UNIFORM, symbol->place, symbol->shape, symbol->unit, symbol->name);
}

static const Value *lower_afresh(const Env *env, Symbol *symbol, Span span) {
    switch (symbol->kind) {
    case SYMBOL_CONST: return lower_const(env->lowering, symbol);
    case SYMBOL_PARAM: return lower_param(env, symbol);
    case SYMBOL_SETTING: return lower_setting(env->lowering, symbol);
    case SYMBOL_GLOBAL: return lower_global(env, symbol, span);
    case SYMBOL_RATE: return lower_rate(env, symbol);
    case SYMBOL_OPENING: return particle_condition(is_at_opening(env, symbol->place));
    case SYMBOL_MATERIAL:
        return particle_condition(env->context.kind == SPH_FLUID ? is_of_material(env, symbol->place)
                                                                 : constant(0));
    case SYMBOL_WALL: return is_that_wall(env, symbol);
    case SYMBOL_FIELD:
    case SYMBOL_DEFINITION: return lower_state(env, symbol, span);
    default: return fail(env, span, NULL, "'%s' is an operator, not a value", symbol->name);
    }
}

static const Value *remembered(const Env *env, Symbol *symbol, Span span) {
    Lowering *lowering = env->lowering;
    const bool is_setup =
        symbol->kind == SYMBOL_CONST || symbol->kind == SYMBOL_PARAM || symbol->kind == SYMBOL_SETTING;
    const Context context = is_setup && !symbol->varies ? (Context){0} : env->context;
    lowering->varying_params += symbol->varies;
    Memo *memo = find_memo(&symbol->memos, context);
    if (memo && memo->is_done) return memo->value;
    if (!enter_symbol(env, symbol, span, memo != NULL)) return NULL;
    memo = NEW(Memo);
    memo->context = context;
    PUSH(symbol->memos, memo);
    memo->value = lower_afresh(env, symbol, span);
    memo->is_done = true;
    if (symbol->varies) memo->context = env->context;
    /* A failure that no one was told of must be met again. */
    if (!memo->value && lowering->is_muted) memo->context.range = RANGE_COUNT;
    leave_symbol(lowering);
    return memo->value;
}

const Value *lower_symbol(const Env *env, Symbol *symbol, Span span) {
    /* The file that states dx means that value by it, except where it speaks of each particle. */
    const Value *spacing = symbol == env->lowering->dx && env->is_of_particle ? own_spacing(env) : NULL;
    if (spacing) return spacing;
    const Value *of_solid = value_of_solid(env, symbol);
    if (of_solid) return of_solid;
    bool has_start = false;
    const bool is_start = env->context.mode == MODE_START && env->context.kind == SPH_FLUID;
    const Value *value = is_start ? start_value(env, symbol, span, &has_start) : NULL;
    if (has_start) return value;
    record_usage(env, symbol, 0, -1);
    value = remembered(env, symbol, span);
    if (value) record_usage(env, symbol, value->shape.rank, -1);
    if (value && symbol == env->lowering->own_h && symbol->kind == SYMBOL_DEFINITION)
        return as_length(env->lowering, value);
    return value;
}

const Value *current_value(Lowering *lowering, Symbol *symbol) {
    const Env env = env_in(lowering, symbol, (Context){0});
    return lower_symbol(&env, symbol, symbol->statement ? symbol->statement->name.span : (Span){0});
}
