/* What a flow's rates do as a whole: the momentum that they keep, and the signs of their terms. */
#ifndef SPHC_BALANCE_H
#define SPHC_BALANCE_H

#include "tool/verify/probe.h"

typedef enum { LINEAR, ANGULAR, MOMENTA } Momentum;

/* The total force or torque, over the sum of the sizes of its terms. NaN where there is none. */
typedef struct {
    double with_viscosity, without_viscosity;
} Imbalance;
bool is_conserved(double imbalance);

/* A term that opposes what it stands for. */
typedef struct {
    const Field *field;
    Span span;
    const char *role; /* such as "the pressure force" */
} Reversal;

typedef struct {
    Imbalance momentum[MOMENTA];
    LIST(Reversal) reversals;
} Balance;

SphStatus measure_balance(const Session *session, Balance *balance);

#endif
