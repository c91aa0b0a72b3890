/* What set-up asks of a reader of particle files. It reads a row at a time, so that no rank holds all. */
#ifndef SPHC_SETUP_READER_H
#define SPHC_SETUP_READER_H

#include "base/error.h"
#include "sphc/model.h"

/* Asks for the columns of one value. The names "r" and "id" stand for x, y, z and the id. */
typedef struct {
    const char *name; /* NULL asks for nothing */
    SphShape shape;
    bool found; /* set on opening. A value with only some of its columns is an error, and so is a missing r */
    bool is_hint; /* a scalar that is only looked at: it is NaN where it cannot be read, and never an error */
} SphColumnRequest;

typedef struct {
    const char *path;
    SphColumnRequest *requests;
    int request_count;
    const char *columns; /* the user's names for the columns, as --columns takes them, or NULL */
    bool is_scaled;      /* the case converts the positions, so they may be in any unit */
} SphParticleQuery;

typedef struct SphParticleFile SphParticleFile;

typedef struct {
    SphStatus (*open)(const SphParticleQuery *query, SphParticleFile **file, SphError *error);
    /* Fills `values` with the components of each request in turn, 0 for those not found. Sets `*line` to the
     * row's line, or to 0 at the end of the file. Values are finite; an id is a whole number from 0 to 2^52.
     */
    SphStatus (*next)(SphParticleFile *file, double *values, long *line, SphError *error);
    /* The header's columns that no request uses, as "a, b"; it may be empty. */
    const char *(*unused)(const SphParticleFile *file);
    void (*close)(SphParticleFile *file);
} SphParticleReader;

#endif
