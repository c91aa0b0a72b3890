/* How a named tensor is spread over the columns of a file. */
#ifndef SPHC_VALUE_H
#define SPHC_VALUE_H

#include "base/file.h"
#include "sphc/model.h"

typedef struct {
    const char *name, *unit;
    SphShape shape;
} SphValue;

static const SphShape sph_scalar_shape = {.size = 1};
SphShape sph_vector_shape(int dim);
SphValue sph_value_of(const SphQuantity *quantity);

/* Whether a global is one of the user's, and not a rate that an integrator keeps. */
bool sph_is_declared(const SphParameter *global);

/* Whether each of its axes is one of space. */
bool sph_is_spatial(const SphShape *shape, int dim);
/* p, u_x or G_xy. If some axis is not one of space, the components are numbered: c_0, c_1. */
SphName sph_column_name(const SphValue *value, int component, int dim);
/* Writes ",NAME" for each column. */
void sph_put_column_names(FILE *out, const SphValue *value, int dim);

/* Viewers want three components along each axis of space, whatever the dimension. */
int sph_padded_size(const SphShape *shape, int dim);
int sph_padded_index(const SphShape *shape, int component, int dim);

/* The fewest digits, from 15 on, that read back exactly. */
SphName sph_number(double value);

#endif
