/* All that a checkpoint says beside its particles, and whether it suits this solver. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "io/checkpoint/checkpoint_format.h"
#include "io/value.h"
#include "step/control.h"
#include "step/step.h"

typedef struct {
    SphSolver *solver;
    SphCheckpoint *checkpoint;
    SphH5 *file;
    const char *path;
} Loading;

SphStatus sph_checkpoint_damaged(SphSolver *solver, const SphCheckpoint *checkpoint, const char *reason) {
    return sph_fail(&solver->error, SPH_BAD_INPUT,
                    "the checkpoint %s is damaged: %s; restore a copy, or start again without --resume",
                    checkpoint->path.text, reason);
}

SphStatus sph_checkpoint_readable(SphSolver *solver, const SphCheckpoint *checkpoint) {
    return checkpoint->file.failed ? sph_checkpoint_damaged(solver, checkpoint, "part of it cannot be read")
                                   : SPH_OK;
}

SphStatus sph_verify_table(SphSolver *solver, SphCheckpoint *checkpoint, const char *table,
                           uint64_t checksum) {
    const uint64_t saved = (uint64_t)sph_h5_get_integer(&checkpoint->file, table, "checksum");
    SPH_TRY(sph_checkpoint_readable(solver, checkpoint));
    if (saved == checksum) return SPH_OK;
    return sph_checkpoint_damaged(solver, checkpoint, sph_name("the checksum of %s is wrong", table).text);
}

static SphStatus damaged(const Loading *loading, const char *reason) {
    return sph_checkpoint_damaged(loading->solver, loading->checkpoint, reason);
}

static SphStatus check_readable(const Loading *loading) {
    return sph_checkpoint_readable(loading->solver, loading->checkpoint);
}

/* Whether a text attribute is as expected. */
static bool has_text(const Loading *loading, const char *name, const char *expected, SphName *saved) {
    char *text = sph_h5_get_text(loading->file, "/", name);
    const bool matches = text && strcmp(text, expected) == 0;
    *saved = sph_name("%s", text ? text : "");
    free(text);
    return matches;
}

static SphStatus check_format(const Loading *loading) {
    SphError *error = &loading->solver->error;
    SphName format;
    if (loading->file->failed) return damaged(loading, "it is cut short, or is not an HDF5 file");
    const bool has_format = sph_h5_attribute_size(loading->file, "/", "format") == 1 &&
                            has_text(loading, "format", SPH_CHECKPOINT_FORMAT, &format);
    SPH_TRY(check_readable(loading));
    if (!has_format) return sph_fail(error, SPH_BAD_INPUT, "%s is not a checkpoint of sphc", loading->path);
    const long long version = sph_h5_get_integer(loading->file, "/", "version");
    if (version == SPH_CHECKPOINT_VERSION || loading->file->failed) return check_readable(loading);
    return sph_fail(
        error, SPH_BAD_INPUT,
        "the checkpoint %s has format version %lld, and this sphc reads version %d; use a newer sphc",
        loading->path, version, SPH_CHECKPOINT_VERSION);
}

static SphStatus check_name(const Loading *loading, const char *key, const char *what, const char *ours) {
    SphName saved;
    if (has_text(loading, key, ours, &saved) || loading->file->failed) return check_readable(loading);
    return sph_fail(
        &loading->solver->error, SPH_BAD_INPUT,
        "the checkpoint %s is from the %s '%s', not '%s'; resume with that %s, or choose another --out",
        loading->path, what, saved.text, ours, what);
}

static SphStatus check_unchanged(const Loading *loading, bool unchanged, const char *what) {
    if (unchanged || loading->file->failed) return check_readable(loading);
    return sph_fail(&loading->solver->error, SPH_BAD_INPUT,
                    "the %s has changed since the checkpoint %s was written; the folder's sources/ holds the "
                    "files of that run",
                    what, loading->path);
}

