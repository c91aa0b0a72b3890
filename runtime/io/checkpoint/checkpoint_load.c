/* The particles of a checkpoint. Each rank reads a like share of the rows. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "execute/execute.h"
#include "io/checkpoint/checkpoint_format.h"
#include "io/gather.h"
#include "neighbours/neighbours.h"
#include "particles/store.h"
#include "setup/parts.h"
#include "step/stepping.h"

typedef struct {
    SphSolver *solver;
    SphCheckpoint *checkpoint;
    const SphEdits *edits;
    int64_t rows, first; /* of the file; the first of this rank */
    int count, slot;     /* this rank's rows, and the slot of the first */
    bool lacks_rates;
} Loading;

static SphStatus agree(const Loading *loading, SphStatus status) {
    return sph_agree(loading->solver->comm, &loading->solver->error, status);
}

static int rows_of_block(const Loading *loading, int done) {
    return loading->count - done < SPH_BLOCK_ROWS ? loading->count - done : SPH_BLOCK_ROWS;
}

static SphStatus choose_share(Loading *loading, const SphStateTable *ids) {
    SphSolver *solver = loading->solver;
    const SphTableSize size = sph_h5_table_size(&loading->checkpoint->file, ids->name.text);
    if (size.columns == 0)
        return sph_checkpoint_damaged(solver, loading->checkpoint, "its particles cannot be read");
    if (size.rows / solver->comm->size > INT_MAX / 2)
        return sph_fail(&solver->error, SPH_BAD_INPUT, "the %lld particles of %s need more ranks",
                        (long long)size.rows, loading->checkpoint->path.text);
    loading->rows = size.rows;
    loading->first = sph_share_start(solver->comm, solver->comm->rank, size.rows);
    loading->count = (int)(sph_share_start(solver->comm, solver->comm->rank + 1, size.rows) - loading->first);
    return loading->count ? sph_add_particles(solver, loading->count, &loading->slot) : SPH_OK;
}

static void read_share(const Loading *loading, SphStateTable *table, double *buffer) {
    double *const *array = loading->solver->particles.array + table->array;
    const int columns = table->columns;
    for (int done = 0; done < loading->count; done += SPH_BLOCK_ROWS) {
        const int count = rows_of_block(loading, done);
        sph_h5_read_rows(&loading->checkpoint->file, table->name.text, loading->first + done, count, buffer);
        table->checksum += sph_checksum(buffer, (loading->first + done) * columns, count * columns);
        for (int k = 0; k < count * columns; k++)
            array[k % columns][loading->slot + done + k / columns] = buffer[k];
    }
}

static SphStatus read_table(const Loading *loading, SphStateTable *table) {
    const SphTableSize size = sph_h5_table_size(&loading->checkpoint->file, table->name.text);
    if (size.rows != loading->rows || size.columns != table->columns)
        return sph_checkpoint_damaged(loading->solver, loading->checkpoint,
                                      sph_name("%s is missing or has the wrong size", table->name.text).text);
    double *buffer = calloc((size_t)SPH_BLOCK_ROWS * (size_t)table->columns, sizeof *buffer);
    if (!buffer) return sph_out_of_memory(loading->solver);
    read_share(loading, table, buffer);
    free(buffer);
    return sph_checkpoint_readable(loading->solver, loading->checkpoint);
}

/* A revised scheme may keep rates where it kept none, and a case's first probe brings the groups. */
static bool can_do_without(Loading *loading, const SphStateTable *table) {
    if (sph_h5_table_size(&loading->checkpoint->file, table->name.text).columns > 0) return false;
    if (table->array == SPH_GROUP)
        return loading->edits->moves_probes && !sph_has_sites(loading->solver->model);
    const bool is_new_rate = loading->edits->is_revised && strncmp(table->name.text, "/rates/", 7) == 0;
    loading->lacks_rates |= is_new_rate;
    return is_new_rate;
}

static SphStatus read_and_verify(const Loading *loading, SphStateTable *table) {
    SPH_TRY(agree(loading, read_table(loading, table)));
    const uint64_t checksum = sph_checksum_over_ranks(loading->solver->comm, table->checksum);
    return agree(loading, sph_verify_table(loading->solver, loading->checkpoint, table->name.text, checksum));
}

static SphStatus read_tables(Loading *loading, SphStateTable *tables, int count) {
    SPH_TRY(agree(loading, choose_share(loading, &tables[0])));
    for (SphStateTable *table = tables; table < tables + count; table++)
        if (!can_do_without(loading, table)) SPH_TRY(read_and_verify(loading, table));
    return SPH_OK;
}

static SphStatus read_particles(Loading *loading) {
    int count = 0;
    SphStateTable *tables = sph_state_tables(loading->solver, &count);
    if (!tables) return sph_out_of_memory(loading->solver);
    const SphStatus status = read_tables(loading, tables, count);
    free(tables);
    return status;
}

