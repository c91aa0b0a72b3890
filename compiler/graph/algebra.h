/* Builders of nodes. They fold constants, zeros and ones, and put commuting operands in one order. */
#ifndef SPHC_ALGEBRA_H
#define SPHC_ALGEBRA_H

#include "graph/graph.h"

Node *build(Op op, int index, Node *const *arg, int arity);

Node *constant(double value);
Node *leaf(Op op, int index);
Node *unary(Op op, Node *a);
Node *binary(Op op, Node *a, Node *b);

Node *negate(Node *a);
Node *add(Node *a, Node *b);
Node *subtract(Node *a, Node *b);
Node *multiply(Node *a, Node *b);
Node *divide(Node *a, Node *b);
Node *scale(double factor, Node *a);
Node *power(Node *base, int exponent);
Node *choose(Node *mask, Node *yes, Node *no);
Node *sum_over(Range range, Node *summand);

/* Conditions are carried as the numbers 0 and 1; only operands of a select are masks. */
Node *indicator(Node *mask);
Node *mask_of(Node *condition);

/* The result of an op on numbers, where a mask is 0 or 1. False if the op is not one of arithmetic. */
bool compute(Op op, int index, const double *arg, double *result);

#endif
