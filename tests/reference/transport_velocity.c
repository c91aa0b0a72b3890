/* tvf (Adami et al. 2013) and edac (Ramachandran and Puri 2019). */
#include "scheme.h"

typedef struct {
    const Settings *settings;
    const Geometry *geometry;
    const Flow *flow;
    double *rho;
    Vector *du;
} Transport;

/* (V_i^2 + V_j^2)/m, the weight of a pair in every force. */
static double pair_weight(const Transport *transport, int i, int j) {
    const double *V = transport->geometry->V;
    return (V[i] * V[i] + V[j] * V[j]) / particle_mass(transport->settings);
}

/* du is what the background pressure adds to the velocity in half a step. */
static Transport start_transport(const Settings *settings, Geometry *geometry, const Flow *flow) {
    const Transport transport = {settings, geometry, flow, new_scalars(geometry), new_vectors(geometry)};
    const double background = settings->rho0 * settings->c0 * settings->c0;
    for (int i = 0; i < flow->count; i++) {
        EACH_PAIR(pair, geometry, i) {
            const double push = -settings->dt / 2 * background * pair_weight(&transport, i, pair->j);
            transport.rho[i] += particle_mass(settings) * pair->W;
            transport.du[i] = moved(transport.du[i], push, kernel_gradient(pair));
        }
    }
    return transport;
}

static double diffusion_weight(const Transport *transport, int i, const Pair *pair) {
    const double rho_i = transport->rho[i], rho_j = transport->rho[pair->j];
    return pair_weight(transport, i, pair->j) * 2 * rho_i * rho_j / (rho_i + rho_j) *
           softened_slope(transport->geometry, pair);
}

static Vector momentum_flux(const Transport *transport, int k, Vector direction) {
    return scaled(vector_of(transport->flow, VELOCITY, k),
                  transport->rho[k] * dot(transport->du[k], direction));
}

static void move_particle(const Transport *transport, int i, const double *p, double p_offset, Flow *rates) {
    const double *rho = transport->rho;
    Vector force = transport->settings->g;
    EACH_PAIR(pair, transport->geometry, i) {
        const int j = pair->j;
        const Vector area = scaled(kernel_gradient(pair), pair_weight(transport, i, j));
        force = moved(force, p_offset - (rho[j] * p[i] + rho[i] * p[j]) / (rho[i] + rho[j]), area);
        force = moved(force, transport->settings->nu * diffusion_weight(transport, i, pair),
                      velocity_difference(transport->flow, i, j));
        force =
            moved(force, 0.5, moved(momentum_flux(transport, i, area), 1, momentum_flux(transport, j, area)));
    }
    set_vector(rates, VELOCITY, i, force);
    set_vector(rates, POSITION, i, moved(vector_of(transport->flow, VELOCITY, i), 1, transport->du[i]));
}

void tvf_rates(const Settings *settings, Geometry *geometry, const Flow *flow, Flow *rates) {
    const Transport transport = start_transport(settings, geometry, flow);
    double *p = new_scalars(geometry);
    for (int i = 0; i < flow->count; i++) p[i] = pressure_from(settings, LINEAR_DENSITY, transport.rho[i]);
    for (int i = 0; i < flow->count; i++) move_particle(&transport, i, p, 0, rates);
}

void edac_rates(const Settings *settings, Geometry *geometry, const Flow *flow, Flow *rates) {
    const Transport transport = start_transport(settings, geometry, flow);
    const double *p = flow->of[SCALAR], stiffness = settings->c0 * settings->c0 * particle_mass(settings);
    for (int i = 0; i < flow->count; i++) {
        double mean_p = 0;
        EACH_PAIR(pair, geometry, i) {
            const int j = pair->j;
            const double closing = dot(velocity_difference(flow, i, j), kernel_gradient(pair));
            rates->of[SCALAR][i] += stiffness * transport.rho[i] / transport.rho[j] * closing +
                                    damping(settings) * diffusion_weight(&transport, i, pair) * (p[i] - p[j]);
            mean_p += p[j] / geometry->near[i].count;
        }
        move_particle(&transport, i, p, mean_p, rates);
        /* The particles drift by a whole step's worth. */
        set_vector(rates, POSITION, i, moved(vector_of(flow, VELOCITY, i), 2, transport.du[i]));
    }
}
