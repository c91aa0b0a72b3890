#include "ir/term.h"

#include <math.h>
#include <stdlib.h>

#include "graph/algebra.h"
#include "ir/radial.h"

enum { MOST_FACTORS = 24, LARGEST_EXPONENT = 64 };

/* A product is built in this order, so that sums share its beginning: the kernel, the volume, r_ij. */
typedef enum { SORT_OUTSIDE, SORT_RADIAL, SORT_NEIGHBOUR, SORT_OFFSET, SORT_OTHER } Sort;

static Sort sort_of(const Node *atom) {
    if (!is_pair(atom)) return SORT_OUTSIDE;
    if (is_radial(atom)) return SORT_RADIAL;
    if (atom->varies == VARIES_J) return SORT_NEIGHBOUR;
    return atom->op == OP_OFFSET ? SORT_OFFSET : SORT_OTHER;
}

static Term atom_term(Node *atom) {
    if (atom->op == OP_CONSTANT) return (Term){.coefficient = atom->value};
    const bool is_negated = atom->op == OP_NEGATE;
    Term term = {.coefficient = is_negated ? -1 : 1};
    PUSH(term.factors, ((Factor){is_negated ? atom->arg[0] : atom, 1}));
    return term;
}

Term term_times(Term a, Term b, int exponent) {
    Term product = {.coefficient = a.coefficient * pow(b.coefficient, exponent)};
    int i = 0;
    for (int k = 0; k < b.factors.count; k++) {
        Factor factor = {b.factors.at[k].atom, exponent * b.factors.at[k].exponent};
        for (; i < a.factors.count && a.factors.at[i].atom->id < factor.atom->id; i++)
            PUSH(product.factors, a.factors.at[i]);
        if (i < a.factors.count && a.factors.at[i].atom == factor.atom)
            factor.exponent += a.factors.at[i++].exponent;
        if (factor.exponent) PUSH(product.factors, factor);
    }
    for (; i < a.factors.count; i++) PUSH(product.factors, a.factors.at[i]);
    return product;
}

static Node *product_of(Term term, Sort sort, int sign) {
    Node *product = constant(1);
    for (int k = 0; k < term.factors.count; k++) {
        const Factor factor = term.factors.at[k];
        if (sort_of(factor.atom) == sort && factor.exponent * sign > 0)
            product = multiply(product, power(factor.atom, abs(factor.exponent)));
    }
    return product;
}

static Node *quotient_of(Term term, Sort sort) {
    return divide(product_of(term, sort, 1), product_of(term, sort, -1));
}

static bool is_neighbour(const Node *node, const void *context) {
    (void)context;
    return node->op == OP_NEIGHBOUR;
}

/* Turns an expression of j alone into one value of j, which is then computed once a particle. */
static Node *lifted(Terms *terms, Node *node) {
    if (node->varies != VARIES_J || node->op == OP_NEIGHBOUR || !is_number(node)) return node;
    const NodeList parts = operands_first(&node, 1, is_neighbour, NULL);
    Node *side[2] = {NULL, NULL};
    for (int k = 0; k < parts.count; k++) {
        Node *part = parts.at[k];
        if (part->op != OP_NEIGHBOUR) continue;
        map_put(&terms->on_fluid.done, part, part->arg[0]);
        map_put(&terms->on_wall.done, part, part->arg[1]);
        for (int s = 0; s < 2; s++)
            if (part->arg[s]->op == OP_NOTHING) side[s] = part->arg[s];
    }
    return binary(OP_NEIGHBOUR, side[0] ? side[0] : rewrite(&terms->on_fluid, node),
                  side[1] ? side[1] : rewrite(&terms->on_wall, node));
}

/* Zero times infinity must stay out of the sums, so each factor that may not be finite is masked. */
static Node *masked(Node *inside, Node *factor) {
    return inside && factor->is_risky ? choose(inside, factor, constant(0)) : factor;
}

static Node *times_pair_factors(Terms *terms, Node *product, Term term, Node *inside) {
    product = multiply(product, masked(inside, lifted(terms, quotient_of(term, SORT_NEIGHBOUR))));
    Node *divisor = multiply(product_of(term, SORT_OFFSET, -1), product_of(term, SORT_OTHER, -1));
    product = multiply(product, masked(inside, divide(constant(1), divisor)));
    for (Sort sort = SORT_OFFSET; sort <= SORT_OTHER; sort++)
        for (int k = 0; k < term.factors.count; k++) {
            const Factor factor = term.factors.at[k];
            if (sort_of(factor.atom) != sort || factor.exponent < 0) continue;
            /* Offsets go in one by one, so that sums of different orders share their products. */
            Node *atom = masked(inside, factor.atom);
            if (sort == SORT_OTHER) product = multiply(product, power(atom, factor.exponent));
            for (int n = 0; sort == SORT_OFFSET && n < factor.exponent; n++)
                product = multiply(product, atom);
        }
    return product;
}

/* Uniform factors go together, to be multiplied once and not for each particle. */
Node *term_outside(Term term) {
    Term uniform = {.coefficient = 1}, own = {.coefficient = 1};
    for (int k = 0; k < term.factors.count; k++) {
        Term *part = is_uniform(term.factors.at[k].atom) ? &uniform : &own;
        PUSH(part->factors, term.factors.at[k]);
    }
    return multiply(scale(term.coefficient, quotient_of(uniform, SORT_OUTSIDE)),
                    quotient_of(own, SORT_OUTSIDE));
}

Node *term_radial(Term term) {
    return quotient_of(term, SORT_RADIAL);
}

