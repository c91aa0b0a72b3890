/* The instructions that apply the rules of open boundaries: values in the buffers, and the exchange of
 * particles. */
#include "check/lower.h"
#include "graph/linear.h"

/* In spacings: how far a particle may go before its set and its mirror point are renewed. */
static const double MOST_DRIFT = 0.3;

static Symbol *rule_named(Lowering *lowering, const char *name, SymbolKind kind) {
    Symbol *symbol = find_within(&lowering->scopes, lowering->scopes.openings, name);
    if (symbol && symbol->kind == kind) return symbol;
    error_at((Span){lowering->scopes.openings->file->source, 0, 0},
             "these rules for open boundaries lack the %s '%s'",
             kind == SYMBOL_OPERATOR ? "operator" : "definition", name);
    hint("see the library's openings.sph");
    return NULL;
}

const Value *opening_value(Lowering *lowering, const char *name, SphKind kind) {
    const Env env = env_of(lowering, lowering->scopes.openings, (Context){.kind = kind});
    Symbol *symbol = rule_named(lowering, name, SYMBOL_DEFINITION);
    return symbol ? expect_no_pair(&env, lower_symbol(&env, symbol, symbol->statement->name.span)) : NULL;
}

static const Value *applied_to(Lowering *lowering, const char *name, Symbol *field, SphKind kind) {
    const Env env = env_of(lowering, lowering->scopes.openings, (Context){.kind = kind});
    Symbol *callee = rule_named(lowering, name, SYMBOL_OPERATOR);
    if (!callee) return NULL;
    const Value *value =
        apply_operator(&env, callee, &(Argument){.symbol = field}, 1, callee->statement->name.span);
    return expect_like(&env, callee->statement->value, value, pattern_of(field->shape, ANY_UNIT),
                       format("'%s'", field->name));
}

/* The case's come first, then the scheme's, then the file's. */
static PlacedList rules_in_order(Lowering *lowering) {
    Scope *const sources[] = {lowering->scopes.problem, lowering->scopes.scheme, lowering->scopes.openings};
    PlacedList all = {0};
    for (int s = 0; s < COUNT_OF(sources); s++) {
        const PlacedList rules = statements_of(scope_closure(&lowering->scopes, sources[s]), STMT_OPEN_RULE);
        for (int k = 0; k < rules.count; k++) PUSH(all, rules.at[k]);
    }
    return all;
}

static Symbol *subject_of(Lowering *lowering, Placed rule) {
    const Env env = env_at(lowering, rule, (Context){0});
    return resolve(&env, rule.statement->name.text).symbol;
}

static Placed rule_for(Lowering *lowering, const Symbol *symbol) {
    const PlacedList rules = rules_in_order(lowering);
    for (int k = 0; k < rules.count; k++)
        if (subject_of(lowering, rules.at[k]) == symbol) return rules.at[k];
    return (Placed){0};
}

static const Value *by_rule(Lowering *lowering, Placed rule, const Value *pattern) {
    const Env env = env_at(lowering, rule, (Context){0});
    const Expr *expr = rule.statement->value;
    return expect_given(&env, expr, lower(&env, expr), pattern, format("'%s'", rule.statement->name.text));
}

static const Value *open_value_of(Lowering *lowering, Symbol *field) {
    const Placed rule = rule_for(lowering, field);
    if (rule.statement) return by_rule(lowering, rule, pattern_of(field->shape, field->unit));
    if (field->writes) return applied_to(lowering, "open_correction", field, SPH_FLUID);
    return field->statement->flag ? current_value(lowering, field)
                                  : applied_to(lowering, "open_value", field, SPH_FLUID);
}

static void remember(Symbol *symbol, const Symbol *rate, const Value *value) {
    const Context context = {.rate = rate};
    Memo *memo = find_memo(&symbol->memos, context);
    if (!memo) {
        memo = NEW(Memo);
        PUSH(symbol->memos, memo);
    }
    *memo = (Memo){context, value, true};
}

/* A definition has no array to assign, so its rule becomes a part of it. Within the rule, it is still its
 * formula alone. */
