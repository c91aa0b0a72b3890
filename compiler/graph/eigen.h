/* Eigenvalues and eigenvectors of a small symmetric matrix. */
#ifndef SPHC_EIGEN_H
#define SPHC_EIGEN_H

#include "graph/graph.h"

enum { LARGEST_EIGEN_PROBLEM = 6 };

typedef struct {
    Node **values;  /* rising */
    Node **vectors; /* a matrix, with one in each column */
} Eigen;

/* Of the symmetric part of the matrix. */
Eigen eigen_of(Node *const *entries, int size);

#endif
