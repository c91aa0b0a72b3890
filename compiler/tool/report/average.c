#include "tool/report/average.h"

#include <math.h>
#include <stdlib.h>

#include "tool/base/message.h"
#include "tool/report/frames.h"

SphStatus read_real(const char *option, const char *text, double *value) {
    char *end = NULL;
    *value = strtod(text, &end);
    if (end != text && !*end && fabs(*value) < 1e100) return SPH_OK;
    return bad_usage("%s takes a number in SI units, not '%s'", option, text);
}

SphStatus read_window(const char *from, const char *to, Window *window) {
    *window = (Window){-INFINITY, INFINITY};
    if (from) SPH_TRY(read_real("--from", from, &window->from));
    if (to) SPH_TRY(read_real("--to", to, &window->to));
    return window->from <= window->to ? SPH_OK : bad_usage("--from %s is later than --to %s", from, to);
}

/* A frame's time is a multiple of --every, which may differ by rounding from the same time typed. */
bool window_holds(Window window, double time) {
    const double rounding = 1e-9 * fabs(time);
    return time + rounding >= window.from && time - rounding <= window.to;
}

/* West's update (1979), which loses no digits when the mean is large beside the deviation. */
void moments_add(Moments *moments, double value, double weight) {
    if (isnan(value) || !(weight > 0)) return;
    const double step = value - moments->mean;
    moments->weight += weight;
    moments->mean += step * (weight / moments->weight);
    moments->squares += weight * step * (value - moments->mean);
}

double moments_mean(Moments moments) {
    return moments.weight > 0 ? moments.mean : NAN;
}

double moments_deviation(Moments moments) {
    return moments.weight > 0 ? sqrt(moments.squares / moments.weight) : NAN;
}

static void take_in(Average *average, const History *history, int component, Window window) {
    const double *times = history->columns.column[HISTORY_TIME], *values = history_values(history, component);
    for (int64_t row = average->point; row + history->points < history->columns.rows;
         row += history->points) {
        const int64_t next = row + history->points;
        if (!window_holds(window, times[row]) || !window_holds(window, times[next])) continue;
        moments_add(&average->moments, values[row], (times[next] - times[row]) / 2);
        moments_add(&average->moments, values[next], (times[next] - times[row]) / 2);
        average->span = (Window){fmin(average->span.from, times[row]), times[next]};
        average->least = fmin(average->least, fmin(values[row], values[next]));
        average->most = fmax(average->most, fmax(values[row], values[next]));
    }
}

void averages_in(const History *history, const char *unit, Window window, AverageList *averages) {
    for (int component = 0; component < history->names.count; component++) {
        for (int point = 0; point < history->points && point < history->columns.rows; point++) {
            Average average = {
                history->names.at[component], unit,         history->is_probe, point, (int)history->points,
                .span = {NAN, NAN},           .least = NAN, .most = NAN};
            if (history->is_probe)
                frame_point(&history->columns, HISTORY_POSITION, history->dim, point, average.position);
            take_in(&average, history, component, window);
            if (average.span.to > average.span.from) PUSH(*averages, average);
        }
    }
}

SphStatus averages_of(const Run *run, Window window, AverageList *averages, SphError *error) {
    for (int is_probe = 0; is_probe <= 1; is_probe++) {
        const json_t *entries = json_object_get(run->record, history_list(is_probe));
        for (size_t k = 0; k < json_array_size(entries); k++) {
            const json_t *entry = json_array_get(entries, k);
            History history;
            SPH_TRY(history_load(run, entry, is_probe, NULL, &history, error));
            averages_in(&history, text_at(entry, "unit"), window, averages);
            sph_columns_free(&history.columns);
        }
    }
    return SPH_OK;
}
