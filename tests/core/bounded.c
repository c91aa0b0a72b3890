#include "core/bounded.h"

#include <float.h>
#include <math.h>

double rounding = DBL_EPSILON;

Number exact(double value) {
    return (Number){value, 0};
}

static Number rounded(double value, double inherited) {
    return (Number){value, inherited + rounding * fabs(value)};
}

Number plus(Number a, Number b) {
    return rounded(a.value + b.value, a.error + b.error);
}

Number minus(Number a, Number b) {
    return rounded(a.value - b.value, a.error + b.error);
}

Number times(Number a, Number b) {
    return rounded(a.value * b.value, fabs(a.value) * b.error + fabs(b.value) * a.error + a.error * b.error);
}

Number over(Number a, Number b) {
    const double quotient = a.value / b.value, least = fabs(b.value) - 16 * b.error;
    return rounded(quotient, least > 0 ? (a.error + fabs(quotient) * b.error) / least : INFINITY);
}

/* Functions are probed well beyond the bound, so that a jump nearby is seen. */
static const double PROBE = 16;

Number through(double (*function)(double), Number a) {
    const double value = function(a.value), step = PROBE * a.error;
    const double change = fabs(function(a.value + step) - value) + fabs(function(a.value - step) - value);
    return rounded(value, change / PROBE + rounding * (value != 0));
}

Number through2(double (*function)(double, double), Number a, Number b) {
    const double value = function(a.value, b.value);
    double change = 0;
    for (int sign = -1; sign <= 1; sign += 2)
        change += fabs(function(a.value + sign * PROBE * a.error, b.value) - value) +
                  fabs(function(a.value, b.value + sign * PROBE * b.error) - value);
    return rounded(value, isfinite(a.error + b.error) ? change / PROBE : INFINITY);
}

Tensor zeros(int rank, int extent) {
    Tensor tensor = {rank, extent, .size = 1};
    for (int k = 0; k < rank; k++) tensor.size *= extent;
    return tensor;
}

Tensor scalar(Number a) {
    return (Tensor){0, 1, 1, {a}};
}

Tensor identity(int extent) {
    Tensor matrix = zeros(2, extent);
    for (int k = 0; k < extent; k++) matrix.at[k * (extent + 1)] = exact(1);
    return matrix;
}

Tensor entrywise(Number (*operation)(Number, Number), Tensor a, Tensor b) {
    Tensor result = a.rank ? a : b;
    for (int k = 0; k < result.size; k++)
        result.at[k] = operation(a.at[a.rank ? k : 0], b.at[b.rank ? k : 0]);
    return result;
}

Tensor product(Tensor a, Tensor b) {
    return a.rank && b.rank ? dot(a, b) : entrywise(times, a, b);
}

Tensor outer(Tensor a, Tensor b) {
    Tensor result = zeros(a.rank + b.rank, a.rank ? a.extent : b.extent);
    for (int k = 0; k < result.size; k++) result.at[k] = times(a.at[k / b.size], b.at[k % b.size]);
    return result;
}

Tensor dot(Tensor a, Tensor b) {
    const int n = a.extent, columns = b.size / n;
    Tensor result = zeros(a.rank + b.rank - 2, n);
    for (int at = 0; at < result.size; at++)
        for (int k = 0; k < n; k++)
            result.at[at] =
                plus(result.at[at], times(a.at[at / columns * n + k], b.at[k * columns + at % columns]));
    return result;
}

static Number wedge(const Tensor *a, const Tensor *b, int first, int second) {
    return minus(times(a->at[first], b->at[second]), times(a->at[second], b->at[first]));
}

Tensor cross(Tensor a, Tensor b) {
    if (a.size == 2) return scalar(wedge(&a, &b, 0, 1));
    return (Tensor){1, 3, 3, {wedge(&a, &b, 1, 2), wedge(&a, &b, 2, 0), wedge(&a, &b, 0, 1)}};
}

Tensor join(Tensor a, Tensor b) {
    Tensor result = zeros(1, a.size + b.size);
    for (int k = 0; k < result.size; k++) result.at[k] = k < a.size ? a.at[k] : b.at[k - a.size];
    return result;
}

Tensor entry(Tensor a, Tensor index) {
    Tensor part = zeros(a.rank - 1, a.extent);
    for (int k = 0; k < part.size; k++) part.at[k] = a.at[(int)index.at[0].value * part.size + k];
    return part;
}

static Tensor without(Tensor matrix, int row, int column) {
    Tensor rest = zeros(2, matrix.extent - 1);
    for (int k = 0, at = 0; k < matrix.size; k++)
        if (k / matrix.extent != row && k % matrix.extent != column) rest.at[at++] = matrix.at[k];
    return rest;
}

static Number cofactor(Tensor matrix, int row, int column) {
    if (matrix.extent == 1) return exact(1);
    return times(exact((row + column) % 2 ? -1 : 1), determinant(without(matrix, row, column)).at[0]);
}

Tensor determinant(Tensor matrix) {
    Number sum = exact(0);
    for (int k = 0; k < matrix.extent; k++) sum = plus(sum, times(matrix.at[k], cofactor(matrix, 0, k)));
    return scalar(sum);
}

Tensor inverse(Tensor matrix) {
    Tensor adjugate = matrix;
    for (int k = 0; k < matrix.size; k++)
        adjugate.at[k] = cofactor(matrix, k % matrix.extent, k / matrix.extent);
    return entrywise(over, adjugate, determinant(matrix));
}

Tensor solve(Tensor matrix, Tensor right) {
    return dot(inverse(matrix), right);
}

Tensor transpose(Tensor matrix) {
    Tensor turned = matrix;
    for (int k = 0; k < matrix.size; k++)
        turned.at[k] = matrix.at[k % matrix.extent * matrix.extent + k / matrix.extent];
    return turned;
}

Tensor trace(Tensor matrix) {
    Number sum = exact(0);
    for (int k = 0; k < matrix.extent; k++) sum = plus(sum, matrix.at[k * (matrix.extent + 1)]);
    return scalar(sum);
}

static double root_of_magnitude(double a) {
    return sqrt(fabs(a));
}

Tensor norm(Tensor a) {
    Number sum = exact(0);
    for (int k = 0; k < a.size; k++) sum = plus(sum, times(a.at[k], a.at[k]));
    return scalar(through(root_of_magnitude, sum));
}
