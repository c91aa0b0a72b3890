/* The files that come with sphc. They are found from the executable, so that a checkout or an
 * installation may be moved. */
#ifndef SPHC_RESOURCES_H
#define SPHC_RESOURCES_H

#include "sphc/status.h"

typedef struct {
    const char *schemes, *cases;
    const char *library;  /* holds prelude.sph */
    const char *headers;  /* holds sphc/ */
    const char *archives; /* holds libsphc.a */
} Resources;

/* Reports a broken installation. */
SphStatus resources_check(void);
const Resources *resources(void);

#endif
