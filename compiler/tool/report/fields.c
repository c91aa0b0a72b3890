/* The section of field pictures. Runs of one case share a colour scale, so that they can be compared. */
#include <math.h>
#include <string.h>

#include "tool/report/chart.h"
#include "tool/report/escape.h"
#include "tool/report/frames.h"
#include "tool/report/picture.h"
#include "tool/report/sections.h"

enum { FRAMES_OF_ONE = 6, FRAMES_OF_MANY = 3 };

typedef struct {
    const Run *run;
    FrameList frames;
    Scene scene;
} Film;
typedef LIST(Film) FilmList;

typedef struct {
    const char *name, *symbol, *label; /* u, |u|, |u| [m/s] */
    Words columns;
} Quantity;

typedef struct {
    const Film *film;
    Quantity quantity;
    Raster raster;
    double time, least, most;
    int64_t outside; /* particles beyond the scene */
    int frame;
} Shot;
typedef LIST(Shot) ShotList;

static Quantity quantity_of(const Run *run, const char *name) {
    const json_t *entry = run_entry(run, "values", name);
    Quantity quantity = {.name = name, .columns = texts_at(entry, "columns")};
    quantity.symbol = quantity.columns.count > 1 ? format("|%s|", name) : name;
    quantity.label = axis_label(quantity.symbol, text_at(entry, "unit"));
    return quantity;
}

static void plot_line(Page *page, const Film *film, Quantity quantity, bool is_alone) {
    Chart chart = {.name = format("field-%s%s", file_stem(quantity.name),
                                  is_alone ? "" : format("-%s", file_stem(film->run->label))),
                   .caption = html(film->run->label),
                   .x_label = "x",
                   .y_label = quantity.label,
                   .is_ordered = true,
                   .keys_lone_series = true};
    for (int k = 0; k < film->frames.count; k++) {
        SphColumns fluid;
        if (!frame_read(page, film->run, film->frames.at[k], "fluid", quantity.columns, &fluid)) continue;
        Series series = {.label = format("t = %.4g", number_at(film->frames.at[k], "time")), .colour = k};
        for (int64_t row = 0; row < fluid.rows; row++)
            PUSH(series.points, ((Point){fluid.column[0][row], value_in(&fluid, 1, row)}));
        sph_columns_free(&fluid);
        series_sort(&series);
        PUSH(chart.series, series);
    }
    chart_draw(page, &chart);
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
        raster_add_wall(&shot->raster, point);
    }
    sph_columns_free(&walls);
}

static void shoot(Page *page, const Film *film, Quantity quantity, bool is_solid, ShotList *shots) {
    for (int k = 0; k < film->frames.count; k++) {
        const json_t *frame = film->frames.at[k];
        SphColumns fluid;
        if (!frame_read(page, film->run, frame, "fluid", quantity.columns, &fluid)) continue;
        Shot shot = {film, quantity, raster_new(&film->scene, is_solid), number_at(frame, "time"), NAN, NAN,
                     0,    k};
        if (shot.raster.pixels) {
            expose_fluid(&shot, &fluid);
            expose_walls(page, &shot, frame);
            PUSH(*shots, shot);
        } else {
            page_problem(page, "left out: a picture, for want of memory");
        }
        sph_columns_free(&fluid);
    }
}

static bool is_slice(const Shot *shot) {
    return shot->film->run->dim == 3 && !shot->raster.is_solid;
}

static const char *title_of(const Shot *shot) {
    const Scene *scene = &shot->film->scene;
    const int normal = 3 - scene->across - scene->up;
    const char *plane = format(", %c = %.3g", "xyz"[normal], (scene->low[normal] + scene->high[normal]) / 2);
    return format("%s at t = %.4g%s", shot->quantity.label, shot->time, is_slice(shot) ? plane : "");
}

/* Enough digits to tell the two ends apart. */
static const char *range_text(double least, double most) {
    const double size = fmax(fabs(least), fabs(most));
    const int digits = most > least ? (int)fmin(3 + fmax(log10(size / (most - least)), 0), 12) : 3;
    return format("%s to %s", html_number(least, digits), html_number(most, digits));
}

static void show(Page *page, const Shot *shot, Scale scale, bool is_alone) {
    const char *run = shot->film->run->label, *title = title_of(shot);
    const char *name =
        format("field-%s%s%s-%d", file_stem(shot->quantity.name),
               is_alone ? "" : format("-%s", file_stem(run)), is_slice(shot) ? "-slice" : "", shot->frame);
    const char *caption = format(
        "%s%s%s", is_alone ? "" : format("<b>%s</b> · ", html(run)), range_text(shot->least, shot->most),
        shot->outside ? format(" · %s out of view", html_count((double)shot->outside)) : "");
    picture_draw(page, &shot->raster, scale, title,
                 (Figure){.name = name, .description = title, .caption = caption});
}

