/* Takes factors of i out of sums.
 *
 * Each sum_j of the source is tried in two forms. The compact one takes out only the factors of the whole
 * summand. The expanded one first multiplies out the brackets that hide factors of i, as B_i*gradW_ij does,
 * so that B is applied after the sum. It wins if it can run in an earlier pass, or costs less.
 * A bracket with a term of i alone, such as f_j - f_i, is never opened: that would cost digits. */
#include "graph/algebra.h"
#include "ir/passes.h"
#include "ir/radial.h"

enum { MOST_TERMS = 128, WORK_PER_PASS = 64 };

typedef LIST(Term) TermList;

typedef struct {
    Terms terms;
    Rewriter rewriter;
    NodeMap expansions;
    NodeMap choices; /* by the first member of a SumOrigin */
} Factoring;

static TermList single(Factoring *factoring, Node *node) {
    TermList list = {0};
    PUSH(list, term_of(&factoring->terms, node));
    return list;
}

static TermList expansion_of(Factoring *factoring, Node *node) {
    const TermList *known = map_get(&factoring->expansions, node);
    return known ? *known : single(factoring, node);
}

static bool has_factor_of_i(TermList list) {
    for (int k = 0; k < list.count; k++)
        for (int f = 0; f < list.at[k].factors.count; f++)
            if (list.at[k].factors.at[f].atom->varies == VARIES_I) return true;
    return false;
}

static void append_times(TermList *list, TermList terms, Term factor, int exponent) {
    for (int k = 0; k < terms.count; k++) PUSH(*list, term_times(terms.at[k], factor, exponent));
}

static TermList expand(Factoring *factoring, Node *node) {
    const Term plus = {.coefficient = 1}, minus = {.coefficient = -1};
    const TermList a = expansion_of(factoring, node->arg[0]);
    const TermList b = expansion_of(factoring, node->arg[node->arity - 1]);
    TermList list = {0};
    if (node->op == OP_NEGATE) append_times(&list, a, minus, 1);
    if (node->op == OP_DIVIDE) append_times(&list, a, term_of(&factoring->terms, node->arg[1]), -1);
    if (node->op == OP_MULTIPLY && a.count * b.count <= MOST_TERMS && a.count * b.count > 1)
        for (int k = 0; k < b.count; k++) append_times(&list, a, b.at[k], 1);
    if ((node->op == OP_ADD || node->op == OP_SUBTRACT) && a.count + b.count <= MOST_TERMS) {
        append_times(&list, a, plus, 1);
        append_times(&list, b, node->op == OP_ADD ? plus : minus, 1);
    }
    return list.count > 1 && has_factor_of_i(list) ? list : single(factoring, node);
}

static bool stays_closed(const Node *node, const void *expansions) {
    if (!is_pair(node) || !(node->varies & VARIES_I) || map_get(expansions, node)) return true;
    if (node->op == OP_ADD || node->op == OP_SUBTRACT)
        return !is_pair(node->arg[0]) || !is_pair(node->arg[1]);
    return node->op != OP_MULTIPLY && node->op != OP_DIVIDE && node->op != OP_NEGATE;
}

static TermList expanded(Factoring *factoring, Node *summand) {
    const NodeList order = operands_first(&summand, 1, stays_closed, &factoring->expansions);
    for (int k = 0; k < order.count; k++) {
        if (stays_closed(order.at[k], &factoring->expansions)) continue;
        TermList *list = NEW(TermList);
        *list = expand(factoring, order.at[k]);
        map_put(&factoring->expansions, order.at[k], list);
    }
    return expansion_of(factoring, summand);
}

/* The sum as a combination of simpler ones, which are added to `sums`. */
static Node *combination(Factoring *factoring, Node *summand, Range range, bool expands, NodeList *sums) {
    const TermList list = expands ? expanded(factoring, summand) : single(factoring, summand);
    Node *total = constant(0);
    for (int k = 0; k < list.count; k++) {
        const Term term = term_reduced(&factoring->terms, list.at[k]);
        Node *sum = sum_over(range, term_summand(&factoring->terms, term, range));
        PUSH(*sums, sum);
        Node *outside = term_outside(term), *part = multiply(outside, sum);
        /* A sum over one kind may be empty, and is then 0 whatever was taken out of it. */
        total = add(total, range != RANGE_ALL && outside->is_risky
                               ? choose(binary(OP_EQUAL, sum, constant(0)), constant(0), part)
                               : part);
    }
    return total;
}

