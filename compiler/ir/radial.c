#include "ir/radial.h"

#include <math.h>

#include "graph/algebra.h"
#include "sphc/model.h"

enum { DEGREES = 16 };
/* A coefficient this small beside the terms that it is the sum of is rounding error. */
static const double CANCELLED = 1e-13;

/* The sum of at[e][m] * bracket^e * q^m, where the bracket is max(line in q, 0). */
typedef struct {
    double at[DEGREES][DEGREES];
} Polynomial;

typedef struct {
    const Kernel *kernel;
    Node *bracket;
    NodeMap known;
} Expansion;

static Polynomial *monomial(double coefficient, int brackets, int qs) {
    Polynomial *result = NEW(Polynomial);
    result->at[brackets][qs] = coefficient;
    return result;
}

static Polynomial *combined(const Polynomial *a, double sign, const Polynomial *b) {
    Polynomial *sum = NEW(Polynomial);
    for (int e = 0; e < DEGREES; e++)
        for (int m = 0; m < DEGREES; m++) sum->at[e][m] = a->at[e][m] + sign * b->at[e][m];
    return sum;
}

static bool add_shifted(Polynomial *sum, const Polynomial *a, double factor, int brackets, int qs) {
    for (int e = 0; e < DEGREES; e++)
        for (int m = 0; m < DEGREES; m++) {
            if (a->at[e][m] == 0) continue;
            if (e + brackets + m + qs >= DEGREES) return false;
            sum->at[e + brackets][m + qs] += factor * a->at[e][m];
        }
    return true;
}

/* NULL if the degree is too high. */
static Polynomial *multiplied(const Polynomial *a, const Polynomial *b) {
    Polynomial *product = NEW(Polynomial);
    for (int e = 0; e < DEGREES; e++)
        for (int m = 0; m < DEGREES; m++)
            if (b->at[e][m] != 0 && !add_shifted(product, a, b->at[e][m], e, m)) return NULL;
    return product;
}

static bool is_line(const Polynomial *polynomial) {
    for (int e = 0; e < DEGREES; e++)
        for (int m = 0; m < DEGREES; m++)
            if (polynomial->at[e][m] != 0 && (e > 0 || m > 1)) return false;
    return true;
}

static const Polynomial *expanded(Expansion *expansion, Node *node) {
    if (node->op == OP_CONSTANT) return monomial(node->value, 0, 0);
    if (node == expansion->kernel->q) return monomial(1, 0, 1);
    if (!node->arity) return NULL;
    const Polynomial *a = map_get(&expansion->known, node->arg[0]);
    const Polynomial *b = map_get(&expansion->known, node->arg[node->arity - 1]);
    if (!a || !b) return NULL;
    switch (node->op) {
    case OP_NEGATE: return combined(monomial(0, 0, 0), -1, a);
    case OP_ADD: return combined(a, 1, b);
    case OP_SUBTRACT: return combined(a, -1, b);
    case OP_MULTIPLY: return multiplied(a, b);
    case OP_POWER:
        for (int k = 1; a && k < node->index && k <= DEGREES; k++) a = multiplied(a, b);
        return node->index <= DEGREES ? a : NULL;
    case OP_POSITIVE:
        if (expansion->bracket || !is_line(a)) return NULL;
        expansion->bracket = node;
        return monomial(1, 1, 0);
    default: return NULL;
    }
}

static bool is_q(const Node *node, const void *q) {
    return node == q;
}

static const Polynomial *polynomial_of(Expansion *expansion, Node *atom) {
    enum { MOST_NODES = 100 };
    const NodeList order = operands_first(&atom, 1, is_q, expansion->kernel->q);
    for (int k = 0; k < order.count; k++) {
        const Polynomial *next = k < MOST_NODES ? expanded(expansion, order.at[k]) : NULL;
        if (!next) return NULL;
        map_put(&expansion->known, order.at[k], (void *)next);
    }
    return map_get(&expansion->known, atom);
}

static int fewest_brackets(const Polynomial *polynomial) {
    for (int e = 0; e < DEGREES; e++)
        for (int m = 0; m < DEGREES; m++)
            if (polynomial->at[e][m] != 0) return e;
    return 0;
}

/* What is left, in powers of q, when `brackets` of them are taken out. Where it counts, the bracket is its
 * line. */
