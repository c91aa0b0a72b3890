/* NFS passes on the locks of regular files alone, so the lock is a file's. Some mounts of NFS and Lustre have
 * no locks, or keep them to one machine. There the file itself is the lock, and says who holds it. */
#include "io/folder/lock.h"

#include <errno.h>
#include <fcntl.h>
#include <mntent.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

typedef enum { LOCKED_EVERYWHERE, LOCKED_HERE, NO_LOCKS, BUSY } Grip;

static bool keeps_locks_local(const struct mntent *mount) {
    static const char *const options[] = {"localflock", "nolock", "local_lock=all", "local_lock=posix"};
    for (size_t k = 0; k < sizeof options / sizeof *options; k++)
        if (hasmntopt(mount, options[k])) return true;
    return false;
}

static bool has_local_locks(const char *folder) {
    char path[PATH_MAX];
    FILE *mounts = realpath(folder, path) ? setmntent("/proc/self/mounts", "re") : NULL;
    if (!mounts) return false;
    bool is_local = false;
    size_t longest = 0;
    for (const struct mntent *mount; (mount = getmntent(mounts));) {
        const size_t length = strlen(mount->mnt_dir);
        if (length < longest || strncmp(path, mount->mnt_dir, length) != 0) continue;
        if (length > 1 && path[length] && path[length] != '/') continue;
        longest = length;
        is_local = keeps_locks_local(mount);
    }
    endmntent(mounts);
    return is_local;
}

static Grip take_hold(int file, const char *folder) {
    struct flock whole = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
    if (fcntl(file, F_OFD_SETLK, &whole) == 0)
        return has_local_locks(folder) ? LOCKED_HERE : LOCKED_EVERYWHERE;
    return errno == EAGAIN || errno == EACCES ? BUSY : NO_LOCKS;
}

static SphName own_claim(void) {
    char host[HOST_NAME_MAX + 1] = "";
    gethostname(host, HOST_NAME_MAX);
    return sph_name("%ld on %s", (long)getpid(), host);
}

static SphName claim_in(int file) {
    SphName claim = {""};
    if (pread(file, claim.text, NAME_MAX, 0) < 0) claim.text[0] = '\0';
    claim.text[strcspn(claim.text, "\n")] = '\0';
    return claim;
}

/* Whether the run that left this claim is known to be over. */
static bool has_lapsed(const SphName *claim, const SphName *own, Grip grip) {
    if (grip == LOCKED_EVERYWHERE) return true;
    char *host = NULL;
    const long process = strtol(claim->text, &host, 10);
    if (process <= 0 || strcmp(host, strchr(own->text, ' ')) != 0) return false;
    return grip == LOCKED_HERE || process == getpid() || (kill((pid_t)process, 0) != 0 && errno == ESRCH);
}

/* A run that has just ended takes its file away. */
static bool is_in_place(const SphLock *lock) {
    struct stat held, named;
    return fstat(lock->file, &held) == 0 && fstatat(lock->folder, SPH_LOCK_NAME, &named, 0) == 0 &&
           held.st_ino == named.st_ino;
}

static SphStatus refuse_busy(const char *folder, SphError *error) {
    return sph_fail(error, SPH_BAD_INPUT,
                    "another run is writing into %s; wait for it, or choose another --out", folder);
}

static SphStatus refuse_folder(const char *folder, SphError *error) {
    return sph_fail(error, SPH_BAD_INPUT, "cannot write into the folder %s: %s", folder, strerror(errno));
}

static SphStatus claim_file(SphLock *lock, const char *folder, SphError *error) {
    lock->file = openat(lock->folder, SPH_LOCK_NAME, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    const bool is_new = lock->file >= 0;
    if (!is_new && errno == EEXIST) lock->file = openat(lock->folder, SPH_LOCK_NAME, O_RDWR | O_CLOEXEC);
    if (lock->file < 0) return errno == ENOENT ? refuse_busy(folder, error) : refuse_folder(folder, error);
    const Grip grip = take_hold(lock->file, folder);
    if (grip == BUSY || !is_in_place(lock)) return refuse_busy(folder, error);
    const SphName earlier = claim_in(lock->file);
    if (!is_new && !has_lapsed(&earlier, &lock->claim, grip))
        return sph_fail(error, SPH_BAD_INPUT,
                        "another run is writing into %s, or was killed there (process %s); the file system's "
                        "locks cannot tell which, so if it is over, remove %s",
                        folder, earlier.text[0] ? earlier.text : "unknown",
                        sph_path(folder, SPH_LOCK_NAME).text);
    lock->is_held = true;
    if (ftruncate(lock->file, 0) != 0 || dprintf(lock->file, "%s\n", lock->claim.text) < 0 ||
        !sph_sync(lock->file))
        return sph_cannot_write(sph_path(folder, SPH_LOCK_NAME).text, error);
    return SPH_OK;
}

SphStatus sph_lock_folder(SphLock *lock, const char *folder, SphError *error) {
    *lock = (SphLock){.file = -1, .folder = -1, .claim = own_claim()};
    if (strlen(folder) > PATH_MAX - 3 * NAME_MAX)
        return sph_fail(error, SPH_BAD_USAGE, "the path of --out has over %d bytes", PATH_MAX - 3 * NAME_MAX);
    if (sph_make_folders(folder)) lock->folder = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (lock->folder < 0) return refuse_folder(folder, error);
    /* Solvers built by sphc 0.1.0 lock the folder itself. */
    const bool is_busy = flock(lock->folder, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    const SphStatus status = is_busy ? refuse_busy(folder, error) : claim_file(lock, folder, error);
    if (lock->is_held) return status;
    if (lock->file >= 0) close(lock->file);
    close(lock->folder);
    return status;
}

void sph_unlock_folder(SphLock *lock) {
    if (!lock->is_held) return;
    if (is_in_place(lock)) unlinkat(lock->folder, SPH_LOCK_NAME, 0);
    close(lock->file);
    close(lock->folder);
    lock->is_held = false;
}

bool sph_sees_claim(const char *folder, const SphName *claim) {
    const int file = open(sph_path(folder, SPH_LOCK_NAME).text, O_RDONLY | O_CLOEXEC);
    if (file < 0) return false;
    const SphName found = claim_in(file);
    close(file);
    return strcmp(found.text, claim->text) == 0;
}
