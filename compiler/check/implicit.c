/* `solve`: an equation, as the programs that its method needs. */
#include "check/lower.h"
#include "graph/hoist.h"
#include "graph/linear.h"
#include "graph/matrix.h"

enum { NEWTON_SCRATCH = 3, MOST_COMPONENTS = 64 };
static const double DEFAULT_TOLERANCE = 1e-8, DEFAULT_IN_SINGLE = 1e-4;

typedef struct {
    const Env *env;
    const Statement *statement;
    const Symbol *field;
    const Value *left, *right;
    NodeList residuals;
    Unknown unknown;
} Equation;

static Program *program_for(const Equation *equation, const char *part) {
    return step_program(equation->env->lowering->model, format("%s of %s", part, equation->field->name),
                        equation->statement);
}

static Node *slope(Equation *equation, int row, int column) {
    return diagonal_of(&equation->unknown, equation->residuals.at[row], column,
                       equation->env->lowering->model->kernel.squared_distance);
}

/* The sizes of its terms, so that `a - b = 0` has the scale of `a = b`. */
static Node *terms_size(Node *node, int depth) {
    if (depth == 0 || (node->op != OP_ADD && node->op != OP_SUBTRACT)) return unary(OP_ABS, node);
    return add(terms_size(node->arg[0], depth - 1), terms_size(node->arg[1], depth - 1));
}

static void add_newton_step(Equation *equation, Program *program) {
    const int n = equation->residuals.count;
    Node **jacobian = NEW_ARRAY(Node *, n * n), **step = NEW_ARRAY(Node *, n);
    for (int k = 0; k < n * n; k++) jacobian[k] = slope(equation, k / n, k % n);
    if (n == 1) {
        step[0] = divide(equation->residuals.at[0], jacobian[0]);
    } else {
        const Matrix matrix = matrix_factored(jacobian, n);
        matrix_solve(&matrix, equation->residuals.at, step);
    }
    for (int k = 0; k < n; k++) PUSH(program->results, ((Result){step[k], "step"}));
}

static void solve_each(Equation *equation, Instruction *instruction) {
    enum { TERMS_DEPTH = 4 };
    const int n = equation->residuals.count;
    Program *program = instruction->program[SPH_VALUES] = program_for(equation, "Newton step");
    add_newton_step(equation, program);
    Node *residual = constant(0), *size = constant(0);
    for (int k = 0; k < n; k++) {
        residual =
            add(residual, n == 1 ? equation->residuals.at[k] : unary(OP_ABS, equation->residuals.at[k]));
        size = add(size, add(terms_size(equation->left->at[k].node, TERMS_DEPTH),
                             terms_size(equation->right->at[k].node, TERMS_DEPTH)));
    }
    PUSH(program->results, ((Result){residual, "residual"}));
    PUSH(program->results, ((Result){scale(0.5, size), "scale"}));
    instruction->scratch = reserve_scratch(equation->env->lowering->model, NEWTON_SCRATCH + n);
}

static void solve_linear(Equation *equation, Instruction *instruction) {
    Model *model = equation->env->lowering->model;
    const int n = equation->residuals.count;
    Program **program = instruction->program;
    instruction->operation = SPH_SOLVE_LINEAR;
    instruction->scratch = reserve_scratch(model, n);
    program[SPH_VALUES] = program_for(equation, "residual");
    program[SPH_PREPARE] = program_for(equation, "diagonal");
    program[SPH_PRODUCT] = program_for(equation, "product");
    Hoisted hoisted = {0};
    for (int k = 0; k < n; k++) {
        Node *residual = equation->residuals.at[k];
        PUSH(program[SPH_VALUES]->results, ((Result){residual, "residual"}));
        PUSH(hoisted.of[SPH_FLUID], ((Result){slope(equation, k, k), "diagonal"}));
        PUSH(program[SPH_PRODUCT]->results,
             ((Result){change_along(&equation->unknown, residual, instruction->scratch), "product"}));
    }
    hoist_sums(program[SPH_PRODUCT]->results, instruction->scratch, n, model->first_fixed, &hoisted);
    reserve_scratch(model, hoisted.of[SPH_FLUID].count + hoisted.of[SPH_WALL].count);
    program[SPH_PREPARE]->results = hoisted.of[SPH_FLUID];
    if (!hoisted.of[SPH_WALL].count) return;
    program[SPH_PREPARE_WALLS] = program_for(equation, "wall geometry");
    program[SPH_PREPARE_WALLS]->kind = SPH_WALL;
    program[SPH_PREPARE_WALLS]->results = hoisted.of[SPH_WALL];
}

static bool lower_sides(Equation *equation) {
    const Env *env = equation->env;
    const Statement *statement = equation->statement;
    const Value *stated = lower(env, statement->value);
    const Value *left =
        expect_like(env, statement->value, stated, pattern_of(equation->field->shape, ANY_UNIT),
                    format("the unknown '%s'", equation->field->name));
    if (!left) return false;
    const Value *pattern = reshaped(env, stated, left->shape);
    equation->left = left;
    equation->right =
        expect_like(env, statement->limit, lower(env, statement->limit), pattern, "the left side");
    for (int k = 0; equation->right && k < left->shape.size; k++)
        PUSH(equation->residuals, subtract(left->at[k].node, equation->right->at[k].node));
    return equation->right != NULL;
}

