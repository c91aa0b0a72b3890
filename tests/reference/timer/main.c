/* Times a plain-C reference on the Taylor-Green vortex: reference-timer SCHEME N STEPS.
 * Neighbours are found by brute force, so the time a particle grows as N^2. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "../scheme.h"

enum { LEAST_N = 8, MOST = 10000, BAD_USAGE = 2 };

static Vector exact_velocity(const Settings *settings, Vector r, double t) {
    const double k = 2 * M_PI, x = r.at[0], y = r.at[1];
    const Vector shape = {{-cos(k * x) * sin(k * y), sin(k * x) * cos(k * y), 0}};
    return scaled(shape, exp(-2 * k * k * settings->nu * t));
}

static Flow taylor_green(const Scheme *scheme, const Settings *settings) {
    Flow flow = lattice_flow(settings);
    for (int i = 0; i < flow.count; i++) {
        const Vector r = vector_of(&flow, POSITION, i);
        const double p = -(cos(4 * M_PI * r.at[0]) + cos(4 * M_PI * r.at[1])) / 4;
        set_vector(&flow, VELOCITY, i, exact_velocity(settings, r, 0));
        flow.of[SCALAR][i] = scalar_from_pressure(settings, scheme->scalar, p);
    }
    return flow;
}

static double speed_error(const Settings *settings, const Flow *flow, double t) {
    double sum = 0;
    for (int i = 0; i < flow->count; i++) {
        const Vector exact = exact_velocity(settings, vector_of(flow, POSITION, i), t);
        sum += fabs(norm(vector_of(flow, VELOCITY, i)) - norm(exact));
    }
    return sum / flow->count;
}

static double nanoseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return 1e9 * (double)now.tv_sec + (double)now.tv_nsec;
}

static void time_scheme(const Scheme *scheme, int n, int steps) {
    Settings settings = {
        .dim = 2, .n = n, .rho0 = 1, .c0 = 10, .nu = 0.01, .delta = scheme->delta, .hdx = 1.2};
    settings.dt = 0.3 * smoothing_length(&settings) / (settings.c0 + 1);
    Flow flow = taylor_green(scheme, &settings);
    const double start = nanoseconds();
    take_steps(scheme, &settings, &flow, steps);
    const double elapsed = nanoseconds() - start;
    printf("{\"scheme\": \"%s\", \"particles\": %d, \"steps\": %d, \"ns_per_particle_step\": %.1f, "
           "\"speed_error\": %.6g}\n",
           scheme->name, flow.count, steps, elapsed / steps / flow.count,
           speed_error(&settings, &flow, steps * settings.dt));
    free_flow(&flow);
}

/* 0 if the text is not a whole number from `least` to MOST. */
static int count_from(const char *text, int least) {
    char *end = NULL;
    const long value = strtol(text, &end, 10);
    return *end == '\0' && value >= least && value <= MOST ? (int)value : 0;
}

int main(int argc, char **argv) {
    const Scheme *scheme = argc == 4 ? find_scheme(argv[1]) : NULL;
    const int n = scheme ? count_from(argv[2], LEAST_N) : 0, steps = n ? count_from(argv[3], 1) : 0;
    if (!steps) {
        fprintf(stderr,
                "usage: reference-timer SCHEME N STEPS, with N from %d to %d and STEPS from 1 to %d\n",
                LEAST_N, MOST, MOST);
        return BAD_USAGE;
    }
    time_scheme(scheme, n, steps);
    return 0;
}
