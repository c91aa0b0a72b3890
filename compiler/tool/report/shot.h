/* One value in one frame of a run, as pixels. */
#ifndef SPHC_SHOT_H
#define SPHC_SHOT_H

#include "tool/report/frames.h"
#include "tool/report/picture.h"

typedef struct {
    const Run *run;
    FrameList frames, animated; /* the stills, and the animation */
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

Quantity quantity_of(const Run *run, const char *name);
/* Fills a shot that has its film and quantity. Free its raster if it succeeds. */
bool shoot(Page *page, const json_t *frame, bool is_solid, Shot *shot);
bool is_slice(const Shot *shot);
const char *shot_title(const Shot *shot);

/* The frames of a blow-up span many decades, so each gets a scale of its own. */
bool has_failed(const Film *film);
Scale scale_of(const Shot *shots, int count, bool of_failed);

#endif
