/* A convergence study: a JSON array of what runs print with --json, each with its "n". A run that failed
 * has no "errors". */
#ifndef SPHC_STUDY_H
#define SPHC_STUDY_H

#include <jansson.h>
#include <stdio.h>

#include "tool/base/words.h"

#define STUDY_FORMAT "sphc convergence"
#define SWEEP_FORMAT "sphc sweep"
enum { STUDY_VERSION = 1 };

/* NaN if there is no such number. */
double number_at(const json_t *object, const char *key);
json_t *number_or_null(double number);
/* The shortest form that reads back exactly. */
const char *exact_text(double value);
/* The greatest of a number over the finished runs, less the least, relative to the greatest. */
double spread_of(const json_t *runs, const char *key);
double error_of(const json_t *run, const char *quantity, const char *norm);

/* The names that have errors, as the case lists them, each once. */
void add_error_names(Words *names, const json_t *run);
Words study_quantities(const json_t *runs);
double study_order(const json_t *runs, const char *quantity, const char *norm);

void study_print_table(const json_t *runs, FILE *out);
/* Each of `values` adds its columns, with its extrapolation. */
void study_print_csv(const json_t *runs, Words values, FILE *out);

#endif
