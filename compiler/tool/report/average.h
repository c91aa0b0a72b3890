/* Averages over time, by the trapezoidal rule, so that samples need not be evenly spaced. */
#ifndef SPHC_AVERAGE_H
#define SPHC_AVERAGE_H

#include "tool/report/history.h"

typedef struct {
    double from, to;
} Window;

/* The value of an option: a finite number. */
SphStatus read_real(const char *option, const char *text, double *value);
/* From --from and --to; either may be NULL. */
SphStatus read_window(const char *from, const char *to, Window *window);
bool window_holds(Window window, double time);

/* Zeroed, it has no samples; then its mean and deviation are NaN. */
typedef struct {
    double weight, mean, squares;
} Moments;

/* A NaN is no sample. */
void moments_add(Moments *moments, double value, double weight);
double moments_mean(Moments moments);
double moments_deviation(Moments moments);

/* Of one column of a monitor, or of a probe at one of its points. */
typedef struct {
    const char *column, *unit;
    bool is_probe;
    int point, points;
    double position[3]; /* at the first sample */
    Window span;        /* of the samples that were taken in */
    Moments moments;
    double least, most;
} Average;
typedef LIST(Average) AverageList;

/* Both add those that have two samples or more in the window. */
void averages_in(const History *history, const char *unit, Window window, AverageList *averages);
SphStatus averages_of(const Run *run, Window window, AverageList *averages, SphError *error);

#endif
