/* The page under construction. Its figures are gathered into one gnuplot script, drawn together at the end,
 * and only then put in their places. */
#ifndef SPHC_PAGE_H
#define SPHC_PAGE_H

#include "base/error.h"
#include "tool/base/text.h"

enum { CHART_FONT_SIZE = 14, PICTURE_FONT_SIZE = 20 };

typedef struct {
    const char *name;                  /* of its files, less .png or .svg */
    const char *description, *caption; /* plain text, and HTML */
    int width, height;
    bool is_picture; /* embedded as PNG; a chart is embedded as SVG */
    bool is_frame;   /* of an animation: it is drawn only as PNG, and has no caption */
} Figure;

typedef struct {
    Figure figure;
    size_t offset; /* in the body, of the image's address */
} Placed;

typedef struct {
    FILE *out; /* the body */
    Text *body, *script;
    const char *workshop; /* a temporary folder, in which gnuplot runs */
    Words sections;
    LIST(Placed) figures;
    int data_files;
    bool has_animation;
    SphStatus status;
} Page;

SphStatus page_begin(Page *page);
/* Ends the section before. */
void page_section(Page *page, const char *title);
/* Tells the reader, and the user at the terminal, of something that cannot be shown. */
void page_problem(Page *page, const char *message);
/* Whether something was read. If not, the error is such a problem. */
bool page_accepts(Page *page, SphStatus status, const SphError *error);

/* Stores data for gnuplot, and gives the file's name in quotes. */
const char *page_data(Page *page, Bytes data);
/* `commands` end with a plot command. */
void page_figure(Page *page, Figure figure, const char *commands);

/* Draws the figures, and keeps only the first, as PNG or SVG. */
SphStatus page_finish_as_picture(Page *page, const char *path);
/* Draws the figures and writes all files. `heading` and `summary` are plain text. */
SphStatus page_finish(Page *page, const char *heading, const char *summary, const char *path);

#endif
