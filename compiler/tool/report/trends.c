/* End values against the spacing, with Richardson's limits; and against the parameter of a sweep. */
#include "tool/report/trends.h"

#include <math.h>

#include "tool/base/values.h"
#include "tool/report/chart.h"
#include "tool/report/escape.h"
#include "tool/report/sections.h"

enum { MOST_CHARTS = 24 };
static const double DECADES_FOR_A_LOG_AXIS = 1.5;

static Words first_names(const json_t *runs) {
    Words names = value_names(runs);
    if (names.count > MOST_CHARTS) names.count = MOST_CHARTS;
    return names;
}

static double mean_error(const json_t *run, const char *name) {
    return error_of(run, name, "l1");
}

typedef double Reading(const json_t *run, const char *name);

static Series series_against(Study study, const char *key, Reading *reading, const char *name) {
    Series series = {.label = study.label};
    for (size_t k = 0; k < json_array_size(study.runs); k++) {
        const json_t *run = json_array_get(study.runs, k);
        const Point point = {number_at(run, key), reading(run, name)};
        if (isfinite(point.x) && isfinite(point.y)) PUSH(series.points, point);
    }
    series_sort(&series);
    return series;
}

void plot_limits(Page *page, Study study) {
    const json_t *fits = json_object_get(study.record, "richardson");
    const Words names = fits ? first_names(study.runs) : (Words){0};
    for (int k = 0; k < names.count; k++) {
        const Series series = series_against(study, "dx", value_of, names.at[k]);
        if (!series.points.count) continue;
        Chart chart = {.name = format("limit-%s", file_stem(names.at[k])),
                       .caption =
                           format("<b>%s</b> at the end, against the particle spacing", html(names.at[k])),
                       .x_label = "dx",
                       .y_label = names.at[k]};
        PUSH(chart.series, series);
        const double limit = number_at(json_object_get(fits, names.at[k]), "limit");
        Series guide = {.label = format("limit %.6g", limit), .is_guide = true};
        PUSH(guide.points, ((Point){0, limit}));
        PUSH(guide.points, ((Point){series.points.at[series.points.count - 1].x, limit}));
        if (isfinite(limit)) PUSH(chart.series, guide);
        chart_draw(page, &chart);
    }
}

void put_limits(Study study, FILE *out) {
    json_t *fits = json_object_get(study.record, "richardson"), *fit = NULL;
    if (!json_object_size(fits)) return;
    fprintf(
        out,
        "<h4>%s, by Richardson's method</h4><div class=\"scroll\"><table class=\"data\"><thead><tr><th></th>"
        "<th>Order</th><th>Limit</th><th>Uncertainty</th><th></th></tr></thead>\n",
        html(study.label));
    const char *name = NULL;
    json_object_foreach(fits, name, fit) {
        fprintf(out,
                "<tr><th class=\"text\">%s</th><td>%s</td><td>%s</td><td>%s</td><td "
                "class=\"text\">%s</td></tr>\n",
                html(name), html_number(number_at(fit, "order"), 3), html_number(number_at(fit, "limit"), 6),
                html_number(number_at(fit, "uncertainty"), 2), html(text_at(fit, "verdict")));
    }
    fputs("</table></div>\n", out);
}

static void plot_swept(Page *page, Study sweep, Reading *reading, const char *name) {
    const char *parameter = text_at(sweep.record, "parameter");
    const char *title = reading == mean_error ? format("l1 error of %s", name) : name;
    const Series series = series_against(sweep, "value", reading, name);
    if (!series.points.count) return;
    const double least = series.points.at[0].x, most = series.points.at[series.points.count - 1].x;
    Chart chart = {.name = format("sweep-%s", file_stem(title)),
                   .caption = format("<b>%s</b> at the end, against %s", html(title), html(parameter)),
                   .x_label = parameter,
                   .y_label = title,
                   .has_log_x = least > 0 && log10(most / least) > DECADES_FOR_A_LOG_AXIS};
    PUSH(chart.series, series);
    chart_draw(page, &chart);
}

static void put_sweep_table(Study sweep, Words values, Words errors, FILE *out) {
    fputs("<div class=\"scroll\"><table class=\"data\"><thead><tr><th></th><th></th>", out);
    for (int k = 0; k < values.count; k++) fprintf(out, "<th>%s</th>", html(values.at[k]));
    for (int k = 0; k < errors.count; k++) fprintf(out, "<th>%s error</th>", html(errors.at[k]));
    fputs("</tr></thead>\n", out);
    for (size_t row = 0; row < json_array_size(sweep.runs); row++) {
        const json_t *run = json_array_get(sweep.runs, row);
        const char *status = html(text_at(run, "status"));
        fprintf(out, "<tr><th class=\"text\">%s</th><td class=\"text %s\">%s</td>",
                html(text_at(run, "folder")), status, status);
        for (int k = 0; k < values.count; k++)
            fprintf(out, "<td>%s</td>", html_number(value_of(run, values.at[k]), 6));
        for (int k = 0; k < errors.count; k++)
            fprintf(out, "<td>%s</td>", html_scientific(mean_error(run, errors.at[k]), 3));
        fputs("</tr>\n", out);
    }
    fputs("</table></div>\n", out);
}

static void put_sweep(Page *page, Study sweep) {
    const Words errors = study_quantities(sweep.runs);
    const Words values = first_names(sweep.runs);
    fprintf(page->out, "<h3>%s <small>over %s</small></h3>\n<div class=\"figures\">\n", html(sweep.label),
            html(text_at(sweep.record, "parameter")));
    for (int k = 0; k < values.count; k++) plot_swept(page, sweep, value_of, values.at[k]);
    for (int k = 0; k < errors.count; k++) plot_swept(page, sweep, mean_error, errors.at[k]);
    fputs("</div>\n", page->out);
    put_sweep_table(sweep, value_names(sweep.runs), errors, page->out);
}

void section_sweeps(Page *page, const Records *records) {
    if (records->sweeps.count) page_section(page, "Sweep");
    for (int k = 0; k < records->sweeps.count; k++) put_sweep(page, records->sweeps.at[k]);
}