static SphStatus check_count(const Loading *loading, const char *key, int ours, const char *what) {
    return check_unchanged(loading, sph_h5_get_integer(loading->file, "/", key) == ours, what);
}

static SphStatus check_names(const Loading *loading) {
    const SphModel *model = loading->solver->model;
    SPH_TRY(check_name(loading, "scheme", "scheme", model->scheme_name));
    SPH_TRY(check_name(loading, "case", "case", model->case_name));
    return check_count(loading, "dim", model->dim, "case's dimension");
}

/* The sources have been compared by now, unless the solver or the checkpoint lacks them. */
static SphStatus check_model(const Loading *loading, SphEdits *edits) {
    const SphModel *model = loading->solver->model;
    SphName saved;
    SPH_TRY(check_unchanged(loading,
                            edits->is_revised || has_text(loading, "fingerprint", model->fingerprint, &saved),
                            "scheme"));
    SPH_TRY(
        check_count(loading, "periodic_axes", sph_periodic_axes(model), "case's choice of periodic axes"));
    SPH_TRY(check_count(loading, "walls", model->wall_count, "case's number of walls"));
    if (edits->is_revised)
        edits->moves_probes |= sph_h5_get_integer(loading->file, "/", "probes") != model->probe_count;
    if (!edits->moves_probes)
        SPH_TRY(check_count(loading, "probes", model->probe_count, "case's number of probes"));
    if (!edits->is_revised)
        return check_name(loading, "wall_treatment", "wall treatment", sph_wall_treatment(model));
    if (!has_text(loading, "wall_treatment", sph_wall_treatment(model), &saved))
        sph_warn(loading->solver, "the wall treatment was %s until the checkpoint, and is %s from here on",
                 saved.text, sph_wall_treatment(model));
    return check_readable(loading);
}

static bool holds_parameter(const Loading *loading, const char *group, int index) {
    const SphModel *model = loading->solver->model;
    return sph_h5_attribute_size(loading->file, group, sph_parameter_key(model, index).text) ==
           model->parameters[index].shape.size;
}

static void restore_parameters(const Loading *loading, const char *group) {
    SphSolver *solver = loading->solver;
    for (int k = 0; k < solver->model->parameter_count; k++) {
        const SphParameter *parameter = &solver->model->parameters[k];
        if (solver->given[parameter->uniform] || !holds_parameter(loading, group, k)) continue;
        sph_h5_get_numbers(loading->file, group, sph_parameter_key(solver->model, k).text,
                           solver->uniform + parameter->uniform, parameter->shape.size);
        for (int c = 0; c < parameter->shape.size; c++) solver->given[parameter->uniform + c] = true;
    }
}

static void restore_options(const Loading *loading, SphPlan *plan) {
    SphH5 *file = loading->file;
    loading->solver->fixed_dt = sph_h5_get_number(file, "/options", "dt");
    plan->until = sph_h5_get_number(file, "/options", "until");
    plan->steps = sph_h5_get_integer(file, "/options", "steps");
    plan->every = sph_h5_get_number(file, "/options", "every");
    plan->monitor_every = sph_h5_get_number(file, "/options", "monitor_every");
    plan->checkpoint_every = sph_h5_get_number(file, "/options", "checkpoint_every");
    plan->formats = (unsigned)sph_h5_get_integer(file, "/options", "formats");
    plan->fields = sph_h5_get_text(file, "/options", "fields");
    plan->walls = sph_h5_get_text(file, "/options", "walls");
    if (!loading->checkpoint->has_origin) return;
    loading->solver->uniform[SPH_SEED] = sph_h5_get_number(file, "/options", "seed");
    plan->particles = sph_h5_get_text(file, "/options", "particles");
}