static bool has_failed(const Shot *shot) {
    return strcmp(text_at(shot->film->run->record, "status"), "failed") == 0;
}

/* The frames of a blow-up span many decades, so each has a scale of its own. */
static Scale scale_of(const Shot *shots, int count, bool of_failed) {
    Samples samples = {0};
    for (int k = 0; k < count; k++)
        if (has_failed(&shots[k]) == of_failed) sample_values(&shots[k].raster, &samples);
    return scale_for(samples);
}

/* Each run's sequence starts a row; lone frames of several runs stand side by side. */
static void show_all(Page *page, ShotList shots, bool is_alone) {
    const Scale shared = scale_of(shots.at, shots.count, false);
    const bool is_narrow = shots.count > 2 && shots.at[0].raster.width < 2 * shots.at[0].raster.height;
    for (int k = 0; k < shots.count; k++) {
        if (k == 0 || (shots.at[k].frame == 0 && shots.at[k].film->frames.count > 1))
            fprintf(page->out, "%s<div class=\"figures%s\">\n", k ? "</div>" : "",
                    is_narrow ? " narrow" : "");
        show(page, &shots.at[k], has_failed(&shots.at[k]) ? scale_of(&shots.at[k], 1, true) : shared,
             is_alone);
        raster_free(&shots.at[k].raster);
    }
    fputs("</div>\n", page->out);
    if (shared.is_clipped)
        fputs("<p class=\"note\">The colour scale leaves out the rarest extremes.</p>\n", page->out);
}

static bool is_comparable(const Film *a, const Film *b) {
    return a->run->dim == b->run->dim &&
           strcmp(text_at(a->run->record, "case"), text_at(b->run->record, "case")) == 0;
}

static void show_quantity(Page *page, FilmList films, const char *name, bool is_alone) {
    const bool is_line = films.at[0].run->dim == 1;
    ShotList shots = {0};
    if (is_line) fputs("<div class=\"figures\">\n", page->out);
    for (int k = 0; k < films.count; k++) {
        const Film *film = &films.at[k];
        const Quantity quantity = quantity_of(film->run, name);
        if (!quantity.columns.count) continue;
        if (is_line) plot_line(page, film, quantity, is_alone);
        if (film->run->dim == 3) shoot(page, film, quantity, true, &shots);
        if (!is_line) shoot(page, film, quantity, false, &shots);
    }
    if (is_line) fputs("</div>\n", page->out);
    if (shots.count) show_all(page, shots, is_alone);
}

static void show_films(Page *page, FilmList films, bool is_alone) {
    RunList runs = {0};
    for (int k = 0; k < films.count; k++) PUSH(runs, films.at[k].run);
    const Words names = names_in(runs, "values");
    for (int k = 0; k < names.count; k++) {
        fprintf(page->out, "<h3>%s <small>in %s</small></h3>\n", html(names.at[k]),
                html(text_at(runs.at[0]->record, "case")));
        show_quantity(page, films, names.at[k], is_alone);
    }
}

static FilmList films_of(Page *page, RunList runs, int frames) {
    FilmList films = {0};
    bool has_begun = false;
    for (int k = 0; k < runs.count; k++) {
        const int dim = runs.at[k]->dim,
                  fitting = dim == 1 || (dim == 2 && runs.count == 1) ? FRAMES_OF_ONE : FRAMES_OF_MANY;
        Film film = {.run = runs.at[k], .frames = frames_to_show(runs.at[k], frames ? frames : fitting)};
        if (!film.frames.count) continue;
        if (!has_begun) page_section(page, "Fields");
        has_begun = true;
        if (scene_of(page, film.run, film.frames, &film.scene)) PUSH(films, film);
    }
    return films;
}

void section_fields(Page *page, RunList runs, int frames) {
    FilmList rest = films_of(page, runs, frames);
    while (rest.count) {
        FilmList alike = {0}, others = {0};
        PUSH(alike, rest.at[0]);
        for (int k = 1; k < rest.count; k++) {
            FilmList *list = is_comparable(&rest.at[0], &rest.at[k]) ? &alike : &others;
            PUSH(*list, rest.at[k]);
        }
        show_films(page, alike, runs.count == 1);
        rest = others;
    }
}
