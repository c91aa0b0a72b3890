#include "tool/report/estimate.h"

#include <math.h>
#include <sys/stat.h>

#include "tool/report/escape.h"
#include "tool/report/frames.h"
#include "tool/report/setup.h"

static void set_real(json_t *object, const char *key, double value) {
    json_object_set_new(object, key, isfinite(value) ? json_real(value) : json_null());
}

static void set_count(json_t *object, const char *key, double value) {
    json_object_set_new(object, key, fabs(value) < 1e18 ? json_integer((json_int_t)value) : json_null());
}

static json_t *walls_of(const Run *run, const json_t *frame) {
    json_t *walls = json_array();
    SphColumns columns = {0};
    if (texts_at(frame, "walls").count)
        frame_load(run, frame, "walls", WORDS("group"), &columns, NEW(SphError));
    for (size_t k = 0; k < json_array_size(json_object_get(run->record, "walls")); k++) {
        json_int_t count = 0;
        for (int64_t row = 0; row < columns.rows; row++)
            count += columns.column[run->dim][row] == (double)k + 1;
        json_array_append_new(walls, json_pack("{sssI}", "name", wall_label(run, k), "particles", count));
    }
    sph_columns_free(&columns);
    return walls;
}

static double bytes_of_files(const Run *run, Words files) {
    double bytes = 0;
    for (int k = 0; k < files.count; k++) {
        const char *path = run_file(run, files.at[k]);
        struct stat facts;
        if (path && stat(path, &facts) == 0) bytes += (double)facts.st_size;
    }
    return bytes;
}

static void add_output(json_t *estimate, const Run *run, double count) {
    const json_t *frames = json_object_get(run->record, "frames"), *first = json_array_get(frames, 0);
    const json_t *last = json_array_get(frames, json_array_size(frames) - 1);
    const bool walls_stay = json_equal(json_object_get(first, "walls"), json_object_get(last, "walls"));
    set_count(estimate, "frames", count);
    set_count(estimate, "frame_bytes",
              count * bytes_of_files(run, texts_at(first, "fluid")) +
                  (walls_stay ? 1 : count) * bytes_of_files(run, texts_at(first, "walls")));
}

static void add_cost(json_t *estimate, const Run *run, Trial trial) {
    const json_t *results = json_object_get(run->record, "results");
    const double taken = number_at(results, "steps"), stepping = number_at(results, "step_seconds");
    const double dt = number_at(results, "time") / taken,
                 stated = number_at(json_object_get(run->record, "options"), "until");
    const double until = isnan(stated) ? INFINITY : stated;
    const double steps = taken > 0 ? fmin(ceil(until / dt - 1e-9), trial.most_steps) : taken;
    const double end = steps > 0 ? fmin(until, steps * dt) : steps;
    set_real(estimate, "dt", dt);
    set_real(estimate, "until", end);
    set_count(estimate, "steps", steps);
    set_real(estimate, "seconds", trial.seconds + (taken > 0 ? (steps - taken) * stepping / taken : taken));
    set_count(estimate, "threads", number_at(results, "threads"));
    set_count(estimate, "ranks", number_at(results, "ranks"));
    set_count(estimate, "memory_bytes",
              number_at(results, "peak_memory_bytes") * number_at(results, "ranks"));
    add_output(estimate, run, trial.every > 0 ? ceil(end / trial.every - 1e-9) + 1 : 1);
}

json_t *estimate_of(const Run *run, Trial trial) {
    const json_t *frame = json_array_get(json_object_get(run->record, "frames"), 0);
    json_t *estimate = json_object(), *probes = json_array();
    set_count(estimate, "particles", number_at(frame, "particles"));
    json_object_set_new(estimate, "walls", walls_of(run, frame));
    const Words names = names_in((RunList){&run, 1}, "probes");
    for (int k = 0; k < names.count; k++) json_array_append_new(probes, json_string(names.at[k]));
    json_object_set_new(estimate, "probes", probes);
    set_real(estimate, "dx", number_at(run->record, "dx"));
    set_real(estimate, "h", number_at(run->record, "h"));
    add_cost(estimate, run, trial);
    return estimate;
}

static const char *size_text(double bytes) {
    if (bytes >= 1e9) return format("%.1f GB", bytes / 1e9);
    return format(bytes >= 1e7 ? "%.0f MB" : "%.2g MB", bytes / 1e6);
}

static const char *duration_text(double seconds) {
    if (seconds < 95) return format("%.2g s", seconds);
    if (seconds < 95 * 60) return format("%.2g min", seconds / 60);
    return seconds < 48 * 3600 ? format("%.2g h", seconds / 3600) : format("%.0f days", seconds / 86400);
}

static const char *counted(double count, const char *thing) {
    return format("%s %s%s", html_count(count), thing, count == 1 ? "" : "s");
}

static void add_cost_rows(Words *rows, const json_t *estimate) {
    const double dt = number_at(estimate, "dt"), steps = number_at(estimate, "steps");
    if (isnan(number_at(estimate, "memory_bytes"))) return;
    words_append(rows, WORDS("memory", size_text(number_at(estimate, "memory_bytes"))));
    if (isnan(dt)) return;
    if (isnan(steps)) {
        words_append(rows, WORDS("step", format("%.3g, with no end time", dt)));
        return;
    }
    const double cores = number_at(estimate, "threads") * number_at(estimate, "ranks");
    words_append(rows, WORDS("step",
                             format("%.3g at the start: %s to t = %.6g", dt, counted(steps, "step"),
                                    number_at(estimate, "until")),
                             "time",
                             format("about %s on %s", duration_text(number_at(estimate, "seconds")),
                                    counted(cores, "thread")),
                             "output",
                             format("%s, %s", counted(number_at(estimate, "frames"), "frame"),
                                    size_text(number_at(estimate, "frame_bytes")))));
}

/* A heading, then its text, for each row. */
static Words rows_of(const json_t *estimate) {
    Words rows = WORDS("fluid", format("%s, dx = %.4g, h = %.4g",
                                       counted(number_at(estimate, "particles"), "particle"),
                                       number_at(estimate, "dx"), number_at(estimate, "h")));
    const json_t *walls = json_object_get(estimate, "walls");
    for (size_t k = 0; k < json_array_size(walls); k++) {
        const json_t *wall = json_array_get(walls, k);
        words_append(&rows, WORDS("wall", format("%s: %s", text_at(wall, "name"),
                                                 counted(number_at(wall, "particles"), "particle"))));
    }
    const Words probes = texts_at(estimate, "probes");
    if (probes.count) words_append(&rows, WORDS("probes", words_join(probes, ", ")));
    add_cost_rows(&rows, estimate);
    return rows;
}

void estimate_print(const json_t *estimate, FILE *out) {
    const Words rows = rows_of(estimate);
    for (int k = 0; k < rows.count; k += 2) fprintf(out, "%-8s%s\n", rows.at[k], rows.at[k + 1]);
}

void section_estimate(Page *page, const json_t *estimate) {
    const Words rows = rows_of(estimate);
    page_section(page, "Cost");
    fputs("<div class=\"scroll\"><table class=\"data\">\n", page->out);
    for (int k = 0; k < rows.count; k += 2)
        fprintf(page->out, "<tr><th class=\"text\">%s</th><td class=\"text\">%s</td></tr>\n", rows.at[k],
                html(rows.at[k + 1]));
    fputs("</table></div>\n", page->out);
}
