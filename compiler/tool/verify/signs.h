/* A manufactured source makes any equation true, even one with a wrong sign. So the terms of the rates are
 * also held against those of the Navier-Stokes and diffusion equations. */
#ifndef SPHC_SIGNS_H
#define SPHC_SIGNS_H

#include "tool/verify/balance.h"

/* A term of a rate, beside a role that it may play. */
typedef struct {
    Reversal term;
    int group; /* shared by the terms of one field and one role */
} Comparison;
typedef LIST(Comparison) ComparisonList;

ComparisonList add_sign_monitors(Probe *probe);
void find_reversals(ComparisonList comparisons, Readings found, Balance *balance);

#endif
