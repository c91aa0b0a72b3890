#include <stdlib.h>
#include <string.h>

#include "io/checkpoint/checkpoint_format.h"
#include "io/gather.h"
#include "step/control.h"

typedef struct {
    SphSolver *solver;
    SphH5 file;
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

static void put_options(SphH5 *file, const SphSolver *solver, const SphPlan *plan) {
    sph_h5_add_group(file, "/options");
    sph_h5_put_number(file, "/options", "dt", solver->fixed_dt);
    sph_h5_put_number(file, "/options", "until", plan->until);
    sph_h5_put_integer(file, "/options", "steps", plan->steps);
    sph_h5_put_number(file, "/options", "every", plan->every);
    sph_h5_put_number(file, "/options", "monitor_every", plan->monitor_every);
    sph_h5_put_number(file, "/options", "checkpoint_every", plan->checkpoint_every);
    sph_h5_put_integer(file, "/options", "formats", plan->formats);
    sph_h5_put_text(file, "/options", "fields", plan->fields);
    sph_h5_put_text(file, "/options", "walls", plan->walls);
}

static void put_frames(Saving *saving, const SphFrameList *frames) {
    uint64_t checksum = 0;
    sph_h5_add_table(&saving->file, "/frames", (SphTableSize){frames->count, SPH_FRAME_COLUMNS}, false);
    for (int first = 0, count; first < frames->count; first += count) {
        for (count = 0; count < SPH_BLOCK_ROWS && first + count < frames->count; count++) {
            const SphFrameEntry *entry = &frames->entries[first + count];
            const double row[SPH_FRAME_COLUMNS] = {entry->time, (double)entry->step, (double)entry->particles,
                                                   entry->formats, entry->has_definitions};
            memcpy(saving->buffer + count * SPH_FRAME_COLUMNS, row, sizeof row);
        }
        sph_h5_write_rows(&saving->file, "/frames", first, count, saving->buffer);
        checksum += sph_checksum(saving->buffer, first * SPH_FRAME_COLUMNS, count * SPH_FRAME_COLUMNS);
    }
    sph_h5_put_integer(&saving->file, "/frames", "checksum", (int64_t)checksum);
}

static void add_tables(Saving *saving) {
    const int64_t *total = saving->solver->particles.total;
    const int64_t rows = total[SPH_FLUID] + total[SPH_WALL] + total[SPH_PROBE];
    sph_h5_add_group(&saving->file, "/particles");
    sph_h5_add_group(&saving->file, "/fields");
    sph_h5_add_group(&saving->file, "/rates");
    for (const SphStateTable *table = saving->tables; table < saving->tables + saving->table_count; table++)
        sph_h5_add_table(&saving->file, table->name.text, (SphTableSize){rows, table->columns}, false);
}

static SphStatus put_block(void *context, const SphBlock *block, SphError *error) {
    (void)error;
    Saving *saving = context;
    const int64_t first = saving->written + block->first;
    const double *rows = block->rows;
    for (SphStateTable *table = saving->tables; table < saving->tables + saving->table_count; table++) {
        const int columns = table->columns;
        for (int row = 0; row < block->count; row++)
            memcpy(saving->buffer + row * columns, rows + row * block->width, sizeof *rows * (size_t)columns);
        sph_h5_write_rows(&saving->file, table->name.text, first, block->count, saving->buffer);
        table->checksum += sph_checksum(saving->buffer, first * columns, block->count * columns);
        rows += columns;
    }
    return SPH_OK;
}

static SphStatus put_particles(Saving *saving) {
    for (SphKind kind = SPH_FLUID; kind < SPH_KINDS; kind++) {
        const SphSelection all = {
            .kind = kind, .columns = saving->columns, .column_count = saving->column_count};
        if (saving->solver->particles.total[kind] > 0)
            SPH_TRY(sph_gather(saving->solver, &all, put_block, saving));
        saving->written += saving->solver->particles.total[kind];
    }
    return SPH_OK;
}

static SphStatus finish_file(Saving *saving, SphDraft *draft, const char *folder, SphStatus status) {
    SphError *error = &saving->solver->error;
    for (const SphStateTable *table = saving->tables; table < saving->tables + saving->table_count; table++)
        sph_h5_put_integer(&saving->file, table->name.text, "checksum", (int64_t)table->checksum);
    if (!sph_h5_close(&saving->file) && status == SPH_OK) status = sph_cannot_write(draft->path.text, error);
    if (status == SPH_OK) return sph_draft_commit_durably(draft, folder, error);
    sph_draft_discard(draft);
    return status;
}

static SphStatus save(Saving *saving, const char *folder, const SphPlan *plan, const SphFrameList *frames) {
    SphSolver *solver = saving->solver;
    if (solver->comm->rank > 0) return sph_agree(solver->comm, &solver->error, put_particles(saving));
    SphDraft draft;
    sph_draft_reserve(&draft, folder, SPH_CHECKPOINT_NAME);
    saving->file = sph_h5_create(draft.partial.text);
    put_identity(&saving->file, solver->model);
    put_clock(&saving->file, solver);
    put_parameters(&saving->file, solver);
    put_options(&saving->file, solver, plan);
    put_frames(saving, frames);
    add_tables(saving);
    return sph_agree(solver->comm, &solver->error,
                     finish_file(saving, &draft, folder, put_particles(saving)));
}

static bool prepare(Saving *saving) {
    const SphSolver *solver = saving->solver;
    saving->tables = sph_state_tables(solver, &saving->table_count);
    saving->columns =
        calloc((size_t)SPH_FIELDS + (size_t)solver->model->component_count, sizeof *saving->columns);
    if (!saving->tables || !saving->columns) return false;
    int widest = SPH_FRAME_COLUMNS;
    for (const SphStateTable *table = saving->tables + 1; table < saving->tables + saving->table_count;
         table++) {
        for (int k = 0; k < table->columns; k++)
            saving->columns[saving->column_count++] = solver->particles.array[table->array + k];
        if (table->columns > widest) widest = table->columns;
    }
    saving->buffer = malloc(sizeof(double) * SPH_BLOCK_ROWS * (size_t)widest);
    return saving->buffer != NULL;
}

SphStatus sph_save_checkpoint(SphSolver *solver, const char *folder, const SphPlan *plan,
                              const SphFrameList *frames) {
    Saving saving = {.solver = solver};
    const SphStatus status =
        prepare(&saving) ? save(&saving, folder, plan, frames) : sph_out_of_memory(solver);
    free(saving.tables);
    free(saving.columns);
    free(saving.buffer);
    return status;
}
