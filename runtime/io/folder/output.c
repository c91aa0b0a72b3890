#include "io/folder/output.h"

#include <errno.h>
#include <stdlib.h>

#include "io/checkpoint/checkpoint.h"
#include "io/folder/output_parts.h"
#include "io/folder/series.h"
#include "io/shared_file.h"

/* Rewriting the indexes after each of many small frames would take quadratic time. */
enum { INDEX_TIME_SHARE = 20, FEW_FRAMES = 100 };

static SphStatus agree(const SphOutput *output, SphStatus status) {
    return sph_agree(output->solver->comm, &output->solver->error, status);
}

/* Of all but the particles in frames and checkpoints. */
static bool is_keeper(const SphOutput *output) {
    return output->solver->comm->rank == 0;
}

/* The folder may lie on a disk of rank 0's own machine. */
static bool can_all_write(SphOutput *output) {
    const SphComm *comm = output->solver->comm;
    if (comm->size == 1) return false;
    comm->broadcast(&output->lock.claim, sizeof output->lock.claim, 0);
    double cannot =
        !sph_sees_claim(output->folder, &output->lock.claim) || !sph_allows_shared_files(output->folder);
    comm->max(&cannot, 1);
    return cannot == 0;
}

SphStatus sph_output_prepare(SphOutput *output) {
    SphSolver *solver = output->solver;
    SPH_TRY(sph_choose_values(output));
    SPH_TRY(agree(output, is_keeper(output) ? sph_h5_check_library(&solver->error) : SPH_OK));
    output->origin = sph_origin_of(solver->model, output->plan->particles, is_keeper(output));
    output->sampled_at = calloc((size_t)sph_series_count(solver->model) + 1, sizeof(double));
    if (!output->sampled_at || output->origin.incomplete) return sph_out_of_memory(solver);
    SPH_TRY(agree(output, is_keeper(output) ? sph_lock_folder(&output->lock, output->folder, &solver->error)
                                            : SPH_OK));
    output->is_spread = can_all_write(output);
    return SPH_OK;
}

static void reserve_frames(SphOutput *output) {
    const int count = output->frames.count;
    output->reserved = count + (output->plan->every > 0 ? 8 + count / 4 : 1);
}

static SphStatus write_record(const SphOutput *output, const SphOutcome *outcome, bool is_last) {
    SphNames planned = sph_list_files(output, true), written = {0};
    for (size_t k = 0; is_last && k < planned.count; k++)
        if (sph_exists(output->folder, planned.at[k])) sph_names_add(&written, planned.at[k]);
    sph_names_add(&planned, SPH_LOCK_NAME);
    const SphStatus status = planned.incomplete || written.incomplete
                                 ? sph_out_of_memory(output->solver)
                                 : sph_write_record(output, outcome, is_last ? &written : &planned);
    sph_names_free(&planned);
    sph_names_free(&written);
    return status;
}

static SphStatus refresh(SphOutput *output) {
    const double started = sph_seconds();
    reserve_frames(output);
    SPH_TRY(write_record(output, &(SphOutcome){.status = "running"}, false));
    SPH_TRY(sph_write_indexes(output));
    output->refresh_due = started + INDEX_TIME_SHARE * (sph_seconds() - started);
    return SPH_OK;
}

static SphStatus open_folder(SphOutput *output, SphSuccession succession) {
    reserve_frames(output);
    SPH_TRY(sph_clear_folder(output, succession));
    SPH_TRY(refresh(output));
    SPH_TRY(sph_copy_sources(output));
    for (int k = 0; k < sph_series_count(output->solver->model); k++) SPH_TRY(sph_series_start(output, k));
    return SPH_OK;
}

SphStatus sph_output_open(SphOutput *output, SphSuccession succession) {
    for (int k = 0; k < output->frames.count; k++) sph_number_wall_frame(output, k);
    output->synced = output->frames.count;
    SPH_TRY(agree(output, is_keeper(output) ? open_folder(output, succession) : SPH_OK));
    output->is_open = true;
    return SPH_OK;
}

