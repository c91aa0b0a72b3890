/* Named timers. */
#ifndef SPHC_PROFILE_H
#define SPHC_PROFILE_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    char name[64];
    double seconds;
    int64_t calls;
} SphTimer;

typedef struct {
    SphTimer timers[128];
    int count;
    bool enabled;
} SphProfile;

double sph_seconds(void);
/* Adds the time since `started` to the named timer, if profiling is enabled. */
void sph_profile_add(SphProfile *profile, const char *name, double started);

#endif
