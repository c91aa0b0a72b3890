/* Preloaded into a solver, this stands in for a cluster's file system, and logs what is sent to the disk.
 *   LOCKS     nfs or local: a folder's lock is always granted. none: there are no locks at all.
 *   MOUNTS    a file to read in place of the table of mounts.
 *   DISK_LOG  a file that gets a line for each fsync and rename.
 *   OWN_LOG   a file that gets the process's own memory, as the kernel counts it, at each pwrite. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <mntent.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/syscall.h>
#include <unistd.h>

static int refusal(void) {
    if (!getenv("LOCKS") || strcmp(getenv("LOCKS"), "none") != 0) return 0;
    errno = ENOSYS;
    return -1;
}

int flock(int descriptor, int operation) {
    return getenv("LOCKS") ? refusal() : (int)syscall(SYS_flock, descriptor, operation);
}

int fcntl(int descriptor, int command, ...) {
    va_list arguments;
    va_start(arguments, command);
    void *argument = va_arg(arguments, void *);
    va_end(arguments);
    if (command == F_OFD_SETLK && refusal()) return -1;
    return (int)syscall(SYS_fcntl, descriptor, command, argument);
}

FILE *setmntent(const char *path, const char *mode) {
    return fopen(getenv("MOUNTS") ? getenv("MOUNTS") : path, mode);
}

static void record(const char *variable, const char *action, const char *subject) {
    FILE *log = getenv(variable) ? fopen(getenv(variable), "a") : NULL;
    if (!log) return;
    fprintf(log, "%s %s\n", action, subject);
    fclose(log);
}

int fsync(int descriptor) {
    char link[64], path[PATH_MAX] = "";
    snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
    if (readlink(link, path, sizeof path - 1) > 0) record("DISK_LOG", "fsync", path);
    return 0;
}

int rename(const char *from, const char *to) {
    record("DISK_LOG", "rename", to);
    return renameat(AT_FDCWD, from, AT_FDCWD, to);
}

ssize_t pwrite(int descriptor, const void *data, size_t bytes, off_t place) {
    FILE *status = getenv("OWN_LOG") ? fopen("/proc/self/status", "r") : NULL;
    for (char line[256]; status && fgets(line, sizeof line, status);)
        if (strncmp(line, "RssAnon:", 8) == 0) record("OWN_LOG", "pwrite", line);
    if (status) fclose(status);
    return syscall(SYS_pwrite64, descriptor, data, bytes, place);
}
