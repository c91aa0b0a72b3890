#include "linear_system.h"

#include <math.h>

void clear_system(LinearSystem *system, int size, int sides) {
    system->size = size;
    system->sides = sides;
    for (int a = 0; a < size; a++) {
        for (int b = 0; b < size; b++) system->matrix[a][b] = 0;
        for (int b = 0; b < sides; b++) system->right[a][b] = 0;
    }
}

void add_to_matrix(LinearSystem *system, const double *column, const double *row) {
    for (int a = 0; a < system->size; a++)
        for (int b = 0; b < system->size; b++) system->matrix[a][b] += column[a] * row[b];
}

void add_to_right(LinearSystem *system, const double *column, const double *row) {
    for (int a = 0; a < system->size; a++)
        for (int b = 0; b < system->sides; b++) system->right[a][b] += column[a] * row[b];
}

static void swap(double *a, double *b, int count) {
    for (int k = 0; k < count; k++) {
        const double kept = a[k];
        a[k] = b[k];
        b[k] = kept;
    }
}

static void bring_up_pivot(LinearSystem *system, int k) {
    int best = k;
    for (int a = k + 1; a < system->size; a++)
        if (fabs(system->matrix[a][k]) > fabs(system->matrix[best][k])) best = a;
    swap(system->matrix[k], system->matrix[best], system->size);
    swap(system->right[k], system->right[best], system->sides);
}

static void eliminate(LinearSystem *system, int row, int k) {
    const double factor = system->matrix[row][k] / system->matrix[k][k];
    for (int b = k; b < system->size; b++) system->matrix[row][b] -= factor * system->matrix[k][b];
    for (int b = 0; b < system->sides; b++) system->right[row][b] -= factor * system->right[k][b];
}

static void substitute(LinearSystem *system, int side) {
    for (int a = system->size - 1; a >= 0; a--) {
        for (int b = a + 1; b < system->size; b++)
            system->right[a][side] -= system->matrix[a][b] * system->right[b][side];
        system->right[a][side] /= system->matrix[a][a];
    }
}

void solve_system(LinearSystem *system) {
    for (int k = 0; k < system->size; k++) {
        bring_up_pivot(system, k);
        for (int row = k + 1; row < system->size; row++) eliminate(system, row, k);
    }
    for (int side = 0; side < system->sides; side++) substitute(system, side);
}
