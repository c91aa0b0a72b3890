/* Compares what is on the disk: two runs, or a run and a file. */
#ifndef SPHC_COMPARE_STORED_H
#define SPHC_COMPARE_STORED_H

#include "tool/compare/outcome.h"

/* Takes the frames at `time`, or all that they share if that is NaN. The outcome has its terms already. */
SphStatus compare_stored(Words paths, double time, Outcome *outcome);

#endif
