#include "check/value.h"

#include <string.h>

const SphShape SCALAR_SHAPE = {.size = 1};

SphShape vector_shape(int length) {
    return (SphShape){1, {length}, length};
}

SphShape matrix_shape(int rows, int columns) {
    return (SphShape){2, {rows, columns}, rows * columns};
}

SphShape joined_shape(SphShape a, SphShape b) {
    for (int k = 0; k < b.rank; k++) a.extent[a.rank++] = b.extent[k];
    a.size *= b.size;
    return a;
}

SphShape shape_part(SphShape shape, int first_axis, int axes) {
    SphShape part = SCALAR_SHAPE;
    for (int k = 0; k < axes; k++) part = joined_shape(part, vector_shape(shape.extent[first_axis + k]));
    return part;
}

bool same_shape(SphShape a, SphShape b) {
    return a.rank == b.rank && memcmp(a.extent, b.extent, sizeof *a.extent * (size_t)a.rank) == 0;
}

const char *shape_text(SphShape shape) {
    if (shape.rank == 0) return "a scalar";
    if (shape.rank == 1) return format("a vector of %d", shape.size);
    const char *extents = format("%d", shape.extent[0]);
    for (int k = 1; k < shape.rank; k++) extents = format("%sx%d", extents, shape.extent[k]);
    return format("a %s tensor", extents);
}

const char *component_name(const char *name, SphShape shape, int component) {
    char axes[LARGEST_RANK + 1] = "";
    for (int k = shape.rank - 1, rest = component; k >= 0; rest /= shape.extent[k--]) {
        if (shape.extent[k] > 3) return format("%s_%d", name, component);
        axes[k] = "xyz"[rest % shape.extent[k]];
    }
    return shape.rank ? format("%s_%s", name, axes) : name;
}

Value *new_value(SphShape shape) {
    Value *value = NEW(Value);
    value->shape = shape;
    value->at = NEW_ARRAY(Scalar, shape.size);
    Node *zero = constant(0);
    for (int k = 0; k < shape.size; k++) value->at[k].node = zero;
    return value;
}

Value *copy_value(const Value *value) {
    Value *copy = NEW(Value);
    *copy = *value;
    copy->at =
        memcpy(NEW_ARRAY(Scalar, value->shape.size), value->at, sizeof(Scalar) * (size_t)value->shape.size);
    return copy;
}

Value *zero_like(const Value *value) {
    Value *zero = value ? copy_value(value) : NULL;
    for (int k = 0; zero && k < zero->shape.size; k++) zero->at[k].node = constant(0);
    return zero;
}

Value *scalar_value(Node *node, Unit unit) {
    Value *value = new_value(SCALAR_SHAPE);
    value->at[0] = (Scalar){node, unit};
    return value;
}

Value *condition_value(Node *mask) {
    Value *value = scalar_value(indicator(mask), NO_UNIT);
    value->is_condition = true;
    return value;
}

Value *leaves_value(Op op, int first, SphShape shape, Unit unit, const char *name) {
    Value *value = new_value(shape);
    for (int k = 0; k < shape.size; k++) value->at[k] = (Scalar){leaf(op, first + k), unit};
    value->owner = op == OP_LOAD ? OF_PARTICLE : OF_ALL;
    name_value(value, name);
    return value;
}

void name_value(const Value *value, const char *name) {
    for (int k = 0; k < value->shape.size; k++)
        if (!value->at[k].node->name) name_node(value->at[k].node, component_name(name, value->shape, k));
}

Unit common_unit(const Value *value) {
    Unit unit = ANY_UNIT;
    for (int k = 0; k < value->shape.size; k++) {
        if (!units_agree(unit, value->at[k].unit)) return ANY_UNIT;
        if (!unit.known) unit = value->at[k].unit;
    }
    return unit;
}

unsigned value_reads(const Value *value) {
    unsigned reads = 0;
    for (int k = 0; k < value->shape.size; k++) reads |= value->at[k].node->reads;
    return reads;
}

bool is_shared(const Value *value) {
    for (int k = 0; k < value->shape.size; k++)
        if (!is_uniform(value->at[k].node)) return false;
    return true;
}
