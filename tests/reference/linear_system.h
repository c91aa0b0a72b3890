/* Small dense systems, by Gaussian elimination with partial pivoting. */
#ifndef REFERENCE_LINEAR_SYSTEM_H
#define REFERENCE_LINEAR_SYSTEM_H

/* A quartic in 3-D has 34 coefficients besides its constant; a flow has four fields. */
enum { MAX_UNKNOWNS = 34, MAX_RIGHT_SIDES = 4 };

typedef struct {
    int size, sides;
    double matrix[MAX_UNKNOWNS][MAX_UNKNOWNS];
    double right[MAX_UNKNOWNS][MAX_RIGHT_SIDES];
} LinearSystem;

void clear_system(LinearSystem *system, int size, int sides);
/* Each adds the outer product of a column and a row. */
void add_to_matrix(LinearSystem *system, const double *column, const double *row);
void add_to_right(LinearSystem *system, const double *column, const double *row);
/* Leaves the solutions in `right`. */
void solve_system(LinearSystem *system);

#endif
