/* Measures each subject of the outline against its exact value. */
#ifndef SPHC_ACCURACY_H
#define SPHC_ACCURACY_H

#include "tool/verify/probe.h"

/* Orders are taken between the spacings 1/COARSE_N and 1/FINE_N. */
enum { COARSE_N = 128, FINE_N = 256 };

SphStatus measure_accuracy(const Session *session);

#endif