static void divide_out(const Polynomial *polynomial, int brackets, const double *line, double *rest) {
    double sizes[DEGREES] = {0}, power[DEGREES + 1] = {1};
    for (int e = brackets; e < DEGREES; e++) {
        for (int m = 0; m < DEGREES; m++)
            for (int n = 0; m + n < DEGREES; n++) {
                rest[m + n] += polynomial->at[e][m] * power[n];
                sizes[m + n] += fabs(polynomial->at[e][m] * power[n]);
            }
        for (int n = DEGREES; n >= 0; n--) power[n] = line[0] * power[n] + (n ? line[1] * power[n - 1] : 0);
    }
    for (int m = 0; m < DEGREES; m++)
        if (fabs(rest[m]) <= CANCELLED * sizes[m]) rest[m] = 0;
}

static Term times_atom(Term term, Node *atom, int exponent) {
    if (is_value(atom, 1) || !exponent) return term;
    return term_times(term, (Term){1, {&(Factor){atom, 1}, 1}}, exponent);
}

/* c * bracket^e * q^m * (1 + ...), or NULL. */
static const Term *factored(const Kernel *kernel, Node *atom) {
    Expansion expansion = {.kernel = kernel};
    const Polynomial *polynomial = polynomial_of(&expansion, atom);
    const int brackets = polynomial ? fewest_brackets(polynomial) : 0;
    if (!brackets) return NULL;
    const Polynomial *line = map_get(&expansion.known, expansion.bracket->arg[0]);
    double rest[DEGREES] = {0};
    divide_out(polynomial, brackets, line->at[0], rest);
    int lowest = 0;
    while (lowest < DEGREES && rest[lowest] == 0) lowest++;
    if (lowest == DEGREES) return NULL;
    Node *nested = constant(0);
    for (int m = DEGREES - 1; m >= lowest; m--)
        nested = add(multiply(nested, kernel->q), constant(rest[m] / rest[lowest]));
    Term *term = NEW(Term);
    *term = times_atom((Term){.coefficient = rest[lowest]}, expansion.bracket, brackets);
    *term = times_atom(times_atom(*term, kernel->q, lowest), nested, 1);
    return term;
}

static Term with_polynomials_factored(Terms *terms, Term term) {
    Term result = term;
    for (int k = 0; k < term.factors.count; k++) {
        const Factor factor = term.factors.at[k];
        const bool is_sum = factor.atom->op == OP_ADD || factor.atom->op == OP_SUBTRACT;
        if (!is_sum || !is_radial(factor.atom) || factor.exponent < 0) continue;
        if (!(*map_counter(&terms->tried, factor.atom))++)
            map_put(&terms->factored, factor.atom, (void *)factored(terms->kernel, factor.atom));
        const Term *parts = map_get(&terms->factored, factor.atom);
        if (parts)
            result = term_times(times_atom(result, factor.atom, -factor.exponent), *parts, factor.exponent);
    }
    return result;
}

static int exponent_of(Term term, const Node *atom) {
    for (int k = 0; k < term.factors.count; k++)
        if (term.factors.at[k].atom == atom) return term.factors.at[k].exponent;
    return 0;
}

static bool vanishes_at_distance_0(Terms *terms, Term term) {
    const Kernel *kernel = terms->kernel;
    Rewriter *at_0 = &terms->at_distance_0;
    for (int axis = 0; axis < kernel->dim; axis++) map_put(&at_0->done, kernel->offset[axis], constant(0));
    map_put(&at_0->done, kernel->squared_distance, constant(0));
    for (int k = 0; k < term.factors.count; k++) {
        const Factor factor = term.factors.at[k];
        const bool may_vanish = factor.exponent > 0 && (factor.atom->varies & VARIES_DIRECTION);
        if (may_vanish && is_value(rewrite(at_0, factor.atom), 0)) return true;
    }
    return false;
}

Term term_reduced(Terms *terms, Term term) {
    const Kernel *kernel = terms->kernel;
    Node *q = kernel->q, *inverse = unary(OP_INVERSE_ROOT, q->arg[0]);
    term = with_polynomials_factored(terms, term);
    const int roots = exponent_of(term, q), squares = exponent_of(term, kernel->squared_distance),
              inverses = exponent_of(term, inverse), net = roots + 2 * squares - inverses;
    if (inverses <= 0 || roots < 0 || squares < 0 || roots + squares == 0) return term;
    term = times_atom(times_atom(term, q, -roots), inverse, -inverses);
    term = times_atom(times_atom(term, kernel->squared_distance, -squares), leaf(OP_UNIFORM, SPH_H),
                      2 * squares);
    if (net > 0) return times_atom(term, q, net);
    if (net < 0) return times_atom(term, inverse, -net);
    /* The inverse of q is 0 at 0, and made the whole term so. */
    if (vanishes_at_distance_0(terms, term)) return term;
    return times_atom(term, indicator(binary(OP_LESS, constant(0), kernel->squared_distance)), 1);
}
