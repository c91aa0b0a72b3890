#include "tool/report/chart.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "tool/report/escape.h"
#include "tool/report/palette.h"

enum {
    WIDTH = 580,
    HEIGHT = 380,
    KEY_LINE = 19,
    KEY_WIDTH = WIDTH - 20,
    LETTER_WIDTH = 8,
    KEY_SAMPLE = 48,
    MOST_STRETCHES = 1000,
    FEW_POINTS = 12,
    MANY_MEASURED = 400
};

typedef struct {
    double low, high;
} Range;

static int left_first(const void *a, const void *b) {
    const Point *first = a, *second = b;
    return (first->x > second->x) - (first->x < second->x);
}

void series_sort(Series *series) {
    if (series->points.count)
        qsort(series->points.at, (size_t)series->points.count, sizeof(Point), left_first);
}

const char *axis_label(const char *name, const char *unit) {
    return *unit && strcmp(unit, "1") != 0 ? format("%s [%s]", name, unit) : name;
}

static bool can_draw(const Chart *chart, Point point) {
    return fabs(point.x) < 1e300 && fabs(point.y) < 1e300 && (!chart->is_log || (point.x > 0 && point.y > 0));
}

/* A long series keeps the lowest and highest point of each stretch, so that no peak is lost. */
static void put_stretch(const Chart *chart, const Point *points, int count, FILE *out) {
    int low = -1, high = -1;
    for (int k = 0; k < count; k++) {
        if (!can_draw(chart, points[k])) continue;
        if (low < 0 || points[k].y < points[low].y) low = k;
        if (high < 0 || points[k].y > points[high].y) high = k;
    }
    for (int k = 0; k < count; k++)
        if (k == low || k == high) fprintf(out, "%.17g %.17g\n", points[k].x, points[k].y);
    if (low < 0) fputc('\n', out);
}

static Bytes series_data(const Chart *chart, const Series *series) {
    Text *data = text_begin();
    const int count = series->points.count, stride = count / MOST_STRETCHES + 1;
    for (int first = 0; first < count; first += stride)
        put_stretch(chart, series->points.at + first, count - first < stride ? count - first : stride,
                    data->out);
    return text_end(data);
}

static int extend_ranges(const Chart *chart, const Series *series, Range *x, Range *y) {
    int drawn = 0;
    for (int k = 0; k < series->points.count; k++) {
        const Point point = series->points.at[k];
        if (!can_draw(chart, point)) continue;
        *x = (Range){fmin(x->low, point.x), fmax(x->high, point.x)};
        *y = (Range){fmin(y->low, point.y), fmax(y->high, point.y)};
        drawn++;
    }
    return drawn;
}

/* A value that is constant but for rounding gets a flat line. */
static void put_linear_axis(char axis, Range range, double margin, FILE *out) {
    const double size = fmax(fabs(range.low), fabs(range.high)), span = range.high - range.low;
    const bool is_flat = span <= 1e-9 * size || size < 1e-200;
    const double room = !is_flat ? margin * span : size < 1e-200 ? 1 : 0.1 * size;
    const int digits = is_flat ? 6 : (int)fmax(6, 3 + log10(size / span));
    fprintf(out, "set %crange [%.17e:%.17e]\nset format %c '%%.%dh'\n", axis, range.low - room,
            range.high + room, axis, digits);
}

/* Over few decades, powers of ten alone would leave an axis bare. */
static void put_log_axis(char axis, Range range, FILE *out) {
    const double decades = log10(range.high) - log10(range.low), room = pow(10, fmax(0.08 * decades, 0.05));
    fprintf(out, "set logscale %c\nset %crange [%.17e:%.17e]\n", axis, axis, range.low / room,
            range.high * room);
    if (decades > 2) {
        fprintf(out, "set format %c '10^{%%L}'\n", axis);
        return;
    }
    const Words digits = decades > 0.7 ? WORDS("1", "2", "5") : WORDS("1", "1.5", "2", "3", "4", "5", "7");
    Words tics = {0};
    for (int power = (int)floor(log10(range.low)) - 1; power <= (int)log10(range.high) + 1; power++)
        for (int k = 0; k < digits.count; k++) PUSH(tics, format("%se%d", digits.at[k], power));
    fprintf(out, "set format %c '%%h'\nset %ctics (%s)\n", axis, axis, words_join(tics, ", "));
}

static const char *line_style(const Chart *chart, const Series *series) {
    if (series->is_guide) return "linewidth 1.2 dashtype 2 linecolor rgb '#8793a0'";
    if (series->is_measured)
        return format("linewidth 1 dashtype %d linecolor rgb '#000000'", series->colour % 5 + 1);
    int latest = 0;
    for (int k = 0; k < chart->series.count; k++)
        if (!chart->series.at[k].is_measured) latest = chart->series.at[k].colour;
    const double age = (latest - series->colour) / fmax(latest, 1);
    const Colour colour =
        chart->is_ordered ? palette_colour(PALETTE_RISING, 0.85 * age) : line_colour(series->colour);
    const int dashes = chart->is_ordered ? 0 : series->colour / LINE_COLOURS;
    return format("linewidth 2 dashtype %d linecolor rgb '%s'", dashes % 5 + 1, colour_text(colour));
}

