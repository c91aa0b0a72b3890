#include "io/value.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

SphShape sph_vector_shape(int dim) {
    return (SphShape){.rank = 1, .extent = {dim}, .size = dim};
}

SphValue sph_value_of(const SphQuantity *quantity) {
    return (SphValue){quantity->name, quantity->unit, quantity->shape};
}

bool sph_is_declared(const SphParameter *global) {
    return !strchr(global->name, ' ');
}

bool sph_is_spatial(const SphShape *shape, int dim) {
    for (int axis = 0; axis < shape->rank; axis++)
        if (shape->extent[axis] != dim) return false;
    return true;
}

SphName sph_column_name(const SphValue *value, int component, int dim) {
    if (value->shape.rank == 0) return sph_name("%s", value->name);
    if (!sph_is_spatial(&value->shape, dim)) return sph_name("%s_%d", value->name, component);
    char letters[5] = "";
    for (int axis = value->shape.rank - 1; axis >= 0; axis--, component /= dim)
        letters[axis] = "xyz"[component % dim];
    return sph_name("%s_%s", value->name, letters);
}

void sph_put_column_names(FILE *out, const SphValue *value, int dim) {
    for (int k = 0; k < value->shape.size; k++) fprintf(out, ",%s", sph_column_name(value, k, dim).text);
}

int sph_padded_size(const SphShape *shape, int dim) {
    if (!sph_is_spatial(shape, dim)) return shape->size;
    int size = 1;
    for (int axis = 0; axis < shape->rank; axis++) size *= 3;
    return size;
}

int sph_padded_index(const SphShape *shape, int component, int dim) {
    if (!sph_is_spatial(shape, dim)) return component;
    int index = 0;
    for (int axis = 0, stride = 1; axis < shape->rank; axis++, stride *= 3, component /= dim)
        index += stride * (component % dim);
    return index;
}

SphName sph_number(double value) {
    if (isnan(value)) return sph_name("nan");
    for (int digits = 15; digits < 17; digits++) {
        const SphName text = sph_name("%.*g", digits, value);
        if (strtod(text.text, NULL) == value) return text;
    }
    return sph_name("%.17g", value);
}
