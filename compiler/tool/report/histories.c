/* The sections on what runs sampled as they went: monitors and probes. */
#include <math.h>

#include "tool/report/chart.h"
#include "tool/report/columns.h"
#include "tool/report/escape.h"
#include "tool/report/sections.h"

enum { TIME, POINT, POSITION, TIMES_ALONG_A_LINE = 5 };

/* One monitor or probe of one run. */
typedef struct {
    const Run *run;
    int index;
    const char *column; /* the one to compare among runs; NULL if this run is alone */
    Words names;        /* of its values, which are the last columns */
    SphColumns columns;
} History;

static bool read_history(Page *page, const json_t *entry, Words leading, History *history) {
    history->names = history->column ? WORDS(history->column) : texts_at(entry, "columns");
    words_append(&leading, history->names);
    return read_columns(page, history->run, text_at(entry, "file"), leading, &history->columns);
}

static const double *values_of(const History *history, int component) {
    return history->columns.column[history->columns.count - history->names.count + component];
}

/* A chart has the components of one run, or one component of several runs. */
static Series series_for(const History *history, int component) {
    if (!history->column) return (Series){.label = history->names.at[component], .colour = component};
    return (Series){.label = history->run->label, .colour = history->index};
}

static void add_over_time(Chart *chart, const History *history) {
    for (int k = 0; k < history->names.count; k++) {
        Series series = series_for(history, k);
        for (int64_t row = 0; row < history->columns.rows; row++)
            PUSH(series.points, ((Point){history->columns.column[TIME][row], values_of(history, k)[row]}));
        PUSH(chart->series, series);
    }
}

static int64_t points_in(const SphColumns *columns) {
    int64_t points = 1;
    while (points < columns->rows && columns->column[POINT][points] > columns->column[POINT][points - 1])
        points++;
    return points;
}

static int longest_axis(const History *history, int64_t points) {
    int longest = 0;
    double most = 0;
    for (int axis = 0; axis < history->run->dim; axis++) {
        const double *position = history->columns.column[POSITION + axis];
        const double length = fabs(position[points - 1] - position[0]);
        if (length > most) longest = axis;
        most = fmax(most, length);
    }
    return longest;
}

/* A lone scalar is shown at several times; otherwise each line is the last sample. */
static void add_along_line(Chart *chart, const History *history, int64_t points) {
    const int axis = longest_axis(history, points);
    const size_t samples = (size_t)(history->columns.rows / points);
    chart->is_ordered = !history->column && history->names.count == 1;
    chart->keys_lone_series = true;
    chart->x_label = position_columns(history->run).at[axis];
    const size_t times = !chart->is_ordered ? 1 : samples < TIMES_ALONG_A_LINE ? samples : TIMES_ALONG_A_LINE;
    for (size_t k = 0; k < times * (size_t)history->names.count; k++) {
        const int component = (int)(k / times);
        const int64_t first = (int64_t)spread_index(k % times, times, samples) * points;
        Series series = series_for(history, component);
        const char *when = format("t = %.4g", history->columns.column[TIME][first]);
        series.label = chart->is_ordered ? when : format("%s, %s", series.label, when);
        if (chart->is_ordered) series.colour = (int)k;
        for (int64_t row = first; row < first + points; row++)
            PUSH(series.points, ((Point){history->columns.column[POSITION + axis][row],
                                         values_of(history, component)[row]}));
        PUSH(chart->series, series);
    }
}

static void add_history(Page *page, Chart *chart, const json_t *entry, bool is_probe, History history) {
    Words leading = is_probe ? WORDS("t", "point") : WORDS("t");
    if (is_probe) words_append(&leading, position_columns(history.run));
    if (!read_history(page, entry, leading, &history)) return;
    const int64_t points = is_probe ? points_in(&history.columns) : 1;
    if (points > 1)
        add_along_line(chart, &history, points);
    else
        add_over_time(chart, &history);
    sph_columns_free(&history.columns);
}

static const char *list_of(bool is_probe) {
    return is_probe ? "probes" : "monitors";
}

static void plot_history(Page *page, RunList runs, bool is_probe, const char *name, const char *column) {
    const char *title = column ? column : name;
    Chart chart = {.name = format("%s-%s", is_probe ? "probe" : "monitor", file_stem(title)),
                   .caption = format("<b>%s</b>", html(title)),
                   .x_label = "t",
                   .keys_lone_series = runs.count > 1};
    for (int k = 0; k < runs.count; k++) {
        const json_t *entry = run_entry(runs.at[k], list_of(is_probe), name);
        if (!entry || (column && !words_contain(texts_at(entry, "columns"), column))) continue;
        chart.y_label = axis_label(title, text_at(entry, "unit"));
        add_history(page, &chart, entry, is_probe,
                    (History){.run = runs.at[k], .index = k, .column = column});
    }
    chart_draw(page, &chart);
}

static void compare_histories(Page *page, RunList runs, bool is_probe, const char *name) {
    Words done = {0};
    for (int r = 0; r < runs.count; r++) {
        const Words columns = texts_at(run_entry(runs.at[r], list_of(is_probe), name), "columns");
        for (int k = 0; k < columns.count; k++) {
            if (words_contain(done, columns.at[k])) continue;
            PUSH(done, columns.at[k]);
            plot_history(page, runs, is_probe, name, columns.at[k]);
        }
    }
}

static void put_histories(Page *page, RunList runs, bool is_probe) {
    const Words names = names_in(runs, list_of(is_probe));
    if (!names.count) return;
    page_section(page, is_probe ? "Probes" : "Monitors");
    fputs("<div class=\"figures\">\n", page->out);
    for (int k = 0; k < names.count; k++) {
        if (runs.count == 1)
            plot_history(page, runs, is_probe, names.at[k], NULL);
        else
            compare_histories(page, runs, is_probe, names.at[k]);
    }
    fputs("</div>\n", page->out);
}

void section_monitors(Page *page, RunList runs) {
    put_histories(page, runs, false);
}

void section_probes(Page *page, RunList runs) {
    put_histories(page, runs, true);
}
