/* `refine`: a spacing for each particle. The rules are in the library's refinement.sph. */
#include <string.h>

#include "check/lower.h"

/* At the start: the lattice is halved so often, with so many sweeps of the wanted spacing before each time,
 * and then takes so many ordinary rounds. */
enum { HALVINGS = 6, SWEEPS = 8, SETTLING_ROUNDS = 40 };

static PlacedList refine_lines(Lowering *lowering) {
    return statements_of((ScopeList){&lowering->scopes.problem, 1}, STMT_REFINE);
}

static Symbol *rule_named(Lowering *lowering, const char *name) {
    Symbol *symbol = find_within(&lowering->scopes, lowering->scopes.refinement, name);
    if (!symbol) error_at((Span){0}, "the library's refinement.sph lacks '%s'; install sphc again", name);
    return symbol;
}

/* A field that grows with a particle's size would have to be divided, and nothing says which those are. */
static void refuse_own_sizes(const Lowering *lowering, Span span) {
    for (int k = 0; k < lowering->fields.count; k++) {
        const Symbol *field = lowering->fields.at[k];
        if (!word_is_among(field->name, "m mass V h")) continue;
        error_at(span, "particles cannot be split or merged when '%s' is a field", field->name);
        note_at(field->statement->name.span, "it is declared here");
        hint("define it from dx, which is each particle's own spacing, as in: m = rho0*dx^dim");
        return;
    }
}

void bind_refinement(Lowering *lowering) {
    Scopes *scopes = &lowering->scopes;
    const PlacedList lines = refine_lines(lowering);
    if (!lines.count) return;
    const Span span = lines.at[0].statement->span;
    refuse_own_sizes(lowering, span);
    scopes->refinement = load_scope(scopes, format("%s/refinement.sph", scopes->library), span, true, NULL);
    if (!scopes->refinement) return;
    const PlacedList fields = statements_of((ScopeList){&scopes->refinement, 1}, STMT_FIELD);
    for (int k = 0; k < fields.count; k++) bind_field(lowering, fields.at[k]);
    if (rule_named(lowering, "wanted_spacing")) lowering->spacing = rule_named(lowering, "spacing");
}

bool is_spacing(const Lowering *lowering, const Symbol *field) {
    return lowering->spacing && field->scope == lowering->scopes.refinement;
}

void start_refinement(Lowering *lowering) {
    for (int k = 0; k < lowering->fields.count; k++)
        if (is_spacing(lowering, lowering->fields.at[k]))
            start_label(lowering, lowering->fields.at[k], leaf(OP_UNIFORM, SPH_DX));
}

static Value *coarse_dx(const Call *call) {
    current_value(call->env->lowering, call->env->lowering->dx);
    return scalar_value(leaf(OP_UNIFORM, SPH_DX), METRE);
}

/* A factor below 1 gives 0, which the runtime refuses. */
static Value *stated_dx(const Call *call) {
    Lowering *lowering = call->env->lowering;
    const PlacedList lines = refine_lines(lowering);
    Value *least = coarse_dx(call);
    for (int k = 0; k < lines.count; k++) {
        const Statement *line = lines.at[k].statement;
        const Env env = env_at(lowering, lines.at[k], (Context){0});
        const Value *factor = expect_given(&env, line->count, lower(&env, line->count),
                                           pattern_of(SCALAR_SHAPE, NO_UNIT), "the factor of a refinement");
        const Value *holds =
            expect_no_pair(&env, expect_condition(&env, line->value->span, lower(&env, line->value)));
        if (!expect_no_pair(&env, factor) || !holds) return NULL;
        Node *finer = binary(OP_MIN, least->at[0].node, divide(leaf(OP_UNIFORM, SPH_DX), factor->at[0].node));
        finer = choose(binary(OP_LESS, factor->at[0].node, constant(1)), constant(0), finer);
        least->at[0].node = choose(mask_of(holds->at[0].node), finer, least->at[0].node);
    }
    least->owner = OF_PARTICLE;
    return least;
}

static Value *material_number(const Call *call) {
    const Symbol *material = call->env->lowering->material;
    Value *number = scalar_value(material ? leaf(OP_LOAD, material->place) : constant(0), NO_UNIT);
    number->owner = OF_PARTICLE;
    return number;
}

const Builtin refinement_builtins[] = {
    {"coarse_dx", NOT_CALLED, 0, coarse_dx, .is_private = true},
    {"stated_dx", NOT_CALLED, 0, stated_dx, .is_private = true},
    {"material_number", NOT_CALLED, 0, material_number, .is_private = true},
    {0},
};

static const Value *rule(Lowering *lowering, const char *name, SphKind kind) {
    const Env env = env_of(lowering, lowering->scopes.refinement, (Context){.kind = kind});
    Symbol *symbol = rule_named(lowering, name);
    return symbol ? expect_no_pair(&env, lower_symbol(&env, symbol, symbol->statement->name.span)) : NULL;
}

static void add_test(Lowering *lowering, Program *program, const char *name) {
    const Value *test = rule(lowering, name, program->kind);
    if (test) PUSH(program->results, ((Result){indicator(mask_of(test->at[0].node)), name}));
}

const Value *refined_value_at(Lowering *lowering, Symbol *field, const Value *offset) {
    const Env env = env_of(lowering, lowering->scopes.refinement, (Context){0});
    Symbol *callee = rule_named(lowering, "value_at");
    if (!callee || !offset) return NULL;
    if (field->statement->flag) return current_value(lowering, field);
    Argument arguments[] = {{.symbol = field}, {.value = offset}};
    return apply_operator(&env, callee, arguments, 2, callee->statement->name.span);
}

