#include "tool/report/frames.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

FrameList frames_to_show(const Run *run, int wanted) {
    const json_t *recorded = json_object_get(run->record, "frames");
    FrameList all = {0}, shown = {0};
    for (size_t k = 0; k < json_array_size(recorded); k++)
        if (texts_at(json_array_get(recorded, k), "fluid").count) PUSH(all, json_array_get(recorded, k));
    if (all.count <= wanted) return all;
    for (size_t k = 0; k < (size_t)wanted; k++)
        PUSH(shown, all.at[spread_index(k, (size_t)wanted, (size_t)all.count)]);
    return shown;
}

/* A binary file if one is left, as it reads faster. */
static const char *best_file(const Run *run, Words files) {
    const char *best = files.count ? files.at[0] : "";
    for (int k = 0; k < files.count; k++) {
        const char *path = run_file(run, files.at[k]);
        if (!path || !is_file(path)) continue;
        best = files.at[k];
        if (!ends_with(best, ".csv")) break;
    }
    return best;
}

SphStatus frame_load(const Run *run, const json_t *frame, const char *kind, Words values, SphColumns *columns,
                     SphError *error) {
    Words names = position_columns(run);
    words_append(&names, values);
    if (strcmp(kind, "fluid") == 0 && number_at(frame, "particles") == 0) { /* before an inlet has fed any */
        *columns =
            (SphColumns){.count = names.count, .column = calloc((size_t)names.count, sizeof(double *))};
        return columns->column ? SPH_OK : sph_fail(error, SPH_FAILED, "out of memory");
    }
    return columns_load(run, best_file(run, texts_at(frame, kind)), names, columns, error);
}

bool frame_read(Page *page, const Run *run, const json_t *frame, const char *kind, Words values,
                SphColumns *columns) {
    SphError error = {0};
    return texts_at(frame, kind).count &&
           page_accepts(page, frame_load(run, frame, kind, values, columns, &error), &error);
}

Words material_columns(const Run *run) {
    return texts_at(run_entry(run, "values", "material"), "columns").count == 1 ? WORDS("material")
                                                                                : (Words){0};
}

Words material_names(const Run *run) {
    return texts_at(run->record, "materials");
}

void frame_point(const SphColumns *columns, int first, int dim, int64_t row, double *point) {
    for (int axis = 0; axis < 3; axis++) point[axis] = axis < dim ? columns->column[first + axis][row] : 0;
}

static double number_in(const json_t *object, const char *key, int index) {
    return json_number_value(json_array_get(json_object_get(object, key), (size_t)index));
}

static void grow_to_walls(Scene *scene, const SphColumns *walls) {
    for (int axis = 0; axis < scene->dim; axis++) {
        for (int64_t row = 0; row < walls->rows && !scene->periodic[axis]; row++) {
            scene->low[axis] = fmin(scene->low[axis], walls->column[axis][row] - scene->dx / 2);
            scene->high[axis] = fmax(scene->high[axis], walls->column[axis][row] + scene->dx / 2);
        }
    }
}

/* In 3-D, gravity says what is up, if there is any; the longer of the other axes runs across. */
static void orient(const Run *run, Scene *scene) {
    scene->across = 0;
    scene->up = scene->dim == 3 ? 2 : 1;
    if (scene->dim < 3) return;
    const json_t *gravity = run_entry(run, "parameters", "g");
    if (fabs(number_in(gravity, "value", 1)) > fabs(number_in(gravity, "value", 2))) scene->up = 1;
    const int other = 3 - scene->up;
    if (scene->high[other] - scene->low[other] > 1.01 * (scene->high[0] - scene->low[0]))
        scene->across = other;
}

static bool is_sound(const Scene *scene) {
    for (int axis = 0; axis < scene->dim; axis++) {
        const double length = scene->high[axis] - scene->low[axis];
        if (!(length > 1e-100 && length < 1e100)) return false;
    }
    return scene->dx > 0;
}

bool scene_of_box(const Run *run, Scene *scene) {
    const json_t *box = json_object_get(run->record, "box");
    *scene = (Scene){.dx = number_at(run->record, "dx"), .dim = run->dim};
    for (int axis = 0; axis < run->dim; axis++) {
        scene->low[axis] = number_in(box, "low", axis);
        scene->high[axis] = number_in(box, "high", axis);
        scene->periodic[axis] = json_is_true(json_array_get(json_object_get(box, "periodic"), (size_t)axis));
    }
    return is_sound(scene);
}

bool scene_of(Page *page, const Run *run, FrameList frames, Scene *scene) {
    scene_of_box(run, scene);
    for (int k = 0; k < frames.count; k++) {
        SphColumns walls;
        if (k && json_equal(json_object_get(frames.at[k], "walls"), json_object_get(frames.at[0], "walls")))
            continue;
        if (!frame_read(page, run, frames.at[k], "walls", (Words){0}, &walls)) continue;
        grow_to_walls(scene, &walls);
        sph_columns_free(&walls);
    }
    orient(run, scene);
    if (!is_sound(scene))
        page_problem(page, format("left out: the record of '%s' has no sound box", run->label));
    return is_sound(scene);
}