/* Which pairs count depends on the neighbours' h. But a kernel at h_i vanishes outside i's own support, so
 * those are all the pairs that h_i can depend on. */
static Node *with_own_support(Node *old, Node *rebuilt, void *h) {
    (void)old;
    for (int k = 0; rebuilt->op == OP_MAX && k < 2; k++)
        if (rebuilt->arg[k] == h && rebuilt->arg[1 - k]->op == OP_NEIGHBOUR &&
            rebuilt->arg[1 - k]->arg[0] == h)
            return h;
    return rebuilt;
}

static void see_own_support(Equation *equation) {
    Rewriter rewriter = {.rule = with_own_support, .context = leaf(OP_LOAD, equation->field->place)};
    equation->residuals.at[0] = rewrite(&rewriter, equation->residuals.at[0]);
    equation->left = scalar_value(rewrite(&rewriter, equation->left->at[0].node), ANY_UNIT);
    equation->right = scalar_value(rewrite(&rewriter, equation->right->at[0].node), ANY_UNIT);
}

static bool can_be_solved(const Equation *equation) {
    const Unknown *unknown = &equation->unknown;
    const char *name = equation->field->name;
    const Span span = span_join(equation->statement->value->span, equation->statement->limit->span);
    if (unknown->size > MOST_COMPONENTS)
        fail(equation->env, span, "solve for its parts",
             "'%s' has more than %d components, which is the limit", name, MOST_COMPONENTS);
    else if (!unknown->appears)
        fail(equation->env, span, "write the unknown into it, or make it a plain definition",
             "this equation does not depend on '%s'", name);
    else if (unknown->is_coupled && !unknown->is_linear)
        fail(equation->env, span,
             "within a step, hold the nonlinear factor in a temporary, and `repeat` the solve",
             "this equation holds other particles' '%s', and is not linear in '%s'", name, name);
    else
        return true;
    return false;
}

static int lower_tolerance(const Env *env, const Expr *expr) {
    Model *model = env->lowering->model;
    if (expr) return setup_uniform(env, expr, pattern_of(SCALAR_SHAPE, NO_UNIT), "a tolerance");
    return reserve_uniforms(
        model,
        scalar_value(constant(model->single_precision ? DEFAULT_IN_SINGLE : DEFAULT_TOLERANCE), NO_UNIT));
}

Instruction lower_solve(const Env *env, const Statement *statement, Symbol *unknown) {
    Instruction instruction = new_instruction(SPH_SOLVE_EACH, statement);
    Equation equation = {env, statement, .field = unknown};
    if (!unknown || unknown->kind != SYMBOL_FIELD) {
        fail(env, statement->name.span, format("declare it: field %s : scalar", statement->name.text),
             "only a field can be solved for, and '%s' is not one", statement->name.text);
        return instruction;
    }
    if (!lower_symbol(env, unknown, statement->name.span) || !lower_sides(&equation)) return instruction;
    if (unknown == env->lowering->own_h && equation.residuals.count) see_own_support(&equation);
    add_open_rows(env->lowering, unknown, equation.residuals);
    equation.unknown = unknown_in(equation.residuals, unknown->place, unknown->shape.size);
    if (!can_be_solved(&equation) || !kernel_of(env->lowering)) return instruction;
    add_targets(&instruction, unknown);
    instruction.is_length = unknown == env->lowering->own_h;
    instruction.amount = lower_tolerance(env, statement->count);
    if (equation.unknown.is_coupled)
        solve_linear(&equation, &instruction);
    else
        solve_each(&equation, &instruction);
    return instruction;
}

bool solver_reads(const Instruction *solver, Node *leaf_node) {
    const Program *program = solver->program[SPH_VALUES];
    const NodeList roots = program ? program_roots(program) : (NodeList){0};
    for (int k = 0; k < roots.count; k++)
        if (rests_on(roots.at[k], leaf_node)) return true;
    return false;
}

static bool waits_for_another(const Symbol *field, SymbolList waiting) {
    for (int k = 0; k < waiting.count; k++)
        for (int c = 0; waiting.at[k] != field && c < waiting.at[k]->shape.size; c++)
            if (solver_reads(field->solver, leaf(OP_LOAD, waiting.at[k]->place + c))) return true;
    return false;
}

void lower_implicit(Lowering *lowering) {
    SymbolList waiting = {0};
    for (int k = 0; k < lowering->fields.count; k++) {
        Symbol *field = lowering->fields.at[k];
        if (!field->equation.statement) continue;
        const Env env = env_at(lowering, field->equation, (Context){0});
        Instruction *solver = NEW(Instruction);
        *solver = lower_solve(&env, field->equation.statement, field);
        field->solver = solver;
        PUSH(waiting, field);
    }
    while (waiting.count) {
        int ready = 0;
        while (ready < waiting.count && waits_for_another(waiting.at[ready], waiting)) ready++;
        if (ready == waiting.count) {
            error_at(waiting.at[0]->equation.statement->name.span,
                     "the equation for '%s' is one of several that each need another's solution",
                     waiting.at[0]->name);
            hint("solve for one vector, or `repeat` them in turn within a step");
            return;
        }
        PUSH(lowering->implicit, waiting.at[ready]);
        waiting.at[ready] = waiting.at[--waiting.count];
    }
}
