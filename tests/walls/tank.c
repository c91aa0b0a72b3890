/* The references' rates and steps. */
#include "walls/tank.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const Particle *b;
    Vec s, gradient; /* s is from b to the particle */
    double distance, w;
} Pair;

/* Moves on to the next neighbour of a, starting from a zeroed pair. */
static bool next_pair(const Tank *tank, const Particle *a, Pair *pair) {
    const double support = tank_support(tank);
    for (const Particle *b = pair->b ? pair->b + 1 : tank->particles; b < tank->particles + tank->count;
         b++) {
        const Vec s = plus(a->r, -1, b->r);
        if (dot(s, s) >= support * support) continue;
        *pair =
            (Pair){b, s, tank_kernel_gradient(tank, s), sqrt(dot(s, s)), tank_kernel(tank, sqrt(dot(s, s)))};
        return true;
    }
    return false;
}

static void for_first(Tank *tank, int count, void (*work)(const Tank *tank, Particle *a)) {
    for (int i = 0; i < count; i++) work(tank, &tank->particles[i]);
}

static double number_density(const Tank *tank, const Particle *a) {
    double sum = 0;
    for (Pair pair = {0}; next_pair(tank, a, &pair);) sum += pair.w;
    return sum;
}

static void find_pressure(const Tank *tank, Particle *a) {
    const double ratio = a->rho / tank->rho0;
    a->p =
        tank->rho0 * tank->c0 * tank->c0 * (tank->scheme == L_IPST_C ? (pow(ratio, 7) - 1) / 7 : ratio - 1);
    a->slip_u = a->u;
}

static void find_volume(const Tank *tank, Particle *a) {
    const double cell = pow(tank->dx, tank->dim);
    if (tank->scheme == L_IPST_C)
        a->volume = a->kind == FLUID ? 1 / number_density(tank, a) : cell;
    else
        a->volume = cell * tank->rho0 / a->rho;
}

/* The delta schemes take the density's gradient from the fluid alone. */
static void find_gradients(const Tank *tank, Particle *a) {
    Mat moments = {0}, grad_u = {0};
    Vec grad_rho = {{0}}, grad_p = {{0}};
    for (Pair pair = {0}; next_pair(tank, a, &pair);) {
        if (tank->scheme != L_IPST_C && pair.b->kind != FLUID) continue;
        const Vec area = times(pair.b->volume, pair.gradient);
        moments = plus_outer(moments, area, times(-1, pair.s));
        grad_u = plus_outer(grad_u, plus(pair.b->u, -1, a->u), area);
        grad_rho = plus(grad_rho, pair.b->rho - a->rho, area);
        grad_p = plus(grad_p, pair.b->p - a->p, area);
    }
    a->correction = inverse(tank->dim, moments);
    a->grad_rho = apply(a->correction, grad_rho);
    a->grad_p = apply(a->correction, grad_p);
    for (int k = 0; k < 3; k++) a->grad_u.row[k] = apply(a->correction, grad_u.row[k]);
}

