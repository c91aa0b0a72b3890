/* One frame of one kind of particle, and the writers of its formats. */
#ifndef SPHC_WRITER_H
#define SPHC_WRITER_H

#include "io/gather.h"
#include "io/hdf5/h5.h"
#include "io/shared_file.h"
#include "io/value.h"

enum { SPH_FRAME_VERSION = 1 };

/* The rows of its blocks hold the id, the position, then the values' components. */
typedef struct {
    int dim;
    double time;
    int64_t count;
    const SphValue *values;
    int value_count;
    const SphParameter *globals;
    int global_count;
    const double *uniform; /* holds their values */
} SphFrame;

enum { SPH_OWN_ARRAYS = 5 }; /* the most that a format has beside the frame's values */

typedef struct {
    const SphFrame *frame;
    const SphComm *writers; /* all ranks, or rank 0 alone */
    SphDraft draft;
    SphH5 h5;
    SphSharedFile shared;
    int64_t *places; /* where each array starts in the file: the format's own, then the values */
    double *buffer;  /* room for any one value of a block, padded */
} SphFrameFile;

/* A failure stays in the stream, the HDF5 file or the shared file until the end. */
typedef struct {
    bool uses_hdf5;
    /* On rank 0: writes all but the particles, and sets the places. */
    void (*begin)(SphFrameFile *file);
    /* Collective over the writers. */
    void (*write)(SphFrameFile *file, const SphBlock *block);
    /* The index of a series of frames; NULL if the format has none. */
    const char *index_head, *index_tail;
    void (*list)(FILE *index, const SphFrame *frame, const char *name);
} SphWriter;

extern const SphWriter sph_vtk_writer, sph_csv_writer, sph_hdf5_writer;

/* These write a block's rows of the array that starts at `place`. Vectors and tensors are padded. */
void sph_put_positions(SphFrameFile *file, const SphBlock *block, int64_t place);
void sph_put_ids(SphFrameFile *file, const SphBlock *block, int64_t place);
/* The numbers of the rows, counted from `start`. */
void sph_put_row_numbers(SphFrameFile *file, const SphBlock *block, int64_t place, int64_t start);
/* All the frame's values, each at its place. */
void sph_put_values(SphFrameFile *file, const SphBlock *block);

typedef struct {
    const SphWriter *writer;
    SphName name;
} SphTarget;

/* Collective. Writes the selected particles to each target in one pass over them. */
SphStatus sph_write_frame(SphSolver *solver, const SphSelection *selection, const SphFrame *frame,
                          const char *folder, const SphTarget *targets, int target_count);

#endif