void sph_restore_clock(SphSolver *solver, SphH5 *file) {
    solver->clock.step = sph_h5_get_integer(file, "/", "step");
    solver->uniform[SPH_STEP] = (double)solver->clock.step;
    solver->clock.built_at = sph_h5_get_integer(file, "/", "step_at_rebuild");
    solver->clock.skin = sph_h5_get_number(file, "/", "skin");
    solver->uniform[SPH_TIME] = sph_h5_get_number(file, "/", "time");
    solver->uniform[SPH_DT] = sph_h5_get_number(file, "/", "dt");
}

static SphStatus read_table(const Loading *loading, const char *name, SphTableSize size, double *rows) {
    const SphTableSize found = sph_h5_table_size(loading->file, name);
    if (found.rows != size.rows || found.columns != size.columns)
        return damaged(loading, sph_name("%s is missing or has the wrong size", name).text);
    sph_h5_read_rows(loading->file, name, 0, size.rows, rows);
    return sph_verify_table(loading->solver, loading->checkpoint, name,
                            sph_checksum(rows, 0, size.rows * size.columns));
}

static SphStatus read_frames(const Loading *loading, double *rows, SphFrameList *frames) {
    SPH_TRY(read_table(loading, "/frames", (SphTableSize){frames->count, SPH_FRAME_COLUMNS}, rows));
    for (int k = 0; k < frames->count; k++) {
        const double *row = rows + k * SPH_FRAME_COLUMNS;
        frames->entries[k] = (SphFrameEntry){.time = row[0],
                                             .step = (int64_t)row[1],
                                             .particles = (int64_t)row[2],
                                             .formats = (unsigned)row[3],
                                             .definitions = (SphDefinitions)row[4]};
    }
    if (!loading->checkpoint->has_origin) return SPH_OK;
    SPH_TRY(read_table(loading, "/frame_walls", (SphTableSize){frames->count, 1}, rows));
    for (int k = 0; k < frames->count; k++) frames->entries[k].wall_particles = (int64_t)rows[k];
    return SPH_OK;
}

static SphStatus restore_frames(const Loading *loading, SphFrameList *frames) {
    const SphTableSize size = sph_h5_table_size(loading->file, "/frames");
    if (size.columns != SPH_FRAME_COLUMNS || size.rows > SPH_MOST_FRAMES + 1)
        return damaged(loading, "its list of frames cannot be read");
    *frames = (SphFrameList){calloc((size_t)size.rows + 1, sizeof *frames->entries), (int)size.rows};
    double *rows = calloc((size_t)size.rows + 1, sizeof *rows * SPH_FRAME_COLUMNS);
    const SphStatus status =
        rows && frames->entries ? read_frames(loading, rows, frames) : sph_out_of_memory(loading->solver);
    free(rows);
    return status;
}

static SphStatus restore_origin(const Loading *loading) {
    SphCheckpoint *checkpoint = loading->checkpoint;
    SphName version;
    checkpoint->has_origin = sph_h5_attribute_size(loading->file, "/", "sources") > 0;
    checkpoint->is_upgraded = !checkpoint->has_origin || !has_text(loading, "sphc", SPHC_VERSION, &version);
    if (!checkpoint->has_origin || sph_load_origin(loading->file, &checkpoint->origin))
        return check_readable(loading);
    return damaged(loading, "its sources cannot be read");
}

static SphStatus open_here(const Loading *loading, SphPlan *plan, SphFrameList *frames) {
    if (access(loading->path, R_OK) != 0)
        return sph_fail(&loading->solver->error, SPH_BAD_INPUT, "cannot resume from the checkpoint %s: %s",
                        loading->path, strerror(errno));
    SPH_TRY(sph_h5_check_library(&loading->solver->error));
    *loading->file = sph_h5_open(loading->path);
    SPH_TRY(check_format(loading));
    SPH_TRY(check_names(loading));
    loading->checkpoint->pair_bytes = (int)sph_h5_get_integer(loading->file, "/", "pair_bytes");
    SPH_TRY(restore_origin(loading));
    restore_parameters(loading, "/given");
    restore_options(loading, plan);
    sph_restore_clock(loading->solver, loading->file);
    SPH_TRY(check_readable(loading));
    return restore_frames(loading, frames);
}

