/* The references' kernels, neighbours and small linear systems. */
#include <math.h>

#include "walls/tank.h"

/* The shape, or its slope. */
static double quintic(double q, bool slope) {
    static const double weight[3] = {1, -6, 15};
    double sum = 0;
    for (int k = 0; k < 3 && q < 3 - k; k++) {
        const double s = 3 - k - q;
        sum += weight[k] * s * s * s * s * (slope ? -5 : s);
    }
    return sum;
}

static double wendland(double q, bool slope) {
    const double s = fmax(1 - q / 2, 0);
    return s * s * s * (slope ? -5 * q : s * (1 + 2 * q));
}

static double normalised(const Tank *tank, double distance, bool slope) {
    const double h = tank->h, q = distance / h, cell = M_PI * h * h * (tank->dim == 3 ? h : 1);
    if (has_wendland_kernel(tank)) return wendland(q, slope) * (tank->dim == 3 ? 21.0 / 16 : 7.0 / 4) / cell;
    return quintic(q, slope) * (tank->dim == 3 ? 1.0 / 120 : 7.0 / 478) / cell;
}

double tank_kernel(const Tank *tank, double distance) {
    return normalised(tank, distance, false);
}

Vec tank_kernel_gradient(const Tank *tank, Vec separation) {
    const double distance = sqrt(dot(separation, separation));
    return times(distance > 0 ? normalised(tank, distance, true) / (tank->h * distance) : 0, separation);
}

bool next_pair(const Tank *tank, const Particle *a, Pair *pair) {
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

static void bring_up_pivot(int n, double system[TERMS][TERMS + 1], int column) {
    for (int row = column + 1; row < n; row++) {
        if (fabs(system[row][column]) <= fabs(system[column][column])) continue;
        for (int k = 0; k <= n; k++) {
            const double held = system[row][k];
            system[row][k] = system[column][k];
            system[column][k] = held;
        }
    }
}

bool solve_small(int n, double system[TERMS][TERMS + 1], double solution[TERMS]) {
    for (int column = 0; column < n; column++) {
        bring_up_pivot(n, system, column);
        if (system[column][column] == 0) return false;
        for (int row = 0; row < n; row++) {
            const double factor = row == column ? 0 : system[row][column] / system[column][column];
            for (int k = 0; k <= n; k++) system[row][k] -= factor * system[column][k];
        }
    }
    for (int row = 0; row < n; row++) solution[row] = system[row][n] / system[row][row];
    return true;
}

Mat inverse(int dim, Mat matrix) {
    Mat result = {0};
    for (int column = 0; column < dim; column++) {
        double system[TERMS][TERMS + 1] = {{0}}, solution[TERMS] = {0};
        for (int a = 0; a < dim; a++)
            for (int b = 0; b < dim; b++) system[a][b] = matrix.row[a].at[b];
        system[column][dim] = 1;
        if (!solve_small(dim, system, solution)) solution[column] = 1;
        for (int a = 0; a < dim; a++) result.row[a].at[column] = solution[a];
    }
    return result;
}
