/* The sections that are tables alone: the runs, their averages, and their parameters. */
#include <string.h>

#include "tool/report/escape.h"
#include "tool/report/sections.h"

static const json_t *results_of(const Run *run) {
    return json_object_get(run->record, "results");
}

static Words quantities_with_errors(RunList runs) {
    Words names = {0};
    for (int k = 0; k < runs.count; k++) add_error_names(&names, results_of(runs.at[k]));
    return names;
}

/* A run that did not end has only its last frame to tell how far it got. */
static const json_t *progress_of(const Run *run) {
    const json_t *frames = json_object_get(run->record, "frames");
    return json_is_object(results_of(run)) ? results_of(run)
                                           : json_array_get(frames, json_array_size(frames) - 1);
}

static void put_run(const Run *run, Words quantities, FILE *out) {
    const json_t *record = run->record, *progress = progress_of(run);
    const char *status = html(text_at(record, "status"));
    fprintf(out,
            "<tr><th class=\"text\">%s</th><td class=\"text\">%s</td><td class=\"text\">%s</td><td "
            "class=\"text %s\">%s</td>",
            html(run->label), html(text_at(record, "scheme")), html(text_at(record, "case")), status, status);
    fprintf(out, "<td>%s</td><td>%s</td><td>%s</td><td>%s</td>", html_count(number_at(progress, "particles")),
            html_count(number_at(progress, progress == results_of(run) ? "steps" : "step")),
            html_number(number_at(progress, "time"), 6),
            html_number(number_at(progress, "ns_per_particle_step"), 4));
    for (int k = 0; k < quantities.count; k++)
        fprintf(out, "<td>%s</td>", html_scientific(error_of(progress, quantities.at[k], "l1"), 3));
    fputs("</tr>\n", out);
}

void section_runs(Page *page, RunList runs) {
    if (!runs.count) return;
    const Words quantities = quantities_with_errors(runs);
    page_section(page, "Runs");
    fputs("<div class=\"scroll\"><table class=\"data\"><thead><tr><th class=\"text\">Run</th><th "
          "class=\"text\">Scheme</th>"
          "<th class=\"text\">Case</th><th "
          "class=\"text\">Status</th><th>Particles</th><th>Steps</th><th>Time</th>"
          "<th>ns/particle-step</th>",
          page->out);
    for (int k = 0; k < quantities.count; k++)
        fprintf(page->out, "<th>%s error</th>", html(quantities.at[k]));
    fputs("</tr></thead>\n", page->out);
    for (int k = 0; k < runs.count; k++) put_run(runs.at[k], quantities, page->out);
    fputs("</table></div>\n", page->out);
    for (int k = 0; k < runs.count; k++) {
        const char *message = text_at(runs.at[k]->record, "message");
        if (*message)
            fprintf(page->out, "<p class=\"problem\">%s: %s</p>\n", html(runs.at[k]->label), html(message));
    }
}

static void put_average(const Run *run, const Average *average, FILE *out) {
    fprintf(out, "<tr><td class=\"text\">%s</td><th class=\"text\">%s</th><td class=\"text\">%s</td>",
            html(run->label), html(average->column), html_unit(average->unit));
    const double cells[] = {average->span.from,
                            average->span.to,
                            moments_mean(average->moments),
                            moments_deviation(average->moments),
                            average->least,
                            average->most};
    for (int k = 0; k < COUNT_OF(cells); k++) fprintf(out, "<td>%s</td>", html_number(cells[k], 5));
    fputs("</tr>\n", out);
}

/* A file that cannot be read has been noted beside its chart. */
void section_averages(Page *page, RunList runs, Window window) {
    Text *rows = text_begin();
    for (int r = 0; r < runs.count; r++) {
        AverageList averages = {0};
        averages_of(runs.at[r], window, &averages, NEW(SphError));
        for (int k = 0; k < averages.count; k++)
            if (averages.at[k].points == 1) put_average(runs.at[r], &averages.at[k], rows->out);
    }
    const Bytes table = text_end(rows);
    if (!table.size) return;
    page_section(page, "Averages");
    fprintf(
        page->out,
        "<div class=\"scroll\"><table class=\"data\"><thead><tr><th class=\"text\">Run</th><th></th><th></th>"
        "<th>From</th><th>To</th><th>Mean</th><th>Deviation</th><th>Least</th><th>Most</th></tr></thead>\n"
        "%s</table></div>\n",
        table.data);
}

static const char *value_text(const json_t *value) {
    if (!json_is_array(value)) return json_is_number(value) ? html_number(json_number_value(value), 7) : "–";
    Words parts = {0};
    for (size_t k = 0; k < json_array_size(value); k++) PUSH(parts, value_text(json_array_get(value, k)));
    return format("(%s)", words_join(parts, ", "));
}

static const char *parameter_text(const json_t *parameter) {
    return format("%s %s", value_text(json_object_get(parameter, "value")),
                  html_unit(text_at(parameter, "unit")));
}

/* Bold marks what the user set. */
static void put_row(const char *name, Words cells, const bool *given, FILE *out) {
    bool differs = false;
    for (int k = 1; k < cells.count; k++) differs |= strcmp(cells.at[k], cells.at[0]) != 0;
    fprintf(out, "<tr%s><td class=\"text\">%s</td>", differs ? " class=\"differs\"" : "", name);
    for (int k = 0; k < cells.count; k++)
        fprintf(out, "<td class=\"text%s\">%s</td>", given && given[k] ? " total" : "", cells.at[k]);
    fputs("</tr>\n", out);
}

static void put_parameter(RunList runs, const char *name, FILE *out) {
    Words cells = {0};
    bool *given = NEW_ARRAY(bool, runs.count);
    for (int k = 0; k < runs.count; k++) {
        const json_t *parameter = run_entry(runs.at[k], "parameters", name);
        PUSH(cells, parameter_text(parameter));
        given[k] = json_is_true(json_object_get(parameter, "given"));
    }
    put_row(format("<code>%s</code>", html(name)), cells, given, out);
}

static void put_recorded(RunList runs, const char *title, const char *key, FILE *out) {
    Words cells = {0};
    for (int k = 0; k < runs.count; k++) {
        const json_t *value = json_object_get(runs.at[k]->record, key);
        PUSH(cells, json_is_string(value) ? html(json_string_value(value)) : value_text(value));
    }
    put_row(title, cells, NULL, out);
}

void section_parameters(Page *page, RunList runs) {
    if (!runs.count) return;
    page_section(page, "Parameters");
    fputs("<div class=\"scroll\"><table class=\"data\"><thead><tr><th></th>", page->out);
    for (int k = 0; k < runs.count; k++)
        fprintf(page->out, "<th class=\"text\">%s</th>", html(runs.at[k]->label));
    fputs("</tr></thead>\n", page->out);
    const Words names = names_in(runs, "parameters");
    for (int k = 0; k < names.count; k++) put_parameter(runs, names.at[k], page->out);
    put_recorded(runs, "Spacing <code>dx</code>", "dx", page->out);
    put_recorded(runs, "Smoothing length <code>h</code>", "h", page->out);
    put_recorded(runs, "Version of sphc", "sphc", page->out);
    fprintf(page->out, "</table></div>\n<p class=\"note\">Bold values were set on the command line.%s</p>\n",
            runs.count > 1 ? " Shaded rows differ between the runs." : "");
    for (int k = 0; k < runs.count; k++)
        fprintf(page->out, "<h4>Options of %s</h4><pre>%s</pre>\n", html(runs.at[k]->label),
                html(words_quoted(texts_at(runs.at[k]->record, "arguments"))));
}
