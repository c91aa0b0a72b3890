/* Simplifies the part of a term that depends on the distance alone. */
#ifndef SPHC_RADIAL_H
#define SPHC_RADIAL_H

#include "ir/term.h"

/* Factors the polynomials of a kernel that has one bracket, and cancels q against its inverse. The slope of
 * Wendland's kernel so becomes a cube, with no division. The value at distance 0 is kept. */
Term term_reduced(Terms *terms, Term term);

#endif
