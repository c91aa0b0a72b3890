/* Measurements laid over a chart, and how far its curves are from them. */
#ifndef SPHC_OVERLAY_H
#define SPHC_OVERLAY_H

#include "tool/report/measured.h"

/* Adds those that are of a column in the chart. The differences go to its caption, and to standard output. */
void overlay_measured(Page *page, Chart *chart, MeasuredList measured);

#endif
