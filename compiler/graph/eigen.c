/* Jacobi's rotations, a fixed number of them, so that every lane does the same. Unlike the closed forms, they
 * keep their digits when eigenvalues coincide, as they do on a lattice. */
#include "graph/eigen.h"

#include "graph/algebra.h"

typedef struct {
    Node **a, **v;
    int n;
} Jacobi;

typedef struct {
    Node *cosine, *sine;
} Rotation;

static Node *or_one_if_zero(Node *size) {
    return choose(binary(OP_EQUAL, size, constant(0)), constant(1), size);
}

static void turn(Rotation by, Node **first, Node **second) {
    Node *p = *first, *q = *second;
    *first = subtract(multiply(by.cosine, p), multiply(by.sine, q));
    *second = add(multiply(by.sine, p), multiply(by.cosine, q));
}

/* By the smaller of the two angles that clear the entry. */
static void rotate(const Jacobi *jacobi, int p, int q) {
    const int n = jacobi->n;
    Node **a = jacobi->a, *off = a[p * n + q], *gap = scale(0.5, subtract(a[q * n + q], a[p * n + p]));
    Node *size = add(unary(OP_ABS, gap), unary(OP_SQRT, add(power(gap, 2), power(off, 2))));
    Node *tangent = divide(choose(binary(OP_LESS, gap, constant(0)), negate(off), off), or_one_if_zero(size));
    Node *cosine = divide(constant(1), unary(OP_SQRT, add(constant(1), power(tangent, 2))));
    const Rotation by = {cosine, multiply(tangent, cosine)};
    a[p * n + p] = subtract(a[p * n + p], multiply(tangent, off));
    a[q * n + q] = add(a[q * n + q], multiply(tangent, off));
    a[p * n + q] = a[q * n + p] = constant(0);
    for (int k = 0; k < n; k++) {
        turn(by, &jacobi->v[k * n + p], &jacobi->v[k * n + q]);
        if (k == p || k == q) continue;
        turn(by, &a[k * n + p], &a[k * n + q]);
        a[p * n + k] = a[k * n + p];
        a[q * n + k] = a[k * n + q];
    }
}

static void exchange_if(Node *mask, Node **first, Node **second) {
    Node *held = *first;
    *first = choose(mask, *second, held);
    *second = choose(mask, held, *second);
}

static void sort(Eigen eigen, int n) {
    for (int end = n - 1; end > 0; end--)
        for (int k = 0; k < end; k++) {
            Node *falls = binary(OP_LESS, eigen.values[k + 1], eigen.values[k]);
            exchange_if(falls, &eigen.values[k], &eigen.values[k + 1]);
            for (int row = 0; row < n; row++)
                exchange_if(falls, &eigen.vectors[row * n + k], &eigen.vectors[row * n + k + 1]);
        }
}

Eigen eigen_of(Node *const *entries, int size) {
    static const int sweeps[LARGEST_EIGEN_PROBLEM + 1] = {0, 0, 1, 5, 6, 7, 7};
    const int n = size;
    const Jacobi jacobi = {NEW_ARRAY(Node *, n * n), NEW_ARRAY(Node *, n * n), n};
    Node *largest = constant(0);
    for (int k = 0; k < n * n; k++) largest = binary(OP_MAX, largest, unary(OP_ABS, entries[k]));
    /* The squares of the entries themselves might overflow. */
    Node *unit = or_one_if_zero(largest), *half_per_unit = divide(constant(0.5), unit);
    for (int k = 0; k < n * n; k++) {
        jacobi.a[k] = multiply(add(entries[k], entries[k % n * n + k / n]), half_per_unit);
        jacobi.v[k] = constant(k % n == k / n);
    }
    for (int sweep = 0; sweep < sweeps[n]; sweep++)
        for (int p = 0; p < n; p++)
            for (int q = p + 1; q < n; q++) rotate(&jacobi, p, q);
    const Eigen eigen = {NEW_ARRAY(Node *, n), jacobi.v};
    for (int k = 0; k < n; k++) eigen.values[k] = multiply(jacobi.a[k * n + k], unit);
    sort(eigen, n);
    return eigen;
}
