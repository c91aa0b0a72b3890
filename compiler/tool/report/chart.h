/* Line charts. */
#ifndef SPHC_CHART_H
#define SPHC_CHART_H

#include "tool/report/page.h"

typedef struct {
    double x, y;
} Point;

typedef struct {
    const char *label;
    LIST(Point) points;
    int colour;         /* counted from 0 */
    bool is_guide;      /* a thin grey line to compare with */
    bool is_measured;   /* black marks, with no line unless they are many */
    const char *column; /* of the monitor or probe that it shows, or NULL */
} Series;

typedef struct {
    const char *name, *caption; /* as in a Figure */
    const char *x_label, *y_label;
    LIST(Series) series;
    bool is_log;           /* on both axes; the points are marked */
    bool has_log_x;        /* on that axis alone */
    bool is_ordered;       /* the series follow each other in time, and so do their colours */
    bool keys_lone_series; /* several always have a key */
} Chart;

void series_sort(Series *series);
/* Such as "u [m/s]". */
const char *axis_label(const char *name, const char *unit);
/* Points that cannot be drawn are left out, and so is a chart that has no others. */
void chart_draw(Page *page, const Chart *chart);

#endif
