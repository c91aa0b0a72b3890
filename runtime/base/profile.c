#include <stdio.h>
#include <string.h>
#include <time.h>

#include "base/profile.h"

double sph_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void sph_profile_add(SphProfile *profile, const char *name, double started) {
    if (!profile->enabled) return;
    const int room = (int)(sizeof profile->timers / sizeof *profile->timers);
    const double seconds = sph_seconds() - started;
    int k = 0;
    while (k < profile->count &&
           strncmp(profile->timers[k].name, name, sizeof profile->timers[k].name - 1) != 0)
        k++;
    if (k == room) return;
    if (k == profile->count)
        snprintf(profile->timers[profile->count++].name, sizeof profile->timers[k].name, "%s", name);
    profile->timers[k].seconds += seconds;
    profile->timers[k].calls++;
}
