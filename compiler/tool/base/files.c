#include "tool/base/files.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tool/base/message.h"

const char *path_join(const char *folder, const char *name) {
    return format(ends_with(folder, "/") ? "%s%s" : "%s/%s", folder, name);
}

const char *path_folder(const char *path) {
    const char *slash = strrchr(path, '/');
    if (!slash) return ".";
    return slash == path ? "/" : arena_copy(path, (size_t)(slash - path));
}

const char *path_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *path_resolved(const char *path) {
    char resolved[PATH_MAX];
    return realpath(path, resolved) ? format("%s", resolved) : NULL;
}

bool is_file(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

bool is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

bool is_same_file(const char *a, const char *b) {
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

Words folder_names(const char *folder) {
    Words names = {0};
    struct dirent **entries = NULL;
    const int count = scandir(folder, &entries, NULL, versionsort);
    for (int k = 0; k < count; k++) {
        if (entries[k]->d_name[0] != '.') PUSH(names, format("%s", entries[k]->d_name));
        free(entries[k]);
    }
    free(entries);
    return names;
}

bool make_folders(const char *path, mode_t mode) {
    if (mkdir(path, mode) == 0 || is_folder(path)) return true;
    if (errno != ENOENT || !strchr(path, '/')) return false;
    return make_folders(path_folder(path), mode) && (mkdir(path, mode) == 0 || is_folder(path));
}

void remove_flat_folder(const char *folder) {
    const Words names = folder_names(folder);
    for (int k = 0; k < names.count; k++) unlink(path_join(folder, names.at[k]));
    rmdir(folder);
}

Bytes read_all(int descriptor) {
    struct stat status;
    size_t size = 0, capacity = 4096 + (fstat(descriptor, &status) == 0 ? (size_t)status.st_size : 0);
    char *data = arena_alloc(capacity + 1);
    for (;;) {
        if (size == capacity) data = memcpy(arena_alloc((capacity *= 2) + 1), data, size);
        const ssize_t count = read(descriptor, data + size, capacity - size);
        if (count == 0) return (Bytes){data, size};
        if (count < 0 && errno != EINTR) return (Bytes){0};
        if (count > 0) size += (size_t)count;
    }
}

Bytes read_bytes(const char *path) {
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) return (Bytes){0};
    const Bytes bytes = read_all(descriptor);
    close(descriptor);
    return bytes;
}

Bytes bytes_of(const char *text) {
    return (Bytes){text, strlen(text)};
}

bool write_all(int descriptor, Bytes bytes) {
    for (size_t done = 0; done < bytes.size;) {
        const ssize_t count = write(descriptor, bytes.data + done, bytes.size - done);
        if (count < 0 && errno != EINTR) return false;
        if (count > 0) done += (size_t)count;
    }
    return true;
}

static bool write_and_close(int descriptor, Bytes bytes) {
    if (descriptor < 0) return false;
    const bool written = write_all(descriptor, bytes);
    return close(descriptor) == 0 && written;
}

static bool replace_file(const char *path, Bytes bytes, mode_t mode) {
    const char *draft = path_join(path_folder(path), format(".sphc-%ld.part", (long)getpid()));
    unlink(draft);
    const int descriptor = open(draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    if (write_and_close(descriptor, bytes) && rename(draft, path) == 0) return true;
    const int cause = errno;
    unlink(draft);
    errno = cause;
    return false;
}

static bool write_file(const char *path, Bytes bytes, mode_t mode) {
    if (access(path, F_OK) != 0) return replace_file(path, bytes, mode);
    const char *resolved = path_resolved(path);
    if (is_file(path) && resolved && !starts_with(path, "/dev/"))
        return access(path, W_OK) == 0 && replace_file(resolved, bytes, mode);
    return write_and_close(open(path, O_WRONLY | O_TRUNC | O_CLOEXEC), bytes);
}

SphStatus save_file(const char *path, Bytes bytes, mode_t mode) {
    return write_file(path, bytes, mode) ? SPH_OK : bad_input("cannot write '%s': %s", path, strerror(errno));
}
