/* What the command line and the embedding API both do to a solver. */
#ifndef SPHC_CONTROL_H
#define SPHC_CONTROL_H

#include "base/solver.h"

enum { SPH_MOST_THREADS = 4096 };

/* The last parameter of this name: a case's, if the scheme has one too. */
SphStatus sph_find_parameter(SphSolver *solver, const char *name, const SphParameter **found);
/* Sets each parameter of this name; a lone 0 fits any shape. sph_configure must follow. */
SphStatus sph_assign_parameter(SphSolver *solver, const char *name, const double *values, int count);

/* Empty if there are no walls. */
const char *sph_wall_treatment(const SphModel *model);

/* index*interval as the user would write it: 3*0.1 gives 0.3. */
double sph_multiple(double index, double interval);

typedef struct {
    double dt, end;
} SphStep;

/* Collective. The next step, cut to land on `until`, which may be infinite. */
SphStatus sph_plan_step(SphSolver *solver, double until, SphStep *step);

/* What the particles were laid out for. It cannot change once they exist. */
typedef struct {
    double dx, h, low[3], high[3];
} SphLayout;

SphLayout sph_layout(const SphSolver *solver);
/* Names what no longer fits the particles, or gives NULL. */
const char *sph_layout_conflict(const SphSolver *solver, const SphLayout *earlier);

#endif
