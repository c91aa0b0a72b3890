/* The references' rates and steps. */
#include "walls/tank.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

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
        a->volume = a->kind == FLUID ? cell * tank->rho0 / a->rho : cell;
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

static double largest_speed(const Tank *tank) {
    double squared = 0;
    for (int i = 0; i < tank->fluid_count; i++)
        squared = fmax(squared, dot(tank->particles[i].u, tank->particles[i].u));
    return sqrt(squared);
}

void tank_evaluate(Tank *tank) {
    const bool is_corrected = tank->scheme == L_IPST_C;
    for_first(tank, tank->fluid_count, find_pressure);
    tank_fill_walls(tank);
    for_first(tank, tank->count, find_volume);
    for_first(tank, is_corrected ? tank->count : tank->fluid_count, find_gradients);
    if (is_corrected)
        for_first(tank, tank->fluid_count, find_corrected_rates);
    else
        tank_free_surface_rates(tank);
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

static void blend(Tank *tank, const Particle *start, double kept) {
    for (int i = 0; i < tank->fluid_count; i++) {
        Particle *a = &tank->particles[i];
        a->r = plus(times(kept, start[i].r), 1 - kept, a->r);
        a->u = plus(times(kept, start[i].u), 1 - kept, a->u);
        a->rho = kept * start[i].rho + (1 - kept) * a->rho;
    }
}

/* Shu and Osher's three Euler steps, each averaged with the start. */
static void take_three_stages(Tank *tank, const Particle *start, double dt) {
    static const double kept[3] = {0, 0.75, 1.0 / 3}, reached[3] = {1, 0.5, 1};
    const double time = tank->time;
    for (int stage = 0; stage < 3; stage++) {
        advance(tank, tank->particles, dt);
        blend(tank, start, kept[stage]);
        tank->time = time + reached[stage] * dt;
    }
}

static void take_midpoint_step(Tank *tank, const Particle *start, double dt) {
    advance(tank, start, dt / 2);
    tank->time += dt / 2;
    advance(tank, start, dt);
    tank->time += dt / 2;
}

void tank_step(Tank *tank, double dt) {
    Particle *start = copy_of_fluid(tank);
    if (tank->scheme == DELTA_SPH || tank->scheme == DELTA_PLUS)
        take_three_stages(tank, start, dt);
    else
        take_midpoint_step(tank, start, dt);
    free(start);
    if (++tank->step % 10 != 0 || tank->scheme != L_IPST_C) return;
    filter(tank, 10 * dt);
    shift(tank);
}
