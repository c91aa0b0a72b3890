/* What a comparison found, and how it is printed. */
#ifndef SPHC_COMPARE_OUTCOME_H
#define SPHC_COMPARE_OUTCOME_H

#include "tool/compare/difference.h"

typedef struct {
    const char *title, *labels[2];
    Terms terms;
    int frames; /* that were compared */
    Comparison last;
    bool has_parted;
    Comparison parting; /* the earliest in which they have */
    const char *advice; /* or NULL */
} Outcome;

void print_outcome(const Outcome *outcome);
void print_outcome_json(const Outcome *outcome);

#endif
