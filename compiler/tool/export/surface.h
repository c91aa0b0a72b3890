/* The free surface of a frame, or the closed skin of its fluid. */
#ifndef SPHC_EXPORT_SURFACE_H
#define SPHC_EXPORT_SURFACE_H

#include "tool/export/job.h"

/* As far as the fluid is followed: the box that was asked for, or else some way beyond the domain. */
Region surface_bounds(const Job *job);
/* Writes nothing for a frame that has none. */
SphStatus export_surface(Job *job, int frame, const Snapshot *snapshot);

#endif
