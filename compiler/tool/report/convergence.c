#include <math.h>

#include "tool/report/chart.h"
#include "tool/report/escape.h"
#include "tool/report/sections.h"
#include "tool/report/trends.h"

static const char *order_html(double order) {
    return isfinite(order) ? format("%s%.2f", order < 0 ? "−" : "", fabs(order)) : "–";
}

/* From coarse to fine, whatever the order of the runs. */
static Series error_series(Study study, const char *quantity, int colour) {
    const double order = study_order(study.runs, quantity, "l1");
    Series series = {.label = isfinite(order) ? format("%s: slope %.2f", study.label, order) : study.label,
                     .colour = colour};
    for (size_t k = 0; k < json_array_size(study.runs); k++) {
        const json_t *run = json_array_get(study.runs, k);
        const Point point = {number_at(run, "dx"), error_of(run, quantity, "l1")};
        if (point.x > 0 && point.y > 0) PUSH(series.points, point);
    }
    series_sort(&series);
    return series;
}

/* A guide of the nearest whole order, which runs below the first series. */
static Series guide_below(Series series, double order) {
    Series guide = {.label = format("slope %.0f", order), .is_guide = true};
    const Point fine = series.points.at[0], coarse = series.points.at[series.points.count - 1];
    double factor = INFINITY;
    for (int k = 0; k < series.points.count; k++)
        factor = fmin(factor, 0.6 * series.points.at[k].y / pow(series.points.at[k].x / fine.x, order));
    PUSH(guide.points, ((Point){fine.x, factor}));
    PUSH(guide.points, ((Point){coarse.x, factor * pow(coarse.x / fine.x, order)}));
    return guide;
}

static void plot_errors(Page *page, const Records *records, const char *quantity) {
    Chart chart = {.name = format("convergence-%s", file_stem(quantity)),
                   .caption = format("Mean error of <b>%s</b> against the particle spacing", html(quantity)),
                   .x_label = "dx",
                   .y_label = format("l1 error of %s", quantity),
                   .is_log = true,
                   .keys_lone_series = true};
    double order = NAN;
    for (int k = 0; k < records->studies.count; k++) {
        const Series series = error_series(records->studies.at[k], quantity, k);
        if (!chart.series.count) order = round(study_order(records->studies.at[k].runs, quantity, "l1"));
        if (series.points.count) PUSH(chart.series, series);
    }
    if (order >= 1) PUSH(chart.series, guide_below(chart.series.at[0], order));
    chart_draw(page, &chart);
}

static void put_row(const json_t *run, Words quantities, FILE *out) {
    fprintf(out, "<tr><td>%s</td>", html_number(number_at(run, "n"), 10));
    if (json_object_get(run, "errors"))
        fprintf(out, "<td>%s</td>", html_number(number_at(run, "dx"), 4));
    else
        fputs("<td class=\"failed\">failed</td>", out);
    for (int k = 0; k < quantities.count; k++)
        fprintf(out, "<td>%s</td><td>%s</td>", html_scientific(error_of(run, quantities.at[k], "l1"), 3),
                html_scientific(error_of(run, quantities.at[k], "max"), 3));
    fputs("</tr>\n", out);
}

static void put_table(Study study, FILE *out) {
    const Words names = study_quantities(study.runs);
    if (!names.count && json_object_size(json_object_get(study.record, "richardson"))) return;
    fprintf(out, "<h4>%s</h4><div class=\"scroll\"><table class=\"data\"><thead><tr><th>n</th><th>dx</th>",
            html(study.label));
    for (int k = 0; k < names.count; k++)
        fprintf(out, "<th>%s, mean</th><th>%s, largest</th>", html(names.at[k]), html(names.at[k]));
    fputs("</tr></thead>\n", out);
    for (size_t k = 0; k < json_array_size(study.runs); k++)
        put_row(json_array_get(study.runs, k), names, out);
    fputs("<tr class=\"total\"><td colspan=\"2\">Fitted order</td>", out);
    for (int k = 0; k < names.count; k++)
        fprintf(out, "<td>%s</td><td>%s</td>", order_html(study_order(study.runs, names.at[k], "l1")),
                order_html(study_order(study.runs, names.at[k], "max")));
    fputs("</tr></table></div>\n", out);
}

void section_convergence(Page *page, const Records *records) {
    if (!records->studies.count) return;
    Words quantities = {0};
    for (int s = 0; s < records->studies.count; s++)
        for (size_t k = 0; k < json_array_size(records->studies.at[s].runs); k++)
            add_error_names(&quantities, json_array_get(records->studies.at[s].runs, k));
    page_section(page, "Convergence");
    fputs("<div class=\"figures\">\n", page->out);
    for (int k = 0; k < quantities.count; k++) plot_errors(page, records, quantities.at[k]);
    for (int k = 0; k < records->studies.count; k++) plot_limits(page, records->studies.at[k]);
    fputs("</div>\n", page->out);
    for (int k = 0; k < records->studies.count; k++) {
        put_table(records->studies.at[k], page->out);
        put_limits(records->studies.at[k], page->out);
    }
}