static Instruction relabelling(Lowering *lowering, const char *title, const char *label, const char *value) {
    Instruction assign = new_instruction(SPH_ASSIGN, NULL);
    Program *program = assign.program[SPH_VALUES] = step_program(lowering->model, title, NULL);
    add_results(&program->results, rule(lowering, value, SPH_FLUID), label);
    add_targets(&assign, rule_named(lowering, label));
    return assign;
}

/* Its results are in the order that runtime/step/refine.c reads them. */
static Program *lower_changes(Lowering *lowering) {
    Program *program = step_program(lowering->model, "splits and merges", NULL);
    const Value *offset = rule(lowering, "offset", SPH_FLUID);
    add_test(lowering, program, "splits");
    add_test(lowering, program, "vanishes");
    add_results(&program->results, rule(lowering, "gained", SPH_FLUID), "gained");
    add_results(&program->results, offset, "offset");
    for (int side = 1; offset && side >= -1; side -= 2) {
        const Value *move = offset_value(pattern_of(offset->shape, METRE), side, offset);
        for (int k = 0; k < lowering->fields.count; k++) {
            Symbol *field = lowering->fields.at[k];
            add_results(&program->results,
                        field == lowering->spacing ? rule(lowering, "next_spacing", SPH_FLUID)
                                                   : refined_value_at(lowering, field, move),
                        field->name);
        }
    }
    return program;
}

static Instruction healing(Lowering *lowering) {
    Instruction shift = new_instruction(SPH_SHIFT_BY, NULL);
    Program *push = shift.program[SPH_VALUES] = step_program(lowering->model, "healing shift", NULL);
    Program *follow = shift.program[SPH_FOLLOW] = step_program(lowering->model, "fields after healing", NULL);
    add_results(&push->results, rule(lowering, "healing_shift", SPH_FLUID), "shift");
    const Value *move = leaves_value(OP_LOAD, SPH_SHIFT, vector_shape(lowering->dim), METRE, "shift");
    for (int k = 0; k < lowering->fields.count; k++)
        add_results(&follow->results, refined_value_at(lowering, lowering->fields.at[k], move),
                    lowering->fields.at[k]->name);
    return shift;
}

static Instruction halving(Lowering *lowering, SphKind kind) {
    Instruction halve = new_instruction(SPH_HALVE, NULL);
    Program *program = halve.program[SPH_VALUES] =
        step_program(lowering->model, kind == SPH_WALL ? "coarse walls" : "coarse lattice", NULL);
    program->kind = kind;
    halve.scratch = (int)kind;
    add_test(lowering, program, kind == SPH_WALL ? "wall_is_coarse" : "lattice_is_coarse");
    return halve;
}

static Instruction repeated(Lowering *lowering, int count, Sequence body) {
    const int amount = reserve_uniforms(lowering->model, scalar_value(constant(count), NO_UNIT));
    return (Instruction){SPH_REPEAT, .amount = amount, .starts_before = SPH_BETWEEN_STARTS, .body = body};
}

static void begin_refined(Lowering *lowering, Sequence round) {
    Sequence level = {0};
    const Instruction sweeps = repeated(lowering, SWEEPS, (Sequence){round.at, 1}),
                      lattice = halving(lowering, SPH_FLUID);
    PUSH(level, sweeps);
    PUSH(level, lattice);
    if (lowering->walls.count) PUSH(level, round.at[round.count - 2]);
    const Instruction levels = repeated(lowering, HALVINGS, level),
                      rounds = repeated(lowering, SETTLING_ROUNDS, round);
    PUSH(lowering->model->begin, levels);
    PUSH(lowering->model->begin, rounds);
}

void lower_refinement(Lowering *lowering) {
    Model *model = lowering->model;
    if (!lowering->spacing) return;
    if (lowering->lacks_scheme) {
        rule(lowering, "next_wanted", SPH_FLUID);
        return;
    }
    model->anything_moves = true;
    model->spacing = lowering->spacing->place;
    Instruction changes = new_instruction(SPH_REFINE, NULL);
    changes.program[SPH_VALUES] = lower_changes(lowering);
    const Value *sweeps = rule(lowering, "sharing_sweeps", SPH_FLUID);
    const Instruction share = relabelling(lowering, "sharing of volumes", "spacing", "shared_spacing");
    Instruction sharing = {SPH_REPEAT, .amount = sweeps ? reserve_uniforms(model, sweeps) : 0};
    PUSH(sharing.body, share);
    const Instruction parts[] = {relabelling(lowering, "wanted spacing", "wanted_spacing", "next_wanted"),
                                 changes, sharing};
    Sequence round = {0};
    for (int k = 0; k < COUNT_OF(parts); k++) PUSH(round, parts[k]);
    if (lowering->walls.count) {
        const Instruction walls = halving(lowering, SPH_WALL);
        PUSH(round, walls);
    }
    const Instruction shift = healing(lowering);
    PUSH(round, shift);
    begin_refined(lowering, round);
    const Value *period = rule(lowering, "refine_every", SPH_FLUID);
    Instruction due = {SPH_REPEAT, .every = period ? reserve_uniforms(model, period) : 0};
    for (int k = 0; k < round.count; k++)
        PUSH(due.body, k + 1 < round.count ? round.at[k] : then_solved(lowering, round.at[k]));
    PUSH(model->step, due);
}
