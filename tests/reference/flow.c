#include "flow.h"

#include <stdio.h>
#include <stdlib.h>

void *allocate(int count, size_t size) {
    void *memory = calloc((size_t)count + 1, size);
    if (memory) return memory;
    fputs("reference: out of memory\n", stderr);
    abort();
}

Flow empty_flow(int count) {
    Flow flow = {.count = count};
    for (int v = 0; v < VARIABLE_COUNT; v++) flow.of[v] = allocate(count, sizeof(double));
    return flow;
}

Flow lattice_flow(const Settings *settings) {
    Flow flow = empty_flow((int)lround(pow(settings->n, settings->dim)));
    for (int i = 0; i < flow.count; i++) set_vector(&flow, POSITION, i, lattice_point(settings, i));
    return flow;
}

void free_flow(Flow *flow) {
    for (int v = 0; v < VARIABLE_COUNT; v++) free(flow->of[v]);
    *flow = (Flow){0};
}

double spacing(const Settings *settings) {
    return 1.0 / settings->n;
}

double smoothing_length(const Settings *settings) {
    return settings->hdx * spacing(settings);
}

double damping(const Settings *settings) {
    return settings->delta * smoothing_length(settings) * settings->c0;
}

double particle_mass(const Settings *settings) {
    return settings->rho0 * pow(spacing(settings), settings->dim);
}

Vector lattice_point(const Settings *settings, int id) {
    Vector point = {{0}};
    for (int axis = 0; axis < settings->dim; axis++, id /= settings->n)
        point.at[axis] = (id % settings->n + 0.5) * spacing(settings);
    return point;
}

Vector vector_of(const Flow *flow, int first, int i) {
    return (Vector){{flow->of[first][i], flow->of[first + 1][i], flow->of[first + 2][i]}};
}

void set_vector(Flow *flow, int first, int i, Vector value) {
    for (int axis = 0; axis < 3; axis++) flow->of[first + axis][i] = value.at[axis];
}

double shifting_speed(const Settings *settings, const Flow *flow) {
    double largest = settings->c0 / 20;
    for (int i = 0; i < flow->count; i++) largest = fmax(largest, norm(vector_of(flow, VELOCITY, i)));
    return largest;
}

Vector velocity_difference(const Flow *flow, int i, int j) {
    return moved(vector_of(flow, VELOCITY, i), -1, vector_of(flow, VELOCITY, j));
}
