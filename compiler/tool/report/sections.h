/* The parts of the page. One that has nothing to show leaves no trace. */
#ifndef SPHC_SECTIONS_H
#define SPHC_SECTIONS_H

#include "tool/report/average.h"
#include "tool/report/measured.h"
#include "tool/report/page.h"

typedef struct {
    int frames;    /* the most stills of each run, or 0 for a number that suits the page */
    int animated;  /* the most frames in an animation */
    Window window; /* of the averages */
    bool has_window;
    MeasuredList measured;
} Choices;

void section_runs(Page *page, RunList runs);
void section_convergence(Page *page, const Records *records);
void section_sweeps(Page *page, const Records *records);
void section_fields(Page *page, RunList runs, const Choices *choices);
void section_monitors(Page *page, RunList runs, const Choices *choices);
void section_probes(Page *page, RunList runs, const Choices *choices);
void section_averages(Page *page, RunList runs, Window window);
void section_equations(Page *page, RunList runs);
void section_parameters(Page *page, RunList runs);

#endif
