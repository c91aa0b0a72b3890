/* A raster as a figure, with axes and a colour bar. */
#ifndef SPHC_PICTURE_H
#define SPHC_PICTURE_H

#include "tool/report/page.h"
#include "tool/report/palette.h"
#include "tool/report/raster.h"

typedef struct {
    double low, high;
    Palette palette;
    bool is_clipped; /* a few values lie beyond its ends */
} Scale;

typedef struct {
    LIST(float) values;
    int voids; /* with neither fluid nor wall, in flat pictures */
} Samples;
void sample_values(const Raster *raster, Samples *samples);
/* One scale for all the pictures that the samples came from. It sorts them. */
Scale scale_for(Samples samples);

/* `figure` needs no size. `title` stands above the picture. */
void picture_draw(Page *page, const Raster *raster, Scale scale, const char *title, Figure figure);

/* For a picture with colours of its own. */
typedef struct {
    Bytes image;                  /* red, green and blue for each pixel */
    const char *settings, *plots; /* for gnuplot: commands before the plot, and more items after the image */
} Painting;

enum { PICTURE_RIGHT = 150 }; /* the pixels of room for a colour bar or a key */
Figure picture_sized(const Raster *raster, Figure figure);
/* `figure` must be sized. */
void picture_frame(Page *page, const Raster *raster, Painting painting, const char *title, Figure figure);

#endif
