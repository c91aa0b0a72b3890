#include "tool/report/records.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "tool/base/files.h"
#include "tool/base/message.h"

enum { RUN_VERSION = 1, SWEEP_RECORD_VERSION = 1 };

const char *text_at(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

Words texts_at(const json_t *object, const char *key) {
    const json_t *list = json_object_get(object, key);
    Words texts = {0};
    for (size_t k = 0; k < json_array_size(list); k++)
        if (json_is_string(json_array_get(list, k))) PUSH(texts, json_string_value(json_array_get(list, k)));
    return texts;
}

/* Of a scheme's and a case's parameter with one name, the user may have set the later. */
const json_t *run_entry(const Run *run, const char *list, const char *name) {
    const json_t *entries = json_object_get(run->record, list);
    for (size_t k = json_array_size(entries); k-- > 0;)
        if (strcmp(text_at(json_array_get(entries, k), "name"), name) == 0) return json_array_get(entries, k);
    return NULL;
}

Words names_in(RunList runs, const char *list) {
    Words names = {0};
    for (int r = 0; r < runs.count; r++) {
        const json_t *entries = json_object_get(runs.at[r]->record, list);
        for (size_t k = 0; k < json_array_size(entries); k++) {
            const char *name = text_at(json_array_get(entries, k), "name");
            if (!words_contain(names, name)) PUSH(names, name);
        }
    }
    return names;
}

static bool stays_inside(const char *name) {
    return *name && *name != '/' && !words_contain(words_between(name, '/'), "..");
}

const char *run_file(const Run *run, const char *name) {
    return stays_inside(name) ? path_join(run->folder, name) : NULL;
}

static const json_t *load_record(Records *records, const char *path, const char *kind, int version) {
    json_error_t error;
    json_t *record = json_load_file(path, 0, &error);
    json_array_append_new(records->owned, record);
    if (!record && error.line > 0)
        fprintf(stderr, "%s:%d:%d: error: the record is damaged: %s\n", path, error.line, error.column,
                error.text);
    else if (!record)
        bad_input("%s", error.text);
    else if (strcmp(text_at(record, "format"), kind) != 0)
        bad_input("'%s' was not written by sphc: its \"format\" is not \"%s\"", path, kind);
    else if (number_at(record, "version") != version)
        bad_input("'%s' has version %g, and this sphc reads version %d; use the sphc that wrote it", path,
                  number_at(record, "version"), version);
    else
        return record;
    return NULL;
}

static Run *load_run(Records *records, const char *folder, const char *label) {
    const char *path = path_join(folder, "run.json");
    const json_t *record = load_record(records, path, "sphc run", RUN_VERSION);
    if (!record) return NULL;
    const double dim = number_at(record, "dim");
    if (dim != 1 && dim != 2 && dim != 3) {
        bad_input("'%s' is damaged: its \"dim\" is not 1, 2 or 3", path);
        return NULL;
    }
    Run *run = NEW(Run);
    *run = (Run){folder, label, record, (int)dim, false};
    PUSH(records->runs, run);
    return run;
}

static bool holds_run(const char *folder) {
    return is_file(path_join(folder, "run.json"));
}

static bool holds_study(const char *folder) {
    return is_file(path_join(folder, "convergence.json"));
}

static bool is_better_to_show(const Run *run, const Run *best) {
    const bool done = json_is_object(json_object_get(run->record, "results"));
    if (!best || done != json_is_object(json_object_get(best->record, "results"))) return !best || done;
    return number_at(run->record, "dx") < number_at(best->record, "dx");
}

/* The table alone is enough for a plot: the runs' folders may have been removed to save space. */
static SphStatus load_study(Records *records, const char *folder, const char *label) {
    const json_t *study =
        load_record(records, path_join(folder, "convergence.json"), STUDY_FORMAT, STUDY_VERSION);
    if (!study) return SPH_BAD_INPUT;
    const json_t *rows = json_object_get(study, "runs");
    PUSH(records->studies, ((Study){label, rows, study}));
    const Run *finest = NULL;
    for (size_t k = 0; k < json_array_size(rows); k++) {
        const json_t *row = json_array_get(rows, k);
        const char *name = text_at(row, "folder"), *inner = path_join(folder, name);
        if (!stays_inside(name) || !holds_run(inner)) continue;
        Run *run = load_run(records, inner, format("%s, n = %g", label, number_at(row, "n")));
        if (!run) return SPH_BAD_INPUT;
        run->is_in_study = true;
        if (is_better_to_show(run, finest)) finest = run;
    }
    if (finest) PUSH(records->featured, finest);
    return SPH_OK;
}

static bool holds_sweep(const char *folder) {
    return is_file(path_join(folder, "sweep.json"));
}

static SphStatus load_sweep(Records *records, const char *folder, const char *label) {
    const json_t *sweep =
        load_record(records, path_join(folder, "sweep.json"), "sphc sweep", SWEEP_RECORD_VERSION);
    if (!sweep) return SPH_BAD_INPUT;
    const json_t *rows = json_object_get(sweep, "runs");
    const char *owner = records->sweeps.count ? format("%s, ", label) : "";
    PUSH(records->sweeps, ((Study){label, rows, sweep}));
    for (size_t k = 0; k < json_array_size(rows); k++) {
        const char *name = text_at(json_array_get(rows, k), "folder"), *inner = path_join(folder, name);
        if (!stays_inside(name) || !holds_run(inner)) continue;
        Run *run =
            load_run(records, inner, format("%s%s", owner, words_join(words_between(name, '='), " = ")));
        if (!run) return SPH_BAD_INPUT;
        run->is_in_study = true;
        PUSH(records->featured, run);
    }
    return SPH_OK;
}

static SphStatus load_folder(Records *records, const char *folder, const char *label) {
    if (holds_study(folder)) SPH_TRY(load_study(records, folder, label));
    if (holds_sweep(folder)) SPH_TRY(load_sweep(records, folder, label));
    if (!holds_run(folder)) return SPH_OK;
    const Run *run = load_run(records, folder, label);
    if (run) PUSH(records->featured, run);
    return run ? SPH_OK : SPH_BAD_INPUT;
}

static bool add_if_recorded(Words *found, const char *folder) {
    if (!holds_run(folder) && !holds_study(folder) && !holds_sweep(folder)) return false;
    for (int k = 0; k < found->count; k++)
        if (is_same_file(found->at[k], folder)) return true;
    PUSH(*found, folder);
    return true;
}

/* A run that a later one moved aside is shown only if it is named. */
static bool is_set_aside(const char *name) {
    const char *number = starts_with(name, "earlier_") ? name + strlen("earlier_") : "";
    return *number && !number[strspn(number, "0123456789")];
}

static SphStatus find_records(const char *folder, Words *found) {
    if (add_if_recorded(found, folder)) return SPH_OK;
    const Words names = folder_names(folder);
    bool any = false;
    for (int k = 0; k < names.count; k++)
        if (!is_set_aside(names.at[k])) any |= add_if_recorded(found, path_join(folder, names.at[k]));
    if (any) return SPH_OK;
    bad_input(is_folder(folder) ? "'%s' holds no run.json and no convergence.json" : "'%s' is not a folder",
              folder);
    advise("give a folder that `sphc run` or `sphc converge` wrote with --out");
    return SPH_BAD_INPUT;
}

static const char *short_name(const char *folder) {
    const char *resolved = path_resolved(folder);
    return path_name(resolved ? resolved : folder);
}

static const char *label_of(Words folders, int which) {
    const char *name = short_name(folders.at[which]);
    for (int k = 0; k < folders.count; k++)
        if (k != which && strcmp(short_name(folders.at[k]), name) == 0) return folders.at[which];
    return name;
}

static bool agree_on(const json_t *a, const json_t *b, const char *key) {
    return json_equal(json_object_get(a, key), json_object_get(b, key));
}

static bool is_set_by_user(const json_t *parameter) {
    return json_is_true(json_object_get(parameter, "given"));
}

static bool differ_in_n_alone(const Run *a, const Run *b) {
    const Words names = names_in((RunList){&a, 1}, "parameters");
    for (int k = 0; k < names.count; k++) {
        const json_t *first = run_entry(a, "parameters", names.at[k]),
                     *second = run_entry(b, "parameters", names.at[k]);
        const bool is_chosen =
            strcmp(names.at[k], "n") != 0 && (is_set_by_user(first) || is_set_by_user(second));
        if (is_chosen && !agree_on(first, second, "value")) return false;
    }
    return agree_on(a->record, b->record, "fingerprint") && agree_on(a->record, b->record, "case") &&
           agree_on(json_object_get(a->record, "results"), json_object_get(b->record, "results"), "time");
}

static bool has_spacing(const json_t *rows, double dx) {
    for (size_t k = 0; k < json_array_size(rows); k++)
        if (number_at(json_array_get(rows, k), "dx") == dx) return true;
    return false;
}

static bool join_study(json_t *rows, const Run *first, const Run *run) {
    const json_t *results = json_object_get(run->record, "results");
    const double dx = number_at(run->record, "dx");
    if (run->is_in_study || !json_object_size(json_object_get(results, "errors"))) return false;
    if (!differ_in_n_alone(first, run) || has_spacing(rows, dx)) return false;
    json_t *row = json_deep_copy(results);
    json_object_set_new(row, "dx", json_real(dx));
    json_object_set(row, "n", json_object_get(run_entry(run, "parameters", "n"), "value"));
    json_array_append_new(rows, row);
    return true;
}

/* Separate runs that differ in resolution alone make a study too. */
static void find_implied_studies(Records *records) {
    const RunList runs = records->runs;
    bool *joined = NEW_ARRAY(bool, runs.count);
    for (int first = 0; first < runs.count; first++) {
        if (joined[first] || runs.at[first]->is_in_study) continue;
        json_t *rows = json_array();
        json_array_append_new(records->owned, rows);
        Words labels = {0};
        for (int k = first; k < runs.count; k++) {
            if (joined[k] || !join_study(rows, runs.at[first], runs.at[k])) continue;
            joined[k] = true;
            PUSH(labels, runs.at[k]->label);
        }
        if (labels.count >= 2)
            PUSH(records->studies,
                 ((Study){format("%s … %s", labels.at[0], labels.at[labels.count - 1]), rows, NULL}));
    }
}

SphStatus records_load(Words folders, Records *records) {
    *records = (Records){.owned = json_array()};
    Words found = {0};
    for (int k = 0; k < folders.count; k++) SPH_TRY(find_records(folders.at[k], &found));
    for (int k = 0; k < found.count; k++) SPH_TRY(load_folder(records, found.at[k], label_of(found, k)));
    find_implied_studies(records);
    return SPH_OK;
}

void records_release(Records *records) {
    json_decref(records->owned);
}
