#include "io/frames/writer.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    const SphTarget *targets;
    SphFrameFile *files;
    int count; /* that are open */
} Writing;

int sph_buffer_value(SphFrameFile *file, const SphBlock *block, int column, const SphShape *shape) {
    const int dim = file->frame->dim, size = sph_padded_size(shape, dim);
    memset(file->buffer, 0, sizeof(double) * (size_t)size * (size_t)block->count);
    for (int k = 0; k < shape->size; k++) {
        const int place = sph_padded_index(shape, k, dim);
        for (int row = 0; row < block->count; row++)
            file->buffer[row * size + place] = block->rows[row * block->width + column + k];
    }
    return size;
}

static double *new_buffer(const SphFrame *frame) {
    int widest = 3;
    for (int k = 0; k < frame->value_count; k++) {
        const int size = sph_padded_size(&frame->values[k].shape, frame->dim);
        if (size > widest) widest = size;
    }
    return malloc(sizeof(double) * SPH_BLOCK_ROWS * (size_t)widest);
}

static SphStatus open_file(SphFrameFile *file, const char *folder, const SphTarget *target, SphError *error) {
    if (target->writer->uses_hdf5) {
        sph_draft_reserve(&file->draft, folder, target->name.text);
        file->h5 = sph_h5_create(file->draft.partial.text);
    } else {
        SPH_TRY(sph_draft_open(&file->draft, folder, target->name.text, error));
    }
    target->writer->begin(file);
    return SPH_OK;
}

static SphStatus write_block(void *context, const SphBlock *block, SphError *error) {
    const Writing *writing = context;
    for (int k = 0; k < writing->count; k++) {
        SphFrameFile *file = &writing->files[k];
        writing->targets[k].writer->write(file, block);
        if (file->draft.stream && ferror(file->draft.stream))
            return sph_cannot_write(file->draft.path.text, error);
    }
    return SPH_OK;
}

/* Keeps the file only if all has gone well so far. */
static SphStatus close_file(SphFrameFile *file, SphStatus status, SphError *error) {
    if (!sph_h5_close(&file->h5) && status == SPH_OK) status = sph_cannot_write(file->draft.path.text, error);
    if (status == SPH_OK) return sph_draft_commit(&file->draft, error);
    sph_draft_discard(&file->draft);
    return status;
}

SphStatus sph_write_frame(SphSolver *solver, const SphSelection *selection, const SphFrame *frame,
                          const char *folder, const SphTarget *targets, int target_count) {
    Writing writing = {.targets = targets, .files = calloc((size_t)target_count + 1, sizeof(SphFrameFile))};
    double *buffer = new_buffer(frame);
    SphStatus status = SPH_OK;
    if (!writing.files || !buffer) {
        free(writing.files);
        free(buffer);
        return sph_out_of_memory(solver);
    }
    for (; solver->comm->rank == 0 && status == SPH_OK && writing.count < target_count; writing.count++) {
        writing.files[writing.count] = (SphFrameFile){.frame = frame, .buffer = buffer};
        status = open_file(&writing.files[writing.count], folder, &targets[writing.count], &solver->error);
    }
    status = sph_agree(solver->comm, &solver->error, status);
    if (status == SPH_OK) status = sph_gather(solver, selection, write_block, &writing);
    for (int k = 0; k < writing.count; k++) status = close_file(&writing.files[k], status, &solver->error);
    free(writing.files);
    free(buffer);
    return sph_agree(solver->comm, &solver->error, status);
}