SphStatus sph_open_checkpoint(SphSolver *solver, const char *folder, SphCheckpoint *checkpoint, SphPlan *plan,
                              SphFrameList *frames) {
    *checkpoint = (SphCheckpoint){.path = sph_path(folder, SPH_CHECKPOINT_NAME)};
    const Loading loading = {solver, checkpoint, &checkpoint->file, checkpoint->path.text};
    return sph_agree(solver->comm, &solver->error, open_here(&loading, plan, frames));
}

/* If a revision has changed the default resolution or size, the run keeps the parameters that it had. */
static SphStatus check_layout(const Loading *loading, const SphEdits *edits) {
    SphLayout saved = {0};
    const int dim = loading->solver->model->dim;
    saved.dx = sph_h5_get_number(loading->file, "/", "dx");
    saved.h = sph_h5_get_number(loading->file, "/", "h");
    sph_h5_get_numbers(loading->file, "/", "low", saved.low, dim);
    sph_h5_get_numbers(loading->file, "/", "high", saved.high, dim);
    SPH_TRY(check_readable(loading));
    if (edits->is_revised && sph_layout_conflict(loading->solver, &saved)) {
        restore_parameters(loading, "/parameters");
        SPH_TRY(sph_configure(loading->solver));
    }
    const char *conflict = sph_layout_conflict(loading->solver, &saved);
    if (!conflict) return SPH_OK;
    return sph_fail(&loading->solver->error, SPH_BAD_INPUT,
                    "a resumed run cannot change %s: the particles in the checkpoint %s were laid out with "
                    "dx = %g and h = %g; undo the change, or choose another --out",
                    conflict, loading->path, saved.dx, saved.h);
}

static SphName spelled(const double *values, int count) {
    SphName text = sph_number(values[0]);
    for (int k = 1; k < count; k++) text = sph_name("%s,%s", text.text, sph_number(values[k]).text);
    return text;
}

static void note_change(const Loading *loading, int index, SphNames *changed) {
    const SphModel *model = loading->solver->model;
    const SphParameter *parameter = &model->parameters[index];
    const int size = parameter->shape.size;
    const double *now = loading->solver->uniform + parameter->uniform;
    double *saved =
        holds_parameter(loading, "/parameters", index) ? calloc((size_t)size, sizeof *saved) : NULL;
    if (!saved) return;
    sph_h5_get_numbers(loading->file, "/parameters", sph_parameter_key(model, index).text, saved, size);
    if (!loading->file->failed && memcmp(saved, now, sizeof *saved * (size_t)size) != 0) {
        sph_names_add(changed, parameter->name);
        sph_warn(loading->solver, "%s was %s until the checkpoint, and is %s from here on", parameter->name,
                 spelled(saved, size).text, spelled(now, size).text);
    }
    free(saved);
}

static SphStatus fit_here(const Loading *loading, SphEdits *edits, SphNames *changed) {
    SPH_TRY(check_model(loading, edits));
    SPH_TRY(check_layout(loading, edits));
    for (int k = 0; k < loading->solver->model->parameter_count; k++) note_change(loading, k, changed);
    sph_names_sort(changed);
    return changed->incomplete ? sph_out_of_memory(loading->solver) : SPH_OK;
}

SphStatus sph_fit_checkpoint(SphSolver *solver, SphCheckpoint *checkpoint, SphEdits *edits,
                             SphNames *changed) {
    const Loading loading = {solver, checkpoint, &checkpoint->file, checkpoint->path.text};
    return sph_agree(solver->comm, &solver->error, fit_here(&loading, edits, changed));
}

void sph_close_checkpoint(SphCheckpoint *checkpoint) {
    sph_h5_close(&checkpoint->file);
    sph_origin_free(&checkpoint->origin);
}
