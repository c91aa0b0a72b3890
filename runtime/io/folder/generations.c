#include "io/folder/generations.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "io/checkpoint/checkpoint.h"
#include "io/origin.h"

#define GENERATION_PREFIX "earlier_"

static bool move_file(const char *path, const char *to, const char *name) {
    const char *slash = strrchr(name, '/');
    const SphName inner = sph_name("%.*s", slash ? (int)(slash - name) : 0, name);
    return sph_make_folders(sph_path(to, inner.text).text) && rename(path, sph_path(to, name).text) == 0;
}

SphStatus sph_retire_file(const char *from, const char *to, const char *name, SphError *error) {
    const SphPath path = sph_path(from, name);
    unlink(sph_partial_path(from, name).text);
    if (!sph_exists(from, name) || (to ? move_file(path.text, to, name) : unlink(path.text) == 0))
        return SPH_OK;
    return sph_fail(error, SPH_BAD_INPUT, "cannot %s the earlier run's %s: %s", to ? "move" : "remove",
                    path.text, strerror(errno));
}

/* The checkpoint goes first, so that what is left of a run is never resumed. */
SphStatus sph_retire_run(const char *from, const char *to, const SphRecord *record, SphError *error) {
    if (!record->exists) return SPH_OK;
    if (sph_names_have(&record->files, SPH_CHECKPOINT_NAME))
        SPH_TRY(sph_retire_file(from, to, SPH_CHECKPOINT_NAME, error));
    for (size_t k = 0; k < record->files.count; k++)
        SPH_TRY(sph_retire_file(from, to, record->files.at[k], error));
    rmdir(sph_path(from, SPH_SOURCES_FOLDER).text);
    return sph_retire_file(from, to, SPH_RECORD_NAME, error);
}

static long last_generation(const char *folder) {
    const size_t prefix = strlen(GENERATION_PREFIX);
    long last = 0;
    DIR *entries = opendir(folder);
    for (const struct dirent *entry; entries && (entry = readdir(entries));) {
        if (strncmp(entry->d_name, GENERATION_PREFIX, prefix) != 0) continue;
        char *end = NULL;
        const long number = strtol(entry->d_name + prefix, &end, 10);
        if (!*end && number > last && number < INT_MAX) last = number;
    }
    if (entries) closedir(entries);
    return last;
}

SphStatus sph_close_generation(const char *folder, SphPath *path, SphError *error) {
    path->text[0] = '\0';
    if (!sph_exists(folder, SPH_GENERATION_DRAFT)) return SPH_OK;
    *path = sph_path(folder, sph_name(GENERATION_PREFIX "%ld", last_generation(folder) + 1).text);
    if (rename(sph_path(folder, SPH_GENERATION_DRAFT).text, path->text) != 0)
        return sph_cannot_write(path->text, error);
    sph_sync_path(folder);
    return SPH_OK;
}
