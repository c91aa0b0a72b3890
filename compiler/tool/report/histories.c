/* The sections on what runs sampled as they went: monitors and probes. */
#include "tool/report/chart.h"
#include "tool/report/columns.h"
#include "tool/report/escape.h"
#include "tool/report/history.h"
#include "tool/report/overlay.h"
#include "tool/report/sections.h"

enum { TIMES_ALONG_A_LINE = 5 };

/* What one run gives to a chart: all its components if it is alone, or else the one that is compared. */
typedef struct {
    const Run *run;
    int index;
    const char *column; /* NULL if the run is alone */
    const Choices *choices;
    History history;
} Share;

static Series series_for(const Share *share, int component) {
    const char *column = share->history.names.at[component];
    if (!share->column) return (Series){.label = column, .colour = component, .column = column};
    return (Series){.label = share->run->label, .colour = share->index, .column = column};
}

static void add_over_time(Chart *chart, const Share *share) {
    const History *history = &share->history;
    for (int k = 0; k < history->names.count; k++) {
        Series series = series_for(share, k);
        for (int64_t row = 0; row < history->columns.rows; row++)
            PUSH(series.points,
                 ((Point){history->columns.column[HISTORY_TIME][row], history_values(history, k)[row]}));
        PUSH(chart->series, series);
    }
}

/* A lone scalar is shown at several times; otherwise each line is the last sample. */
static void add_along_line(Chart *chart, const Share *share) {
    const History *history = &share->history;
    const int axis = history_axis(history);
    const size_t samples = (size_t)(history->columns.rows / history->points);
    chart->is_ordered = !share->column && history->names.count == 1;
    chart->keys_lone_series = true;
    chart->x_label = position_columns(share->run).at[axis];
    size_t times = samples < TIMES_ALONG_A_LINE ? samples : TIMES_ALONG_A_LINE;
    if (!chart->is_ordered) times = 1;
    for (size_t k = 0; k < times * (size_t)history->names.count; k++) {
        const int component = (int)(k / times);
        const int64_t first = (int64_t)spread_index(k % times, times, samples) * history->points;
        Series series = series_for(share, component);
        const char *when = format("t = %.4g", history->columns.column[HISTORY_TIME][first]);
        series.label = chart->is_ordered ? when : format("%s, %s", series.label, when);
        if (chart->is_ordered) series.colour = (int)k;
        for (int64_t row = first; row < first + history->points; row++)
            PUSH(series.points, ((Point){history->columns.column[HISTORY_POSITION + axis][row],
                                         history_values(history, component)[row]}));
        PUSH(chart->series, series);
    }
}

static void add_mean_along_line(Chart *chart, const Share *share) {
    const History *history = &share->history;
    const int axis = history_axis(history);
    AverageList averages = {0};
    averages_in(history, "", share->choices->window, &averages);
    chart->keys_lone_series = true;
    chart->x_label = position_columns(share->run).at[axis];
    for (int component = 0; component < history->names.count && averages.count; component++) {
        Series series = series_for(share, component);
        series.label = format("%s, mean from t = %.4g to %.4g", series.label, averages.at[0].span.from,
                              averages.at[0].span.to);
        for (const Average *average = averages.at; average < averages.at + averages.count; average++)
            if (average->column == series.column)
                PUSH(series.points, ((Point){average->position[axis], moments_mean(average->moments)}));
        PUSH(chart->series, series);
    }
}

static void add_history(Page *page, Chart *chart, const json_t *entry, bool is_probe, Share share) {
    SphError error = {0};
    if (!page_accepts(page, history_load(share.run, entry, is_probe, share.column, &share.history, &error),
                      &error))
        return;
    if (share.history.points > 1 && share.choices->has_window)
        add_mean_along_line(chart, &share);
    else if (share.history.points > 1)
        add_along_line(chart, &share);
    else
        add_over_time(chart, &share);
    sph_columns_free(&share.history.columns);
}

static void plot_history(Page *page, RunList runs, const Choices *choices, bool is_probe, const char *name,
                         const char *column) {
    const char *title = column ? column : name;
    Chart chart = {.name = format("%s-%s", is_probe ? "probe" : "monitor", file_stem(title)),
                   .caption = format("<b>%s</b>", html(title)),
                   .x_label = "t",
                   .keys_lone_series = runs.count > 1};
    for (int k = 0; k < runs.count; k++) {
        const json_t *entry = run_entry(runs.at[k], history_list(is_probe), name);
        if (!entry || (column && !words_contain(texts_at(entry, "columns"), column))) continue;
        chart.y_label = axis_label(title, text_at(entry, "unit"));
        add_history(page, &chart, entry, is_probe,
                    (Share){.run = runs.at[k], .index = k, .column = column, .choices = choices});
    }
    overlay_measured(page, &chart, choices->measured);
    chart_draw(page, &chart);
}

static void compare_histories(Page *page, RunList runs, const Choices *choices, bool is_probe,
                              const char *name) {
    Words done = {0};
    for (int r = 0; r < runs.count; r++) {
        const Words columns = texts_at(run_entry(runs.at[r], history_list(is_probe), name), "columns");
        for (int k = 0; k < columns.count; k++) {
            if (words_contain(done, columns.at[k])) continue;
            PUSH(done, columns.at[k]);
            plot_history(page, runs, choices, is_probe, name, columns.at[k]);
        }
    }
}

static void put_histories(Page *page, RunList runs, const Choices *choices, bool is_probe) {
    const Words names = names_in(runs, history_list(is_probe));
    if (!names.count) return;
    page_section(page, is_probe ? "Probes" : "Monitors");
    fputs("<div class=\"figures\">\n", page->out);
    for (int k = 0; k < names.count; k++) {
        if (runs.count == 1)
            plot_history(page, runs, choices, is_probe, names.at[k], NULL);
        else
            compare_histories(page, runs, choices, is_probe, names.at[k]);
    }
    fputs("</div>\n", page->out);
}

void section_monitors(Page *page, RunList runs, const Choices *choices) {
    put_histories(page, runs, choices, false);
}

void section_probes(Page *page, RunList runs, const Choices *choices) {
    put_histories(page, runs, choices, true);
}
