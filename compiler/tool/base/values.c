#include "tool/base/values.h"

#include <math.h>
#include <string.h>

#include "tool/base/study.h"

bool is_value_of(const char *value, const char *name) {
    if (!starts_with(value, name)) return false;
    const char *rest = value + strlen(name);
    const size_t component = *rest == '_' ? strspn(rest + 1, "xyz0123456789") : 0;
    if (component) rest += 1 + component;
    return !*rest || *rest == '(';
}

static void add_values(json_t *values, json_t *from, Words names, bool with_lines) {
    for (void *at = json_object_iter(from); at; at = json_object_iter_next(from, at)) {
        const char *key = json_object_iter_key(at);
        bool is_chosen = names.count == 0 && (with_lines || !strchr(key, '('));
        for (int k = 0; k < names.count; k++) is_chosen |= is_value_of(key, names.at[k]);
        /* A probe may share a monitor's name. */
        if (is_chosen)
            json_object_set(values, json_object_get(values, key) ? format("probe_%s", key) : key,
                            json_object_iter_value(at));
    }
}

json_t *chosen_values(const json_t *results, Words names) {
    json_t *values = json_object(), *probes = json_object_get(results, "probes");
    add_values(values, json_object_get(results, "monitors"), names, false);
    add_values(values, probes, names, false);
    if (json_object_size(values) == 0) add_values(values, probes, names, true);
    return values;
}

Words value_names(const json_t *runs) {
    Words names = {0};
    for (size_t k = 0; k < json_array_size(runs); k++) {
        json_t *values = json_object_get(json_array_get(runs, k), "values");
        for (void *at = json_object_iter(values); at; at = json_object_iter_next(values, at))
            if (!words_contain(names, json_object_iter_key(at))) PUSH(names, json_object_iter_key(at));
    }
    return names;
}

double value_of(const json_t *run, const char *name) {
    return number_at(json_object_get(run, "values"), name);
}

Extrapolation extrapolate_value(const json_t *runs, const char *name) {
    const size_t count = json_array_size(runs);
    double *dx = NEW_ARRAY(double, count), *value = NEW_ARRAY(double, count);
    for (size_t k = 0; k < count; k++) {
        dx[k] = number_at(json_array_get(runs, k), "dx");
        value[k] = value_of(json_array_get(runs, k), name);
    }
    return extrapolate(dx, value, (int)count);
}

json_t *extrapolations_as_json(const json_t *runs) {
    json_t *all = json_object();
    const Words names = value_names(runs);
    for (int k = 0; k < names.count; k++) {
        const Extrapolation found = extrapolate_value(runs, names.at[k]);
        json_object_set_new(all, names.at[k],
                            json_pack("{so so so ss}", "order", number_or_null(found.order), "limit",
                                      number_or_null(found.limit), "uncertainty",
                                      number_or_null(found.uncertainty), "verdict", trend_name(found.trend)));
    }
    return all;
}

static void print_extrapolation(Extrapolation found, FILE *out) {
    if (found.trend == CONVERGING)
        fprintf(out, " %6.2f %13.7g %12.2g\n", found.order, found.limit, found.uncertainty);
    else
        fprintf(out, "  %s\n", trend_name(found.trend));
}

void print_extrapolations(const json_t *runs, FILE *out) {
    const Words names = value_names(runs);
    int width = 0;
    for (int k = 0; k < names.count; k++) width = (int)fmax(width, (double)strlen(names.at[k]));
    fprintf(out, "%*s", width, "");
    for (size_t run = 0; run < json_array_size(runs); run++)
        fprintf(out, " %13s", format("n = %.10g", number_at(json_array_get(runs, run), "n")));
    fprintf(out, " %6s %13s %12s\n", "order", "limit", "uncertainty");
    for (int k = 0; k < names.count; k++) {
        fprintf(out, "%-*s", width, names.at[k]);
        for (size_t run = 0; run < json_array_size(runs); run++) {
            const double value = value_of(json_array_get(runs, run), names.at[k]);
            fprintf(out, " %13s", isfinite(value) ? format("%.7g", value) : "-");
        }
        print_extrapolation(extrapolate_value(runs, names.at[k]), out);
    }
}
