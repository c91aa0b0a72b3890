#include "tool/report/page.h"

#include <errno.h>
#include <nettle/base64.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "tool/base/message.h"
#include "tool/base/process.h"
#include "tool/base/scratch.h"
#include "tool/report/escape.h"
#include "tool/report/style.h"

#define FIGURE_LIST ".figures"
#define FIGURE_LIST_HEADING "sphc figures 1"
enum { CHART_PNG_SCALE = 2 };

static const char *const endings[] = {"png", "svg"};

SphStatus page_begin(Page *page) {
    if (!find_program("gnuplot")) {
        bad_input("sphc draws with gnuplot, which is not on the PATH");
        advise("install it (on Debian: apt-get install gnuplot-nox)");
        return SPH_BAD_INPUT;
    }
    *page = (Page){.workshop = scratch_folder("report")};
    if (!page->workshop) return SPH_BAD_INPUT;
    page->body = text_begin();
    page->script = text_begin();
    page->out = page->body->out;
    fputs("set encoding utf8\n", page->script->out);
    return SPH_OK;
}

void page_section(Page *page, const char *title) {
    if (page->sections.count) fputs("</section>\n", page->out);
    fprintf(page->out, "<section id=\"%s\">\n<h2>%s</h2>\n", title, title);
    PUSH(page->sections, title);
}

void page_problem(Page *page, const char *message) {
    warn_user("%s", message);
    fprintf(page->out, "<p class=\"problem\">%s</p>\n", html(message));
}

bool page_accepts(Page *page, SphStatus status, const SphError *error) {
    if (status != SPH_OK) page_problem(page, format("left out: %s", error->message));
    return status == SPH_OK;
}

const char *page_data(Page *page, Bytes data) {
    const char *name = format("data%d", page->data_files++);
    if (page->status == SPH_OK) page->status = save_file(path_join(page->workshop, name), data, 0666);
    return format("'%s'", name);
}

static bool is_taken(const Page *page, const char *name) {
    for (int k = 0; k < page->figures.count; k++)
        if (strcasecmp(page->figures.at[k].figure.name, name) == 0) return true;
    return false;
}

static const char *unique_name(const Page *page, const char *wanted) {
    const char *name = wanted;
    for (int k = 2; is_taken(page, name); k++) name = format("%s-%d", wanted, k);
    return name;
}

static void script_figure(FILE *script, Figure figure, const char *commands) {
    const int scale = figure.is_picture ? 1 : CHART_PNG_SCALE,
              points = figure.is_picture ? PICTURE_FONT_SIZE : CHART_FONT_SIZE;
    fprintf(
        script,
        "reset\nset terminal pngcairo size %d,%d font 'sans,%d' fontscale %g linewidth %d pointscale %d\n",
        scale * figure.width, scale * figure.height, points, 0.75 * scale, scale, scale);
    fprintf(script, "set output '%s.png'\n%s", figure.name, commands);
    if (figure.is_frame) {
        fputs("unset output\n", script);
        return;
    }
    fprintf(script, "set terminal svg size %d,%d dynamic font 'sans-serif,%d' background 'white'\n",
            figure.width, figure.height, points);
    fprintf(script, "set output '%s.svg'\nreplot\nunset output\n", figure.name);
}

void page_figure(Page *page, Figure figure, const char *commands) {
    figure.name = unique_name(page, figure.name);
    script_figure(page->script->out, figure, commands);
    fprintf(page->out, "%s<img alt=\"%s\" title=\"%s\" src=\"",
            figure.is_frame ? "" : "<figure tabindex=\"0\">", html(figure.description), figure.name);
    PUSH(page->figures, ((Placed){figure, (size_t)ftell(page->out)}));
    fputs("\">", page->out);
    if (!figure.is_frame) fprintf(page->out, "<figcaption>%s</figcaption></figure>\n", figure.caption);
    page->has_animation |= figure.is_frame;
}

static SphStatus draw(const Page *page, Bytes script) {
    SPH_TRY(page->status);
    if (!page->figures.count) return SPH_OK;
    SPH_TRY(save_file(path_join(page->workshop, "figures.gp"), script, 0666));
    const Finished finished = process_run(WORDS("gnuplot", "--default-settings", "figures.gp"),
                                          page->workshop, CAPTURE_OUTPUT | CAPTURE_ERRORS);
    if (process_interruption()) return SPH_BAD_INPUT;
    if (finished.status == 0) return SPH_OK;
    bad_input("gnuplot failed with status %d:\n%s", finished.status, finished.errors);
    advise("sphc needs gnuplot 5.2 or later, with its pngcairo and svg terminals");
    return SPH_BAD_INPUT;
}

static Bytes drawn(const Page *page, const char *name, const char *ending) {
    return read_bytes(path_join(page->workshop, format("%s.%s", name, ending)));
}

