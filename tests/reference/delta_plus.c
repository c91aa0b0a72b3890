/* delta-plus-SPH (Sun et al. 2019), away from any free surface. */
#include "linear_system.h"
#include "operators.h"
#include "scheme.h"

/* The corrected gradient of the density, with the volumes V. */
static Vector density_slope(const Geometry *geometry, int i, const double *rho, const double *V) {
    LinearSystem system;
    clear_system(&system, geometry->dim, 1);
    EACH_PAIR(pair, geometry, i) {
        const Vector area = scaled(kernel_gradient(pair), V[pair->j]), offset = scaled(pair->r, -1);
        const double rise = rho[pair->j] - rho[i];
        add_to_matrix(&system, area.at, offset.at);
        add_to_right(&system, area.at, &rise);
    }
    solve_system(&system);
    Vector slope = {{0}};
    for (int axis = 0; axis < geometry->dim; axis++) slope.at[axis] = system.right[axis][0];
    return slope;
}

static void continuity(const Settings *settings, Geometry *geometry, const Flow *flow, Flow *rates,
                       const double *V, const Vector *du) {
    const double *rho = flow->of[SCALAR];
    Vector *slope = new_vectors(geometry);
    for (int i = 0; i < flow->count; i++) slope[i] = density_slope(geometry, i, rho, V);
    for (int i = 0; i < flow->count; i++) {
        EACH_PAIR(pair, geometry, i) {
            const int j = pair->j;
            const Vector area = scaled(kernel_gradient(pair), V[j]);
            const double closing = dot(velocity_difference(flow, i, j), area);
            const double flux = (rho[j] - rho[i]) * dot(du[j], area);
            const double diffusion =
                2 * (rho[i] - rho[j]) * pair->slope * V[j] - dot(moved(slope[i], 1, slope[j]), area);
            rates->of[SCALAR][i] += rho[i] * closing + flux + damping(settings) * diffusion;
        }
    }
}

static void momentum(const Settings *settings, Geometry *geometry, const Flow *flow, Flow *rates,
                     const double *V, const Vector *du) {
    const double *p = pressures(settings, geometry, LINEAR_DENSITY, flow);
    const double viscosity =
        2 * (settings->dim + 2) * settings->nu + settings->alpha * geometry->h * settings->c0;
    for (int i = 0; i < flow->count; i++) {
        const Vector u = vector_of(flow, VELOCITY, i);
        Vector force = settings->g;
        EACH_PAIR(pair, geometry, i) {
            const int j = pair->j;
            const Vector area = scaled(kernel_gradient(pair), V[j]);
            const double stretching = dot(velocity_difference(flow, i, j), pair->e);
            force = moved(force, -(p[i] + p[j]) / flow->of[SCALAR][i], area);
            force = moved(force,
                          viscosity * settings->rho0 / flow->of[SCALAR][i] * stretching * pair->slope * V[j],
                          pair->e);
            force = moved(force, -dot(du[j], area), velocity_difference(flow, i, j));
        }
        set_vector(rates, VELOCITY, i, force);
        set_vector(rates, POSITION, i, moved(u, 1, du[i]));
    }
}

/* Of a velocity from the mean. */
static double largest_departure(const Flow *flow) {
    Vector mean = {{0}};
    double largest = 0;
    for (int i = 0; i < flow->count; i++) mean = moved(mean, 1.0 / flow->count, vector_of(flow, VELOCITY, i));
    for (int i = 0; i < flow->count; i++)
        largest = fmax(largest, norm(moved(vector_of(flow, VELOCITY, i), -1, mean)));
    return largest;
}

void delta_plus_rates(const Settings *settings, Geometry *geometry, const Flow *flow, Flow *rates) {
    double *V = new_scalars(geometry);
    for (int i = 0; i < flow->count; i++) V[i] = particle_mass(settings) / flow->of[SCALAR][i];
    const Vector *du = shifting_velocity(geometry, V, largest_departure(flow));
    continuity(settings, geometry, flow, rates, V, du);
    momentum(settings, geometry, flow, rates, V, du);
}
