/* Corrected operators on a scalar field. Results last as long as the geometry. */
#ifndef REFERENCE_OPERATORS_H
#define REFERENCE_OPERATORS_H

#include "geometry.h"

Vector *gradient(Geometry *geometry, const double *f);

typedef double *Laplacian(Geometry *geometry, const double *f);
Laplacian coupled_laplacian, fatehi_laplacian, korzilius_laplacian;

/* Sun et al. (2019), with the given volumes. */
Vector *shifting_velocity(Geometry *geometry, const double *volumes, double largest_speed);

#endif
