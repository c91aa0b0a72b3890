#include <sys/stat.h>

#include "cli/run.h"

/* A run that starts from its folder's last frame changes that file itself. */
static bool asks_for_particles(const SphRun *run) {
    const char *path = run->options.particles;
    return path && !sph_is_same_file(path, sph_path(run->options.out, SPH_FINAL_NAME).text);
}

/* Checkpoints of sphc 0.1.0 know nothing of the data that their runs read. */
static void warn_of_newer_data(const SphRun *run, const SphCheckpoint *checkpoint) {
    const SphOrigin *origin = &run->output.origin;
    struct stat saved, data;
    if (stat(checkpoint->path.text, &saved) != 0) return;
    for (const SphIngredient *one = origin->at; one < origin->at + origin->count; one++)
        if (!one->text && stat(one->path, &data) == 0 && data.st_mtime > saved.st_mtime)
            sph_warn(run->solver, "%s is newer than the checkpoint, whose particles stay as they are",
                     one->path);
}

static SphStatus judge_edits(SphRun *run, SphCheckpoint *checkpoint) {
    const SphVersions versions = {.saved = &checkpoint->origin,
                                  .now = &run->output.origin,
                                  .is_upgraded = checkpoint->is_upgraded,
                                  .is_partial = !checkpoint->has_origin,
                                  .notes = sph_is_speaker(run) && !run->options.quiet ? stderr : NULL};
    if (!checkpoint->has_origin) SPH_TRY(sph_output_read_origin(&run->output, &checkpoint->origin));
    SPH_TRY(sph_compare_sources(run->solver, &versions, &run->output.edits));
    if (!sph_is_speaker(run)) return SPH_OK;
    if (!checkpoint->has_origin) warn_of_newer_data(run, checkpoint);
    return sph_compare_data(run->solver, &versions, asks_for_particles(run));
}

SphStatus sph_take_up_checkpoint(SphRun *run, SphCheckpoint *checkpoint) {
    SphSolver *solver = run->solver;
    SphEdits *edits = &run->output.edits;
    SPH_TRY(sph_agree(solver->comm, &solver->error, judge_edits(run, checkpoint)));
    SphNames changed = {0};
    SphStatus status = sph_fit_checkpoint(solver, checkpoint, edits, &changed);
    if (status == SPH_OK) status = sph_follow_parameters(solver, &run->output.origin, &changed, edits);
    sph_names_free(&changed);
    SPH_TRY(status);
    SPH_TRY(sph_load_checkpoint(solver, checkpoint, edits));
    /* The walls of sphc 0.1.0 never grew, so its checkpoints do not count them for each frame. */
    for (int k = 0; !checkpoint->has_origin && k < run->output.frames.count; k++)
        run->output.frames.entries[k].wall_particles = solver->particles.total[SPH_WALL];
    return SPH_OK;
}