static SphStatus make_room_for(SphOutput *output, int number) {
    if (number > SPH_MOST_FRAMES)
        return sph_fail(&output->solver->error, SPH_FAILED, "a run writes at most %d frames; raise --every",
                        SPH_MOST_FRAMES);
    SphFrameEntry *entries = realloc(output->frames.entries, sizeof *entries * ((size_t)number + 1));
    if (!entries) return sph_out_of_memory(output->solver);
    output->frames.entries = entries;
    if (number == output->frames.count) entries[number] = (SphFrameEntry){0};
    entries[number].wall_particles = output->solver->particles.total[SPH_WALL];
    sph_number_wall_frame(output, number);
    return SPH_OK;
}

static void enter_frame(SphOutput *output, int number) {
    const SphSolver *solver = output->solver;
    SphFrameEntry *entry = &output->frames.entries[number];
    entry->time = solver->uniform[SPH_TIME];
    entry->step = solver->clock.step;
    entry->particles = solver->particles.total[SPH_FLUID];
    entry->formats |= sph_numbered_formats(output, SPH_FLUID);
    if (entry->formats == sph_numbered_formats(output, SPH_FLUID)) entry->definitions = SPH_ALL_DEFINITIONS;
    if (output->synced > number) output->synced = number;
    output->frames.count = number + 1;
}

SphStatus sph_output_frame(SphOutput *output, bool is_final) {
    const int count = output->frames.count;
    const bool repeats =
        count > 0 && output->frames.entries[count - 1].time == output->solver->uniform[SPH_TIME];
    const int number = count - repeats;
    SPH_TRY(make_room_for(output, number));
    SPH_TRY(sph_write_fluid(output, number, is_final));
    SPH_TRY(sph_write_walls(output, number));
    enter_frame(output, number);
    output->has_final = is_final && output->plan->formats >> SPH_CSV & 1;
    const bool is_due =
        number < FEW_FRAMES || number + 1 >= output->reserved || sph_seconds() >= output->refresh_due;
    return agree(output, is_keeper(output) && is_due ? refresh(output) : SPH_OK);
}

SphStatus sph_output_sample(SphOutput *output) {
    for (int k = 0; k < sph_series_count(output->solver->model); k++)
        SPH_TRY(sph_series_sample(output->solver, output->folder, k, &output->sampled_at[k]));
    return SPH_OK;
}

/* Each rank sends its machine's part of the new frames. The user may have removed some. */
static SphStatus sync_files(SphOutput *output) {
    SphNames names = {0};
    if (is_keeper(output) || output->is_spread) sph_list_frames(&names, output, output->synced);
    if (output->has_final && (is_keeper(output) || output->is_spread)) sph_names_add(&names, SPH_FINAL_NAME);
    for (int k = 0; is_keeper(output) && k < sph_series_count(output->solver->model); k++)
        sph_names_add(&names, sph_series_name(output->solver->model, k).text);
    SphStatus status = names.incomplete ? sph_out_of_memory(output->solver) : SPH_OK;
    for (size_t k = 0; k < names.count && status == SPH_OK; k++) {
        const SphPath path = sph_path(output->folder, names.at[k]);
        if (!sph_sync_path(path.text) && errno != ENOENT)
            status = sph_cannot_write(path.text, &output->solver->error);
    }
    sph_names_free(&names);
    output->synced = output->frames.count;
    return status;
}

SphStatus sph_output_checkpoint(SphOutput *output) {
    SPH_TRY(agree(output, sync_files(output)));
    SPH_TRY(agree(output, is_keeper(output) ? refresh(output) : SPH_OK));
    const SphRunState run = {output->plan, &output->frames, &output->origin};
    return sph_save_checkpoint(output->solver, output->folder, &run, output->is_spread);
}

static SphStatus close_folder(const SphOutput *output, const SphOutcome *outcome) {
    SPH_TRY(sph_write_indexes(output));
    return write_record(output, outcome, true);
}

SphStatus sph_output_finish(SphOutput *output, const SphOutcome *outcome) {
    return agree(output, is_keeper(output) ? close_folder(output, outcome) : SPH_OK);
}

void sph_output_free(SphOutput *output) {
    sph_unlock_folder(&output->lock);
    free(output->frames.entries);
    free(output->values);
    free(output->sampled_at);
    sph_origin_free(&output->origin);
    sph_names_free(&output->edits.restarts);
    sph_names_free(&output->copies);
    sph_names_free(&output->kept);
}
