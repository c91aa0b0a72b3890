/* The section of field pictures. Runs of one case share a colour scale, so that they can be compared. */
#include <math.h>
#include <string.h>

#include "tool/report/chart.h"
#include "tool/report/escape.h"
#include "tool/report/sections.h"
#include "tool/report/shot.h"

enum { FRAMES_OF_ONE = 6, FRAMES_OF_MANY = 3, FEWEST_ANIMATED = 3 };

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

/* Enough digits to tell the two ends apart. */
static const char *range_text(double least, double most) {
    const double size = fmax(fabs(least), fabs(most));
    const int digits = most > least ? (int)fmin(3 + fmax(log10(size / (most - least)), 0), 12) : 3;
    return format("%s to %s", html_number(least, digits), html_number(most, digits));
}

static void show(Page *page, const Shot *shot, Scale scale, bool is_alone) {
    const char *run = shot->film->run->label, *title = shot_title(shot);
    const char *name =
        format("field-%s%s%s-%d", file_stem(shot->quantity.name),
               is_alone ? "" : format("-%s", file_stem(run)), is_slice(shot) ? "-slice" : "", shot->frame);
    const char *caption = format(
        "%s%s%s", is_alone ? "" : format("<b>%s</b> · ", html(run)), range_text(shot->least, shot->most),
        shot->outside ? format(" · %s out of view", html_count((double)shot->outside)) : "");
    picture_draw(page, &shot->raster, scale, title,
                 (Figure){.name = name, .description = title, .caption = caption});
}

/* Each run's sequence starts a row; lone frames of several runs stand side by side. */
static void show_all(Page *page, ShotList shots, Scale shared, bool is_alone) {
    const bool is_narrow = shots.count > 2 && shots.at[0].raster.width < 2 * shots.at[0].raster.height;
    for (int k = 0; k < shots.count; k++) {
        if (k == 0 || (shots.at[k].frame == 0 && shots.at[k].film->frames.count > 1))
            fprintf(page->out, "%s<div class=\"figures%s\">\n", k ? "</div>" : "",
                    is_narrow ? " narrow" : "");
        show(page, &shots.at[k], has_failed(shots.at[k].film) ? scale_of(&shots.at[k], 1, true) : shared,
             is_alone);
        raster_free(&shots.at[k].raster);
    }
    fputs("</div>\n", page->out);
    if (shared.is_clipped)
        fputs("<p class=\"note\">The colour scale leaves out the rarest extremes.</p>\n", page->out);
}

/* One frame at a time, so that it takes no more memory than a still. */
static void animate(Page *page, const Film *film, Quantity quantity, Scale shared, bool is_alone) {
    if (film->animated.count < FEWEST_ANIMATED || !quantity.columns.count) return;
    const char *stem = format("film-%s%s", file_stem(quantity.name),
                              is_alone ? "" : format("-%s", file_stem(film->run->label)));
    if (!is_alone) fprintf(page->out, "<h4>%s</h4>", html(film->run->label));
    fputs("<div class=\"film\">", page->out);
    for (int k = 0; k < film->animated.count; k++) {
        Shot shot = {.film = film, .quantity = quantity};
        if (!shoot(page, film->animated.at[k], film->run->dim == 3, &shot)) continue;
        const char *title = shot_title(&shot);
        picture_draw(page, &shot.raster, has_failed(film) ? scale_of(&shot, 1, true) : shared, title,
                     (Figure){.name = format("%s-%03d", stem, k), .description = title, .is_frame = true});
        raster_free(&shot.raster);
    }
    fputs("<div class=\"controls\"><button>Play</button>"
          "<input type=\"range\" min=\"0\" value=\"0\" aria-label=\"Frame\"></div></div>\n",
          page->out);
}

static void shoot_stills(Page *page, const Film *film, Quantity quantity, bool is_solid, ShotList *shots) {
    for (int k = 0; k < film->frames.count; k++) {
        Shot shot = {.film = film, .quantity = quantity, .frame = k};
        if (shoot(page, film->frames.at[k], is_solid, &shot)) PUSH(*shots, shot);
    }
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
        if (film->run->dim == 3) shoot_stills(page, film, quantity, true, &shots);
        if (!is_line) shoot_stills(page, film, quantity, false, &shots);
    }
    if (is_line) fputs("</div>\n", page->out);
    if (!shots.count) return;
    const Scale shared = scale_of(shots.at, shots.count, false);
    for (int k = 0; k < films.count; k++)
        animate(page, &films.at[k], quantity_of(films.at[k].run, name), shared, is_alone);
    show_all(page, shots, shared, is_alone);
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

static FilmList films_of(Page *page, RunList runs, const Choices *choices) {
    FilmList films = {0};
    bool has_begun = false;
    for (int k = 0; k < runs.count; k++) {
        const int dim = runs.at[k]->dim,
                  fitting = dim == 1 || (dim == 2 && runs.count == 1) ? FRAMES_OF_ONE : FRAMES_OF_MANY;
        Film film = {.run = runs.at[k],
                     .frames = frames_to_show(runs.at[k], choices->frames ? choices->frames : fitting),
                     .animated = frames_to_show(runs.at[k], choices->animated)};
        if (!film.frames.count) continue;
        if (!has_begun) page_section(page, "Fields");
        has_begun = true;
        if (scene_of(page, film.run, film.frames, &film.scene)) PUSH(films, film);
    }
    return films;
}

void section_fields(Page *page, RunList runs, const Choices *choices) {
    FilmList rest = films_of(page, runs, choices);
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
