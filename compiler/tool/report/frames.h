/* The frames of a run, and the scene in which they play. */
#ifndef SPHC_FRAMES_H
#define SPHC_FRAMES_H

#include "tool/report/columns.h"
#include "tool/report/page.h"
#include "tool/report/raster.h"

typedef LIST(const json_t *) FrameList;

/* Those that have a file; at most `wanted`, spread over the run. */
FrameList frames_to_show(const Run *run, int wanted);
/* Reads the positions, then `values`, from a frame's "fluid" or "walls". */
SphStatus frame_load(const Run *run, const json_t *frame, const char *kind, Words values, SphColumns *columns,
                     SphError *error);
/* The same; false if there are none, or after a note on the page. */
bool frame_read(Page *page, const Run *run, const json_t *frame, const char *kind, Words values,
                SphColumns *columns);
/* The column that numbers a particle's material from 0, if the run has several; or else none. */
Words material_columns(const Run *run);
/* The names of its fluids, in the order of their numbers; none if the case gives none. */
Words material_names(const Run *run);
void frame_point(const SphColumns *columns, int first, int dim, int64_t row, double *point);

/* False if the record has no sound box. */
bool scene_of_box(const Run *run, Scene *scene);
/* The same, grown to hold the walls. */
bool scene_of(Page *page, const Run *run, FrameList frames, Scene *scene);

#endif
