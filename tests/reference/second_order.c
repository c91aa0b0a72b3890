/* The rates of the schemes built on corrected operators, and of their fourth-order kin. */
#include "operators.h"
#include "quartic.h"
#include "scheme.h"

static double density_at(const Settings *settings, Scalar scalar, double value) {
    return scalar == PRESSURE ? scalar_from_pressure(settings, LINEAR_DENSITY, value) : value;
}

static void continuity(const Settings *settings, Geometry *geometry, const Flow *flow, Flow *rates,
                       Scalar scalar) {
    const double *f = flow->of[SCALAR], *lap_f = coupled_laplacian(geometry, f);
    const double stiffness = scalar == PRESSURE ? settings->c0 * settings->c0 : 1;
    double *div_u = new_scalars(geometry);
    for (int axis = 0; axis < settings->dim; axis++) {
        const Vector *G = gradient(geometry, flow->of[VELOCITY + axis]);
        for (int i = 0; i < flow->count; i++) div_u[i] += G[i].at[axis];
    }
    for (int i = 0; i < flow->count; i++)
        rates->of[SCALAR][i] =
            -density_at(settings, scalar, f[i]) * stiffness * div_u[i] + damping(settings) * lap_f[i];
}

static void lagrangian(const Settings *settings, Geometry *geometry, const Flow *flow, Flow *rates,
                       Scalar scalar, Laplacian *viscous) {
    const Vector *grad_p = gradient(geometry, pressures(settings, geometry, scalar, flow));
    for (int axis = 0; axis < settings->dim; axis++) {
        const double *u = flow->of[VELOCITY + axis], *lap_u = viscous(geometry, u);
        for (int i = 0; i < flow->count; i++) {
            const double rho = density_at(settings, scalar, flow->of[SCALAR][i]);
            rates->of[VELOCITY + axis][i] =
                -grad_p[i].at[axis] / rho + settings->nu * lap_u[i] + settings->g.at[axis];
            rates->of[POSITION + axis][i] = u[i];
        }
    }
    continuity(settings, geometry, flow, rates, scalar);
}

void l_c_rates(const Settings *settings, Geometry *geometry, const Flow *flow, Flow *rates) {
    lagrangian(settings, geometry, flow, rates, TAIT_DENSITY, coupled_laplacian);
}

void l_f_rates(const Settings *settings, Geometry *geometry, const Flow *flow, Flow *rates) {
    lagrangian(settings, geometry, flow, rates, TAIT_DENSITY, fatehi_laplacian);
}

void l_k_rates(const Settings *settings, Geometry *geometry, const Flow *flow, Flow *rates) {
    lagrangian(settings, geometry, flow, rates, TAIT_DENSITY, korzilius_laplacian);
}

void pe_c_rates(const Settings *settings, Geometry *geometry, const Flow *flow, Flow *rates) {
    lagrangian(settings, geometry, flow, rates, PRESSURE, coupled_laplacian);
}

/* The rates seen from particles that drift through the fluid at du. */
static void drifting(const Settings *settings, Geometry *geometry, const Flow *flow, Flow *rates,
                     const Vector *du) {
    lagrangian(settings, geometry, flow, rates, LINEAR_DENSITY, coupled_laplacian);
    for (int v = VELOCITY; v < VARIABLE_COUNT; v++) {
        const Vector *G = gradient(geometry, flow->of[v]);
        for (int i = 0; i < flow->count; i++) rates->of[v][i] += dot(G[i], du[i]);
    }
    for (int i = 0; i < flow->count; i++)
        set_vector(rates, POSITION, i, moved(vector_of(flow, VELOCITY, i), 1, du[i]));
}

void tv_c_rates(const Settings *settings, Geometry *geometry, const Flow *flow, Flow *rates) {
    drifting(settings, geometry, flow, rates,
             shifting_velocity(geometry, geometry->V, shifting_speed(settings, flow)));
}

void e_c_rates(const Settings *settings, Geometry *geometry, const Flow *flow, Flow *rates) {
    Vector *du = new_vectors(geometry);
    for (int i = 0; i < flow->count; i++) du[i] = scaled(vector_of(flow, VELOCITY, i), -1);
    drifting(settings, geometry, flow, rates, du);
}

void pe_4_rates(const Settings *settings, Geometry *geometry, const Flow *flow, Flow *rates) {
    for (int i = 0; i < flow->count; i++) {
        Quartic fit;
        fit_quartic(&fit, geometry, flow, i);
        const double rho = density_at(settings, PRESSURE, flow->of[SCALAR][i]);
        Vector force = moved(settings->g, -1 / rho, quartic_gradient(&fit, SCALAR));
        double div_u = 0;
        for (int axis = 0; axis < settings->dim; axis++) {
            div_u += quartic_gradient(&fit, VELOCITY + axis).at[axis];
            force.at[axis] += settings->nu * quartic_laplacian(&fit, VELOCITY + axis);
        }
        rates->of[SCALAR][i] =
            -rho * settings->c0 * settings->c0 * div_u + damping(settings) * quartic_laplacian(&fit, SCALAR);
        set_vector(rates, VELOCITY, i, force);
        set_vector(rates, POSITION, i, vector_of(flow, VELOCITY, i));
    }
}
