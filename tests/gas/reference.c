#include "reference.h"

#include <math.h>
#include <stdbool.h>

static const double ALPHA = 1, BETA = 2, CONDUCTION = 0.5;

/* The quintic spline's brackets, each to the power 5 for the shape or 4 for its slope. */
static double brackets(double q, int power) {
    static const double weights[] = {15, -6, 1};
    double sum = 0;
    for (int k = 0; k < 3; k++)
        if (q < k + 1) sum += weights[k] * pow(k + 1 - q, power);
    return sum;
}

static double kernel(double distance, double h) {
    return 7 / (478 * M_PI * h * h) * brackets(distance / h, 5);
}

static double slope(double distance, double h) {
    return -35 / (478 * M_PI * h * h * h) * brackets(distance / h, 4);
}

static double offset(const Gas *gas, int i, int j, int axis) {
    const double apart = gas->state[i].r[axis] - gas->state[j].r[axis];
    return apart - round(apart);
}

/* Balsara's switch. The factors that the divergence and the curl share cancel. */
static double squeeze_of(const Gas *gas, int i, const double *distance) {
    double divergence = 0, curl = 0;
    for (int j = 0; j < PARTICLES; j++) {
        if (j == i) continue;
        const double weight = slope(distance[j], gas->h[i]) / distance[j];
        const double x = offset(gas, i, j, 0), y = offset(gas, i, j, 1);
        const double u = gas->state[i].u[0] - gas->state[j].u[0], v = gas->state[i].u[1] - gas->state[j].u[1];
        divergence += weight * (u * x + v * y);
        curl += weight * (v * x - u * y);
    }
    return divergence * divergence / (divergence * divergence + curl * curl);
}

static void measure(Gas *gas, int i) {
    double distance[PARTICLES], low = 0, high = 1.0 / 6, h = 0, count = 0, by_length = 0;
    for (int j = 0; j < PARTICLES; j++) distance[j] = hypot(offset(gas, i, j, 0), offset(gas, i, j, 1));
    for (int round = 0; round < 50; round++) {
        h = (low + high) / 2;
        count = 0;
        for (int j = 0; j < PARTICLES; j++) count += kernel(distance[j], h);
        *(count * h * h < gas->hdx * gas->hdx ? &low : &high) = h;
    }
    for (int j = 0; j < PARTICLES; j++)
        by_length -= (2 * kernel(distance[j], h) + distance[j] * slope(distance[j], h)) / h;
    gas->h[i] = h;
    gas->volume[i] = 1 / count;
    gas->omega[i] = 1 + h * by_length / (2 * count);
    gas->squeeze[i] = squeeze_of(gas, i, distance);
}

typedef struct {
    double rho, p, face, stress;
} Side;

static Side side_of(const Gas *gas, int k, double distance, double closing, double mass) {
    const double volume = gas->volume[k], rho = gas->m[k] / volume;
    const double p = (gas->gamma - 1) * rho * gas->state[k].e, c = sqrt(gas->gamma * p / rho);
    return (Side){rho, p, volume * volume / gas->omega[k] * slope(distance, gas->h[k]),
                  p + gas->squeeze[k] * mass / volume * (ALPHA * c + BETA * closing) * closing / 2};
}

static void add_pair(const Gas *gas, int i, int j, State *rate) {
    const State *a = &gas->state[i], *b = &gas->state[j];
    const double x = offset(gas, i, j, 0), y = offset(gas, i, j, 1), distance = hypot(x, y);
    const double along[2] = {x / distance, y / distance};
    const double parting = (a->u[0] - b->u[0]) * along[0] + (a->u[1] - b->u[1]) * along[1];
    const double mass = 2 / (1 / gas->m[i] + 1 / gas->m[j]), closing = fmax(-parting, 0);
    const Side own = side_of(gas, i, distance, closing, mass),
               other = side_of(gas, j, distance, closing, mass);
    const bool evens_pressure = (a->e > b->e) == (own.p > other.p);
    const double speed = evens_pressure ? sqrt(2 * fabs(own.p - other.p) / (own.rho + other.rho)) : 0;
    const double heat =
        speed * mass * (a->e - b->e) * (own.face / gas->volume[i] + other.face / gas->volume[j]) / 2;
    for (int axis = 0; axis < 2; axis++)
        rate->u[axis] -= (own.stress * own.face + other.stress * other.face) * along[axis] / gas->m[i];
    rate->e += (own.stress * own.face * parting + CONDUCTION * heat) / gas->m[i];
}

/* `to` goes on by the rates of `at`, which may be the same gas. */
static void advance(Gas *to, Gas *at, double dt) {
    State rates[PARTICLES];
    for (int i = 0; i < PARTICLES; i++) measure(at, i);
    for (int i = 0; i < PARTICLES; i++) {
        rates[i] = (State){.r = {at->state[i].u[0], at->state[i].u[1]}};
        for (int j = 0; j < PARTICLES; j++)
            if (j != i) add_pair(at, i, j, &rates[i]);
    }
    for (int i = 0; i < PARTICLES; i++) {
        for (int axis = 0; axis < 2; axis++) {
            to->state[i].r[axis] += dt * rates[i].r[axis];
            to->state[i].u[axis] += dt * rates[i].u[axis];
        }
        to->state[i].e += dt * rates[i].e;
    }
}

void step_gas(Gas *gas, double dt) {
    Gas middle = *gas;
    advance(&middle, &middle, dt / 2);
    advance(gas, &middle, dt);
    for (int i = 0; i < PARTICLES; i++) measure(gas, i);
}
