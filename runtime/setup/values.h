/* Vectors in the solver's arrays and uniforms, and in messages. */
#ifndef SPHC_SETUP_VALUES_H
#define SPHC_SETUP_VALUES_H

#include "base/file.h"
#include "base/solver.h"
#include "geometry/affine.h"
#include "geometry/bounds.h"

static inline SphVector sph_load_vector(const SphSolver *solver, int first_array, int slot) {
    SphVector value = {{0}};
    for (int axis = 0; axis < solver->model->dim; axis++)
        value.at[axis] = solver->particles.array[first_array + axis][slot];
    return value;
}

void sph_store_vector(SphSolver *solver, int first_array, int slot, SphVector value);
SphVector sph_uniform_vector(const SphSolver *solver, int first);
/* The value of the parameter with this name and size, or NULL. */
const double *sph_parameter_named(const SphSolver *solver, const char *name, int size);
/* From a file's `scale`, `rotate` and `at`, whose first uniform is `placing`, or 0 if it has none. */
SphStatus sph_placing_of(SphSolver *solver, const char *path, int placing, SphAffine *map);

/* As "(1, 2)". */
SphName sph_point_text(SphVector point, int dim);
/* As "1 x 2 m, from (0, 0) to (1, 2)". */
SphName sph_box_text(const SphBox *box, int dim);

#endif
