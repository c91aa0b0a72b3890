#include "quartic.h"

enum { DEGREE = 4 };

static void list_terms(Quartic *quartic, int dim) {
    quartic->terms = 0;
    for (int a = 0; a <= DEGREE; a++)
        for (int b = 0; b <= (dim > 1 ? DEGREE - a : 0); b++)
            for (int c = 0; c <= (dim > 2 ? DEGREE - a - b : 0); c++) {
                if (a + b + c == 0) continue;
                int *powers = quartic->powers[quartic->terms++];
                powers[0] = a, powers[1] = b, powers[2] = c;
            }
}

/* The terms of a Taylor series in offset/h. */
static void evaluate_terms(const Quartic *quartic, Vector offset, double *X) {
    double along[3][DEGREE + 1];
    for (int axis = 0; axis < 3; axis++) {
        along[axis][0] = 1;
        for (int k = 1; k <= DEGREE; k++)
            along[axis][k] = along[axis][k - 1] * offset.at[axis] / quartic->h / k;
    }
    for (int k = 0; k < quartic->terms; k++) {
        const int *powers = quartic->powers[k];
        X[k] = along[0][powers[0]] * along[1][powers[1]] * along[2][powers[2]];
    }
}

void fit_quartic(Quartic *quartic, const Geometry *geometry, const Flow *flow, int i) {
    quartic->h = geometry->h;
    list_terms(quartic, geometry->dim);
    clear_system(&quartic->system, quartic->terms, VARIABLE_COUNT - VELOCITY);
    EACH_PAIR(pair, geometry, i) {
        double X[MAX_UNKNOWNS], weighted[MAX_UNKNOWNS], differences[MAX_RIGHT_SIDES];
        evaluate_terms(quartic, scaled(pair->r, -1), X);
        for (int k = 0; k < quartic->terms; k++) weighted[k] = X[k] * pair->W;
        for (int v = VELOCITY; v < VARIABLE_COUNT; v++)
            differences[v - VELOCITY] = flow->of[v][pair->j] - flow->of[v][i];
        add_to_matrix(&quartic->system, weighted, X);
        add_to_right(&quartic->system, weighted, differences);
    }
    solve_system(&quartic->system);
}

static double derivative(const Quartic *quartic, int variable, int axis, int order) {
    for (int k = 0; k < quartic->terms; k++) {
        const int *powers = quartic->powers[k];
        if (powers[axis] == order && powers[0] + powers[1] + powers[2] == order)
            return quartic->system.right[k][variable - VELOCITY] / pow(quartic->h, order);
    }
    return 0;
}

Vector quartic_gradient(const Quartic *quartic, int variable) {
    Vector result;
    for (int axis = 0; axis < 3; axis++) result.at[axis] = derivative(quartic, variable, axis, 1);
    return result;
}

double quartic_laplacian(const Quartic *quartic, int variable) {
    double sum = 0;
    for (int axis = 0; axis < 3; axis++) sum += derivative(quartic, variable, axis, 2);
    return sum;
}

double quartic_change(const Quartic *quartic, int variable, Vector offset) {
    double X[MAX_UNKNOWNS], sum = 0;
    evaluate_terms(quartic, offset, X);
    for (int k = 0; k < quartic->terms; k++) sum += X[k] * quartic->system.right[k][variable - VELOCITY];
    return sum;
}
