#include "setup/progress.h"

#include <stdio.h>
#include <string.h>

static const double FIRST_WAIT = 0.3, REDRAW_SECONDS = 0.1;

SphSetUpProgress sph_set_up_progress(bool is_enabled) {
    return (SphSetUpProgress){is_enabled, .due = sph_seconds() + FIRST_WAIT};
}

void sph_show_share(SphSetUpProgress *progress, const char *task, double share) {
    if (!progress->is_enabled || sph_seconds() < progress->due) return;
    progress->due = sph_seconds() + REDRAW_SECONDS;
    fprintf(stderr, "\r%s: %d%%\033[K", task, (int)(100 * share));
    progress->is_visible = true;
}

void sph_show_task(SphSetUpProgress *progress, const char *task, const char *path) {
    if (!progress->is_enabled) return;
    const char *slash = strrchr(path, '/');
    fprintf(stderr, "\r%s %.50s\033[K", task, slash ? slash + 1 : path);
    progress->is_visible = true;
}

void sph_hide_progress(SphSetUpProgress *progress) {
    if (progress->is_visible) fputs("\r\033[K", stderr);
    progress->is_visible = false;
}
