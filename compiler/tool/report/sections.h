/* The parts of the page. One that has nothing to show leaves no trace. */
#ifndef SPHC_SECTIONS_H
#define SPHC_SECTIONS_H

#include "tool/report/page.h"
#include "tool/report/records.h"

void section_runs(Page *page, RunList runs);
void section_convergence(Page *page, const Records *records);
/* `frames` is the most that are shown of each run, or 0 for a number that suits the page. */
void section_fields(Page *page, RunList runs, int frames);
void section_monitors(Page *page, RunList runs);
void section_probes(Page *page, RunList runs);
void section_equations(Page *page, RunList runs);
void section_parameters(Page *page, RunList runs);

#endif