static void find_corrected_rates(const Tank *tank, Particle *a) {
    a->rho_rate = 0;
    a->u_rate = plus(tank->g, -1 / a->rho, a->grad_p);
    a->r_rate = a->u;
    for (Pair pair = {0}; next_pair(tank, a, &pair);) {
        const Particle *b = pair.b;
        const Vec area = times(b->volume, apply(a->correction, pair.gradient));
        a->rho_rate -= a->rho * dot(plus(b->slip_u, -1, a->u), area);
        a->rho_rate += tank->delta * tank->h * tank->c0 * dot(plus(b->grad_rho, -1, a->grad_rho), area);
        a->u_rate = plus(a->u_rate, tank->nu, plus(apply(b->grad_u, area), -1, apply(a->grad_u, area)));
    }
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

static double largest_speed(const Tank *tank) {
    double squared = 0;
    for (int i = 0; i < tank->fluid_count; i++)
        squared = fmax(squared, dot(tank->particles[i].u, tank->particles[i].u));
    return sqrt(squared);
}

static void find_drift(const Tank *tank, Particle *a) {
    Vec push = {{0}}, out = {{0}};
    for (Pair pair = {0}; next_pair(tank, a, &pair);) {
        const double repulsion = 1 + 0.2 * pow(pair.w / tank_kernel(tank, tank->dx), 4);
        push = plus(push, -2 * tank->h * repulsion * pair.b->volume, pair.gradient);
        if (pair.b->kind != FLUID && pair.distance < tank->dx)
            push = plus(push, 4 / pair.distance - 4 / tank->dx, pair.s);
        out = plus(out, pair.w, pair.b->hollow);
    }
    push = times(fmin(1, 0.5 / sqrt(dot(push, push))), push);
    if (dot(push, out) > 0) push = plus(push, -dot(push, out) / dot(out, out), out);
    a->drift = times(a->fullness < tank->dim / 2.0 ? 0 : largest_speed(tank), push);
}

static void find_delta_rates(const Tank *tank, Particle *a) {
    const double viscosity = (2 * tank->dim + 4) * tank->nu + tank->alpha * tank->h * tank->c0;
    a->rho_rate = 0;
    a->u_rate = tank->g;
    a->r_rate = plus(a->u, 1, a->drift);
    for (Pair pair = {0}; next_pair(tank, a, &pair);) {
        const Particle *b = pair.b;
        if (b == a) continue;
        const Vec area = times(b->volume, pair.gradient), pull = times(1 / dot(pair.s, pair.s), pair.s);
        const Vec unevenness =
            plus(plus(times(2 * (a->rho - b->rho), pull), -1, a->grad_rho), -1, b->grad_rho);
        const double flux_a = dot(a->drift, area), flux_b = dot(b->drift, area);
        a->rho_rate +=
            -a->rho * dot(plus(b->slip_u, -1, a->u), area) + 2 * a->rho * flux_a + (b->rho - a->rho) * flux_b;
        if (b->kind == FLUID) a->rho_rate += tank->delta * tank->h * tank->c0 * dot(unevenness, area);
        a->u_rate =
            plus(a->u_rate, viscosity * dot(plus(a->u, -1, b->u), pull) - (a->p + b->p) / a->rho, area);
        a->u_rate = plus(plus(a->u_rate, 2 * flux_a - flux_b, a->u), flux_b, b->u);
    }
}

void tank_evaluate(Tank *tank) {
    const bool is_corrected = tank->scheme == L_IPST_C;
    for_first(tank, tank->fluid_count, find_pressure);
    tank_fill_walls(tank);
    for_first(tank, tank->count, find_volume);
    for_first(tank, is_corrected ? tank->count : tank->fluid_count, find_gradients);
    if (tank->scheme == DELTA_PLUS) {
        for_first(tank, tank->fluid_count, find_hollow);
        for_first(tank, tank->fluid_count, find_drift);
    }
    for_first(tank, tank->fluid_count, is_corrected ? find_corrected_rates : find_delta_rates);
}

static Particle *copy_of_fluid(const Tank *tank) {
    const size_t bytes = (size_t)tank->fluid_count * sizeof(Particle);
    Particle *copy = malloc(bytes);
    if (!copy) abort();
    return memcpy(copy, tank->particles, bytes);
}

static void advance(Tank *tank, const Particle *start, double dt) {
    tank_evaluate(tank);
    for (int i = 0; i < tank->fluid_count; i++) {
        Particle *a = &tank->particles[i];
        a->r = plus(start[i].r, dt, a->r_rate);
        a->u = plus(start[i].u, dt, a->u_rate);
        a->rho = start[i].rho + dt * a->rho_rate;
    }
}

static double lattice_density(const Tank *tank) {
    double sum = 0;
    for (int x = -5; x <= 5; x++)
        for (int y = -5; y <= 5; y++)
            for (int z = -5; z <= 5; z++)
                if (tank->dim == 3 || z == 0)
                    sum += tank_kernel(tank, tank->dx * sqrt(x * x + y * y + z * z));
    return sum;
}

static void find_push(const Tank *tank, Particle *a) {
    a->r_rate = (Vec){{0}};
    for (Pair pair = {0}; next_pair(tank, a, &pair);)
        if (pair.b != a)
            a->r_rate = plus(a->r_rate, tank->h * pair.w * pair.b->volume / pair.distance, pair.s);
}

/* Whether the particles are then even enough. */
static bool sweep(Tank *tank) {
    for_first(tank, tank->fluid_count, find_push);
    for (Particle *a = tank->particles; a < tank->particles + tank->fluid_count; a++)
        a->r = plus(a->r, 1, a->r_rate);
    double densest = 0;
    for (int i = 0; i < tank->fluid_count; i++)
        densest = fmax(densest, number_density(tank, &tank->particles[i]));
    return pow(tank->h, tank->dim) * fabs(densest - lattice_density(tank)) < 1e-3;
}

static void shift(Tank *tank) {
    tank_evaluate(tank);
    Particle *start = copy_of_fluid(tank);
    for (int k = 0; k < 10 && !sweep(tank);) k++;
    for (int i = 0; i < tank->fluid_count; i++) {
        Particle *a = &tank->particles[i];
        const Vec moved = plus(a->r, -1, start[i].r);
        a->rho += dot(a->grad_rho, moved);
        a->u = plus(a->u, 1, apply(a->grad_u, moved));
    }
    free(start);
}

static void find_roughness(const Tank *tank, Particle *a) {
    a->rho_rate = 0;
    a->u_rate = (Vec){{0}};
    for (Pair pair = {0}; next_pair(tank, a, &pair);) {
        const Particle *b = pair.b;
        if (b->kind != FLUID) continue;
        const Vec explained = plus(apply(a->grad_u, pair.s), 1, apply(b->grad_u, pair.s));
        a->u_rate = plus(a->u_rate, pair.w * b->volume, plus(plus(b->u, -1, a->u), 0.5, explained));
        a->rho_rate +=
            pair.w * b->volume * (b->rho - a->rho + dot(plus(a->grad_rho, 1, b->grad_rho), pair.s) / 2);
    }
}

static void filter(Tank *tank, double interval) {
    tank_evaluate(tank);
    for_first(tank, tank->fluid_count, find_roughness);
    const double speed = largest_speed(tank) / 2 + 3 * tank->nu / tank->h;
    for (Particle *a = tank->particles; a < tank->particles + tank->fluid_count; a++) {
        a->u = plus(a->u, fmin(1, interval * speed / tank->h), a->u_rate);
        a->rho += fmin(1, interval * tank->c0 / 2 / tank->h) * a->rho_rate;
    }
}

static void restrain(Tank *tank, double dt) {
    const double top_speed = largest_speed(tank);
    tank_fill_walls(tank);
    for (Particle *a = tank->particles; a < tank->particles + tank->fluid_count; a++) {
        const Vec change = tank_backstop(tank, a, dt, top_speed);
        tank->stops += dot(change, change) > 0;
        a->u = plus(a->u, 1, change);
        a->rho = fmax(a->rho, 0.99 * tank->rho0);
    }
}

void tank_step(Tank *tank, double dt) {
    Particle *start = copy_of_fluid(tank);
    advance(tank, start, dt / 2);
    tank->time += dt / 2;
    advance(tank, start, dt);
    tank->time += dt / 2;
    free(start);
    if (tank->has_free_surface) restrain(tank, dt);
    if (++tank->step % 10 != 0 || tank->scheme != L_IPST_C) return;
    filter(tank, 10 * dt);
    shift(tank);
}
