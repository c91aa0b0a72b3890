#include "tool/report/shot.h"

#include <math.h>
#include <string.h>

#include "tool/report/chart.h"

Quantity quantity_of(const Run *run, const char *name) {
    const json_t *entry = run_entry(run, "values", name);
    Quantity quantity = {.name = name, .columns = texts_at(entry, "columns")};
    quantity.symbol = quantity.columns.count > 1 ? format("|%s|", name) : name;
    quantity.label = axis_label(quantity.symbol, text_at(entry, "unit"));
    return quantity;
}

static bool is_outside(const Scene *scene, const double *point) {
    for (int axis = 0; axis < scene->dim; axis++)
        if (!(point[axis] >= scene->low[axis] - scene->dx && point[axis] <= scene->high[axis] + scene->dx))
            return true;
    return false;
}

static void expose_fluid(Shot *shot, const SphColumns *fluid) {
    const int dim = shot->film->run->dim;
    const bool is_vector = shot->quantity.columns.count == dim;
    for (int64_t row = 0; row < fluid->rows; row++) {
        double point[3], vector[3];
        const double value = value_in(fluid, dim, row);
        frame_point(fluid, 0, dim, row, point);
        if (is_vector) frame_point(fluid, dim, dim, row, vector);
        raster_add_fluid(&shot->raster, point, value, is_vector ? vector : NULL);
        shot->least = fmin(shot->least, value);
        shot->most = fmax(shot->most, value);
        shot->outside += is_outside(&shot->film->scene, point);
    }
}

static void expose_walls(Page *page, Shot *shot, const json_t *frame) {
    SphColumns walls;
    if (!frame_read(page, shot->film->run, frame, "walls", (Words){0}, &walls)) return;
    for (int64_t row = 0; row < walls.rows; row++) {
        double point[3];
        frame_point(&walls, 0, walls.count, row, point);
        raster_add_wall(&shot->raster, point, 0);
    }
    sph_columns_free(&walls);
}

bool shoot(Page *page, const json_t *frame, bool is_solid, Shot *shot) {
    SphColumns fluid;
    if (!frame_read(page, shot->film->run, frame, "fluid", shot->quantity.columns, &fluid)) return false;
    shot->raster = raster_new(&shot->film->scene, is_solid);
    shot->time = number_at(frame, "time");
    shot->least = shot->most = NAN;
    if (shot->raster.pixels) {
        expose_fluid(shot, &fluid);
        expose_walls(page, shot, frame);
    } else {
        page_problem(page, "left out: a picture, for want of memory");
    }
    sph_columns_free(&fluid);
    return shot->raster.pixels != NULL;
}

bool is_slice(const Shot *shot) {
    return shot->film->run->dim == 3 && !shot->raster.is_solid;
}

const char *shot_title(const Shot *shot) {
    const Scene *scene = &shot->film->scene;
    const int normal = 3 - scene->across - scene->up;
    const char *plane = format(", %c = %.3g", "xyz"[normal], (scene->low[normal] + scene->high[normal]) / 2);
    return format("%s at t = %.4g%s", shot->quantity.label, shot->time, is_slice(shot) ? plane : "");
}

bool has_failed(const Film *film) {
    return strcmp(text_at(film->run->record, "status"), "failed") == 0;
}

Scale scale_of(const Shot *shots, int count, bool of_failed) {
    Samples samples = {0};
    for (int k = 0; k < count; k++)
        if (has_failed(shots[k].film) == of_failed) sample_values(&shots[k].raster, &samples);
    return scale_for(samples);
}
