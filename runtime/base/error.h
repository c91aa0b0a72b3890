/* The runtime never exits. A function that fails fills an SphError and returns its status. */
#ifndef SPHC_ERROR_H
#define SPHC_ERROR_H

#include "sphc/status.h"

typedef struct {
    SphStatus status;
    char message[2048]; /* starts "file:line:column: error: " if it has a place; otherwise has no prefix */
} SphError;

SphStatus sph_fail(SphError *error, SphStatus status, const char *pattern, ...)
    __attribute__((format(printf, 3, 4)));

#define SPH_TRY(call)                                                                                        \
    do {                                                                                                     \
        const SphStatus tried = (call);                                                                      \
        if (tried != SPH_OK) return tried;                                                                   \
    } while (0)

#endif
