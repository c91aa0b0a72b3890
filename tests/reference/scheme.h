/* Plain-C references of the shipped schemes. They share no code with the compiler or the runtime. */
#ifndef REFERENCE_SCHEME_H
#define REFERENCE_SCHEME_H

#include "geometry.h"

/* What the variable SCALAR holds. */
typedef enum { NO_SCALAR, PRESSURE, LINEAR_DENSITY, TAIT_DENSITY } Scalar;

/* RK2 is the midpoint rule. PEC reaches the midpoint with the rates of the step before. */
typedef enum { RK2, PEC, RK3 } Integrator;

/* Fills in `rates`, which start at 0. */
typedef void Rates(const Settings *settings, Geometry *geometry, const Flow *flow, Flow *rates);
typedef void Rearrangement(const Settings *settings, Flow *flow);

typedef struct {
    const char *name;
    Scalar scalar;
    double delta; /* the scheme's default */
    Rates *rates;
    Rearrangement *rearrange; /* after every `every` steps, if there is one */
    int every;
    Integrator integrator;
} Scheme;

Rates l_c_rates, l_f_rates, l_k_rates, pe_c_rates, pe_4_rates, tv_c_rates, e_c_rates;
Rates tvf_rates, edac_rates, wcsph_rates, ewcsph_rates, delta_plus_rates;
Rearrangement shift_iteratively, shift_iteratively_on_quartics, shift_once, remesh;

/* NULL for an unknown name. */
const Scheme *find_scheme(const char *name);
/* "p", "rho" or NULL. */
const char *scalar_name(Scalar scalar);
double pressure_from(const Settings *settings, Scalar scalar, double value);
double scalar_from_pressure(const Settings *settings, Scalar scalar, double p);
double *pressures(const Settings *settings, Geometry *geometry, Scalar scalar, const Flow *flow);

Flow evaluate_rates(const Scheme *scheme, const Settings *settings, const Flow *flow);
void take_steps(const Scheme *scheme, const Settings *settings, Flow *flow, int steps);

#endif
