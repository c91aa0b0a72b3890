/* One frame of one kind of particle, and the writers of its formats. */
#ifndef SPHC_WRITER_H
#define SPHC_WRITER_H

#include "io/gather.h"
#include "io/hdf5/h5.h"
#include "io/value.h"

enum { SPH_FRAME_VERSION = 1 };

/* The rows of its blocks hold the id, the position, then the values' components. */
typedef struct {
    int dim;
    double time;
    int64_t count;
    const SphValue *values;
    int value_count;
} SphFrame;

typedef struct {
    const SphFrame *frame;
    SphDraft draft;
    SphH5 h5;
    off_t data_start; /* of a VTU file's binary part */
    double *buffer;   /* room for any one value of a block, padded */
} SphFrameFile;

/* A failure stays in the stream or the HDF5 file until the end. */
typedef struct {
    bool uses_hdf5;
    void (*begin)(SphFrameFile *file);
    void (*write)(SphFrameFile *file, const SphBlock *block);
    /* The index of a series of frames; NULL if the format has none. */
    const char *index_head, *index_tail;
    void (*list)(FILE *index, const SphFrame *frame, const char *name);
} SphWriter;

extern const SphWriter sph_vtk_writer, sph_csv_writer, sph_hdf5_writer;

/* Copies the value that starts at `column` into the file's buffer, padded. Gives its padded size. */
int sph_buffer_value(SphFrameFile *file, const SphBlock *block, int column, const SphShape *shape);

typedef struct {
    const SphWriter *writer;
    SphName name;
} SphTarget;

/* Collective. Writes the selected particles to each target in one pass over them. */
SphStatus sph_write_frame(SphSolver *solver, const SphSelection *selection, const SphFrame *frame,
                          const char *folder, const SphTarget *targets, int target_count);

#endif