static bool is_loop_input(const Node *node, const void *context) {
    (void)context;
    return !is_pair(node) || is_radial(node) || node->op == OP_NEIGHBOUR;
}

typedef struct {
    int pass, work;
} Cost;

/* Additions ride along with multiplications, so only those are counted, and a little for each register. */
static Cost cost_of(Factoring *factoring, const SumOrigin *origin, bool expands) {
    NodeList sums = {0}, summands = {0};
    for (int k = 0; k < origin->members.count; k++) {
        Node *member = origin->members.at[k];
        combination(factoring, rewrite(&factoring->rewriter, member->arg[0]), (Range)member->index, expands,
                    &sums);
    }
    Cost cost = {0};
    NodeMap seen = {0};
    for (int k = 0; k < sums.count; k++) {
        if (sums.at[k]->op != OP_SUM || (*map_counter(&seen, sums.at[k]))++) continue;
        PUSH(summands, sums.at[k]->arg[0]);
        if (sums.at[k]->pass > cost.pass) cost.pass = sums.at[k]->pass;
    }
    const NodeList order = operands_first(summands.at, summands.count, is_loop_input, NULL);
    cost.work = summands.count / 4;
    for (int k = 0; k < order.count; k++)
        cost.work +=
            !is_loop_input(order.at[k], NULL) && order.at[k]->op != OP_ADD && order.at[k]->op != OP_SUBTRACT;
    return cost;
}

static bool should_expand(Factoring *factoring, const SumOrigin *origin) {
    int *choice = map_counter(&factoring->choices, origin->members.at[0]);
    if (*choice) return *choice > 0;
    *choice = -1;
    const Cost compact = cost_of(factoring, origin, false), open = cost_of(factoring, origin, true);
    const int allowance = open.pass < compact.pass ? 3 * compact.work + WORK_PER_PASS : 0;
    if (open.work < compact.work + allowance) *choice = 1;
    return *choice > 0;
}

static Node *factor_sum(Node *old, Node *rebuilt, void *context) {
    if (old->op != OP_SUM || rebuilt->op != OP_SUM || takes_greatest(rebuilt)) return rebuilt;
    NodeList sums = {0};
    const bool expands = old->origins.count && should_expand(context, old->origins.at[0]);
    Node *total = combination(context, rebuilt->arg[0], (Range)old->index, expands, &sums);
    for (int k = 0; k < sums.count; k++)
        if (sums.at[k]->op == OP_SUM) add_origins(sums.at[k], &old->origins);
    return total;
}

static void note_origins(Program *program) {
    const NodeList roots = program_roots(program), order = operands_first(roots.at, roots.count, NULL, NULL);
    for (int k = 0; k < order.count; k++)
        for (int n = 0; n < order.at[k]->origins.count; n++)
            PUSH(program->origins, order.at[k]->origins.at[n]);
}

/* The factors that the loops will hold, for the reader. */
static void name_kernel(Terms *terms) {
    const Kernel *kernel = terms->kernel;
    const Term gradient = term_of(terms, kernel->gradient[0]);
    name_node(term_radial(term_reduced(terms, term_of(terms, kernel->value))), "shape");
    name_node(term_radial(term_reduced(terms, gradient)), "slope");
    for (int k = 0; k < gradient.factors.count; k++)
        if (is_radial(gradient.factors.at[k].atom)) name_node(gradient.factors.at[k].atom, "derivative");
}

void factor_sums(Model *model) {
    Factoring factoring = {.terms.kernel = &model->kernel};
    factoring.rewriter = (Rewriter){.rule = factor_sum, .context = &factoring};
    name_kernel(&factoring.terms);
    for (int k = 0; k < model->programs.count; k++) note_origins(model->programs.at[k]);
    for (int k = 0; k < model->programs.count; k++)
        rewrite_program(model->programs.at[k], &factoring.rewriter);
}
