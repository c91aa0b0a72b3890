/* Vectors of three components. Those beyond the dimension are 0. */
#ifndef REFERENCE_VECTOR_H
#define REFERENCE_VECTOR_H

#include <math.h>

typedef struct {
    double at[3];
} Vector;

static inline Vector scaled(Vector a, double factor) {
    return (Vector){{a.at[0] * factor, a.at[1] * factor, a.at[2] * factor}};
}

/* a + factor*b */
static inline Vector moved(Vector a, double factor, Vector b) {
    for (int axis = 0; axis < 3; axis++) a.at[axis] += factor * b.at[axis];
    return a;
}

static inline double dot(Vector a, Vector b) {
    return a.at[0] * b.at[0] + a.at[1] * b.at[1] + a.at[2] * b.at[2];
}

static inline double norm(Vector a) {
    return sqrt(dot(a, a));
}

#endif