static void bring_rule_into(Lowering *lowering, Symbol *definition, Placed rule) {
    const Value *plain = current_value(lowering, definition);
    const Value *ruled = plain ? by_rule(lowering, rule, pattern_of(plain->shape, common_unit(plain))) : NULL;
    if (!ruled || ruled->at[0].node == plain->at[0].node) return;
    Value *value = copy_value(unless_buffered(lowering, plain, ruled));
    value->owner = OF_PARTICLE;
    remember(definition, NULL, value);
    for (int k = 0; k < lowering->fields.count; k++) remember(definition, lowering->fields.at[k], value);
}

static void lower_rules_of_definitions(Lowering *lowering) {
    const PlacedList rules = rules_in_order(lowering);
    for (int k = 0; k < rules.count; k++) {
        Symbol *symbol = subject_of(lowering, rules.at[k]);
        if (symbol && symbol->kind == SYMBOL_DEFINITION &&
            rule_for(lowering, symbol).statement == rules.at[k].statement)
            bring_rule_into(lowering, symbol, rules.at[k]);
    }
}

static void check_rules(Lowering *lowering) {
    const PlacedList rules = statements_of(lowering->active, STMT_OPEN_RULE);
    for (int k = 0; k < rules.count && !lowering->lacks_scheme; k++) {
        const Name name = rules.at[k].statement->name;
        const Symbol *symbol = subject_of(lowering, rules.at[k]);
        if (rules.at[k].scope->is_optional ||
            (symbol && (symbol->kind == SYMBOL_FIELD || symbol->kind == SYMBOL_DEFINITION)))
            continue;
        error_at(name.span,
                 "'%s' is neither a field nor a definition, so it has no value at an open boundary",
                 name.text);
        hint("check its spelling, or declare it: field %s : scalar", name.text);
    }
}

/* The rows keep their own diagonal, so that they weigh in the residual as the others do. */
void add_open_rows(Lowering *lowering, Symbol *field, NodeList residuals) {
    if (!lowering->model->openings.count) return;
    Unknown unknown = unknown_in(residuals, field->place, field->shape.size);
    const Value *rule = unknown.is_coupled && unknown.is_linear ? open_value_of(lowering, field) : NULL;
    for (int k = 0; rule && k < residuals.count; k++) {
        Node *diagonal = diagonal_of(&unknown, residuals.at[k], k, lowering->model->kernel.squared_distance);
        Node *miss = subtract(leaf(OP_LOAD, field->place + k), rule->at[k].node);
        residuals.at[k] = choose(is_in_group(0), residuals.at[k], multiply(diagonal, miss));
    }
}

void lower_open_values(Lowering *lowering) {
    check_rules(lowering);
    if (!lowering->openings.count || !lower_opening_shapes(lowering) || lowering->lacks_scheme) return;
    lower_rules_of_definitions(lowering);
    Instruction assign = new_instruction(SPH_ASSIGN, NULL);
    Program *program = assign.program[SPH_VALUES] = step_program(lowering->model, "open boundaries", NULL);
    for (int k = 0; k < lowering->fields.count; k++) {
        Symbol *field = lowering->fields.at[k];
        const Value *own = current_value(lowering, field),
                    *value = unless_buffered(lowering, own, open_value_of(lowering, field));
        if (!value || value->at[0].node == own->at[0].node) continue;
        add_results(&program->results, value, field->name);
        add_targets(&assign, field);
    }
    if (assign.arrays.count) PUSH(lowering->followers, assign);
}

typedef struct {
    Node *group, *site[3];
} Zone;

/* A particle of a buffer stays with its boundary until it crosses the face, even if it strays sideways. */
static Zone zone_of(const Lowering *lowering) {
    const Model *model = lowering->model;
    Zone zone = {.group = constant(0)};
    for (int a = 0; a < lowering->dim; a++) zone.site[a] = leaf(OP_LOAD, SPH_POSITION + a);
    for (int k = model->openings.count - 1; k >= 0; k--) {
        const Opening opening = model->openings.at[k];
        const Face face = face_of(lowering, k);
        Node *stays = binary(OP_AND, is_in_group(opening.buffer), binary(OP_LESS, constant(0), face.depth));
        Node *is_within = binary(OP_OR, stays, binary(OP_LESS, opening.level, constant(0)));
        Node *has_left = binary(OP_LESS, leaf(OP_UNIFORM, model->buffer_depth), face.depth);
        zone.group = choose(is_within, choose(has_left, constant(-1), constant(opening.buffer)), zone.group);
        for (int a = 0; a < lowering->dim; a++)
            zone.site[a] =
                choose(is_within,
                       add(leaf(OP_LOAD, SPH_POSITION + a), scale(2, multiply(face.depth, face.inward[a]))),
                       zone.site[a]);
    }
    return zone;
}

