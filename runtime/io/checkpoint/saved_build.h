/* The options of a checkpoint's run that decide how its solver is built. */
#ifndef SPHC_SAVED_BUILD_H
#define SPHC_SAVED_BUILD_H

#include <stdbool.h>

/* What was not given, or cannot be read, is NULL or 0: the solver will report a bad checkpoint. */
typedef struct {
    char *fields, *walls; /* for the caller to free */
    int pair_bytes;
    bool reference;
} SphSavedBuild;

SphSavedBuild sph_saved_build(const char *folder);

#endif
