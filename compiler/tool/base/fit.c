#include "tool/base/fit.h"

#include <math.h>

double fitted_order(const double *dx, const double *error, int count) {
    double used = 0, mean_x = 0, mean_y = 0, spread = 0, covariance = 0;
    for (int k = 0; k < count; k++) {
        const double x = log(dx[k]), y = log(error[k]), step = x - mean_x;
        if (!isfinite(x) || !isfinite(y)) continue;
        used++;
        mean_x += step / used;
        mean_y += (y - mean_y) / used;
        spread += step * (x - mean_x);
        covariance += step * (y - mean_y);
    }
    return spread > 0 ? covariance / spread : NAN;
}
