/* Paths, folders and whole files. Unless it gives a status, a function is silent and leaves errno. */
#ifndef SPHC_FILES_H
#define SPHC_FILES_H

#include <sys/types.h>

#include "sphc/status.h"
#include "tool/base/words.h"

typedef struct {
    const char *data; /* with a closing NUL; NULL if there is none */
    size_t size;
} Bytes;

const char *path_join(const char *folder, const char *name);
const char *path_folder(const char *path);
const char *path_name(const char *path);
/* Absolute and free of links, or NULL if nothing is there. */
const char *path_resolved(const char *path);

bool is_file(const char *path);
bool is_folder(const char *path);
bool is_same_file(const char *a, const char *b);

/* Sorted, without the hidden ones. */
Words folder_names(const char *folder);
bool make_folders(const char *path, mode_t mode);
/* Removes a folder that holds files alone. */
void remove_flat_folder(const char *folder);

Bytes read_all(int descriptor);
Bytes read_bytes(const char *path);
Bytes bytes_of(const char *text);
bool write_all(int descriptor, Bytes bytes);
/* Replaces a file at once or not at all; a device or a pipe is written in place. The umask applies. */
SphStatus save_file(const char *path, Bytes bytes, mode_t mode);

#endif
