/* How the end values of monitors and probes change with the spacing, in a study with no exact solution. */
#ifndef SPHC_TRENDS_H
#define SPHC_TRENDS_H

#include "tool/report/page.h"
#include "tool/report/records.h"

void plot_limits(Page *page, Study study);
void put_limits(Study study, FILE *out);

#endif
