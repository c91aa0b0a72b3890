/* Determinants and linear systems. A singular matrix is taken as the identity. */
#ifndef SPHC_MATRIX_H
#define SPHC_MATRIX_H

#include "graph/graph.h"

enum { LARGEST_CLOSED_FORM = 3 };

typedef struct {
    int size;
    Node *determinant, *singular;
    Node **inverse; /* in closed form, or else */
    Node *factor;   /* an LU factorisation that stays a loop in the emitted code */
} Matrix;

/* For small matrices whose entries are alike in scale. Singular means |det| <= tolerance * largest^size. */
Matrix matrix_closed_form(Node *const *entries, int size, double tolerance);
/* For any scaling of rows and columns. Singular means that a pivot is lost to cancellation. */
Matrix matrix_factored(Node *const *entries, int size);
void matrix_solve(const Matrix *matrix, Node *const *right_side, Node **solution);

#endif
