#include "tool/report/setup.h"

#include <math.h>
#include <string.h>

#include "tool/report/escape.h"
#include "tool/report/frames.h"
#include "tool/report/history.h"
#include "tool/report/picture.h"

enum { KEY_LINE = 22, KEY_LETTERS = 14, MOST_MARKS = 50, FEWEST_PIXELS_FOR_DOTS = 4 };
/* In spacings. */
static const double DOT_RADIUS = 0.4, MARGIN = 1.5;

static const Colour WHITE = {255, 255, 255}, BLACK = {0, 0, 0};
#define PROBE_COLOUR "'#d40000'"
#define DOMAIN_STYLE "nohead front dashtype 2 linecolor rgb '#1c2733'"

typedef struct {
    const char *name;
    History history;
} Probe;

typedef struct {
    const Run *run;
    Scene domain, scene;
    SphColumns fluid, walls;
    int materials;
    LIST(Probe) probes;
} Setup;

const char *wall_label(const Run *run, size_t index) {
    const char *name = text_at(json_array_get(json_object_get(run->record, "walls"), index), "name");
    return *name ? name : format("wall %zu", index + 1);
}

static Colour wall_colour(int group) {
    static const Colour colours[] = {{160, 166, 175}, {230, 159, 0},  {0, 158, 115},
                                     {204, 121, 167}, {150, 110, 70}, {190, 190, 60}};
    return colours[(group > 0 ? group - 1 : 0) % COUNT_OF(colours)];
}

static Colour fluid_colour(double material) {
    static const Colour colours[] = {{46, 134, 213}, {150, 215, 235}, {110, 70, 190}, {20, 50, 120}};
    return colours[material > 0 ? (int)fmod(material, COUNT_OF(colours)) : 0];
}

static double material_of(const Setup *setup, int64_t row) {
    return setup->fluid.count > setup->run->dim ? setup->fluid.column[setup->run->dim][row] : 0;
}

/* In a flat picture each particle is a dot in a paler cell, if there is room for that. */
static Colour shaded(const Raster *raster, Colour colour, Cover cover) {
    if (raster->is_solid) return colour_mix(BLACK, colour, fmin(cover.light, 1));
    const double spacing = raster->scene.dx / raster->size;
    if (spacing < FEWEST_PIXELS_FOR_DOTS || raster->scene.dim == 3) return colour;
    const double beyond = sqrt((double)cover.depth) - DOT_RADIUS * spacing + 0.5;
    return colour_mix(colour, WHITE, 0.8 * fmin(fmax(beyond, 0), 1));
}

static Colour colour_of(const Raster *raster, const Pixel *pixel) {
    const Colour wall =
        isfinite(pixel->wall.depth) ? shaded(raster, wall_colour(pixel->group), pixel->wall) : WHITE;
    if (!pixel_has_fluid(raster, pixel)) return wall;
    const Colour fluid = shaded(raster, fluid_colour(pixel->value), pixel->fluid);
    return pixel->wall.depth < pixel->fluid.depth ? colour_mix(fluid, wall, 0.7) : fluid;
}

static Bytes image_of(const Setup *setup, Raster *raster) {
    const int dim = setup->run->dim;
    double point[3];
    for (int64_t row = 0; row < setup->fluid.rows; row++) {
        frame_point(&setup->fluid, 0, dim, row, point);
        raster_add_fluid(raster, point, material_of(setup, row), NULL);
    }
    for (int64_t row = 0; row < setup->walls.rows; row++) {
        frame_point(&setup->walls, 0, dim, row, point);
        raster_add_wall(raster, point, (int)setup->walls.column[dim][row]);
    }
    Text *image = text_begin();
    for (int k = 0; k < raster->width * raster->height; k++)
        put_colour(colour_of(raster, &raster->pixels[k]), image->out);
    return text_end(image);
}

static const char *place_of(const Raster *raster, const double *point) {
    double place[3];
    raster_project(raster, point, place);
    return format("first %.17e,%.17e", place[0], place[1]);
}

