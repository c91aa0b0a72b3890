/* Typed tensor values: what an expression of the language lowers to. NULL stands for one with an error. */
#ifndef SPHC_VALUE_H
#define SPHC_VALUE_H

#include "check/unit.h"
#include "graph/algebra.h"
#include "sphc/model.h"

enum { LARGEST_RANK = 4, LARGEST_SIZE = 8192 };

typedef struct {
    Node *node;
    Unit unit;
} Scalar;

/* What a value belongs to, as it was written, whatever its nodes simplify to. */
typedef enum { OF_ALL, OF_PARTICLE, OF_PAIR } Owner;

typedef struct {
    SphShape shape;
    Scalar *at;
    Owner owner;
    Span origin; /* the part that makes it a particle's or a pair's */
    bool is_condition;
    bool any_shape; /* a literal 0 */
} Value;

extern const SphShape SCALAR_SHAPE;
SphShape vector_shape(int length);
SphShape matrix_shape(int rows, int columns);
/* The axes of a, then those of b. The caller sees to the limits. */
SphShape joined_shape(SphShape a, SphShape b);
SphShape shape_part(SphShape shape, int first_axis, int axes);
bool same_shape(SphShape a, SphShape b);
/* Such as "a vector of 2". */
const char *shape_text(SphShape shape);
/* Such as "u_x", "G_xy" or "c_12". */
const char *component_name(const char *name, SphShape shape, int component);

/* All zeros, of any unit. */
Value *new_value(SphShape shape);
Value *copy_value(const Value *value);
/* Zeros of the same shape and units. NULL stays NULL. */
Value *zero_like(const Value *value);
Value *scalar_value(Node *node, Unit unit);
Value *condition_value(Node *mask);
/* Consecutive leaves, named after the value. */
Value *leaves_value(Op op, int first, SphShape shape, Unit unit, const char *name);
void name_value(const Value *value, const char *name);
/* The unit of its entries, if they share one; otherwise ANY_UNIT. */
Unit common_unit(const Value *value);
/* Whether all particles have the same value, as its nodes tell. */
bool is_shared(const Value *value);
unsigned value_reads(const Value *value);

#endif
