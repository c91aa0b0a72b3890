/* A quartic through a particle's values, fitted to its neighbours by weighted least squares. */
#ifndef REFERENCE_QUARTIC_H
#define REFERENCE_QUARTIC_H

#include "geometry.h"
#include "linear_system.h"

typedef struct {
    int terms;
    int powers[MAX_UNKNOWNS][3];
    double h;
    LinearSystem system; /* solved for the variables from VELOCITY on */
} Quartic;

void fit_quartic(Quartic *quartic, const Geometry *geometry, const Flow *flow, int i);
Vector quartic_gradient(const Quartic *quartic, int variable);
double quartic_laplacian(const Quartic *quartic, int variable);
/* The value at an offset from the particle, less its own. */
double quartic_change(const Quartic *quartic, int variable, Vector offset);

#endif
