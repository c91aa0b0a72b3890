#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "io/checkpoint/checkpoint_format.h"
#include "io/gather.h"
#include "io/shared_file.h"
#include "step/control.h"

typedef struct {
    SphSolver *solver;
    bool is_spread;
    SphDraft draft;
    SphH5 file; /* on rank 0 */
    SphSharedFile shared;
    SphStateTable *tables;
    int table_count, column_count;
    const double **columns; /* all but the ids */
    double *buffer;
    int64_t written; /* rows of the kinds before this one */
} Saving;

static void put_identity(SphH5 *file, const SphModel *model) {
    sph_h5_put_text(file, "/", "format", SPH_CHECKPOINT_FORMAT);
    sph_h5_put_integer(file, "/", "version", SPH_CHECKPOINT_VERSION);
    sph_h5_put_text(file, "/", "sphc", SPHC_VERSION);
    sph_h5_put_text(file, "/", "scheme", model->scheme_name);
    sph_h5_put_text(file, "/", "case", model->case_name);
    sph_h5_put_text(file, "/", "fingerprint", model->fingerprint);
    sph_h5_put_text(file, "/", "wall_treatment", sph_wall_treatment(model));
    sph_h5_put_integer(file, "/", "dim", model->dim);
    sph_h5_put_integer(file, "/", "periodic_axes", sph_periodic_axes(model));
    sph_h5_put_integer(file, "/", "walls", model->wall_count);
    sph_h5_put_integer(file, "/", "probes", model->probe_count);
    sph_h5_put_integer(file, "/", "pair_bytes", model->native->pair_bytes);
}

static void put_clock(SphH5 *file, const SphSolver *solver) {
    sph_h5_put_integer(file, "/", "step", solver->clock.step);
    sph_h5_put_integer(file, "/", "step_at_rebuild", solver->clock.built_at);
    sph_h5_put_number(file, "/", "skin", solver->clock.skin);
    sph_h5_put_number(file, "/", "time", solver->uniform[SPH_TIME]);
    sph_h5_put_number(file, "/", "dt", solver->uniform[SPH_DT]);
    sph_h5_put_number(file, "/", "dx", solver->uniform[SPH_DX]);
    sph_h5_put_number(file, "/", "h", solver->uniform[SPH_H]);
    sph_h5_put_numbers(file, "/", "low", solver->uniform + SPH_LOW, solver->model->dim);
    sph_h5_put_numbers(file, "/", "high", solver->uniform + SPH_HIGH, solver->model->dim);
}

static void put_parameters(SphH5 *file, const SphSolver *solver) {
    sph_h5_add_group(file, "/parameters");
    sph_h5_add_group(file, "/given");
    for (int k = 0; k < solver->model->parameter_count; k++) {
        const SphParameter *parameter = &solver->model->parameters[k];
        const SphName key = sph_parameter_key(solver->model, k);
        const double *values = solver->uniform + parameter->uniform;
        sph_h5_put_numbers(file, "/parameters", key.text, values, parameter->shape.size);
        if (solver->given[parameter->uniform])
            sph_h5_put_numbers(file, "/given", key.text, values, parameter->shape.size);
    }
}

static void put_globals(SphH5 *file, const SphSolver *solver) {
    const SphModel *model = solver->model;
    sph_h5_add_group(file, "/globals");
    for (const SphParameter *global = model->globals; global < model->globals + model->global_count; global++)
        sph_h5_put_numbers(file, "/globals", global->name, solver->uniform + global->uniform,
                           global->shape.size);
}

