/* The line that a long set-up draws on stderr. */
#ifndef SPHC_SETUP_PROGRESS_H
#define SPHC_SETUP_PROGRESS_H

#include "base/solver.h"

typedef struct {
    bool is_enabled, is_visible;
    double due; /* by the wall clock */
} SphSetUpProgress;

/* It stays away for the first moment, so a quick set-up shows nothing. */
SphSetUpProgress sph_set_up_progress(bool is_enabled);
void sph_show_share(SphSetUpProgress *progress, const char *task, double share);
/* At once, before a long task that cannot tell its share. */
void sph_show_task(SphSetUpProgress *progress, const char *task, const char *path);
/* Before any message. */
void sph_hide_progress(SphSetUpProgress *progress);

#endif
