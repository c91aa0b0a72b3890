/* Particles in the periodic unit box, and the parameters of a scheme. */
#ifndef REFERENCE_FLOW_H
#define REFERENCE_FLOW_H

#include <stddef.h>

#include "vector.h"

typedef struct {
    int dim, n; /* n particles along each axis */
    double rho0, c0, nu, delta, hdx;
    double alpha; /* artificial viscosity */
    Vector g;
    double dt;
} Settings;

/* A particle has three coordinates, three velocity components, and its density or pressure. */
enum { POSITION = 0, VELOCITY = 3, SCALAR = 6, VARIABLE_COUNT };

/* Holds the variables, or their rates. */
typedef struct {
    int count;
    double *of[VARIABLE_COUNT];
} Flow;

/* Zeroed memory; the program ends if there is none. */
void *allocate(int count, size_t size);

Flow empty_flow(int count);
Flow lattice_flow(const Settings *settings);
void free_flow(Flow *flow);

double spacing(const Settings *settings);
double smoothing_length(const Settings *settings);
/* The diffusivity D of the density or the pressure. */
double damping(const Settings *settings);
double particle_mass(const Settings *settings);
Vector lattice_point(const Settings *settings, int id);

/* `first` is POSITION or VELOCITY. */
Vector vector_of(const Flow *flow, int first, int i);
void set_vector(Flow *flow, int first, int i, Vector value);
/* u_i - u_j */
Vector velocity_difference(const Flow *flow, int i, int j);
/* The largest speed, or c0/20 if that is more. */
double shifting_speed(const Settings *settings, const Flow *flow);

/* An offset along one axis, to the nearest periodic image. */
static inline double nearest(double offset) {
    return offset - (int)(offset + copysign(0.5, offset));
}

static inline Vector separation(Vector a, Vector b) {
    return (Vector){{nearest(a.at[0] - b.at[0]), nearest(a.at[1] - b.at[1]), nearest(a.at[2] - b.at[2])}};
}

#endif