static void put_options(SphH5 *file, const SphSolver *solver, const SphPlan *plan) {
    sph_h5_add_group(file, "/options");
    sph_h5_put_number(file, "/options", "dt", solver->fixed_dt);
    sph_h5_put_number(file, "/options", "seed", solver->uniform[SPH_SEED]);
    sph_h5_put_number(file, "/options", "until", plan->until);
    sph_h5_put_integer(file, "/options", "steps", plan->steps);
    sph_h5_put_number(file, "/options", "every", plan->every);
    sph_h5_put_number(file, "/options", "monitor_every", plan->monitor_every);
    sph_h5_put_number(file, "/options", "checkpoint_every", plan->checkpoint_every);
    sph_h5_put_integer(file, "/options", "formats", plan->formats);
    sph_h5_put_integer(file, "/options", "reference", solver->model->is_reference);
    sph_h5_put_text(file, "/options", "fields", plan->fields);
    sph_h5_put_text(file, "/options", "walls", plan->walls);
    sph_h5_put_text(file, "/options", "particles", plan->particles);
}

static void put_table(SphH5 *file, const char *name, const double *rows, SphTableSize size) {
    sph_h5_add_table(file, name, size, false);
    sph_h5_write_rows(file, name, 0, size.rows, rows);
    sph_h5_put_integer(file, name, "checksum", (int64_t)sph_checksum(rows, 0, size.rows * size.columns));
}

static SphStatus put_frames(Saving *saving, const SphFrameList *frames) {
    double *rows = calloc((size_t)frames->count + 1, sizeof *rows * SPH_FRAME_COLUMNS);
    if (!rows) return sph_out_of_memory(saving->solver);
    for (int k = 0; k < frames->count; k++) {
        const SphFrameEntry *entry = &frames->entries[k];
        const double row[SPH_FRAME_COLUMNS] = {entry->time, (double)entry->step, (double)entry->particles,
                                               entry->formats, entry->definitions};
        memcpy(rows + k * SPH_FRAME_COLUMNS, row, sizeof row);
    }
    put_table(&saving->file, "/frames", rows, (SphTableSize){frames->count, SPH_FRAME_COLUMNS});
    for (int k = 0; k < frames->count; k++) rows[k] = (double)frames->entries[k].wall_particles;
    put_table(&saving->file, "/frame_walls", rows, (SphTableSize){frames->count, 1});
    free(rows);
    return SPH_OK;
}

static int64_t rows_of(const SphSolver *solver, SphKind kind) {
    return solver->particles.total[kind] + solver->particles.hidden[kind];
}

static void add_tables(Saving *saving) {
    int64_t rows = 0;
    for (SphKind kind = SPH_FLUID; kind < SPH_KINDS; kind++) rows += rows_of(saving->solver, kind);
    sph_h5_add_group(&saving->file, "/particles");
    sph_h5_add_group(&saving->file, "/fields");
    sph_h5_add_group(&saving->file, "/rates");
    for (SphStateTable *table = saving->tables; table < saving->tables + saving->table_count; table++)
        table->place =
            sph_h5_add_table(&saving->file, table->name.text, (SphTableSize){rows, table->columns}, false);
}

/* On rank 0: all but the particles' rows and their checksums. */
static SphStatus lay_out(Saving *saving, const char *folder, const SphRunState *run) {
    SphSolver *solver = saving->solver;
    sph_draft_reserve(&saving->draft, folder, SPH_CHECKPOINT_NAME);
    saving->file = sph_h5_create(saving->draft.partial.text);
    put_identity(&saving->file, solver->model);
    put_clock(&saving->file, solver);
    put_parameters(&saving->file, solver);
    put_globals(&saving->file, solver);
    put_options(&saving->file, solver, run->plan);
    sph_save_origin(&saving->file, run->origin);
    SPH_TRY(put_frames(saving, run->frames));
    add_tables(saving);
    errno = saving->file.cause;
    return saving->file.failed ? sph_cannot_write(saving->draft.path.text, &solver->error) : SPH_OK;
}

static void put_block(void *context, const SphBlock *block) {
    Saving *saving = context;
    const int64_t first = saving->written + block->first;
    const double *rows = block->rows;
    for (SphStateTable *table = saving->tables; table < saving->tables + saving->table_count; table++) {
        const int columns = table->columns;
        const size_t row_bytes = sizeof *rows * (size_t)columns;
        for (int row = 0; row < block->count; row++)
            memcpy(saving->buffer + row * columns, rows + row * block->width, row_bytes);
        sph_shared_write(&saving->shared, table->place + first * (int64_t)row_bytes, saving->buffer,
                         row_bytes * (size_t)block->count);
        table->checksum += sph_checksum(saving->buffer, first * columns, block->count * columns);
        rows += columns;
    }
}

