/* The linear algebra of the reference. It agrees with sphc/matrix.h only on what counts as singular. */
#include "sphc/reference.h"

/* A pivot is lost if it is this small beside the terms that were taken from it. */
static const double LOST_PIVOT = 1e-11;
/* That test depends on the order of the rows, which changes only for a pivot this much better. */
static const double PIVOT_GAIN = 8;

static void bring_up_pivot(SphPlainFactors *factors, int k) {
    const int size = factors->size;
    double *a = factors->lu, needed = PIVOT_GAIN * fabs(a[k * size + k]);
    int best = k;
    for (int row = k + 1; row < size; row++) {
        if (!(fabs(a[row * size + k]) > needed)) continue;
        best = row;
        needed = fabs(a[row * size + k]);
    }
    if (best == k) return;
    for (int column = 0; column < size; column++) {
        const double entry = a[k * size + column];
        a[k * size + column] = a[best * size + column];
        a[best * size + column] = entry;
    }
    const int source = factors->order[k];
    factors->order[k] = factors->order[best];
    factors->order[best] = source;
    factors->determinant = -factors->determinant;
}

SphPlainFactors sph_plain_factor(int size, double *matrix, int *order) {
    SphPlainFactors factors = {size, matrix, order, 1, false};
    for (int k = 0; k < size; k++) order[k] = k;
    for (int k = 0; k < size; k++) {
        bring_up_pivot(&factors, k);
        const double pivot = matrix[k * size + k];
        double taken = 0;
        for (int m = 0; m < k; m++) taken += fabs(matrix[k * size + m] * matrix[m * size + k]);
        if (fabs(pivot) <= LOST_PIVOT * taken) factors.singular = true;
        factors.determinant *= pivot;
        for (int row = k + 1; row < size && pivot != 0; row++) {
            matrix[row * size + k] /= pivot;
            for (int column = k + 1; column < size; column++)
                matrix[row * size + column] -= matrix[row * size + k] * matrix[k * size + column];
        }
    }
    return factors;
}

void sph_plain_solve(const SphPlainFactors *factors, const double *right_side, double *solution) {
    const int size = factors->size;
    for (int row = 0; row < size; row++) {
        solution[row] = right_side[factors->order[row]];
        for (int k = 0; k < row; k++) solution[row] -= factors->lu[row * size + k] * solution[k];
    }
    for (int row = size - 1; row >= 0; row--) {
        for (int k = row + 1; k < size; k++) solution[row] -= factors->lu[row * size + k] * solution[k];
        solution[row] /= factors->lu[row * size + row];
    }
}
