/* From the SCHEME and CASE of a command line to parsed files. */
#ifndef SPHC_INPUTS_H
#define SPHC_INPUTS_H

#include "compile.h"
#include "sphc/status.h"
#include "tool/base/words.h"

typedef enum { ROLE_LIBRARY, ROLE_SCHEME, ROLE_CASE } Role;
Role role_of(const File *file);
/* The name on a file's `scheme` or `case` line. */
const char *name_of(const File *file);

/* The names in the folder of schemes, or of cases. */
Words shipped_names(Role role);
/* Looks in both folders, the wanted role's first. NULL if there is no such name. */
const char *shipped_path(Role wanted, const char *name);

/* Parses a path, a shipped name, or text of several lines. `wanted` says where to look first. NULL after an
 * error. */
const File *load_file(const char *argument, Role wanted);
/* Fills a request's library, scheme and case, and checks that each is what it should be.
 * `problem` may be NULL. */
SphStatus load_request(const char *scheme, const char *problem, Request *request);
/* Adds the names of a --fields list to the outputs. */
void request_outputs(Request *request, const char *list);
/* Applies the values of --dim and --precision; either may be NULL. */
SphStatus request_variant(Request *request, const char *dim, const char *precision);

/* Refuses a path that is a .sph file, or a file that the request reads. */
SphStatus protect_inputs(const Request *request, const char *output);

#endif
