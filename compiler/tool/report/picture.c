#include "tool/report/picture.h"

#include <math.h>
#include <stdlib.h>

#include "tool/report/escape.h"

enum { SAMPLE_STRIDE = 13, ARROW_SPACING = 32 };
enum { LEFT = 78, BARE_LEFT = 16, BOTTOM = 62, TOP = 44, LEAST_BAR = 160, BAR_WIDTH = 18 };

static const Colour WHITE = {255, 255, 255}, BLACK = {0, 0, 0}, WALL = {168, 174, 182},
                    SOLID_WALL = {222, 225, 230};
static const Colour NOT_A_NUMBER = {255, 0, 255};

void sample_values(const Raster *raster, Samples *samples) {
    for (int k = 0; k < raster->width * raster->height; k += SAMPLE_STRIDE) {
        const Pixel *pixel = &raster->pixels[k];
        if (pixel_has_fluid(raster, pixel) && isfinite(pixel->value)) PUSH(samples->values, pixel->value);
        samples->voids += !raster->is_solid && isinf(pixel->fluid.depth) && isinf(pixel->wall.depth);
    }
}

static int by_value(const void *a, const void *b) {
    const float first = *(const float *)a, second = *(const float *)b;
    return (first > second) - (first < second);
}

/* A few wild particles, as at an impact, must not wash out the rest. */
static Scale range_of(Samples samples) {
    qsort(samples.values.at, (size_t)samples.values.count, sizeof *samples.values.at, by_value);
    const int last = samples.values.count - 1, tail = samples.values.count / 200;
    const Scale whole = {.low = samples.values.at[0], .high = samples.values.at[last]};
    const Scale most = {
        .low = samples.values.at[tail], .high = samples.values.at[last - tail], .is_clipped = true};
    return most.high > most.low && whole.high - whole.low > 1.5 * (most.high - most.low) ? most : whole;
}

/* The signed palette is pale at zero, which would hide a free surface. */
Scale scale_for(Samples samples) {
    Scale scale = samples.values.count ? range_of(samples) : (Scale){0};
    const double size = fmax(fabs(scale.low), fabs(scale.high));
    const bool is_full = samples.voids < samples.values.count / 20;
    if (scale.high - scale.low <= 1e-6 * size) {
        const double room = size > 0 ? 0.1 * size : 1;
        return (Scale){scale.low - room, scale.high + room, PALETTE_RISING, false};
    }
    if (is_full && fmin(-scale.low, scale.high) > 0.3 * size)
        return (Scale){-size, size, PALETTE_SIGNED, scale.is_clipped};
    return scale;
}

static Colour lit(Colour colour, Cover cover) {
    return colour_mix(BLACK, colour, fmin(cover.light, 1));
}

static Colour colour_of(const Raster *raster, const Pixel *pixel, Scale scale) {
    const Colour wall = lit(raster->is_solid ? SOLID_WALL : WALL, pixel->wall);
    if (!pixel_has_fluid(raster, pixel)) return isfinite(pixel->wall.depth) ? wall : WHITE;
    const double place = (pixel->value - scale.low) / (scale.high - scale.low);
    const Colour fluid =
        lit(isnan(place) ? NOT_A_NUMBER : palette_colour(scale.palette, place), pixel->fluid);
    return pixel->wall.depth < pixel->fluid.depth ? colour_mix(fluid, wall, 0.7) : fluid;
}

static Bytes image_of(const Raster *raster, Scale scale) {
    Text *image = text_begin();
    for (int k = 0; k < raster->width * raster->height; k++)
        put_colour(colour_of(raster, &raster->pixels[k], scale), image->out);
    return text_end(image);
}

/* Arrows on a coarse grid; the longest that the scale allows spans most of a cell. */
static Bytes arrows_of(const Raster *raster, Scale scale) {
    Text *arrows = text_begin();
    const double size = raster->size, longest = 0.8 * ARROW_SPACING * size;
    for (int y = ARROW_SPACING / 2; y < raster->height; y += ARROW_SPACING) {
        for (int x = ARROW_SPACING / 2; x < raster->width; x += ARROW_SPACING) {
            const Pixel *pixel = &raster->pixels[y * raster->width + x];
            const double length = hypotf(pixel->arrow[0], pixel->arrow[1]),
                         factor = longest / fmax(scale.high, length);
            if (!pixel_has_fluid(raster, pixel) || !(factor * length > 0.12 * longest)) continue;
            const bool is_bright = pixel->value > (scale.low + scale.high) / 2;
            const double right = factor * pixel->arrow[0], up = factor * pixel->arrow[1];
            fprintf(
                arrows->out, "%.17g %.17g %.9g %.9g %d\n", raster->corner[0] + (x + 0.5) * size - right / 2,
                raster->corner[1] + (y + 0.5) * size - up / 2, right, up, is_bright ? 0x12314b : 0xffffff);
        }
    }
    return text_end(arrows);
}

/* 1, 2 or 5 times a power of ten, which cuts the span into at most so many parts. */
static double tic_step(double span, double parts) {
    const double least = span / parts, power = pow(10, floor(log10(least)));
    return power * (least <= power ? 1 : least <= 2 * power ? 2 : least <= 5 * power ? 5 : 10);
}

