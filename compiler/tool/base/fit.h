#ifndef SPHC_FIT_H
#define SPHC_FIT_H

/* The least-squares slope of log(error) against log(dx). Points that are not positive and finite are left
 * out. NaN unless two different spacings remain. */
double fitted_order(const double *dx, const double *error, int count);

#endif
