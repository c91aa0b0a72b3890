/* Messages for signs that the language lacks, each with the spelling that it has. */
#ifndef SPHC_STRAY_H
#define SPHC_STRAY_H

#include "front/source.h"

void report_stray(Span span);

#endif