static SphStatus put_particles(Saving *saving) {
    for (SphKind kind = SPH_FLUID; kind < SPH_KINDS; kind++) {
        const SphSelection all = {.kind = kind,
                                  .columns = saving->columns,
                                  .column_count = saving->column_count,
                                  .is_spread = saving->is_spread,
                                  .with_hidden = true};
        if (rows_of(saving->solver, kind) > 0) SPH_TRY(sph_gather(saving->solver, &all, put_block, saving));
        saving->written += rows_of(saving->solver, kind);
    }
    return SPH_OK;
}

static SphStatus fill(Saving *saving) {
    SphSolver *solver = saving->solver;
    const bool is_writer = saving->is_spread || solver->comm->rank == 0;
    for (int k = 0; k < saving->table_count; k++)
        solver->comm->broadcast(&saving->tables[k].place, sizeof(int64_t), 0);
    if (is_writer) saving->shared = sph_shared_open(&saving->draft);
    SphStatus status = put_particles(saving);
    if (is_writer &&
        sph_shared_close(&saving->shared, &saving->draft, solver->comm->rank > 0, &solver->error) != SPH_OK)
        status = SPH_FAILED;
    for (int k = 0; k < saving->table_count; k++)
        saving->tables[k].checksum = sph_checksum_over_ranks(solver->comm, saving->tables[k].checksum);
    return sph_agree(solver->comm, &solver->error, status);
}

static SphStatus finish_file(Saving *saving, const char *folder, SphStatus status) {
    SphError *error = &saving->solver->error;
    for (const SphStateTable *table = saving->tables; table < saving->tables + saving->table_count; table++)
        sph_h5_put_integer(&saving->file, table->name.text, "checksum", (int64_t)table->checksum);
    if (!sph_h5_close(&saving->file) && status == SPH_OK)
        status = sph_cannot_write(saving->draft.path.text, error);
    if (status == SPH_OK) return sph_draft_commit_durably(&saving->draft, folder, error);
    sph_draft_discard(&saving->draft);
    return status;
}

static SphStatus save(Saving *saving, const char *folder, const SphRunState *run) {
    SphSolver *solver = saving->solver;
    const bool leads = solver->comm->rank == 0;
    SphStatus status = sph_agree(solver->comm, &solver->error, leads ? lay_out(saving, folder, run) : SPH_OK);
    if (status == SPH_OK) status = fill(saving);
    return sph_agree(solver->comm, &solver->error, leads ? finish_file(saving, folder, status) : status);
}

static bool prepare(Saving *saving) {
    const SphSolver *solver = saving->solver;
    saving->tables = sph_state_tables(solver, &saving->table_count);
    saving->columns =
        calloc((size_t)SPH_FIELDS + (size_t)solver->model->component_count, sizeof *saving->columns);
    if (!saving->tables || !saving->columns) return false;
    int widest = 1;
    for (const SphStateTable *table = saving->tables + 1; table < saving->tables + saving->table_count;
         table++) {
        for (int k = 0; k < table->columns; k++)
            saving->columns[saving->column_count++] = solver->particles.array[table->array + k];
        if (table->columns > widest) widest = table->columns;
    }
    saving->buffer = malloc(sizeof(double) * SPH_BLOCK_ROWS * (size_t)widest);
    return saving->buffer != NULL;
}

SphStatus sph_save_checkpoint(SphSolver *solver, const char *folder, const SphRunState *run, bool is_spread) {
    Saving saving = {
        .solver = solver, .is_spread = is_spread, .draft = sph_draft_named(folder, SPH_CHECKPOINT_NAME)};
    const SphStatus status = prepare(&saving) ? save(&saving, folder, run) : sph_out_of_memory(solver);
    free(saving.tables);
    free(saving.columns);
    free(saving.buffer);
    return status;
}
