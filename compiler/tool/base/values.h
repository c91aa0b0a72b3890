/* The "values" of the runs of a study or a sweep: what their monitors and probes read at the end. */
#ifndef SPHC_VALUES_H
#define SPHC_VALUES_H

#include <jansson.h>
#include <stdio.h>

#include "tool/base/richardson.h"
#include "tool/base/words.h"

/* From what a run printed. With no names, all but the points of line probes; or those, if there is nothing
 * else. A name stands for its components and points too. */
json_t *chosen_values(const json_t *results, Words names);
/* Whether a value, such as u_x or cut(0.5 1), comes under a name. */
bool is_value_of(const char *value, const char *name);

Words value_names(const json_t *runs);
double value_of(const json_t *run, const char *name);

Extrapolation extrapolate_value(const json_t *runs, const char *name);
json_t *extrapolations_as_json(const json_t *runs);
void print_extrapolations(const json_t *runs, FILE *out);

#endif
