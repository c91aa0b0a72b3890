/* DualSPHysics writes its walls and its fluid to one file, and tells them apart by the column Type. */
#ifndef SPHC_SETUP_KINDS_H
#define SPHC_SETUP_KINDS_H

#include "setup/reader.h"

enum { SPH_TYPE_REQUESTS = 2 };

static inline void sph_request_type(SphColumnRequest *requests) {
    requests[0] = (SphColumnRequest){"Type", {.size = 1}, .is_hint = true};
    requests[1] = (SphColumnRequest){"Mk", {.size = 1}, .is_hint = true};
}

/* From those requests and a row's value for the first; SPH_KINDS if the file does not say. */
static inline SphKind sph_kind_of_row(const SphColumnRequest *requests, double type) {
    if (!requests[0].found || !requests[1].found) return SPH_KINDS;
    if (type == 0 || type == 1 || type == 2) return SPH_WALL;
    return type == 3 ? SPH_FLUID : SPH_KINDS;
}

#endif
