/* What a whole run will cost, from a trial of a few steps. */
#ifndef SPHC_ESTIMATE_H
#define SPHC_ESTIMATE_H

#include "tool/report/page.h"
#include "tool/report/records.h"

typedef struct {
    double seconds;    /* that the trial took, with its set-up */
    double most_steps; /* of the real run; infinite if there is no limit */
    double every;      /* between its frames; 0 for the last alone */
} Trial;

/* An object for the caller to release. What cannot be known is null. */
json_t *estimate_of(const Run *run, Trial trial);
void estimate_print(const json_t *estimate, FILE *out);
void section_estimate(Page *page, const json_t *estimate);

#endif