/* NULL for a line with no marks. */
static const char *mark_style(const Chart *chart, const Series *series) {
    static const int marks[] = {7, 5, 9, 13, 11}, open_marks[] = {6, 4, 8, 12, 10};
    if (series->is_measured && series->points.count < MANY_MEASURED)
        return format("pointtype %d pointsize 0.7", open_marks[series->colour % COUNT_OF(open_marks)]);
    if (series->is_guide || (!chart->is_log && series->points.count >= FEW_POINTS)) return NULL;
    return format("pointtype %d pointsize 0.9", marks[series->colour % COUNT_OF(marks)]);
}

static const char *series_plot(Page *page, const Chart *chart, const Series *series) {
    const char *mark = mark_style(chart, series);
    const char *marked = series->is_measured ? "points" : "linespoints";
    return format("%s using 1:2 with %s %s", page_data(page, series_data(chart, series)),
                  mark ? format("%s %s", marked, mark) : "lines", line_style(chart, series));
}

/* The key stands below, where it hides nothing. It is laid out here, as gnuplot's own runs off the picture
 * when it is long. Lengths are in pixels. */
typedef struct {
    int rows, columns;
    double column_width, font_size;
} Key;

static Key key_for(const Chart *chart) {
    if (chart->series.count < 2 && !chart->keys_lone_series) return (Key){0};
    double letters = 1;
    for (int k = 0; k < chart->series.count; k++)
        letters = fmax(letters, (double)strlen(chart->series.at[k].label));
    const double shrink = fmin(1, (KEY_WIDTH - KEY_SAMPLE) / (letters * LETTER_WIDTH));
    const double width = KEY_SAMPLE + shrink * letters * LETTER_WIDTH;
    const int count = chart->series.count, most = (int)fmax(1, KEY_WIDTH / width),
              rows = (count + most - 1) / most;
    return (Key){rows, (count + rows - 1) / rows, width, shrink * CHART_FONT_SIZE};
}

static void put_key_entry(const Chart *chart, Key key, int which, FILE *out) {
    const Series *series = &chart->series.at[which];
    const int column = which / key.rows, row = which % key.rows;
    const double x = ((WIDTH - key.columns * key.column_width) / 2 + column * key.column_width + 12) / WIDTH;
    const double y = (key.rows - row - 0.3) * KEY_LINE / (HEIGHT + KEY_LINE * key.rows),
                 sample = 26.0 / WIDTH;
    const char *style = line_style(chart, series), *mark = mark_style(chart, series);
    if (!mark || !series->is_measured)
        fprintf(out, "set arrow from screen %g,%g rto screen %g,0 nohead %s\n", x, y, sample, style);
    if (mark)
        fprintf(out, "set label '' at screen %g,%g point %s %s\n", x + sample / 2, y, mark,
                strstr(style, "linecolor"));
    fprintf(out, "set label %s at screen %g,%g font ',%.1f' noenhanced\n", gnuplot_string(series->label),
            x + 1.25 * sample, y, key.font_size);
}

static void put_frame(const Chart *chart, int key_rows, FILE *out) {
    fprintf(out,
            "set border 3 linecolor rgb '#5d6b7a'\nset tics nomirror out scale 0.6 textcolor rgb '#1c2733'\n"
            "set grid linetype 1 linecolor rgb '#e4e9ef'\nset rmargin 3\nset bmargin at screen %g\n",
            (64.0 + KEY_LINE * key_rows) / (HEIGHT + KEY_LINE * key_rows));
    fprintf(out,
            "unset key\nset xtics offset 0,0.35\nset xlabel %s offset 0,0.9 noenhanced\nset ylabel %s "
            "noenhanced\n",
            gnuplot_string(chart->x_label), gnuplot_string(chart->y_label));
}

void chart_draw(Page *page, const Chart *chart) {
    Range x = {INFINITY, -INFINITY}, y = x;
    Words plots = {0};
    for (int k = 0; k < chart->series.count; k++) {
        const int drawn = extend_ranges(chart, &chart->series.at[k], &x, &y);
        if (drawn) PUSH(plots, series_plot(page, chart, &chart->series.at[k]));
    }
    if (!plots.count) return;
    Text *commands = text_begin();
    const Key key = key_for(chart);
    for (int k = 0; key.rows && k < chart->series.count; k++) put_key_entry(chart, key, k, commands->out);
    put_frame(chart, key.rows, commands->out);
    if (chart->is_log || chart->has_log_x)
        put_log_axis('x', x, commands->out);
    else
        put_linear_axis('x', x, chart->series.at[0].points.count < FEW_POINTS ? 0.04 : 0, commands->out);
    if (chart->is_log)
        put_log_axis('y', y, commands->out);
    else
        put_linear_axis('y', y, 0.05, commands->out);
    fprintf(commands->out, "plot %s\n", words_join(plots, ", "));
    const char *description = format("%s against %s", chart->y_label, chart->x_label);
    page_figure(
        page,
        (Figure){chart->name, description, chart->caption, WIDTH, .height = HEIGHT + KEY_LINE * key.rows},
        text_end(commands).data);
}