static Node *node_of(Terms *terms, Term unreduced) {
    const Term term = term_reduced(terms, unreduced);
    Node *pair = times_pair_factors(terms, quotient_of(term, SORT_RADIAL), term, NULL);
    return multiply(term_outside(term), pair);
}

static bool is_confined(Terms *terms, Node *radial) {
    int *known = map_counter(&terms->vanishing, radial);
    if (!*known) *known = !radial->is_risky && vanishes_outside(terms->kernel, radial) ? 1 : -1;
    return *known > 0;
}

Node *term_summand(Terms *terms, Term term, Range range) {
    /* The weights of remeshing have a square support of their own. */
    Node *inside = range == RANGE_LATTICE ? NULL : terms->kernel->inside;
    Node *radial = quotient_of(term, SORT_RADIAL);
    if (inside && !is_confined(terms, radial)) radial = choose(inside, radial, constant(0));
    return times_pair_factors(terms, radial, term, inside);
}

static Term shared_part(Term a, Term b) {
    const bool same_size = fabs(a.coefficient) == fabs(b.coefficient) && isnormal(a.coefficient);
    Term shared = {.coefficient = same_size ? a.coefficient : 1};
    for (int i = 0; i < a.factors.count; i++)
        for (int k = 0; k < b.factors.count; k++) {
            const Factor left = a.factors.at[i], right = b.factors.at[k];
            if (left.atom == right.atom && left.exponent * right.exponent > 0)
                PUSH(shared.factors, abs(left.exponent) < abs(right.exponent) ? left : right);
        }
    return shared;
}

static Term without(Term term, Term part) {
    const double coefficient = term.coefficient / part.coefficient;
    Term rest = term_times(term, part, -1);
    rest.coefficient = coefficient;
    return rest;
}

/* So that dot(r_ij, r_ij) is known as a function of the distance. */
static Node *recognised(const Kernel *kernel, Node *sum) {
    Node *squares = constant(0);
    for (int a = 0; a < kernel->dim; a++)
        squares = add(squares, multiply(kernel->offset[a], kernel->offset[a]));
    return sum == squares ? kernel->squared_distance : sum;
}

static Term added(Terms *terms, Term a, Term b) {
    const Term shared = shared_part(a, b);
    Node *sum = add(node_of(terms, without(a, shared)), node_of(terms, without(b, shared)));
    /* f_i - f_j and f_j - f_i are one atom. */
    if (sum->op == OP_SUBTRACT && sum->arg[0]->id < sum->arg[1]->id)
        sum = negate(subtract(sum->arg[1], sum->arg[0]));
    return term_times(shared, atom_term(lifted(terms, recognised(terms->kernel, sum))), 1);
}

static Term known_term(const Terms *terms, Node *node) {
    const Term *term = map_get(&terms->terms, node);
    return term ? *term : atom_term(node);
}

static Term with_tidy_operands(Terms *terms, Node *node) {
    Node **arg = NEW_ARRAY(Node *, node->arity + 1);
    for (int k = 0; k < node->arity; k++)
        arg[k] = is_pair(node->arg[k]) ? node_of(terms, known_term(terms, node->arg[k])) : node->arg[k];
    return atom_term(build(node->op, node->index, arg, node->arity));
}

static bool is_product(const Node *node) {
    return node->op == OP_MULTIPLY || node->op == OP_DIVIDE || node->op == OP_NEGATE || node->op == OP_POWER;
}

/* Functions of the distance, or of j, are kept as they were written. */
static bool is_opaque(const Node *node) {
    if (!is_pair(node) || node->op == OP_OFFSET) return true;
    return !is_product(node) && (is_radial(node) || (node->varies == VARIES_J && is_number(node)));
}

static Term derive_term(Terms *terms, Node *node) {
    if (is_opaque(node)) return atom_term(lifted(terms, node));
    const Term one = {.coefficient = 1}, minus = {.coefficient = -1}, a = known_term(terms, node->arg[0]);
    switch (node->op) {
    case OP_NEGATE: return term_times(a, minus, 1);
    case OP_POWER: return term_times(one, a, node->index);
    case OP_MULTIPLY: return term_times(a, known_term(terms, node->arg[1]), 1);
    case OP_DIVIDE: return term_times(a, known_term(terms, node->arg[1]), -1);
    case OP_ADD: return added(terms, a, known_term(terms, node->arg[1]));
    case OP_SUBTRACT: return added(terms, a, term_times(known_term(terms, node->arg[1]), minus, 1));
    default: return with_tidy_operands(terms, node);
    }
}

static bool is_unwieldy(Term term) {
    for (int k = 0; k < term.factors.count; k++)
        if (abs(term.factors.at[k].exponent) > LARGEST_EXPONENT) return true;
    return term.factors.count > MOST_FACTORS;
}

static bool needs_no_visit(const Node *node, const void *known) {
    return is_opaque(node) || map_get(known, node);
}

Term term_of(Terms *terms, Node *node) {
    if (map_get(&terms->terms, node)) return known_term(terms, node);
    const NodeList order = operands_first(&node, 1, needs_no_visit, &terms->terms);
    for (int k = 0; k < order.count; k++) {
        if (map_get(&terms->terms, order.at[k])) continue;
        Term *term = NEW(Term);
        *term = derive_term(terms, order.at[k]);
        if (is_unwieldy(*term)) *term = with_tidy_operands(terms, order.at[k]);
        map_put(&terms->terms, order.at[k], term);
    }
    return known_term(terms, node);
}
