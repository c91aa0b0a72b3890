/* A plain-C reference for `gas` in the periodic unit square, with the default viscosity and conduction.
 * It tries every pair, and finds each h by bisection. */
#ifndef GAS_REFERENCE_H
#define GAS_REFERENCE_H

enum { SIDE = 16, PARTICLES = SIDE * SIDE };

typedef struct {
    double r[2], u[2], e;
} State;

typedef struct {
    double gamma, hdx;
    State state[PARTICLES];
    double m[PARTICLES];
    double h[PARTICLES], volume[PARTICLES], omega[PARTICLES], squeeze[PARTICLES];
} Gas;

/* One step of the midpoint rule. It leaves h and the volumes current. */
void step_gas(Gas *gas, double dt);

#endif
