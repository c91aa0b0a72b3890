/* The fields on a grid or a slice: of each frame, or averaged over them. */
#ifndef SPHC_EXPORT_GRIDS_H
#define SPHC_EXPORT_GRIDS_H

#include "tool/export/job.h"

SphStatus export_grid(Job *job, int frame, const Snapshot *snapshot);

/* For each node, the moments of each column while it was wet, and then of being wet. The caller frees them.
 */
Moments *mean_grid_new(const Job *job);
void mean_grid_add(const Job *job, int frame, const Snapshot *snapshot, Moments *moments);
SphStatus export_mean_grid(Job *job, const Moments *moments);

#endif