static void put_domain(const Setup *setup, const Raster *raster, FILE *out) {
    const Scene *domain = &setup->domain;
    for (int edge = 0; edge < 8 * 3; edge++) {
        const int corner = edge / 3, axis = edge % 3;
        if (corner >> axis & 1 || axis >= domain->dim || corner >> domain->dim) continue;
        double from[3], to[3];
        for (int k = 0; k < 3; k++) to[k] = from[k] = corner >> k & 1 ? domain->high[k] : domain->low[k];
        to[axis] = domain->high[axis];
        fprintf(out, "set arrow from %s to %s " DOMAIN_STYLE "\n", place_of(raster, from),
                place_of(raster, to));
    }
}

/* Names stand below and above by turns, as probes often come in close pairs. */
static void put_probe(const Probe *probe, bool is_above, const Raster *raster, FILE *out) {
    const size_t points = (size_t)probe->history.points, marks = points < MOST_MARKS ? points : MOST_MARKS;
    for (size_t k = 0; k < marks && probe->history.columns.rows; k++) {
        double point[3];
        frame_point(&probe->history.columns, HISTORY_POSITION, probe->history.dim,
                    (int64_t)spread_index(k, marks, points), point);
        fprintf(out,
                "set label %s at %s front noenhanced font ',15' offset 0.2,%g textcolor rgb " PROBE_COLOUR
                " point pointtype 7 pointsize %g linecolor rgb " PROBE_COLOUR "\n",
                gnuplot_string(k + 1 == marks ? probe->name : ""), place_of(raster, point),
                is_above ? 0.3 : -0.8, marks == 1 ? 1.2 : 0.7);
    }
}

static void put_key_entry(Figure figure, int line, const char *name, Colour colour, FILE *out) {
    const double depth = (line + 3.0) * KEY_LINE / figure.height;
    if (depth < 1)
        fprintf(out,
                "set label %s at screen %g,%g noenhanced font ',15' offset 0.3,-0.2 point pointtype 7 "
                "pointsize 1.5 linecolor rgb '%s'\n",
                gnuplot_string(format("%.*s", KEY_LETTERS, name)), 1 - (PICTURE_RIGHT - 22.0) / figure.width,
                1 - depth, colour_text(colour));
}

static const char *material_label(const Setup *setup, int number) {
    const Words names = material_names(setup->run);
    if (number < names.count) return names.at[number];
    return setup->materials > 1 ? format("material %d", number) : "fluid";
}

static void put_key(const Setup *setup, Figure figure, FILE *out) {
    for (int k = 0; k < setup->materials; k++)
        put_key_entry(figure, k, material_label(setup, k), fluid_colour(k), out);
    for (int k = 0; k < (int)json_array_size(json_object_get(setup->run->record, "walls")); k++)
        put_key_entry(figure, setup->materials + k, wall_label(setup->run, (size_t)k), wall_colour(k + 1),
                      out);
}

static void draw(Page *page, const Setup *setup, Scene scene, bool is_solid, const char *title) {
    Raster raster = raster_new(&scene, is_solid);
    if (!raster.pixels) {
        page_problem(page, "left out: a picture, for want of memory");
        return;
    }
    const char *name =
        scene.dim == 3 && !is_solid ? format("slice-%c", "xyz"[3 - scene.across - scene.up]) : "setup";
    const Figure figure = picture_sized(&raster, (Figure){.name = name, .description = title, .caption = ""});
    Text *settings = text_begin();
    put_domain(setup, &raster, settings->out);
    for (int k = 0; k < setup->probes.count; k++)
        put_probe(&setup->probes.at[k], k % 2 || setup->probes.count == 1, &raster, settings->out);
    put_key(setup, figure, settings->out);
    picture_frame(page, &raster, (Painting){image_of(setup, &raster), text_end(settings).data, ""}, title,
                  figure);
    raster_free(&raster);
}

/* Through the walls after the first, which are mostly what stands in a tank; or else through the fluid. */
static double place_to_slice(const Setup *setup, int axis) {
    double sum = 0, count = 0;
    for (int64_t row = 0; row < setup->walls.rows; row++) {
        const double place = setup->walls.column[axis][row];
        if (setup->walls.column[3][row] != 2 || place < setup->domain.low[axis] ||
            place > setup->domain.high[axis])
            continue;
        sum += place;
        count++;
    }
    if (count > 0) return sum / count;
    if (!setup->fluid.rows) return (setup->domain.low[axis] + setup->domain.high[axis]) / 2;
    for (int64_t row = 0; row < setup->fluid.rows; row++) sum += setup->fluid.column[axis][row];
    return sum / (double)setup->fluid.rows;
}

