/* The plain-C reference of two_fluid, in the periodic unit box. It shares no code with sphc. */
#ifndef REFERENCE_TWO_FLUID_H
#define REFERENCE_TWO_FLUID_H

#include "reference/vector.h"

enum { FLUIDS = 3, MOST_PARTICLES = 512 };

typedef struct {
    double rho0, c0, nu, sigma;
} Fluid;

typedef struct {
    int dim;
    double dx, dt;
    Vector g;
    Fluid fluid[FLUIDS];
} Mixture;

typedef struct {
    Vector r, u;
    double rho, m, jump;
    int material;
} Particle;

typedef struct {
    int count;
    Particle at[MOST_PARTICLES];
} Particles;

/* Gives them their masses and jumps, and takes the steps. */
void run_two_fluid(const Mixture *mixture, Particles *particles, int steps);

#endif
