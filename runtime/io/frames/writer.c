#include "io/frames/writer.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    SphSolver *solver;
    const char *folder;
    const SphTarget *targets;
    SphFrameFile *files;
    int count;
    bool is_writer;
} Writing;

static void put_buffer(SphFrameFile *file, const SphBlock *block, int64_t place, int numbers_a_row) {
    const int64_t row_bytes = (int64_t)sizeof(double) * numbers_a_row;
    sph_shared_write(&file->shared, place + block->first * row_bytes, file->buffer,
                     (size_t)(row_bytes * block->count));
}

static void put_padded(SphFrameFile *file, const SphBlock *block, int64_t place, int column, SphShape shape) {
    const int dim = file->frame->dim, size = sph_padded_size(&shape, dim);
    memset(file->buffer, 0, sizeof(double) * (size_t)size * (size_t)block->count);
    for (int k = 0; k < shape.size; k++) {
        const int index = sph_padded_index(&shape, k, dim);
        for (int row = 0; row < block->count; row++)
            file->buffer[row * size + index] = block->rows[row * block->width + column + k];
    }
    put_buffer(file, block, place, size);
}

void sph_put_positions(SphFrameFile *file, const SphBlock *block, int64_t place) {
    put_padded(file, block, place, 1, sph_vector_shape(file->frame->dim));
}

void sph_put_ids(SphFrameFile *file, const SphBlock *block, int64_t place) {
    for (int row = 0; row < block->count; row++)
        memcpy(&file->buffer[row], &(int64_t){(int64_t)block->rows[row * block->width]}, sizeof(int64_t));
    put_buffer(file, block, place, 1);
}

void sph_put_row_numbers(SphFrameFile *file, const SphBlock *block, int64_t place, int64_t start) {
    for (int row = 0; row < block->count; row++)
        memcpy(&file->buffer[row], &(int64_t){start + block->first + row}, sizeof(int64_t));
    put_buffer(file, block, place, 1);
}

void sph_put_values(SphFrameFile *file, const SphBlock *block) {
    const SphFrame *frame = file->frame;
    for (int k = 0, column = 1 + frame->dim; k < frame->value_count; column += frame->values[k++].shape.size)
        put_padded(file, block, file->places[SPH_OWN_ARRAYS + k], column, frame->values[k].shape);
}

static double *new_buffer(const SphFrame *frame) {
    int widest = 3;
    for (int k = 0; k < frame->value_count; k++) {
        const int size = sph_padded_size(&frame->values[k].shape, frame->dim);
        if (size > widest) widest = size;
    }
    return malloc(sizeof(double) * SPH_BLOCK_ROWS * (size_t)widest);
}

static SphStatus lay_out(const Writing *writing, int index) {
    SphFrameFile *file = &writing->files[index];
    const SphTarget *target = &writing->targets[index];
    SphError *error = &writing->solver->error;
    if (target->writer->uses_hdf5) {
        sph_draft_reserve(&file->draft, writing->folder, target->name.text);
        file->h5 = sph_h5_create(file->draft.partial.text);
    } else {
        SPH_TRY(sph_draft_open(&file->draft, writing->folder, target->name.text, error));
    }
    target->writer->begin(file);
    if (file->h5.failed) errno = file->h5.cause;
    const bool failed = file->h5.failed || (file->draft.stream && fflush(file->draft.stream) != 0);
    return failed ? sph_cannot_write(file->draft.path.text, error) : SPH_OK;
}

static void write_block(void *context, const SphBlock *block) {
    const Writing *writing = context;
    for (int k = 0; k < writing->count; k++) writing->targets[k].writer->write(&writing->files[k], block);
}

/* A checkpoint may count on a file that is replaced. */
static bool replaces_a_file(const Writing *writing, int index) {
    return sph_exists(writing->folder, writing->targets[index].name.text);
}

static SphStatus fill(Writing *writing, const SphSelection *selection) {
    SphSolver *solver = writing->solver;
    for (int k = 0; writing->is_writer && k < writing->count; k++)
        writing->files[k].shared = sph_shared_open(&writing->files[k].draft);
    SphStatus status = sph_gather(solver, selection, write_block, writing);
    for (int k = 0; writing->is_writer && k < writing->count; k++) {
        SphFrameFile *file = &writing->files[k];
        if (sph_shared_close(&file->shared, &file->draft, replaces_a_file(writing, k), &solver->error) !=
            SPH_OK)
            status = SPH_FAILED;
    }
    return sph_agree(solver->comm, &solver->error, status);
}

/* Keeps the file only if all has gone well so far. */
static SphStatus finish(const Writing *writing, int index, SphStatus status) {
    SphFrameFile *file = &writing->files[index];
    SphError *error = &writing->solver->error;
    if (!sph_h5_close(&file->h5) && status == SPH_OK) status = sph_cannot_write(file->draft.path.text, error);
    if (status == SPH_OK && replaces_a_file(writing, index))
        return sph_draft_commit_durably(&file->draft, writing->folder, error);
    if (status == SPH_OK) return sph_draft_commit(&file->draft, error);
    sph_draft_discard(&file->draft);
    return status;
}

static SphStatus write_files(Writing *writing, const SphSelection *selection, int64_t *places,
                             size_t place_count) {
    SphSolver *solver = writing->solver;
    const bool leads = solver->comm->rank == 0;
    SphStatus status = SPH_OK;
    for (int k = 0; leads && k < writing->count && status == SPH_OK; k++) status = lay_out(writing, k);
    status = sph_agree(solver->comm, &solver->error, status);
    solver->comm->broadcast(places, sizeof *places * place_count, 0);
    if (status == SPH_OK) status = fill(writing, selection);
    for (int k = 0; leads && k < writing->count; k++) status = finish(writing, k, status);
    return sph_agree(solver->comm, &solver->error, status);
}

SphStatus sph_write_frame(SphSolver *solver, const SphSelection *selection, const SphFrame *frame,
                          const char *folder, const SphTarget *targets, int target_count) {
    const size_t count = (size_t)target_count, arrays = SPH_OWN_ARRAYS + (size_t)frame->value_count;
    Writing writing = {solver,       folder,
                       targets,      calloc(count + 1, sizeof(SphFrameFile)),
                       target_count, .is_writer = selection->is_spread || solver->comm->rank == 0};
    int64_t *places = calloc(count * arrays + 1, sizeof *places);
    double *buffer = new_buffer(frame);
    const bool is_ready = writing.files && places && buffer;
    for (size_t k = 0; is_ready && k < count; k++)
        writing.files[k] = (SphFrameFile){.frame = frame,
                                          .writers = selection->is_spread ? solver->comm : &sph_single_rank,
                                          .draft = sph_draft_named(folder, targets[k].name.text),
                                          .places = places + k * arrays,
                                          .buffer = buffer};
    const SphStatus status =
        is_ready ? write_files(&writing, selection, places, count * arrays) : sph_out_of_memory(solver);
    free(writing.files);
    free(places);
    free(buffer);
    return status;
}
