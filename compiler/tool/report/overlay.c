#include "tool/report/overlay.h"

#include <math.h>
#include <string.h>

#include "tool/report/escape.h"

typedef struct {
    int count;
    double sum, squares;
} Misfit;

/* The curve is interpolated linearly at each measured point that it spans. Both are sorted. */
static Misfit misfit_of(const Series *curve, const Series *measured) {
    Misfit misfit = {0};
    const Point *points = curve->points.at;
    for (int k = 0, next = 1; k < measured->points.count && curve->points.count > 1; k++) {
        const Point point = measured->points.at[k];
        while (next + 1 < curve->points.count && points[next].x < point.x) next++;
        const Point left = points[next - 1], right = points[next];
        const double share = (point.x - left.x) / (right.x - left.x), rounding = 1e-6;
        const double difference = left.y + share * (right.y - left.y) - point.y;
        if (share >= -rounding && share <= 1 + rounding && isfinite(difference))
            misfit =
                (Misfit){misfit.count + 1, misfit.sum + difference, misfit.squares + difference * difference};
    }
    return misfit;
}

static void tell_misfit(Page *page, Chart *chart, const Series *curve, const Series *measured) {
    const Misfit misfit = misfit_of(curve, measured);
    const char *who = strcmp(curve->label, curve->column) == 0
                          ? curve->column
                          : format("%s (%s)", curve->column, curve->label);
    if (!misfit.count) {
        page_problem(page,
                     format("no point of %s lies within the range of %s; is its first column in SI units?",
                            measured->label, who));
        return;
    }
    const char *text = format("%s minus %s, at %d of %d points: mean %.3g, root mean square %.3g", who,
                              measured->label, misfit.count, measured->points.count,
                              misfit.sum / misfit.count, sqrt(misfit.squares / misfit.count));
    puts(text);
    chart->caption = format("%s<br>%s", chart->caption, html(text));
}

/* A record that goes on long after the run would squeeze it into a corner. */
static Series within(Series measured, double low, double high) {
    Series kept = measured;
    kept.points.at = NULL;
    kept.points.count = 0;
    const double room = 0.02 * (high - low);
    for (int k = 0; k < measured.points.count; k++)
        if (measured.points.at[k].x >= low - room && measured.points.at[k].x <= high + room)
            PUSH(kept.points, measured.points.at[k]);
    return kept.points.count ? kept : measured;
}

/* Of a profile at several times, the last is compared. */
static void overlay(Page *page, Chart *chart, int curves, Series measured) {
    double low = INFINITY, high = -INFINITY;
    for (int k = chart->is_ordered ? curves - 1 : 0; k < curves; k++) {
        Series *curve = &chart->series.at[k];
        if (strcmp(curve->column, measured.column) != 0 || !curve->points.count) continue;
        series_sort(curve);
        low = fmin(low, curve->points.at[0].x);
        high = fmax(high, curve->points.at[curve->points.count - 1].x);
        tell_misfit(page, chart, curve, &measured);
    }
    measured.colour = chart->series.count - curves;
    if (low <= high) PUSH(chart->series, within(measured, low, high));
}

void overlay_measured(Page *page, Chart *chart, MeasuredList measured) {
    for (int k = 0, curves = chart->series.count; k < measured.count && curves; k++)
        overlay(page, chart, curves, measured.at[k]);
}
