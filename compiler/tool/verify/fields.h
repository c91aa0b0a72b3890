/* Test values for whatever fields a scheme has: waves about the scheme's own start values. */
#ifndef SPHC_FIELDS_H
#define SPHC_FIELDS_H

#include "tool/verify/probe.h"

/* For a scheme whose `nu` is 0 unless a case sets it. */
#define TEST_VISCOSITY 0.01

/* Finds the kernel's reach and the fields' start values, and adds the options that follow from them. */
SphStatus survey(Session *session);

/* Gives a scalar formula of size 1; each index gives another. */
typedef const char *Wave(int dim, int index);
/* Periodic in the unit box. It travels at the rate verify_frequency. */
Wave periodic_wave;
/* A formula of the given rank, with waves from `first` on as its components. */
const char *waves_of_rank(Wave *wave, int dim, int rank, int first);

/* Declares the parameters that the survey sets. */
void declare_sizes(Probe *probe);
/* Does that, and declares every field that evolves as manufactured. `velocity` is a formula for that field,
 * or NULL. */
void manufacture_fields(Probe *probe, Wave *wave, const char *velocity);

#endif
