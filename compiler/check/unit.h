/* Physical dimensions, as exponents of the SI base units. */
#ifndef SPHC_UNIT_H
#define SPHC_UNIT_H

#include "front/ast.h"

enum { UNIT_KG, UNIT_M, UNIT_S, UNIT_K, UNIT_A, UNIT_MOL, UNIT_CD, BASE_UNITS };

/* A unit that is not known agrees with every other: that of a literal 0, or of an unchecked file. */
typedef struct {
    bool known;
    float power[BASE_UNITS];
} Unit;

extern const Unit ANY_UNIT, NO_UNIT, METRE, SECOND;

/* a * b^exponent */
Unit unit_times(Unit a, Unit b, double exponent);
Unit unit_power(Unit a, double exponent);
bool units_agree(Unit a, Unit b);
bool is_dimensionless(Unit unit);
/* Such as "m/s^2"; "1" if dimensionless, and "" if not known. */
const char *unit_text(Unit unit);
/* Reads the text between square brackets, and the factor that converts it to SI. False after an error. */
bool parse_unit(Name text, int dim, Unit *unit, double *factor);

#endif