/* The old probes become padding, and the sets that are numbered after them move up or down. */
static void drop_probes(SphSolver *solver, double saved_count) {
    double *id = solver->particles.array[SPH_ID], *group = solver->particles.array[SPH_GROUP];
    for (int slot = 0; slot < solver->particles.count; slot++) {
        if (group[slot] < -saved_count) {
            group[slot] += saved_count - solver->model->probe_count;
        } else if (group[slot] < 0) {
            id[slot] = -1;
            group[slot] = 0;
        }
    }
}

/* They are anchored where they are, so the lists of the others stay as they were saved. */
static SphStatus place_probes_again(SphSolver *solver) {
    const int first = solver->particles.count;
    double last_id = -1;
    for (int slot = 0; slot < first; slot++) last_id = fmax(last_id, solver->particles.array[SPH_ID][slot]);
    solver->comm->max(&last_id, 1);
    SPH_TRY(sph_place_probes(solver, &(SphPlaced){.next_id = (int64_t)last_id + 1}));
    double *const *array = solver->particles.array;
    for (int axis = 0; axis < solver->model->dim; axis++)
        for (int slot = first; slot < solver->particles.count; slot++) {
            array[SPH_POSITION + axis][slot] = sph_wrapped(solver, axis, array[SPH_POSITION + axis][slot]);
            array[SPH_ANCHOR + axis][slot] = array[SPH_POSITION + axis][slot];
        }
    return SPH_OK;
}

static SphStatus replace_probes(const Loading *loading) {
    SphSolver *solver = loading->solver;
    SphH5 *file = &loading->checkpoint->file;
    /* With its last probe a case may have lost its groups. */
    const bool has_groups = sph_is_state(solver->model, SPH_GROUP);
    if (!has_groups) {
        SphStateTable groups = {{"/particles/group"}, SPH_GROUP, .columns = 1};
        SPH_TRY(sph_need(solver, SPH_GROUP, 1));
        SPH_TRY(read_and_verify(loading, &groups));
    }
    drop_probes(solver, (double)sph_h5_get_integer(file, "/", "probes"));
    if (!has_groups) sph_release(solver, SPH_GROUP, 1);
    return place_probes_again(solver);
}

static SphStatus evaluate_kept_rates(SphSolver *solver, SphSequence sequence) {
    for (const SphInstruction *one = sequence.at; one < sequence.at + sequence.count; one++) {
        SPH_TRY(evaluate_kept_rates(solver, one->body));
        if (one->operation != SPH_ADVANCE || one->integrator != SPH_PEC || one->arrays.count == 0) continue;
        SPH_TRY(sph_run(solver, one->program[SPH_VALUES], solver->uniform + one->scratch_uniform));
        for (int slot = 0; slot < solver->particles.count; slot++)
            for (int k = 0; k < one->arrays.count && sph_kind_of(solver, slot) == SPH_FLUID; k++)
                solver->particles.array[one->scratch + k][slot] = sph_result(solver, k)[slot];
    }
    return SPH_OK;
}

/* One that a revision has brought starts from 0. */
static SphStatus read_globals(const Loading *loading) {
    const SphModel *model = loading->solver->model;
    SphH5 *file = &loading->checkpoint->file;
    for (const SphParameter *global = model->globals; global < model->globals + model->global_count;
         global++) {
        const bool is_saved =
            loading->checkpoint->has_origin && sph_h5_attribute_size(file, "/globals", global->name);
        if (is_saved || !loading->checkpoint->is_upgraded)
            sph_h5_get_numbers(file, "/globals", global->name, loading->solver->uniform + global->uniform,
                               global->shape.size);
    }
    return sph_checkpoint_readable(loading->solver, loading->checkpoint);
}

SphStatus sph_load_checkpoint(SphSolver *solver, SphCheckpoint *checkpoint, const SphEdits *edits) {
    Loading loading = {.solver = solver, .checkpoint = checkpoint, .edits = edits};
    /* Lengths that differ are state, and the largest comes back with the globals. */
    const bool keeps_h = solver->model->lengths.name ||
                         sph_h5_get_number(&checkpoint->file, "/", "h") == solver->uniform[SPH_H];
    sph_restore_clock(solver, &checkpoint->file); /* again, as configuring may have reset it */
    SPH_TRY(agree(&loading, read_globals(&loading)));
    SPH_TRY(read_particles(&loading));
    if (edits->moves_probes) SPH_TRY(replace_probes(&loading));
    const bool lacks_skin = edits->is_revised && solver->clock.skin == 0; /* if things move only now */
    SPH_TRY(keeps_h && !lacks_skin ? sph_rebuild_as_saved(solver) : sph_rebuild(solver));
    if (edits->moves_probes && solver->model->riding.name) {
        SPH_TRY(sph_move_walls(solver));
        SPH_TRY(sph_rebuild(solver));
    }
    return loading.lacks_rates ? evaluate_kept_rates(solver, solver->model->step) : SPH_OK;
}
