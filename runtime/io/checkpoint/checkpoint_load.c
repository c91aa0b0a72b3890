#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "io/checkpoint/checkpoint_format.h"
#include "io/gather.h"
#include "io/value.h"
#include "neighbours/neighbours.h"
#include "particles/store.h"
#include "step/control.h"

typedef struct {
    SphSolver *solver;
    SphH5 *file;
    const char *path;
} Loading;

/* The rows that this rank reads, and the slot of the first. */
typedef struct {
    int64_t rows, first;
    int count, slot;
} Share;

static SphStatus agree(const Loading *loading, SphStatus status) {
    return sph_agree(loading->solver->comm, &loading->solver->error, status);
}

static SphStatus damaged(const Loading *loading, const char *reason) {
    return sph_fail(&loading->solver->error, SPH_BAD_INPUT,
                    "the checkpoint %s is damaged: %s; restore a copy, or start again without --resume",
                    loading->path, reason);
}

static SphStatus check_readable(const Loading *loading) {
    return loading->file->failed ? damaged(loading, "part of it cannot be read") : SPH_OK;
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

static SphStatus check_model(const Loading *loading) {
    const SphModel *model = loading->solver->model;
    SphName saved;
    SPH_TRY(check_name(loading, "scheme", "scheme", model->scheme_name));
    SPH_TRY(check_name(loading, "case", "case", model->case_name));
    SPH_TRY(check_count(loading, "dim", model->dim, "case's dimension"));
    SPH_TRY(check_unchanged(loading, has_text(loading, "fingerprint", model->fingerprint, &saved), "scheme"));
    SPH_TRY(
        check_count(loading, "periodic_axes", sph_periodic_axes(model), "case's choice of periodic axes"));
    SPH_TRY(check_count(loading, "walls", model->wall_count, "case's number of walls"));
    SPH_TRY(check_count(loading, "probes", model->probe_count, "case's number of probes"));
    return check_name(loading, "wall_treatment", "wall treatment", sph_wall_treatment(model));
}

static bool holds_parameter(const Loading *loading, const char *group, int index) {
    const SphModel *model = loading->solver->model;
    return sph_h5_attribute_size(loading->file, group, sph_parameter_key(model, index).text) ==
           model->parameters[index].shape.size;
}

static void restore_given(const Loading *loading) {
    SphSolver *solver = loading->solver;
    for (int k = 0; k < solver->model->parameter_count; k++) {
        const SphParameter *parameter = &solver->model->parameters[k];
        if (!holds_parameter(loading, "/given", k)) continue;
        sph_h5_get_numbers(loading->file, "/given", sph_parameter_key(solver->model, k).text,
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
}

static void restore_clock(const Loading *loading) {
    SphSolver *solver = loading->solver;
    solver->clock.step = sph_h5_get_integer(loading->file, "/", "step");
    solver->clock.built_at = sph_h5_get_integer(loading->file, "/", "step_at_rebuild");
    solver->clock.skin = sph_h5_get_number(loading->file, "/", "skin");
    solver->uniform[SPH_TIME] = sph_h5_get_number(loading->file, "/", "time");
    solver->uniform[SPH_DT] = sph_h5_get_number(loading->file, "/", "dt");
}

static SphStatus verify(const Loading *loading, const char *table, uint64_t checksum) {
    const uint64_t saved = (uint64_t)sph_h5_get_integer(loading->file, table, "checksum");
    SPH_TRY(check_readable(loading));
    return saved == checksum ? SPH_OK : damaged(loading, sph_name("the checksum of %s is wrong", table).text);
}

static SphStatus read_frames(const Loading *loading, double *rows, SphFrameList *frames) {
    sph_h5_read_rows(loading->file, "/frames", 0, frames->count, rows);
    SPH_TRY(verify(loading, "/frames", sph_checksum(rows, 0, frames->count * SPH_FRAME_COLUMNS)));
    for (int k = 0; k < frames->count; k++, rows += SPH_FRAME_COLUMNS)
        frames->entries[k] =
            (SphFrameEntry){rows[0], (int64_t)rows[1], (int64_t)rows[2], (unsigned)rows[3], rows[4] != 0};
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

static SphStatus open_here(const Loading *loading, SphCheckpoint *checkpoint, SphPlan *plan,
                           SphFrameList *frames) {
    if (access(loading->path, R_OK) != 0)
        return sph_fail(&loading->solver->error, SPH_BAD_INPUT, "cannot resume from the checkpoint %s: %s%s",
                        loading->path, strerror(errno),
                        errno == ENOENT ? "; leave out --resume to start" : "");
    SPH_TRY(sph_h5_check_library(&loading->solver->error));
    checkpoint->file = sph_h5_open(loading->path);
    SPH_TRY(check_format(loading));
    SPH_TRY(check_model(loading));
    checkpoint->pair_bytes = (int)sph_h5_get_integer(loading->file, "/", "pair_bytes");
    restore_given(loading);
    restore_options(loading, plan);
    restore_clock(loading);
    SPH_TRY(check_readable(loading));
    return restore_frames(loading, frames);
}

SphStatus sph_open_checkpoint(SphSolver *solver, const char *folder, SphCheckpoint *checkpoint, SphPlan *plan,
                              SphFrameList *frames) {
    *checkpoint = (SphCheckpoint){.path = sph_path(folder, SPH_CHECKPOINT_NAME)};
    const Loading loading = {solver, &checkpoint->file, checkpoint->path.text};
    return agree(&loading, open_here(&loading, checkpoint, plan, frames));
}

static SphStatus check_layout(const Loading *loading, SphLayout *saved) {
    const int dim = loading->solver->model->dim;
    saved->dx = sph_h5_get_number(loading->file, "/", "dx");
    saved->h = sph_h5_get_number(loading->file, "/", "h");
    sph_h5_get_numbers(loading->file, "/", "low", saved->low, dim);
    sph_h5_get_numbers(loading->file, "/", "high", saved->high, dim);
    SPH_TRY(check_readable(loading));
    const char *conflict = sph_layout_conflict(loading->solver, saved);
    if (!conflict) return SPH_OK;
    return sph_fail(&loading->solver->error, SPH_BAD_INPUT,
                    "a resumed run cannot change %s: the particles in the checkpoint %s were laid out with "
                    "dx = %g and h = %g; undo the change, or choose another --out",
                    conflict, loading->path, saved->dx, saved->h);
}

static SphName spelled(const double *values, int count) {
    SphName text = sph_number(values[0]);
    for (int k = 1; k < count; k++) text = sph_name("%s,%s", text.text, sph_number(values[k]).text);
    return text;
}

static void note_change(const Loading *loading, int index) {
    const SphModel *model = loading->solver->model;
    const SphParameter *parameter = &model->parameters[index];
    const int size = parameter->shape.size;
    const double *now = loading->solver->uniform + parameter->uniform;
    double *saved =
        holds_parameter(loading, "/parameters", index) ? calloc((size_t)size, sizeof *saved) : NULL;
    if (!saved) return;
    sph_h5_get_numbers(loading->file, "/parameters", sph_parameter_key(model, index).text, saved, size);
    if (!loading->file->failed && memcmp(saved, now, sizeof *saved * (size_t)size) != 0)
        sph_warn(loading->solver, "%s was %s until the checkpoint, and is %s from here on", parameter->name,
                 spelled(saved, size).text, spelled(now, size).text);
    free(saved);
}

static SphStatus choose_share(const Loading *loading, const SphStateTable *ids, Share *share) {
    const SphComm *comm = loading->solver->comm;
    share->rows = sph_h5_table_size(loading->file, ids->name.text).rows;
    if (share->rows == 0) return damaged(loading, "its particles cannot be read");
    const int64_t each = (share->rows - 1) / comm->size + 1;
    if (each > INT_MAX / 2)
        return sph_fail(&loading->solver->error, SPH_BAD_INPUT, "the %lld particles of %s need more ranks",
                        (long long)share->rows, loading->path);
    share->first = each * comm->rank < share->rows ? each * comm->rank : share->rows;
    share->count = (int)(share->first + each < share->rows ? each : share->rows - share->first);
    return share->count ? sph_add_particles(loading->solver, share->count, &share->slot) : SPH_OK;
}

static void read_share(const Loading *loading, SphStateTable *table, const Share *share, double *buffer) {
    double *const *array = loading->solver->particles.array + table->array;
    const int columns = table->columns;
    for (int done = 0; done < share->count; done += SPH_BLOCK_ROWS) {
        const int count = share->count - done < SPH_BLOCK_ROWS ? share->count - done : SPH_BLOCK_ROWS;
        sph_h5_read_rows(loading->file, table->name.text, share->first + done, count, buffer);
        table->checksum += sph_checksum(buffer, (share->first + done) * columns, count * columns);
        for (int k = 0; k < count * columns; k++)
            array[k % columns][share->slot + done + k / columns] = buffer[k];
    }
}

static SphStatus read_table(const Loading *loading, SphStateTable *table, const Share *share) {
    const SphTableSize size = sph_h5_table_size(loading->file, table->name.text);
    if (size.rows != share->rows || size.columns != table->columns)
        return damaged(loading, sph_name("%s is missing or has the wrong size", table->name.text).text);
    double *buffer = calloc((size_t)SPH_BLOCK_ROWS * (size_t)table->columns, sizeof *buffer);
    if (!buffer) return sph_out_of_memory(loading->solver);
    read_share(loading, table, share, buffer);
    free(buffer);
    return check_readable(loading);
}

/* In halves, as the sum over the ranks must not overflow. */
static uint64_t sum_over_ranks(const SphComm *comm, uint64_t value) {
    int64_t halves[2] = {(int64_t)(value & UINT32_MAX), (int64_t)(value >> 32)};
    comm->sum(halves, 2);
    return (uint64_t)halves[0] + ((uint64_t)halves[1] << 32);
}

static SphStatus read_tables(const Loading *loading, SphStateTable *tables, int count) {
    Share share = {0};
    SPH_TRY(agree(loading, choose_share(loading, &tables[0], &share)));
    for (SphStateTable *table = tables; table < tables + count; table++) {
        SPH_TRY(agree(loading, read_table(loading, table, &share)));
        const uint64_t checksum = sum_over_ranks(loading->solver->comm, table->checksum);
        SPH_TRY(agree(loading, verify(loading, table->name.text, checksum)));
    }
    return SPH_OK;
}

static SphStatus read_particles(const Loading *loading) {
    int count = 0;
    SphStateTable *tables = sph_state_tables(loading->solver, &count);
    if (!tables) return sph_out_of_memory(loading->solver);
    const SphStatus status = read_tables(loading, tables, count);
    free(tables);
    return status;
}

SphStatus sph_load_checkpoint(SphSolver *solver, SphCheckpoint *checkpoint) {
    const Loading loading = {solver, &checkpoint->file, checkpoint->path.text};
    SphLayout saved = {0};
    SPH_TRY(agree(&loading, check_layout(&loading, &saved)));
    for (int k = 0; k < solver->model->parameter_count; k++) note_change(&loading, k);
    restore_clock(&loading); /* again, as configuring may have reset it */
    SPH_TRY(read_particles(&loading));
    return saved.h == solver->uniform[SPH_H] ? sph_rebuild_as_saved(solver) : sph_rebuild(solver);
}

void sph_close_checkpoint(SphCheckpoint *checkpoint) {
    sph_h5_close(&checkpoint->file);
}
