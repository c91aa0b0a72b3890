#include "setup/values.h"

#include <string.h>

void sph_store_vector(SphSolver *solver, int first_array, int slot, SphVector value) {
    for (int axis = 0; axis < solver->model->dim; axis++)
        solver->particles.array[first_array + axis][slot] = value.at[axis];
}

SphVector sph_uniform_vector(const SphSolver *solver, int first) {
    SphVector value = {{0}};
    memcpy(value.at, solver->uniform + first, (size_t)solver->model->dim * sizeof(double));
    return value;
}

const double *sph_parameter_named(const SphSolver *solver, const char *name, int size) {
    for (int k = 0; k < solver->model->parameter_count; k++) {
        const SphParameter *parameter = &solver->model->parameters[k];
        if (parameter->shape.size == size && strcmp(parameter->name, name) == 0)
            return &solver->uniform[parameter->uniform];
    }
    return NULL;
}

SphStatus sph_placing_of(SphSolver *solver, const char *path, int placing, SphAffine *map) {
    *map = sph_identity;
    if (!placing) return SPH_OK;
    const double scale = solver->uniform[placing + SPH_PLACING_SCALE];
    SphVector angles;
    memcpy(angles.at, solver->uniform + placing + SPH_PLACING_ROTATE, sizeof angles.at);
    const SphVector shift = sph_uniform_vector(solver, placing + SPH_PLACING_AT);
    if (!(scale >= 1e-30 && scale <= 1e30))
        return sph_fail(&solver->error, SPH_BAD_INPUT,
                        "the scale of %s is %g, but must be above 0, as in `scale 0.001`", path, scale);
    if (!(sph_length(angles) + sph_length(shift) <= 1e30))
        return sph_fail(&solver->error, SPH_BAD_INPUT,
                        "the `rotate` or `at` of %s is not finite; check the parameters that it is made of",
                        path);
    *map = sph_placing(scale, angles, shift);
    return SPH_OK;
}

static SphName joined(const double *values, int dim, const char *joint) {
    SphName text = sph_name("%g", values[0]);
    for (int axis = 1; axis < dim; axis++) text = sph_name("%s%s%g", text.text, joint, values[axis]);
    return text;
}

SphName sph_point_text(SphVector point, int dim) {
    return sph_name("(%s)", joined(point.at, dim, ", ").text);
}

SphName sph_box_text(const SphBox *box, int dim) {
    return sph_name("%s m, from (%s) to (%s)", joined(sph_box_sides(box).at, dim, " x ").text,
                    joined(box->low, dim, ", ").text, joined(box->high, dim, ", ").text);
}
