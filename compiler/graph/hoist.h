/* Sets aside what a formula would compute again each time that it is evaluated. */
#ifndef SPHC_HOIST_H
#define SPHC_HOIST_H

#include "graph/model.h"

/* What the fluid and the walls must compute beforehand. It is kept in the arrays from `first` on: the
 * fluid's, then the walls'. */
typedef struct {
    ResultList of[SPH_WALL + 1];
} Hoisted;

/* Rewrites the fluid's `results` to load each value that takes a sum, and does not rest on the `count` arrays
 * from `changing` on. */
void hoist_sums(ResultList results, int changing, int count, int first, Hoisted *hoisted);

#endif