static Program *lower_zones(Lowering *lowering, Zone zone) {
    Program *program = step_program(lowering->model, "zones", NULL);
    const Value *is_wet = opening_value(lowering, "is_wet", SPH_FLUID);
    Node *keeps = is_wet ? binary(OP_OR, is_in_group(0), mask_of(is_wet->at[0].node)) : constant(1);
    PUSH(program->results, ((Result){choose(keeps, zone.group, constant(-1)), "group"}));
    for (int a = 0; a < lowering->dim; a++) PUSH(program->results, ((Result){zone.site[a], "site"}));
    return program;
}

/* Within the flow a particle's site is itself; one that has crossed a face has another. */
static Program *lower_drift_test(Lowering *lowering, Zone zone) {
    Program *program = step_program(lowering->model, "drift at open boundaries", NULL);
    Node *squared = constant(0);
    for (int a = 0; a < lowering->dim; a++) {
        Node *noted = choose(is_in_group(0), leaf(OP_LOAD, SPH_POSITION + a), leaf(OP_LOAD, SPH_SITE + a));
        squared = add(squared, power(subtract(zone.site[a], noted), 2));
    }
    Node *most = build(OP_REDUCE, SPH_MAX, (Node *[3]){squared}, 1);
    PUSH(program->globals,
         ((Result){indicator(binary(OP_LESS, power(scale(MOST_DRIFT, leaf(OP_UNIFORM, SPH_DX)), 2), most)),
                   "is_due"}));
    return program;
}

static Program *source_program(Lowering *lowering, const char *title, const char *definition) {
    Program *program = step_program(lowering->model, title, NULL);
    program->kind = SPH_PROBE;
    add_results(&program->results, opening_value(lowering, definition, SPH_PROBE), definition);
    return program;
}

/* A step with no dr/dt may move the fluid in several parts, so the buffers move once, after it. */
static void move_buffers(Lowering *lowering) {
    const Value *position = leaves_value(OP_LOAD, SPH_POSITION, vector_shape(lowering->dim), METRE, "r");
    const Value *velocity = opening_value(lowering, "buffer_velocity", SPH_FLUID);
    Value *moved = copy_value(position);
    for (int a = 0; velocity && a < lowering->dim; a++)
        moved->at[a].node = add(moved->at[a].node, multiply(leaf(OP_UNIFORM, SPH_DT), velocity->at[a].node));
    Instruction move = then_solved(lowering, new_instruction(SPH_ASSIGN, NULL));
    move.program[SPH_VALUES] = step_program(lowering->model, "buffer motion", NULL);
    add_results(&move.program[SPH_VALUES]->results, unless_buffered(lowering, position, moved), "r");
    add_targets(&move, lowering->position);
    PUSH(lowering->model->step, move);
}

void lower_exchange(Lowering *lowering) {
    Model *model = lowering->model;
    if (!model->openings.count || lowering->lacks_scheme) return;
    const Zone zone = zone_of(lowering);
    Instruction exchange = new_instruction(SPH_EXCHANGE, NULL);
    exchange.program[SPH_VALUES] = lower_drift_test(lowering, zone);
    exchange.program[SPH_ZONES] = lower_zones(lowering, zone);
    Program *inflow = exchange.program[SPH_INFLOW] = source_program(lowering, "inflow", "inflow_speed");
    add_results(&inflow->results, opening_value(lowering, "is_submerged", SPH_PROBE), "is_submerged");
    Program *newcomers = exchange.program[SPH_NEWCOMERS] =
        source_program(lowering, "new particles", "is_fed");
    for (int k = 0; k < lowering->fields.count; k++) {
        Symbol *field = lowering->fields.at[k];
        const char *rule = field->statement->flag ? "new_label" : "new_value";
        add_results(&newcomers->results,
                    is_spacing(lowering, field) ? scalar_value(leaf(OP_UNIFORM, SPH_DX), METRE)
                                                : applied_to(lowering, rule, field, SPH_PROBE),
                    field->name);
    }
    PUSH(model->begin, exchange);
    if (model->moves && !lowering->position->rate) move_buffers(lowering);
    if (model->moves) PUSH(model->step, then_solved(lowering, exchange));
}
