/* An entry is one file: the binary, then a digest of it, which the loader ignores. It is made in a folder of
 * its own and renamed into place, so builds need no lock, and an entry that fails its digest is made again.
 */
#include "tool/build/cache.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <time.h>
#include <unistd.h>

#include "base/error.h"
#include "tool/base/message.h"
#include "tool/build/cache_key.h"
#include "tool/build/precompiled.h"

#define ENTRY_PREFIX "sphc-"
#define DRAFT_PREFIX "sphc-draft-"
#define DRAFT_PATTERN DRAFT_PREFIX "XXXXXX"
enum { DEFAULT_MEGABYTES = 256, ABANDONED_SECONDS = 24 * 60 * 60 };

static const char *variable(const char *name) {
    const char *value = getenv(name);
    return value && *value ? value : NULL;
}

static const char *preferred_folder(void) {
    if (variable("SPHC_CACHE")) return variable("SPHC_CACHE");
    if (variable("XDG_CACHE_HOME")) return path_join(variable("XDG_CACHE_HOME"), "sphc");
    return variable("HOME") ? path_join(variable("HOME"), ".cache/sphc") : NULL;
}

static bool is_usable(const char *folder) {
    struct statvfs system;
    return make_folders(folder, 0700) && access(folder, R_OK | W_OK | X_OK) == 0 &&
           statvfs(folder, &system) == 0 && !(system.f_flag & ST_NOEXEC);
}

/* In a shared folder, someone else may have taken the name first. */
static bool is_private(const char *folder) {
    struct stat status;
    return lstat(folder, &status) == 0 && S_ISDIR(status.st_mode) && status.st_uid == geteuid() &&
           !(status.st_mode & (S_IWGRP | S_IWOTH));
}

static const char *fallback_folder(void) {
    const Words parents = WORDS(variable("TMPDIR") ? variable("TMPDIR") : "/tmp", "/tmp", "/var/tmp");
    for (int k = 0; k < parents.count; k++) {
        const char *folder = path_join(parents.at[k], format("sphc-cache-%ld", (long)geteuid()));
        if (is_usable(folder) && is_private(folder)) return folder;
    }
    return NULL;
}

static const char *cache_folder(void) {
    const char *preferred = preferred_folder();
    if (preferred && is_usable(preferred)) return path_resolved(preferred);
    const char *fallback = fallback_folder();
    if (fallback && variable("SPHC_CACHE"))
        warn_user("cannot keep solvers in '%s', which SPHC_CACHE names; using '%s'", preferred, fallback);
    return fallback ? path_resolved(fallback) : NULL;
}

static bool load_entry(Built *built) {
    const Bytes entry = is_file(built->path) ? read_bytes(built->path) : (Bytes){0};
    if (entry.size <= DIGEST_LENGTH || access(built->path, X_OK) != 0) return false;
    built->binary = (Bytes){entry.data, entry.size - DIGEST_LENGTH};
    return memcmp(digest_of(built->binary), entry.data + built->binary.size, DIGEST_LENGTH) == 0;
}

static SphStatus cannot_write(const char *folder) {
    bad_input("cannot write to the cache '%s': %s", folder, strerror(errno));
    advise("free some space, or name another folder in SPHC_CACHE");
    return SPH_BAD_INPUT;
}

static SphStatus seal_and_publish(const char *draft, Built *built) {
    built->binary = read_bytes(draft);
    const int file = built->binary.data ? open(draft, O_WRONLY | O_APPEND | O_CLOEXEC) : -1;
    if (file < 0) return cannot_write(path_folder(built->path));
    const bool sealed = write_all(file, bytes_of(digest_of(built->binary)));
    if (close(file) == 0 && sealed && rename(draft, built->path) == 0) return SPH_OK;
    return cannot_write(path_folder(built->path));
}

/* The runtime's archives have no part in a header. */
static const char *precompiled_stem(const char *folder, const Toolchain *toolchain) {
    const Toolchain compiling = {.compiler = toolchain->compiler, .flags = toolchain->flags};
    return path_join(folder, format(ENTRY_PREFIX "%s", cache_key(bytes_of(PRECOMPILED_SUFFIX), &compiling)));
}

