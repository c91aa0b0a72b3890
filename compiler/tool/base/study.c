#include "tool/base/study.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "tool/base/fit.h"
#include "tool/base/values.h"

enum { LEAST_COLUMN = 9 };

static const char *const run_keys[] = {"n", "dx", "particles", "steps", "time", "ns_per_particle_step"};
static const char *const norms[] = {"l1", "l2", "max", "l1_magnitude"};

double number_at(const json_t *object, const char *key) {
    const json_t *value = json_object_get(object, key);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

json_t *number_or_null(double number) {
    return isfinite(number) ? json_real(number) : json_null();
}

double spread_of(const json_t *runs, const char *key) {
    double least = INFINITY, most = -INFINITY;
    int count = 0;
    for (size_t k = 0; k < json_array_size(runs); k++) {
        const double value = number_at(json_array_get(runs, k), key);
        least = fmin(least, value);
        most = fmax(most, value);
        count += isfinite(value);
    }
    if (count < 2) return NAN;
    return most > 0 ? (most - least) / most : 0;
}

double error_of(const json_t *run, const char *quantity, const char *norm) {
    return number_at(json_object_get(json_object_get(run, "errors"), quantity), norm);
}

void add_error_names(Words *names, const json_t *run) {
    json_t *errors = json_object_get(run, "errors");
    for (void *at = json_object_iter(errors); at; at = json_object_iter_next(errors, at))
        if (!words_contain(*names, json_object_iter_key(at))) PUSH(*names, json_object_iter_key(at));
}

Words study_quantities(const json_t *runs) {
    Words names = {0};
    for (size_t k = 0; k < json_array_size(runs); k++) add_error_names(&names, json_array_get(runs, k));
    return names;
}

static double order_over(const json_t *runs, size_t first, size_t count, const char *quantity,
                         const char *norm) {
    double *dx = NEW_ARRAY(double, count), *error = NEW_ARRAY(double, count);
    for (size_t k = 0; k < count; k++) {
        dx[k] = number_at(json_array_get(runs, first + k), "dx");
        error[k] = error_of(json_array_get(runs, first + k), quantity, norm);
    }
    return fitted_order(dx, error, (int)count);
}

double study_order(const json_t *runs, const char *quantity, const char *norm) {
    return order_over(runs, 0, json_array_size(runs), quantity, norm);
}

static int width_of(const char *quantity) {
    const int width = (int)strlen(quantity) + (int)strlen(" error");
    return width > LEAST_COLUMN ? width : LEAST_COLUMN;
}

static const char *order_text(double order) {
    return isfinite(order) ? format("%.2f", order) : "-";
}

static void print_row(const json_t *runs, size_t row, Words quantities, FILE *out) {
    const json_t *run = json_array_get(runs, row);
    fprintf(out, "%6.10g", number_at(run, "n"));
    if (!json_object_get(run, "errors")) {
        fputs("  failed\n", out);
        return;
    }
    fprintf(out, " %10.4g %10.0f %7.0f", number_at(run, "dx"), number_at(run, "particles"),
            number_at(run, "steps"));
    for (int k = 0; k < quantities.count; k++) {
        const char *name = quantities.at[k];
        fprintf(out, "   %*.3e %6s", width_of(name), error_of(run, name, "l1"),
                order_text(row ? order_over(runs, row - 1, 2, name, "l1") : NAN));
    }
    fputc('\n', out);
}

void study_print_table(const json_t *runs, FILE *out) {
    const Words names = study_quantities(runs);
    fprintf(out, "%6s %10s %10s %7s", "n", "dx", "particles", "steps");
    for (int k = 0; k < names.count; k++)
        fprintf(out, "   %*s %6s", width_of(names.at[k]), format("%s error", names.at[k]), "order");
    fputc('\n', out);
    for (size_t row = 0; row < json_array_size(runs); row++) print_row(runs, row, names, out);
    fprintf(out, "%36s", "fitted order");
    for (int k = 0; k < names.count; k++)
        fprintf(out, "   %*s %6s", width_of(names.at[k]), "",
                order_text(study_order(runs, names.at[k], "l1")));
    fputc('\n', out);
}

const char *exact_text(double value) {
    if (!isfinite(value)) return "nan";
    const char *brief = format("%.15g", value);
    return strtod(brief, NULL) == value ? brief : format("%.17g", value);
}

static Words csv_header(Words quantities, Words values) {
    Words cells = {0};
    for (int k = 0; k < COUNT_OF(run_keys); k++) PUSH(cells, run_keys[k]);
    for (int q = 0; q < quantities.count; q++) {
        for (int k = 0; k < COUNT_OF(norms); k++) PUSH(cells, format("%s_%s", quantities.at[q], norms[k]));
        PUSH(cells, format("%s_order", quantities.at[q]));
    }
    for (int k = 0; k < values.count; k++) {
        const char *name = values.at[k];
        words_append(&cells, WORDS(name, format("%s_observed_order", name), format("%s_limit", name),
                                   format("%s_uncertainty", name)));
    }
    return cells;
}

static Words csv_row(const json_t *runs, const json_t *run, Words quantities, Words values) {
    Words cells = {0};
    for (int k = 0; k < COUNT_OF(run_keys); k++) PUSH(cells, exact_text(number_at(run, run_keys[k])));
    for (int q = 0; q < quantities.count; q++) {
        for (int k = 0; k < COUNT_OF(norms); k++)
            PUSH(cells, exact_text(error_of(run, quantities.at[q], norms[k])));
        PUSH(cells, exact_text(study_order(runs, quantities.at[q], "l1")));
    }
    for (int k = 0; k < values.count; k++) {
        const Extrapolation found = extrapolate_value(runs, values.at[k]);
        words_append(&cells, WORDS(exact_text(value_of(run, values.at[k])), exact_text(found.order),
                                   exact_text(found.limit), exact_text(found.uncertainty)));
    }
    return cells;
}

void study_print_csv(const json_t *runs, Words values, FILE *out) {
    const Words quantities = study_quantities(runs);
    fprintf(out, "%s\n", words_join(csv_header(quantities, values), ","));
    for (size_t row = 0; row < json_array_size(runs); row++)
        fprintf(out, "%s\n", words_join(csv_row(runs, json_array_get(runs, row), quantities, values), ","));
}
