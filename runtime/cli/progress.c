#include <math.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "cli/run.h"

enum { BAR_WIDTH = 24 };
static const double redraw_seconds = 0.1;

/* mpirun hides the terminal from the ranks, so `sphc run` tells them of it. */
static bool has_terminal(void) {
    return isatty(STDERR_FILENO) || getenv("SPHC_PROGRESS");
}

bool sph_shows_progress(const SphRun *run) {
    return sph_is_speaker(run) && !run->options.quiet && has_terminal();
}

void sph_progress_start(SphRun *run) {
    run->progress = (SphProgress){.enabled = sph_shows_progress(run),
                                  .started = sph_seconds(),
                                  .first_time = run->solver->uniform[SPH_TIME]};
}

/* Of the way from a given time and step to whichever end is nearer. */
static double share_done(const SphRun *run, double first_time, int64_t first_step) {
    const double *uniform = run->solver->uniform;
    const double by_time = (uniform[SPH_TIME] - first_time) / (uniform[SPH_UNTIL] - first_time);
    if (run->plan.steps <= first_step) return by_time;
    return fmax(by_time,
                (double)(run->solver->clock.step - first_step) / (double)(run->plan.steps - first_step));
}

static SphName duration(double seconds) {
    if (!(seconds < 48 * 3600)) return sph_name("%.3g days", seconds / (24 * 3600));
    const int whole = (int)ceil(seconds);
    if (whole >= 3600) return sph_name("%d h %02d min", whole / 3600, whole / 60 % 60);
    return whole >= 60 ? sph_name("%d min %02d s", whole / 60, whole % 60) : sph_name("%d s", whole);
}

static int terminal_width(void) {
    struct winsize size;
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

void sph_progress_update(SphRun *run) {
    SphProgress *progress = &run->progress;
    if (!progress->enabled || sph_seconds() < progress->drawn_at + redraw_seconds) return;
    progress->drawn_at = sph_seconds();
    const double share = share_done(run, 0, 0),
                 own_share = share_done(run, progress->first_time, run->first_step);
    const double left = (progress->drawn_at - progress->started) * (1 - own_share) / own_share;
    const SphName line =
        sph_name("[%-*.*s] %3.0f%%  %s left  t = %.4g  step %lld", BAR_WIDTH, (int)(share * BAR_WIDTH),
                 "########################", floor(100 * share), duration(left).text,
                 run->solver->uniform[SPH_TIME], (long long)run->solver->clock.step);
    fprintf(stderr, "\r%.*s\033[K", terminal_width() - 1, line.text);
    progress->visible = true;
}

void sph_progress_clear(SphProgress *progress) {
    if (progress->visible) fputs("\r\033[K", stderr);
    progress->visible = false;
}
