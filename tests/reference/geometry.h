/* What depends on the positions alone: neighbours found by trying every pair, the quintic spline
 * between them, volumes and corrections. The box must be wider than two supports. */
#ifndef REFERENCE_GEOMETRY_H
#define REFERENCE_GEOMETRY_H

#include "flow.h"

typedef struct {
    int j;
    Vector r, e; /* r_i - r_j, and its direction */
    double dist;
    double W;
    double slope;     /* W'/dist, so that the kernel's gradient is slope*r; 0 for i itself */
    double curvature; /* W'' */
} Pair;

typedef struct {
    int count;
    Pair *pairs;
} Neighbours;

typedef struct Loan Loan;

typedef struct {
    int dim, count;
    double dx, h;
    Neighbours *near; /* each particle is among its own */
    double *V;
    Vector (*B)[3]; /* rows of the Bonet correction */
    Loan *loans;
} Geometry;

#define EACH_PAIR(pair, geometry, i)                                                                         \
    for (const Pair *pair = (geometry)->near[i].pairs;                                                       \
         (pair) < (geometry)->near[i].pairs + (geometry)->near[i].count; (pair)++)

Geometry measure(const Settings *settings, const Flow *flow);
void free_geometry(Geometry *geometry);

/* Zeroed arrays, one entry a particle, that are freed with the geometry. */
double *new_scalars(Geometry *geometry);
Vector *new_vectors(Geometry *geometry);

double kernel_at(const Geometry *geometry, double dist);
Vector kernel_gradient(const Pair *pair);
/* dot(gradW, r)/(dist^2 + 0.01*h^2), as the classic viscous terms have it. */
double softened_slope(const Geometry *geometry, const Pair *pair);
/* B_i*v */
Vector corrected(const Geometry *geometry, int i, Vector v);

#endif
