/* The state of a run from the command line, and the parts that carry it out. */
#ifndef SPHC_RUN_H
#define SPHC_RUN_H

#include "cli/options.h"
#include "io/checkpoint/checkpoint.h"
#include "io/folder/output.h"

typedef struct {
    bool enabled, visible;
    double started, drawn_at, first_time;
} SphProgress;

typedef struct {
    SphOptions options;
    SphSolver *solver;
    SphPlan plan;
    SphOutput output;
    SphProgress progress;
    bool is_resumed; /* from a checkpoint */
    int64_t first_step;
    double setup_seconds, step_seconds, output_seconds, checkpoint_seconds;
    int signal; /* that stopped the run, or 0 */
} SphRun;

/* prepare.c; collective. Applies the options, and places or loads the particles. */
SphStatus sph_prepare_run(SphRun *run);

/* resume.c; collective. Judges the edits since the checkpoint, and loads its particles. */
SphStatus sph_take_up_checkpoint(SphRun *run, SphCheckpoint *checkpoint);

/* loop.c; collective. Steps to the end or to a signal, writing what is due. */
SphStatus sph_run_to_end(SphRun *run);

/* signals.c */
void sph_catch_signals(void);
int sph_caught_signal(void);
const char *sph_signal_name(int number);

/* progress.c */
bool sph_shows_progress(const SphRun *run);
void sph_progress_start(SphRun *run);
void sph_progress_update(SphRun *run);
void sph_progress_clear(SphProgress *progress);

/* results.c; collective. Prints the summary, the profile and the JSON, and closes the record. */
SphStatus sph_report_results(SphRun *run);
/* In its place after --dry-run. */
SphStatus sph_report_readiness(const SphRun *run);

static inline bool sph_is_speaker(const SphRun *run) {
    return run->solver->comm->rank == 0;
}

#endif
