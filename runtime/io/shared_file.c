#include "io/shared_file.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <sys/vfs.h>
#include <unistd.h>

SphSharedFile sph_shared_open(const SphDraft *draft) {
    const int descriptor = open(draft->partial.text, O_WRONLY | O_CLOEXEC);
    return (SphSharedFile){descriptor, descriptor < 0 ? errno : 0};
}

void sph_shared_write(SphSharedFile *file, int64_t place, const void *data, size_t bytes) {
    for (size_t done = 0; done < bytes && !file->cause;) {
        const ssize_t written =
            pwrite(file->descriptor, (const char *)data + done, bytes - done, place + (off_t)done);
        if (written > 0)
            done += (size_t)written;
        else if (written == 0 || errno != EINTR)
            file->cause = written == 0 ? EIO : errno;
    }
}

SphStatus sph_shared_close(SphSharedFile *file, const SphDraft *draft, bool durably, SphError *error) {
    if (durably && !file->cause && !sph_sync(file->descriptor)) file->cause = errno;
    if (file->descriptor >= 0 && close(file->descriptor) != 0 && !file->cause) file->cause = errno;
    errno = file->cause;
    return file->cause ? sph_cannot_write(draft->path.text, error) : SPH_OK;
}

bool sph_allows_shared_files(const char *folder) {
    struct statfs facts;
    if (statfs(folder, &facts) != 0) return false;
    const uint32_t kind = (uint32_t)facts.f_type, cifs = 0xFF534D42, smb2 = 0xFE534D42, fuse = 0x65735546;
    return kind != NFS_SUPER_MAGIC && kind != cifs && kind != smb2 && kind != fuse;
}
