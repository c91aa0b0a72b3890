/* The limit of a value as the spacing goes to 0, from runs alone: Richardson's extrapolation. */
#ifndef SPHC_RICHARDSON_H
#define SPHC_RICHARDSON_H

typedef enum { TOO_FEW_RUNS, CONVERGING, OSCILLATING, DIVERGING, UNCHANGED } Trend;

/* What a trend leaves unknown is NaN. */
typedef struct {
    Trend trend;
    double order, limit, uncertainty;
} Extrapolation;

/* Fits limit + C*dx^order to the three finest spacings, which may come in any order and ratio. A point that
 * is not finite is left out. */
Extrapolation extrapolate(const double *dx, const double *value, int count);
const char *trend_name(Trend trend);

#endif
