/* Running a scheme on a case, and comparing what it writes. */
#ifndef SPHC_RUNS_H
#define SPHC_RUNS_H

#include "support/harness.h"

typedef struct {
    Table final;
    const char *csv, *json, *messages;
} Result;

/* A scheme or case that holds a line break is the text of one, and otherwise a name. The options are split at
 * spaces; there is one thread unless they say otherwise. */
Outcome try_run(const char *scheme, const char *problem, const char *options);
Result run(const char *scheme, const char *problem, const char *options);
const char *as_file(const char *name, const char *text_or_name);

/* Sets CFLAGS for later runs; NULL leaves the product's own. */
void use_flags(const char *flags);
/* For solvers whose speed and instruction set do not matter: these flags take a third of the time. */
#define QUICK_FLAGS "-O0 -DSPH_PORTABLE"

/* The column of entry k of a tensor, such as G_xy. */
const char *column_of(const char *name, int rank, int dim, int k);
/* The largest difference in a column, over that column's largest magnitude. */
double largest_difference(const Table *a, const Table *b, const char *column);

#endif
