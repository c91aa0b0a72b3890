/* A plain-C reference of smooth_surface in 2-D, with dx = 1. It shares no code with the compiler or the
 * runtime. */
#ifndef SURFACE_REFERENCE_H
#define SURFACE_REFERENCE_H

#include <stdbool.h>

#include "local_fit.h"

enum { MAX_PARTICLES = 400 };

typedef struct {
    Point at, way_out, velocity;
    bool slips;
} WallParticle;

typedef struct {
    double rho0, c0, nu, shifting;
    Point g;
    int count, wall_count;
    Particle fluid[MAX_PARTICLES]; /* in the order of their ids */
    WallParticle walls[MAX_PARTICLES];
} Water;

void take_step(Water *water, double dt);

#endif