/* A list of its own files lets a later report remove the stale ones, and nothing else. */
static void remove_old_figures(const char *folder) {
    const Bytes list = read_bytes(path_join(folder, FIGURE_LIST));
    if (!list.data || !starts_with(list.data, FIGURE_LIST_HEADING "\n")) return;
    const Words names = words_between(list.data, '\n');
    for (int k = 1; k < names.count; k++)
        if (*names.at[k] && !strchr(names.at[k], '/')) unlink(path_join(folder, names.at[k]));
}

static SphStatus save_figures(const Page *page, const char *folder) {
    remove_old_figures(folder);
    if (!page->figures.count) return SPH_OK;
    if (!make_folders(folder, 0777))
        return bad_input("cannot make the folder '%s': %s", folder, strerror(errno));
    Words names = WORDS(FIGURE_LIST_HEADING);
    for (int k = 0; k < page->figures.count * COUNT_OF(endings); k++) {
        const char *name = page->figures.at[k / COUNT_OF(endings)].figure.name,
                   *ending = endings[k % COUNT_OF(endings)];
        if (page->figures.at[k / COUNT_OF(endings)].figure.is_frame && strcmp(ending, "png") != 0) continue;
        const Bytes image = drawn(page, name, ending);
        if (!image.size)
            return bad_input("gnuplot did not draw %s.%s; is '%s' full?", name, ending,
                             path_folder(page->workshop));
        PUSH(names, format("%s.%s", name, ending));
        SPH_TRY(save_file(path_join(folder, names.at[names.count - 1]), image, 0666));
    }
    return save_file(path_join(folder, FIGURE_LIST), bytes_of(format("%s\n", words_join(names, "\n"))), 0666);
}

static void embed(const Page *page, Figure figure, FILE *out) {
    const Bytes image = drawn(page, figure.name, figure.is_picture ? "png" : "svg");
    char *encoded = arena_alloc(BASE64_ENCODE_RAW_LENGTH(image.size) + 1);
    base64_encode_raw(encoded, image.size, (const uint8_t *)image.data);
    fprintf(out, "data:image/%s;base64,%s", figure.is_picture ? "png" : "svg+xml", encoded);
}

static void put_body(const Page *page, Bytes body, FILE *out) {
    size_t done = 0;
    for (int k = 0; k < page->figures.count; k++) {
        const Placed placed = page->figures.at[k];
        fwrite(body.data + done, 1, placed.offset - done, out);
        embed(page, placed.figure, out);
        done = placed.offset;
    }
    fputs(body.data + done, out);
}

static void put_top(const Page *page, const char *heading, const char *summary, FILE *out) {
    fprintf(out,
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
            "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
            "<title>%s</title>\n<style>\n",
            html(heading));
    put_style(out);
    fprintf(out, "</style>\n</head>\n<body>\n<header><h1>%s</h1><p>%s</p>\n<nav>", html(heading),
            html(summary));
    for (int k = 0; k < page->sections.count; k++)
        fprintf(out, "<a href=\"#%s\">%s</a>", page->sections.at[k], page->sections.at[k]);
    fputs("</nav></header>\n<main>\n", out);
}

static const char *figure_folder(const char *path) {
    const char *dot = strrchr(path_name(path), '.');
    return format("%.*s_figures", (int)(dot ? (size_t)(dot - path) : strlen(path)), path);
}

static SphStatus publish(const Page *page, Bytes body, const char *heading, const char *summary,
                         const char *path) {
    const char *folder = figure_folder(path);
    SPH_TRY(save_figures(page, folder));
    Text *whole = text_begin();
    put_top(page, heading, summary, whole->out);
    put_body(page, body, whole->out);
    fprintf(whole->out,
            "</section>\n</main>\n<footer>Made by sphc " SPHC_VERSION ". Click a figure to enlarge it. "
            "Each is also in <code>%s</code>, as PNG and SVG.</footer>\n%s</body>\n</html>\n",
            html(path_name(folder)), page->has_animation ? player_script : "");
    SPH_TRY(save_file(path, text_end(whole), 0666));
    fprintf(stderr, "Wrote %s%s\n", path,
            page->figures.count ? format(", and its figures as PNG and SVG in %s", folder) : "");
    return SPH_OK;
}

SphStatus page_finish_as_picture(Page *page, const char *path) {
    text_end(page->body);
    SphStatus status = draw(page, text_end(page->script));
    const char *ending = ends_with(path, ".svg") ? "svg" : "png";
    const Bytes image =
        page->figures.count ? drawn(page, page->figures.at[0].figure.name, ending) : (Bytes){0};
    if (status == SPH_OK)
        status = image.size ? save_file(path, image, 0666) : bad_input("there is nothing to draw");
    if (status == SPH_OK) fprintf(stderr, "Wrote %s\n", path);
    remove_scratch(page->workshop);
    return status;
}

SphStatus page_finish(Page *page, const char *heading, const char *summary, const char *path) {
    const Bytes body = text_end(page->body);
    SphStatus status = draw(page, text_end(page->script));
    if (status == SPH_OK) status = publish(page, body, heading, summary, path);
    remove_scratch(page->workshop);
    return status;
}
