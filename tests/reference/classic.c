/* wcsph (Monaghan 1994) and ewcsph (Nasar et al. 2019): uncorrected sums, with m/rho as the volume. */
#include "scheme.h"

static const double XSPH = 0.5;

static double artificial_viscosity(const Settings *settings, const Pair *pair, Vector u_ij, double mean_rho) {
    const double h = smoothing_length(settings);
    const double mu = h * dot(u_ij, pair->r) / (pair->dist * pair->dist + 0.01 * h * h);
    return mu < 0 ? -settings->alpha * settings->c0 * mu / mean_rho : 0;
}

void wcsph_rates(const Settings *settings, Geometry *geometry, const Flow *flow, Flow *rates) {
    const double *rho = flow->of[SCALAR], *p = pressures(settings, geometry, TAIT_DENSITY, flow);
    const double m = particle_mass(settings);
    for (int i = 0; i < flow->count; i++) {
        Vector force = settings->g, velocity = vector_of(flow, VELOCITY, i);
        EACH_PAIR(pair, geometry, i) {
            const int j = pair->j;
            const Vector u_ij = velocity_difference(flow, i, j), gradW = kernel_gradient(pair);
            const double mean_rho = (rho[i] + rho[j]) / 2;
            const double diffusion = 2 * m / mean_rho * softened_slope(geometry, pair);
            const double stress = p[i] / (rho[i] * rho[i]) + p[j] / (rho[j] * rho[j]) +
                                  artificial_viscosity(settings, pair, u_ij, mean_rho);
            rates->of[SCALAR][i] += m * dot(u_ij, gradW) + damping(settings) * diffusion * (rho[i] - rho[j]);
            force = moved(moved(force, -m * stress, gradW), settings->nu * diffusion, u_ij);
            velocity = moved(velocity, -XSPH * m / mean_rho * pair->W, u_ij);
        }
        set_vector(rates, VELOCITY, i, force);
        set_vector(rates, POSITION, i, velocity);
    }
}

void ewcsph_rates(const Settings *settings, Geometry *geometry, const Flow *flow, Flow *rates) {
    const double *rho = flow->of[SCALAR], *p = pressures(settings, geometry, TAIT_DENSITY, flow);
    for (int i = 0; i < flow->count; i++) {
        Vector force = settings->g;
        EACH_PAIR(pair, geometry, i) {
            const int j = pair->j;
            const double V = particle_mass(settings) / rho[j], diffusion = 2 * V * pair->slope;
            const Vector u_ij = velocity_difference(flow, i, j), area = scaled(kernel_gradient(pair), V);
            rates->of[SCALAR][i] +=
                rho[i] * dot(u_ij, area) + damping(settings) * diffusion * (rho[i] - rho[j]);
            force = moved(force, -(p[i] + p[j]) / rho[i], area);
            force = moved(force, settings->nu * diffusion + dot(vector_of(flow, VELOCITY, i), area), u_ij);
        }
        set_vector(rates, VELOCITY, i, force);
    }
}
