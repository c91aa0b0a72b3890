/* Preloaded into a solver, this stands in for a cluster's file system, and logs what is sent to the disk.
 *   LOCKS     nfs or local: a folder's lock is always granted. none: there are no locks at all.
 *   MOUNTS    a file to read in place of the table of mounts.
 *   DISK_LOG  a file that gets a line for each fsync and rename. */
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

static void record(const char *action, const char *path) {
    FILE *log = getenv("DISK_LOG") ? fopen(getenv("DISK_LOG"), "a") : NULL;
    if (!log) return;
    fprintf(log, "%s %s\n", action, path);
    fclose(log);
}

int fsync(int descriptor) {
    char link[64], path[PATH_MAX] = "";
    snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
    if (readlink(link, path, sizeof path - 1) > 0) record("fsync", path);
    return 0;
}

int rename(const char *from, const char *to) {
    record("rename", to);
    return renameat(AT_FDCWD, from, AT_FDCWD, to);
}
