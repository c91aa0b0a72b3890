/* Summands as products of powers of atoms. In this form factors of i are easy to take out, and equal
 * products come out as one node however they were written. */
#ifndef SPHC_TERM_H
#define SPHC_TERM_H

#include "graph/kernel.h"
#include "graph/walk.h"

typedef struct {
    Node *atom;
    int exponent;
} Factor;

typedef struct {
    double coefficient;
    LIST(Factor) factors; /* in the order of their atoms' ids */
} Term;

/* What is known so far. Zeroed but for the kernel, it is ready for use. */
typedef struct {
    const Kernel *kernel;
    NodeMap terms;
    Rewriter on_fluid, on_wall, at_distance_0;
    NodeMap vanishing;
    NodeMap tried, factored; /* the polynomials in q */
} Terms;

/* One term. An addition becomes an atom, after the factors that its two sides share are taken out. */
Term term_of(Terms *terms, Node *node);
/* a * b^exponent */
Term term_times(Term a, Term b, int exponent);

/* The product of the factors that are the same for every neighbour. */
Node *term_outside(Term term);
/* The product of those that depend on the distance alone. */
Node *term_radial(Term term);
/* The product of the factors that are not outside, made to vanish for the listed neighbours that are beyond
 * the support. */
Node *term_summand(Terms *terms, Term term, Range range);

#endif
