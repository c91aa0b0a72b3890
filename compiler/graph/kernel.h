/* A pair's geometry, and the kernel and its derivatives, all made from a shape in q. */
#ifndef SPHC_KERNEL_H
#define SPHC_KERNEL_H

#include "graph/graph.h"

typedef struct {
    int dim;
    double support;
    Node *shape, *height; /* W = height * shape(q) */
    Node *offset[3], *squared_distance, *q, *distance, *inverse_distance;
    Node *inside; /* the mask of pairs within the support */
    Node *value;
    Node *gradient[3];
    Node *hessian[3][3];
} Kernel;

/* `shape` is a formula in OP_VARIABLE and constants. False if its integral is not a positive number. */
bool kernel_build(Kernel *kernel, Node *shape, double support, bool truncated, int dim);
Node *kernel_at(const Kernel *kernel, Node *distance);
/* The kernel of a pair at any length, which may differ from pair to pair. */
typedef struct {
    Node *value, *by_length;
    Node *gradient[3], *hessian[3][3];
} ScaledKernel;
ScaledKernel kernel_scaled(const Kernel *kernel, Node *distance, Node *length);
/* Whether a function of the distance is sure to be 0 beyond the support. */
bool vanishes_outside(const Kernel *kernel, Node *radial);

#endif