static void draw_slice(Page *page, const Setup *setup, int across, int up) {
    Scene scene = setup->scene;
    const int normal = 3 - across - up;
    const double place = place_to_slice(setup, normal);
    scene.across = across;
    scene.up = up;
    scene.low[normal] = scene.high[normal] = place;
    draw(page, setup, scene, false,
         format("%c = %.3g", "xyz"[normal], fabs(place) < 1e-9 * scene.dx ? 0 : place));
}

static void take_in(Scene *scene, const SphColumns *columns, int first, int64_t rows) {
    for (int axis = 0; axis < scene->dim; axis++) {
        const double length = scene->high[axis] - scene->low[axis], least = scene->low[axis] - length,
                     most = scene->high[axis] + length;
        for (int64_t row = 0; row < rows; row++) {
            const double place = fmin(fmax(columns->column[first + axis][row], least), most);
            scene->low[axis] = fmin(scene->low[axis], place);
            scene->high[axis] = fmax(scene->high[axis], place);
        }
    }
}

/* The scene takes in fluid and probes that miss the domain, as such slips are what a preview is for. */
static void widen(Setup *setup) {
    Scene *scene = &setup->scene;
    take_in(scene, &setup->fluid, 0, setup->fluid.rows);
    for (int k = 0; k < setup->probes.count; k++) {
        const History *history = &setup->probes.at[k].history;
        take_in(scene, &history->columns, HISTORY_POSITION, history->columns.rows ? history->points : 0);
    }
    for (int axis = 0; axis < 3 && scene->dim < 3; axis++) {
        scene->periodic[axis] = false;
        const double margin = axis < scene->dim ? MARGIN * scene->dx : (scene->high[0] - scene->low[0]) / 20;
        scene->low[axis] -= axis < 2 ? margin : 0;
        scene->high[axis] += axis < 2 ? margin : 0;
    }
    if (scene->dim == 1) scene->dim = 2;
}

static void read_probes(Page *page, Setup *setup) {
    const json_t *entries = json_object_get(setup->run->record, "probes");
    for (size_t k = 0; k < json_array_size(entries); k++) {
        const json_t *entry = json_array_get(entries, k);
        Probe probe = {.name = text_at(entry, "name")};
        SphError error = {0};
        if (page_accepts(page, history_load(setup->run, entry, true, NULL, &probe.history, &error), &error))
            PUSH(setup->probes, probe);
    }
}

static void draw_all(Page *page, const Setup *setup) {
    const Scene *scene = &setup->scene;
    const int third = 3 - scene->across - scene->up;
    fprintf(page->out, "<div class=\"figures%s\">\n", scene->dim == 3 ? "" : " single");
    draw(page, setup, *scene, scene->dim == 3, text_at(setup->run->record, "case"));
    if (scene->dim == 3) {
        draw_slice(page, setup, scene->across, scene->up);
        draw_slice(page, setup, scene->across, third);
        draw_slice(page, setup, third, scene->up);
    }
    fprintf(page->out, "</div>\n<p class=\"note\">The domain is dashed, and probes are red.%s</p>\n",
            scene->dim == 3 ? " The near walls are cut away, and every probe is drawn in every slice." : "");
}

void section_setup(Page *page, const Run *run) {
    FrameList first = {0};
    PUSH(first, json_array_get(json_object_get(run->record, "frames"), 0));
    Setup setup = {.run = run};
    page_section(page, "Particles");
    if (!scene_of_box(run, &setup.domain) || !scene_of(page, run, first, &setup.scene) ||
        !frame_read(page, run, first.at[0], "fluid", material_columns(run), &setup.fluid))
        return;
    frame_read(page, run, first.at[0], "walls", WORDS("group"), &setup.walls);
    for (int64_t row = 0; row < setup.fluid.rows; row++)
        setup.materials = (int)fmin(fmax(setup.materials, material_of(&setup, row) + 1), MOST_MARKS);
    read_probes(page, &setup);
    widen(&setup);
    draw_all(page, &setup);
    sph_columns_free(&setup.fluid);
    sph_columns_free(&setup.walls);
    for (int k = 0; k < setup.probes.count; k++) sph_columns_free(&setup.probes.at[k].history.columns);
}
