#include "scheme.h"

#include <string.h>

static const Scheme schemes[] = {
    {"l_ipst_c", TAIT_DENSITY, 0, l_c_rates, shift_iteratively, 10, RK2},
    {"l_ipst_f", TAIT_DENSITY, 0, l_f_rates, shift_iteratively, 10, RK2},
    {"l_ipst_k", TAIT_DENSITY, 0, l_k_rates, shift_iteratively, 10, RK2},
    {"l_pst_c", TAIT_DENSITY, 0, l_c_rates, shift_once, 1, RK2},
    {"l_rr_c", TAIT_DENSITY, 0, l_c_rates, remesh, 1, RK2},
    {"pe_ipst_c", PRESSURE, 0.1, pe_c_rates, shift_iteratively, 10, RK2},
    {"pe_ipst_4", PRESSURE, 0.1, pe_4_rates, shift_iteratively_on_quartics, 10, RK3},
    {"tv_c", LINEAR_DENSITY, 0.1, tv_c_rates, NULL, 0, RK2},
    {"e_c", LINEAR_DENSITY, 0.1, e_c_rates, NULL, 0, RK2},
    {"tvf", NO_SCALAR, 0, tvf_rates, NULL, 0, PEC},
    {"edac", PRESSURE, 1.0 / 16, edac_rates, NULL, 0, PEC},
    {"delta_plus", LINEAR_DENSITY, 0.1, delta_plus_rates, NULL, 0, RK3},
    {"wcsph", TAIT_DENSITY, 0, wcsph_rates, NULL, 0, PEC},
    {"ewcsph", TAIT_DENSITY, 0, ewcsph_rates, NULL, 0, RK2},
};

const Scheme *find_scheme(const char *name) {
    for (size_t k = 0; k < sizeof schemes / sizeof *schemes; k++)
        if (strcmp(schemes[k].name, name) == 0) return &schemes[k];
    return NULL;
}

const char *scalar_name(Scalar scalar) {
    return scalar == NO_SCALAR ? NULL : scalar == PRESSURE ? "p" : "rho";
}

double pressure_from(const Settings *settings, Scalar scalar, double value) {
    const double rho0 = settings->rho0, c0 = settings->c0;
    if (scalar == TAIT_DENSITY) return rho0 * c0 * c0 / 7 * (pow(value / rho0, 7) - 1);
    return scalar == LINEAR_DENSITY ? c0 * c0 * (value - rho0) : value;
}

double scalar_from_pressure(const Settings *settings, Scalar scalar, double p) {
    const double rho0 = settings->rho0, c0 = settings->c0;
    if (scalar == TAIT_DENSITY) return rho0 * pow(1 + 7 * p / (rho0 * c0 * c0), 1.0 / 7);
    return scalar == LINEAR_DENSITY ? rho0 + p / (c0 * c0) : p;
}

double *pressures(const Settings *settings, Geometry *geometry, Scalar scalar, const Flow *flow) {
    double *p = new_scalars(geometry);
    for (int i = 0; i < flow->count; i++) p[i] = pressure_from(settings, scalar, flow->of[SCALAR][i]);
    return p;
}

Flow evaluate_rates(const Scheme *scheme, const Settings *settings, const Flow *flow) {
    Geometry geometry = measure(settings, flow);
    Flow rates = empty_flow(flow->count);
    scheme->rates(settings, &geometry, flow, &rates);
    free_geometry(&geometry);
    return rates;
}

static void advance(Flow *to, const Flow *from, double dt, const Flow *rates) {
    for (int v = 0; v < VARIABLE_COUNT; v++)
        for (int i = 0; i < from->count; i++) to->of[v][i] = from->of[v][i] + dt * rates->of[v][i];
}

static void replace_rates(const Scheme *scheme, const Settings *settings, const Flow *flow, Flow *rates) {
    free_flow(rates);
    *rates = evaluate_rates(scheme, settings, flow);
}

/* `rates` lead to the midpoint, and are replaced by those found there. */
static void midpoint_step(const Scheme *scheme, const Settings *settings, Flow *flow, Flow *rates) {
    Flow middle = empty_flow(flow->count);
    advance(&middle, flow, settings->dt / 2, rates);
    replace_rates(scheme, settings, &middle, rates);
    advance(flow, flow, settings->dt, rates);
    free_flow(&middle);
}

/* The strong-stability-preserving method of Shu and Osher, from the rates at the start. */
static void third_order_step(const Scheme *scheme, const Settings *settings, Flow *flow, Flow *rates) {
    const double dt = settings->dt;
    Flow stage = empty_flow(flow->count);
    advance(&stage, flow, dt, rates);
    Flow later = evaluate_rates(scheme, settings, &stage);
    advance(rates, rates, 1, &later);
    advance(&stage, flow, dt / 4, rates);
    replace_rates(scheme, settings, &stage, &later);
    advance(flow, flow, dt / 6, rates);
    advance(flow, flow, 2 * dt / 3, &later);
    free_flow(&stage);
    free_flow(&later);
}

void take_steps(const Scheme *scheme, const Settings *settings, Flow *flow, int steps) {
    Flow rates = {0};
    for (int step = 1; step <= steps; step++) {
        if (step == 1 || scheme->integrator != PEC) replace_rates(scheme, settings, flow, &rates);
        (scheme->integrator == RK3 ? third_order_step : midpoint_step)(scheme, settings, flow, &rates);
        if (scheme->rearrange && step % scheme->every == 0) scheme->rearrange(settings, flow);
    }
    free_flow(&rates);
}
