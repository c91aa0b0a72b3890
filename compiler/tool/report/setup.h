/* Pictures of how a run starts: its fluid, each wall, its probes and its domain. */
#ifndef SPHC_SETUP_H
#define SPHC_SETUP_H

#include "tool/report/page.h"
#include "tool/report/records.h"

/* Of the first frame. In 3-D the first picture is a view, and three slices follow. */
void section_setup(Page *page, const Run *run);
/* Of the wall with this place in the record. */
const char *wall_label(const Run *run, size_t index);

#endif
