#include "tool/base/richardson.h"

#include <math.h>

/* Roache's factor of safety for a study of three grids, as in his grid convergence index. */
static const double SAFETY = 1.25;
static const double ROUNDING = 1e-12, LEAST_ORDER = 1e-3;
enum { BISECTIONS = 100, MOST_ORDER = 100 };

/* The finest point that is coarser than `above`, or -1. */
static int next_finest(const double *dx, const double *value, int count, double above) {
    int found = -1;
    for (int k = 0; k < count; k++)
        if (isfinite(value[k]) && dx[k] > above && (found < 0 || dx[k] < dx[found])) found = k;
    return found;
}

/* Of the coarse change to the fine one, for an error that goes as dx^order. It grows with the order. */
static double ratio_of_changes(const double h[3], double order) {
    return expm1(order * log(h[2] / h[1])) / -expm1(order * log(h[0] / h[1]));
}

static double order_for(const double h[3], double ratio) {
    double low = LEAST_ORDER, high = MOST_ORDER;
    for (int k = 0; k < BISECTIONS; k++) {
        const double middle = (low + high) / 2;
        if (ratio_of_changes(h, middle) < ratio)
            low = middle;
        else
            high = middle;
    }
    return low;
}

static Extrapolation from_three(const double h[3], const double f[3]) {
    const double fine = f[1] - f[0], coarse = f[2] - f[1];
    if (fabs(fine) <= ROUNDING * fabs(f[0])) return (Extrapolation){UNCHANGED, NAN, f[0], fabs(fine)};
    if (coarse / fine < 0) return (Extrapolation){OSCILLATING, NAN, NAN, NAN};
    if (coarse / fine <= ratio_of_changes(h, LEAST_ORDER)) return (Extrapolation){DIVERGING, NAN, NAN, NAN};
    const double order = order_for(h, coarse / fine), error = fine / expm1(order * log(h[1] / h[0]));
    return (Extrapolation){CONVERGING, order, f[0] - error, SAFETY * fabs(error)};
}

Extrapolation extrapolate(const double *dx, const double *value, int count) {
    double h[3], f[3];
    for (int k = 0; k < 3; k++) {
        const int next = next_finest(dx, value, count, k ? h[k - 1] : 0);
        if (next < 0) return (Extrapolation){TOO_FEW_RUNS, NAN, NAN, NAN};
        h[k] = dx[next];
        f[k] = value[next];
    }
    return from_three(h, f);
}

const char *trend_name(Trend trend) {
    static const char *const names[] = {"too few runs", "converging", "oscillating", "diverging",
                                        "unchanged"};
    return names[trend];
}
