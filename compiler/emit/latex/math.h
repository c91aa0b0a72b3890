/* Arithmetic on typeset formulas, with no more brackets than their meaning needs. */
#ifndef SPHC_LATEX_MATH_H
#define SPHC_LATEX_MATH_H

#include <stdbool.h>

#include "emit/latex/symbol.h"

/* From loosest to tightest. */
typedef enum {
    BINDS_CHOICE,
    BINDS_OR,
    BINDS_AND,
    BINDS_RELATION,
    BINDS_SUM,
    BINDS_QUOTIENT, /* with a slash */
    BINDS_TENSOR,   /* a dot, outer or cross product */
    BINDS_PRODUCT,
    BINDS_FACTOR, /* it cannot take a further script */
    BINDS_SUBSCRIPTED,
    BINDS_ATOM,
} Binding;

typedef struct {
    const Box *box;
    Binding binding;
    bool is_negated; /* a minus is still to be put before the box */
    bool is_scalar;  /* known to be */
    bool starts_with_digit;
    bool is_open; /* it ends with a summation, which would take in a further factor */
} Math;

const Box *math_box(Math math);
/* In brackets, unless it binds at least so tightly. */
const Box *math_bound(Math math, Binding least);

Math math_symbol(Symbol symbol, bool is_scalar);
Math math_number(double value);
Math math_enclosed(Form brackets, Math content);
Math math_list(const Math *items, int count);
Math math_call(const Box *function, const Math *arguments, int count);
Math math_subscript(Math base, const char *index);
Math math_superscript(Math base, const Box *script);
Math math_power(Math base, Math exponent);
Math math_negate(Math operand);
Math math_add(Math left, Math right, bool subtracts);
Math math_multiply(Math left, Math right);
/* A built-up fraction, or a slash if that would be too wide or `is_compact` is set. */
Math math_divide(Math top, Math bottom, bool is_compact);
Math math_infix(Math left, Form sign, Math right, Binding binding);
/* A summation sign or the like, with its limits. */
Math math_big(Form sign, const Box *limits, int width, Math operand);

#endif