static void put_axes(const Raster *raster, FILE *out) {
    const int counts[] = {raster->width, raster->height}, axes[] = {raster->scene.across, raster->scene.up};
    for (int k = 0; k < 2; k++) {
        const double span = counts[k] * raster->size;
        fprintf(out, "set %crange [%.17e:%.17e]\n", "xy"[k], raster -> corner[k], raster -> corner[k] + span);
        if (raster->is_solid) continue;
        fprintf(out, "set %ctics %e nomirror out scale 0.5 textcolor 'black' offset %s\n", "xy"[k],
                tic_step(span, fmax(counts[k] / 100.0, 2)), k ? "0.5,0" : "0,0.3");
        fprintf(out, "set label '%c' at graph %s center\n", "xyz"[axes[k]],
                k ? "0,0.5 offset -5,0" : "0.5,0 offset 0,-1.7");
    }
    fputs(raster->is_solid ? "unset border\nunset xtics\nunset ytics\n"
                           : "set border front linecolor rgb '#5d6b7a'\n",
          out);
}

/* Three short arrows from a corner name the axes of a solid view. */
static void put_triad(const Raster *raster, Figure figure, FILE *out) {
    const double x = 52.0 / figure.width, y = 40.0 / figure.height;
    for (int axis = 0; axis < 3; axis++) {
        const double right = 34 * raster->axes[0][axis] / figure.width,
                     up = 34 * raster->axes[1][axis] / figure.height;
        fprintf(out, "set arrow from screen %g,%g rto screen %g,%g nohead front linecolor rgb '#5d6b7a'\n", x,
                y, right, up);
        const double beyond = 1 + 11 / (34 * hypot(raster->axes[0][axis], raster->axes[1][axis]));
        fprintf(out, "set label '%c' at screen %g,%g center front\n", "xyz"[axis], x + beyond * right,
                y + beyond * up);
    }
}

static void put_margins(const Raster *raster, Figure figure, int left, FILE *out) {
    const double width = figure.width, height = figure.height;
    const double bottom = BOTTOM + floor((height - BOTTOM - TOP - raster->height) / 2);
    fprintf(out,
            "set lmargin at screen %g\nset rmargin at screen %g\nset bmargin at screen %g\nset tmargin at "
            "screen %g\n",
            left / width, (left + raster->width) / width, bottom / height,
            (bottom + raster->height) / height);
}

Figure picture_sized(const Raster *raster, Figure figure) {
    figure.is_picture = true;
    figure.width = (raster->is_solid ? BARE_LEFT : LEFT) + raster->width + PICTURE_RIGHT;
    figure.height = BOTTOM + (raster->height > LEAST_BAR ? raster->height : LEAST_BAR) + TOP;
    return figure;
}

void picture_frame(Page *page, const Raster *raster, Painting painting, const char *title, Figure figure) {
    Text *commands = text_begin();
    const double size = raster->size;
    put_margins(raster, figure, raster->is_solid ? BARE_LEFT : LEFT, commands->out);
    put_axes(raster, commands->out);
    if (raster->is_solid) put_triad(raster, figure, commands->out);
    fprintf(commands->out, "set label %s at graph 0.5, graph 1 offset 0,0.8 center noenhanced\n",
            gnuplot_string(title));
    fprintf(commands->out,
            "%sunset key\nplot %s binary array=(%d,%d) format='%%uchar%%uchar%%uchar' origin=(%.17e,%.17e) "
            "dx=%.17e dy=%.17e with rgbimage%s\n",
            painting.settings, page_data(page, painting.image), raster->width, raster->height,
            raster->corner[0] + size / 2, raster->corner[1] + size / 2, size, size, painting.plots);
    page_figure(page, figure, text_end(commands).data);
}

static const char *colour_bar(Figure figure, Scale scale) {
    const double width = figure.width, height = figure.height, bar = height - BOTTOM - TOP;
    return format("set colorbox user origin %g,%g size %g,%g noborder\n%sset cbrange [%.17e:%.17e]\n"
                  "set cbtics %e scale 0 textcolor 'black' offset -0.5,0\nset format cb '%%.7h'\n",
                  (width - PICTURE_RIGHT + 16) / width, BOTTOM / height, BAR_WIDTH / width, bar / height,
                  palette_command(scale.palette), scale.low, scale.high,
                  tic_step(scale.high - scale.low, fmin(bar / 50, 7)));
}

void picture_draw(Page *page, const Raster *raster, Scale scale, const char *title, Figure figure) {
    figure = picture_sized(raster, figure);
    Painting painting = {image_of(raster, scale), colour_bar(figure, scale),
                         ", '+' using 1:(NaN):(0) with points palette"};
    const Bytes arrows = raster->is_solid ? (Bytes){0} : arrows_of(raster, scale);
    if (arrows.size)
        painting.plots = format("%s, %s using 1:2:3:4:5 with vectors head filled size screen 0.008,25 fixed "
                                "linecolor rgb variable",
                                painting.plots, page_data(page, arrows));
    picture_frame(page, raster, painting, title, figure);
}
