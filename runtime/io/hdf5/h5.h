/* The little of HDF5 that frames and checkpoints need. A failure sticks: later calls do nothing, and
 * closing reports it. */
#ifndef SPHC_H5_H
#define SPHC_H5_H

#include <stdbool.h>
#include <stdint.h>

#include "base/error.h"

typedef struct {
    struct SphH5Library *lib;
    int64_t id;
    bool failed;
    int cause; /* errno at the first failure */
} SphH5;

/* Says why, if no file could be opened on this machine. */
SphStatus sph_h5_check_library(SphError *error);
SphH5 sph_h5_create(const char *path);
SphH5 sph_h5_open(const char *path);
/* Whether all calls succeeded; if not, errno may say why. */
bool sph_h5_close(SphH5 *file);

void sph_h5_add_group(SphH5 *file, const char *name);

/* Attributes of the group or table `owner`. */
void sph_h5_put_numbers(SphH5 *file, const char *owner, const char *name, const double *values, int count);
void sph_h5_put_number(SphH5 *file, const char *owner, const char *name, double value);
void sph_h5_put_integer(SphH5 *file, const char *owner, const char *name, int64_t value);
void sph_h5_put_text(SphH5 *file, const char *owner, const char *name, const char *text);
/* How many numbers an attribute holds; 0 if there is none. */
int sph_h5_attribute_size(SphH5 *file, const char *owner, const char *name);
void sph_h5_get_numbers(SphH5 *file, const char *owner, const char *name, double *values, int count);
double sph_h5_get_number(SphH5 *file, const char *owner, const char *name);
int64_t sph_h5_get_integer(SphH5 *file, const char *owner, const char *name);
/* For the caller to free; NULL after a failure. */
char *sph_h5_get_text(SphH5 *file, const char *owner, const char *name);

/* A table is a dataset of rows. With one column it has one axis. */
typedef struct {
    int64_t rows;
    int columns;
} SphTableSize;

/* Gives the place in the file where its rows lie, one after another, as this machine's doubles or 64-bit
 * integers. They may be written there directly, by any process. */
int64_t sph_h5_add_table(SphH5 *file, const char *name, SphTableSize size, bool integers);
void sph_h5_write_rows(SphH5 *file, const char *name, int64_t first, int64_t count, const double *rows);
/* It has no columns if there is no such table. */
SphTableSize sph_h5_table_size(SphH5 *file, const char *name);
void sph_h5_read_rows(SphH5 *file, const char *name, int64_t first, int64_t count, double *rows);

#endif
