/* Paths, and files that appear whole or not at all. */
#ifndef SPHC_FILE_H
#define SPHC_FILE_H

#include <limits.h>
#include <stdbool.h>
#include <stdio.h>

#include "base/error.h"

/* Short texts that can be returned by value. */
typedef struct {
    char text[NAME_MAX + 1];
} SphName;

typedef struct {
    char text[PATH_MAX];
} SphPath;

SphName sph_name(const char *pattern, ...) __attribute__((format(printf, 1, 2)));
/* Empty, and so no file's, if it would be too long. */
SphPath sph_path(const char *folder, const char *name);
/* Where the file is while it is being written. */
SphPath sph_partial_path(const char *folder, const char *name);
bool sph_exists(const char *folder, const char *name);
bool sph_is_same_file(const char *a, const char *b);
/* NAME_earlier_COPY.EXTENSION: where a file goes that a resumed run cannot go on with. */
SphName sph_earlier_name(const char *name, int copy);
/* These three leave errno. The last two wait until what this machine has written is on the disk. */
bool sph_make_folders(const char *folder);
bool sph_sync(int descriptor);
bool sph_sync_path(const char *path);
/* Fails with the reason in errno. */
SphStatus sph_cannot_write(const char *path, SphError *error);

typedef struct {
    SphPath path, partial;
    FILE *stream; /* NULL if a library writes the partial file */
} SphDraft;

/* Only names the files. */
SphDraft sph_draft_named(const char *folder, const char *name);
/* Also clears the way, and leaves the writing to the caller. */
void sph_draft_reserve(SphDraft *draft, const char *folder, const char *name);
SphStatus sph_draft_open(SphDraft *draft, const char *folder, const char *name, SphError *error);
/* Gives the file its name, or discards it if any write failed. */
SphStatus sph_draft_commit(SphDraft *draft, SphError *error);
/* The same, for a file that must outlast a power cut. */
SphStatus sph_draft_commit_durably(SphDraft *draft, const char *folder, SphError *error);
void sph_draft_discard(SphDraft *draft);

#endif
