/* The references' delta_sph, delta_plus and riemann, with their wall. */
#include <math.h>

#include "walls/tank.h"

static const double RIEMANN_LIMITER = 3;

static double clamped(double value, double low, double high) {
    return fmin(fmax(value, low), high);
}

/* Where a particle stands with respect to the surface at the wall particle of a pair. */
typedef struct {
    Vec normal;
    double gap, facing;
} Stance;

static Stance stance_of(const Tank *tank, Pair pair) {
    const double depth = sqrt(dot(pair.b->to_mirror, pair.b->to_mirror)) / 2;
    const Vec normal = times(0.5 / depth, pair.b->to_mirror), from_foot = plus(pair.s, -depth, normal);
    const double gap = dot(from_foot, normal);
    const Vec aside = plus(from_foot, -gap, normal);
    return (Stance){normal, gap, fmax(1 - dot(aside, aside) / (tank->dx * tank->dx), 0)};
}

static void find_hollow(const Tank *tank, Particle *a) {
    a->fullness = 0;
    a->hollow = (Vec){{0}};
    for (Pair pair = {0}; next_pair(tank, a, &pair);) {
        a->fullness -= dot(pair.s, pair.gradient) * pair.b->volume;
        a->hollow = plus(a->hollow, -pair.b->volume, pair.gradient);
    }
    if (a->fullness >= tank->dim - 0.45) a->hollow = (Vec){{0}};
}

static double largest_departure_from_mean(const Tank *tank) {
    Vec mean = {{0}};
    double squared = 0;
    for (int i = 0; i < tank->fluid_count; i++)
        mean = plus(mean, 1.0 / tank->fluid_count, tank->particles[i].u);
    for (int i = 0; i < tank->fluid_count; i++) {
        const Vec departure = plus(tank->particles[i].u, -1, mean);
        squared = fmax(squared, dot(departure, departure));
    }
    return sqrt(squared);
}

static void find_drift(const Tank *tank, Particle *a, double speed) {
    Vec push = {{0}}, out = {{0}};
    for (Pair pair = {0}; next_pair(tank, a, &pair);) {
        double repulsion = 1 + 0.2 * pow(pair.w / tank_kernel(tank, tank->dx), 4);
        if (pair.b->kind != FLUID) {
            const Stance stance = stance_of(tank, pair);
            repulsion += 2 * stance.facing * clamped(1 - 4 * stance.gap / tank->dx, 0, 1);
        }
        push = plus(push, -2 * tank->h * repulsion * pair.b->volume, pair.gradient);
        out = plus(out, pair.w, pair.b->hollow);
    }
    push = times(fmin(1, 0.5 / sqrt(dot(push, push))), push);
    if (dot(push, out) > 0) push = plus(push, -dot(push, out) / dot(out, out), out);
    a->drift = times(a->fullness < tank->dim / 2.0 ? 0 : speed, push);
}

/* By the trapezoidal rule on quarters of h, as the scheme takes it. */
static double kernel_variance(const Tank *tank) {
    const double step = tank->h / 4, sphere = tank->dim == 3 ? 4 * M_PI : 2 * M_PI;
    double sum = 0;
    for (int k = 1; k <= 8; k++) sum += pow(k * step, tank->dim + 1) * tank_kernel(tank, k * step);
    return sphere * sum * step / tank->dim;
}

/* The viscous tension of a pair whose velocities differ by `past`. */
static double friction_of(const Tank *tank, Pair pair, Vec past) {
    const double stretch = tank->rho0 * dot(past, pair.s);
    if (tank->scheme == RIEMANN) return 2 * tank->nu * stretch / kernel_variance(tank);
    return ((2 * tank->dim + 4) * tank->nu + tank->alpha * tank->h * tank->c0) * stretch /
           dot(pair.s, pair.s);
}

static double wall_pressure(Tank *tank, const Particle *a, Pair pair, Stance stance) {
    const double impedance = tank->rho0 * tank->c0;
    const double closing = dot(plus(pair.b->velocity, -1, a->u), stance.normal);
    const double own = a->p + impedance * closing * fmin(10 * fabs(closing) / tank->c0, 1);
    const double head = -tank->rho0 * dot(plus(tank->g, -1, pair.b->acceleration), pair.s) / 2;
    const double allowed = tank->c0 / (2 * tank->h) * fmax(stance.gap - 0.02 * tank->dx, -0.05 * tank->dx);
    const double arrival = impedance * stance.facing * fmax(closing - allowed, 0);
    tank->arrivals += arrival > 0;
    return arrival + (own > 0 ? own + clamped(head, -own, own) : 0);
}

