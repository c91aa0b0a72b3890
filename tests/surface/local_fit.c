#include "local_fit.h"

#include <math.h>

enum { FIRST_SQUARE = 3, FIRST_CUBIC = 6, FIRST_QUARTIC = 8, COLUMNS = TERM_COUNT + FIELD_COUNT + 1 };

double kernel(double distance) {
    const double q = distance / SMOOTHING_LENGTH;
    const double shape = pow(fmax(3 - q, 0), 5) - 6 * pow(fmax(2 - q, 0), 5) + 15 * pow(fmax(1 - q, 0), 5);
    return shape * 7 / (478 * M_PI * SMOOTHING_LENGTH * SMOOTHING_LENGTH);
}

typedef struct {
    double at[TERM_COUNT];
} Terms;

static Terms terms_at(Point s) {
    const double x = creal(s), y = cimag(s);
    const Point cube = s * s * s / 6, fourth = cube * s / 4;
    return (Terms){
        {1, x, y, x * x / 2, x * y, y * y / 2, creal(cube), cimag(cube), creal(fourth), cimag(fourth)}};
}

double value_at(const double *coefficients, Point offset) {
    const Terms terms = terms_at(offset);
    double sum = 0;
    for (int k = 0; k < TERM_COUNT; k++) sum += coefficients[k] * terms.at[k];
    return sum;
}

Point gradient_at(const double *c, Point offset) {
    const double x = creal(offset), y = cimag(offset);
    return c[1] + c[3] * x + c[4] * y + I * (c[2] + c[4] * x + c[5] * y);
}

double laplacian_of(const double *coefficients) {
    return coefficients[3] + coefficients[5];
}

/* Gauss-Jordan on the first `size` rows. The matrix is positive definite, so it needs no pivoting. */
static void eliminate(double rows[][COLUMNS], int size) {
    for (int k = 0; k < size; k++) {
        for (int c = COLUMNS - 1; c >= k; c--) rows[k][c] /= rows[k][k];
        for (int r = 0; r < size; r++)
            for (int c = COLUMNS - 1; c >= k && r != k; c--) rows[r][c] -= rows[r][k] * rows[k][c];
    }
}

static void take_moments(Fit *fit, double rows[][COLUMNS]) {
    double linear[3][COLUMNS] = {[0][3] = 1};
    for (int r = 0; r < 3; r++)
        for (int c = 0; c < 3; c++) linear[r][c] = rows[r][c];
    fit->fullness = rows[0][0];
    fit->lopsidedness = -(rows[0][1] + I * rows[0][2]) / fit->fullness;
    for (int k = 0; k < 4; k++) fit->spread[k / 2][k % 2] = rows[1 + k / 2][1 + k % 2];
    eliminate(linear, 3);
    for (int k = 0; k < 3; k++) fit->share_terms[k] = 0.6 * linear[k][3];
    fit->share_terms[0] += 0.4 / fit->fullness;
}

static double thickness_of(const Fit *fit) {
    const double x = creal(fit->lopsidedness), y = cimag(fit->lopsidedness);
    const double xx = fit->spread[0][0] / fit->fullness - x * x,
                 yy = fit->spread[1][1] / fit->fullness - y * y;
    return (xx + yy) / 2 - hypot((xx - yy) / 2, fit->spread[0][1] / fit->fullness - x * y);
}

Fit fit_about(const Particle *particles, int count, int i, double walled) {
    double rows[TERM_COUNT][COLUMNS] = {{0}};
    for (int j = 0; j < count; j++) {
        const Point offset = particles[j].at - particles[i].at;
        const Terms terms = terms_at(offset);
        const double weight = kernel(cabs(offset));
        for (int r = 0; r < TERM_COUNT; r++) {
            for (int c = 0; c < TERM_COUNT; c++) rows[r][c] += weight * terms.at[r] * terms.at[c];
            for (int f = 0; f < FIELD_COUNT; f++)
                rows[r][TERM_COUNT + f] += weight * terms.at[r] * particles[j].field[f];
        }
    }
    rows[0][COLUMNS - 1] = kernel(0);

    Fit fit;
    take_moments(&fit, rows);
    const double thinness = fmax(0.34 - thickness_of(&fit), 0);
    for (int k = FIRST_SQUARE; k < TERM_COUNT; k++) rows[k][k] += 300 * thinness * thinness;
    for (int k = FIRST_CUBIC; k < TERM_COUNT; k++) rows[k][k] += 1e-5;
    for (int k = FIRST_QUARTIC; k < TERM_COUNT; k++) rows[k][k] += 3e-4 + 0.02 * walled;
    eliminate(rows, TERM_COUNT);
    for (int f = 0; f <= FIELD_COUNT; f++)
        for (int k = 0; k < TERM_COUNT; k++) fit.of[f][k] = rows[k][TERM_COUNT + f];
    return fit;
}
