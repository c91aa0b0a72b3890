/* Time series of monitors and probes. A file grows by whole samples, so it can be read at any moment. */
#ifndef SPHC_SERIES_H
#define SPHC_SERIES_H

#include "base/file.h"
#include "io/folder/output.h"
#include "io/gather.h"

/* Series 0 holds the monitors, if there are any; then comes one for each probe. */
int sph_series_count(const SphModel *model);
SphName sph_series_name(const SphModel *model, int series);

/* On rank 0. Keeps the rows that are there, up to the solver's time, unless they mean something else now. */
SphStatus sph_series_start(SphOutput *output, int series);
/* Collective. Adds the present state, unless `*last_time` has it. */
SphStatus sph_series_sample(SphSolver *solver, const char *folder, int series, double *last_time);

/* Collective. Gives rank 0 the values of a probe, a row for each point: an id, then the components. */
SphStatus sph_gather_probe(SphSolver *solver, const SphProbe *probe, SphBlockVisitor *visit, void *context);
/* Where the case put a point of a probe. Its particle may have been wrapped round a periodic box. */
double sph_probe_coordinate(const SphSolver *solver, const SphProbe *probe, int64_t point, int axis);

/* Collective. The components of a monitor or an error, for the caller to free. */
SphStatus sph_evaluate_global(SphSolver *solver, const SphQuantity *quantity, double **values);

#endif
