/* Reads a CSV particle file a row at a time, so that no rank holds all of it. */
#ifndef SPHC_PARTICLE_FILE_H
#define SPHC_PARTICLE_FILE_H

#include "base/error.h"
#include "sphc/model.h"

/* Asks for the columns of one value. The names "r" and "id" stand for x, y, z and the id. */
typedef struct {
    const char *name;
    SphShape shape;
    bool found; /* set on opening. A value with only some of its columns is an error, and so is a missing r */
} SphColumnRequest;

typedef struct SphParticleFile SphParticleFile;

SphStatus sph_particle_file_open(const char *path, SphColumnRequest *requests, int request_count,
                                 SphParticleFile **file, SphError *error);
/* Fills `values` with the components of each request in turn, 0 for those not found. Sets `*line` to the
 * row's line, or to 0 at the end of the file. Values are finite; an id is a whole number from 0 to 2^52. */
SphStatus sph_particle_file_next(SphParticleFile *file, double *values, long *line, SphError *error);
/* The header's columns that no request uses, as "a, b"; it may be empty. */
const char *sph_particle_file_unused(const SphParticleFile *file);
void sph_particle_file_close(SphParticleFile *file);

#endif
