#include "geometry.h"

#include <stdlib.h>
#include <string.h>

#include "linear_system.h"

struct Loan {
    void *memory;
    Loan *next;
};

static void *borrow(Geometry *geometry, int count, size_t size) {
    Loan *loan = allocate(1, sizeof *loan);
    *loan = (Loan){allocate(count, size), geometry->loans};
    geometry->loans = loan;
    return loan->memory;
}

double *new_scalars(Geometry *geometry) {
    return borrow(geometry, geometry->count, sizeof(double));
}

Vector *new_vectors(Geometry *geometry) {
    return borrow(geometry, geometry->count, sizeof(Vector));
}

void free_geometry(Geometry *geometry) {
    while (geometry->loans) {
        Loan *loan = geometry->loans;
        geometry->loans = loan->next;
        free(loan->memory);
        free(loan);
    }
}

static double raised(double base, int exponent) {
    double product = 1;
    while (exponent-- > 0) product *= base;
    return product;
}

/* The quintic spline's three brackets to the given power: 5 for itself, less for its derivatives. */
static double spline(const Geometry *geometry, double dist, int power) {
    const double sigma[] = {1.0 / 120, 7 / (478 * M_PI), 1 / (120 * M_PI)};
    const double weights[] = {15, -6, 1};
    const double q = dist / geometry->h;
    double sum = 0;
    for (int knot = 1; knot <= 3; knot++)
        if (q < knot) sum += weights[knot - 1] * raised(knot - q, power);
    return sum * sigma[geometry->dim - 1] / raised(geometry->h, geometry->dim + 5 - power);
}

double kernel_at(const Geometry *geometry, double dist) {
    return spline(geometry, dist, 5);
}

Vector kernel_gradient(const Pair *pair) {
    return scaled(pair->r, pair->slope);
}

double softened_slope(const Geometry *geometry, const Pair *pair) {
    const double square = pair->dist * pair->dist;
    return pair->slope * square / (square + 0.01 * geometry->h * geometry->h);
}

static Pair pair_at(const Geometry *geometry, int j, Vector r) {
    const double dist = norm(r), inverse = dist > 0 ? 1 / dist : 0;
    return (Pair){.j = j,
                  .r = r,
                  .e = scaled(r, inverse),
                  .dist = dist,
                  .W = kernel_at(geometry, dist),
                  .slope = -5 * spline(geometry, dist, 4) * inverse,
                  .curvature = 20 * spline(geometry, dist, 3)};
}

static void find_neighbours(Geometry *geometry, const Flow *flow) {
    const double support = 3 * geometry->h;
    Vector *positions = new_vectors(geometry);
    for (int i = 0; i < flow->count; i++) positions[i] = vector_of(flow, POSITION, i);
    Pair *found = borrow(geometry, flow->count, sizeof *found);
    for (int i = 0; i < flow->count; i++) {
        int count = 0;
        for (int j = 0; j < flow->count; j++) {
            const Vector r = separation(positions[i], positions[j]);
            if (dot(r, r) < support * support) found[count++] = pair_at(geometry, j, r);
        }
        geometry->near[i] = (Neighbours){count, borrow(geometry, count, sizeof *found)};
        memcpy(geometry->near[i].pairs, found, (size_t)count * sizeof *found);
    }
}

static double volume(const Geometry *geometry, int i) {
    double sum = 0;
    EACH_PAIR(pair, geometry, i) sum += pair->W;
    return 1 / sum;
}

static void find_correction(Geometry *geometry, int i) {
    const int dim = geometry->dim;
    LinearSystem system;
    clear_system(&system, dim, dim);
    EACH_PAIR(pair, geometry, i) {
        const Vector weighted = scaled(kernel_gradient(pair), -geometry->V[pair->j]);
        add_to_matrix(&system, weighted.at, pair->r.at);
    }
    for (int a = 0; a < dim; a++) system.right[a][a] = 1;
    solve_system(&system);
    for (int a = 0; a < dim; a++)
        for (int b = 0; b < dim; b++) geometry->B[i][a].at[b] = system.right[a][b];
}

Geometry measure(const Settings *settings, const Flow *flow) {
    Geometry geometry = {
        .dim = settings->dim, .count = flow->count, .dx = spacing(settings), .h = smoothing_length(settings)};
    geometry.near = borrow(&geometry, flow->count, sizeof *geometry.near);
    geometry.B = borrow(&geometry, flow->count, sizeof *geometry.B);
    geometry.V = new_scalars(&geometry);
    find_neighbours(&geometry, flow);
    for (int i = 0; i < flow->count; i++) geometry.V[i] = volume(&geometry, i);
    for (int i = 0; i < flow->count; i++) find_correction(&geometry, i);
    return geometry;
}

Vector corrected(const Geometry *geometry, int i, Vector v) {
    const Vector *rows = geometry->B[i];
    return (Vector){{dot(rows[0], v), dot(rows[1], v), dot(rows[2], v)}};
}