/* Gives how much of the particle's kernel lies in the walls. */
static double add_walls(Tank *tank, Particle *a) {
    double squeeze = 0, share = 0;
    for (Pair pair = {0}; next_pair(tank, a, &pair);) {
        const Particle *b = pair.b;
        if (b->kind == FLUID) continue;
        const Stance stance = stance_of(tank, pair);
        const Vec area = times(b->volume, pair.gradient), past = plus(a->u, -1, b->u);
        const Vec along = plus(past, -dot(past, stance.normal), stance.normal);
        const double friction = b->kind == FLOOR ? 0 : friction_of(tank, pair, along);
        a->u_rate = plus(a->u_rate, (friction - 2 * wall_pressure(tank, a, pair, stance)) / a->rho, area);
        squeeze += 2 * dot(plus(a->u, -1, b->velocity), area);
        share += pair.w * b->volume;
    }
    if (a->p > 0 || squeeze > 0) a->rho_rate += a->rho * squeeze;
    return share;
}

static double pressure_beyond_weight(const Tank *tank, const Particle *a, Pair pair) {
    const double weight = tank->rho0 * dot(tank->g, pair.s), difference = a->p - pair.b->p;
    if (difference * weight <= 0) return difference;
    return fabs(difference) > fabs(weight) ? difference - weight : 0;
}

static void add_riemann_pair(const Tank *tank, Particle *a, Pair pair) {
    const double impedance = tank->rho0 * tank->c0;
    const Vec area = times(pair.b->volume, pair.gradient), e = times(1 / pair.distance, pair.s);
    const double closing = fmax(dot(plus(pair.b->u, -1, a->u), e), 0);
    const double impact = impedance * closing * fmin(RIEMANN_LIMITER * closing / tank->c0, 1);
    a->u_rate = plus(a->u_rate, -impact / a->rho, area);
    a->rho_rate += a->rho * pressure_beyond_weight(tank, a, pair) / impedance * dot(e, area);
}

static void add_delta_pair(const Tank *tank, Particle *a, Pair pair, double wall_share) {
    const Particle *b = pair.b;
    const Vec area = times(b->volume, pair.gradient), pull = times(2 / dot(pair.s, pair.s), pair.s);
    const Vec unevenness = plus(plus(times(a->rho - b->rho, pull), -1, a->grad_rho), -1, b->grad_rho);
    const double settling = 0.25 * fmin(10 * wall_share, 1) * tank->h / tank->c0,
                 passing = dot(b->drift, area);
    a->rho_rate += tank->delta * tank->h * tank->c0 * dot(unevenness, area) + passing * (b->rho - a->rho);
    a->rho_rate += settling * pressure_beyond_weight(tank, a, pair) * dot(pull, area);
    a->u_rate = plus(a->u_rate, passing, plus(b->u, -1, a->u));
}

static void find_rates(Tank *tank, Particle *a) {
    a->rho_rate = 0;
    a->u_rate = tank->g;
    a->r_rate = plus(a->u, 1, a->drift);
    const double wall_share = add_walls(tank, a);
    for (Pair pair = {0}; next_pair(tank, a, &pair);) {
        const Particle *b = pair.b;
        if (b == a || b->kind != FLUID) continue;
        const Vec area = times(b->volume, pair.gradient), past = plus(a->u, -1, b->u);
        const double friction = friction_of(tank, pair, past);
        a->rho_rate += a->rho * dot(past, area);
        a->u_rate = plus(a->u_rate, (friction - a->p - b->p) / a->rho, area);
        if (tank->scheme == RIEMANN)
            add_riemann_pair(tank, a, pair);
        else
            add_delta_pair(tank, a, pair, wall_share);
    }
}

void tank_free_surface_rates(Tank *tank) {
    if (tank->scheme == DELTA_PLUS) {
        const double speed = largest_departure_from_mean(tank);
        for (int i = 0; i < tank->fluid_count; i++) find_hollow(tank, &tank->particles[i]);
        for (int i = 0; i < tank->fluid_count; i++) find_drift(tank, &tank->particles[i], speed);
    }
    for (int i = 0; i < tank->fluid_count; i++) find_rates(tank, &tank->particles[i]);
}