static SphStatus compile_in(const char *drafts, Bytes code, const Toolchain *toolchain, Built *built) {
    const char *source = path_join(drafts, "solver.c"), *binary = path_join(drafts, "solver");
    SPH_TRY(save_file(source, code, 0666));
    const char *stem = precompiled_stem(path_folder(built->path), toolchain);
    SPH_TRY(compile_with_precompiled(toolchain, stem, source, binary));
    return seal_and_publish(binary, built);
}

static SphStatus make_entry(const char *folder, Bytes code, const Toolchain *toolchain, Built *built) {
    const char *drafts = mkdtemp(format("%s/" DRAFT_PATTERN, folder));
    if (!drafts) return cannot_write(folder);
    const SphStatus status = compile_in(drafts, code, toolchain, built);
    remove_flat_folder(drafts);
    return status;
}

typedef struct {
    const char *path;
    double used, bytes;
} Entry;
typedef LIST(Entry) EntryList;

static bool is_entry_name(const char *name) {
    const size_t prefix = strlen(ENTRY_PREFIX);
    if (!starts_with(name, ENTRY_PREFIX) || strspn(name + prefix, "0123456789abcdef") != DIGEST_LENGTH)
        return false;
    const char *suffix = name + prefix + DIGEST_LENGTH;
    return !*suffix || strcmp(suffix, PRECOMPILED_SUFFIX) == 0;
}

static bool is_abandoned_draft(const char *name, const struct stat *status) {
    return starts_with(name, DRAFT_PREFIX) && strlen(name) == strlen(DRAFT_PATTERN) &&
           S_ISDIR(status->st_mode) && time(NULL) - status->st_mtime > ABANDONED_SECONDS;
}

/* The folder may hold a user's files too: only names that are made here are touched. */
static EntryList sweep_folder(const char *folder) {
    const Words names = folder_names(folder);
    EntryList entries = {0};
    for (int k = 0; k < names.count; k++) {
        const char *path = path_join(folder, names.at[k]);
        struct stat status;
        if (lstat(path, &status) != 0) continue;
        const double used = (double)status.st_mtim.tv_sec + 1e-9 * (double)status.st_mtim.tv_nsec;
        if (is_entry_name(names.at[k])) PUSH(entries, ((Entry){path, used, (double)status.st_size}));
        if (is_abandoned_draft(names.at[k], &status)) remove_flat_folder(path);
    }
    return entries;
}

static int latest_first(const void *a, const void *b) {
    const Entry *first = a, *second = b;
    return (first->used < second->used) - (first->used > second->used);
}

static double size_limit(void) {
    const char *text = variable("SPHC_CACHE_MB");
    char *end = NULL;
    const double megabytes = text ? strtod(text, &end) : DEFAULT_MEGABYTES;
    if (!text || (!*end && megabytes >= 0)) return 1e6 * megabytes;
    warn_user("SPHC_CACHE_MB is '%s', not a number of megabytes; using %d", text, DEFAULT_MEGABYTES);
    return 1e6 * DEFAULT_MEGABYTES;
}

static void trim(const char *folder, const char *newest) {
    const EntryList entries = sweep_folder(folder);
    if (entries.count) qsort(entries.at, (size_t)entries.count, sizeof *entries.at, latest_first);
    double room = size_limit();
    for (int k = 0; k < entries.count; k++) {
        room -= entries.at[k].bytes;
        if (room < 0 && strcmp(entries.at[k].path, newest) != 0) unlink(entries.at[k].path);
    }
}

SphStatus cache_build(Bytes code, Product product, const char *title, Built *built) {
    Toolchain toolchain;
    SPH_TRY(toolchain_for(product, &toolchain));
    const char *folder = cache_folder();
    if (!folder)
        return bad_input("no folder can hold solvers; name one in SPHC_CACHE that allows programs to run");
    built->path = path_join(folder, format(ENTRY_PREFIX "%s", cache_key(code, &toolchain)));
    if (load_entry(built)) {
        utimensat(AT_FDCWD, built->path, NULL, 0);
        return SPH_OK;
    }
    if (isatty(STDERR_FILENO)) fprintf(stderr, "Compiling %s\n", title);
    SPH_TRY(make_entry(folder, code, &toolchain, built));
    trim(folder, built->path);
    return SPH_OK;
}
