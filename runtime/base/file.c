#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

SphName sph_name(const char *pattern, ...) {
    SphName name;
    va_list arguments;
    va_start(arguments, pattern);
    vsnprintf(name.text, sizeof name.text, pattern, arguments);
    va_end(arguments);
    return name;
}

static SphPath joined(const char *folder, const char *name, const char *ending) {
    SphPath path;
    const char *slash = *folder && folder[strlen(folder) - 1] == '/' ? "" : "/";
    if (snprintf(path.text, sizeof path.text, "%s%s%s%s", folder, slash, name, ending) >= PATH_MAX)
        path.text[0] = '\0';
    return path;
}

SphPath sph_path(const char *folder, const char *name) {
    return joined(folder, name, "");
}

SphPath sph_partial_path(const char *folder, const char *name) {
    return joined(folder, name, ".sphc-part");
}

bool sph_exists(const char *folder, const char *name) {
    struct stat status;
    return lstat(sph_path(folder, name).text, &status) == 0;
}

bool sph_is_same_file(const char *a, const char *b) {
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

SphName sph_earlier_name(const char *name, int copy) {
    const char *dot = strrchr(name, '.'), *extension = dot ? dot : name + strlen(name);
    return sph_name("%.*s_earlier_%d%s", (int)(extension - name), name, copy, extension);
}

bool sph_make_folders(const char *folder) {
    SphPath path = sph_path(folder, "");
    for (char *slash = strchr(path.text + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (access(path.text, F_OK) != 0 && mkdir(path.text, 0777) != 0 && errno != EEXIST) return false;
        *slash = '/';
    }
    return true;
}

bool sph_sync(int descriptor) {
    return fsync(descriptor) == 0 || errno == EINVAL; /* some file systems cannot tell */
}

bool sph_sync_path(const char *path) {
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) return false;
    const bool reached = sph_sync(descriptor);
    close(descriptor);
    return reached;
}

SphStatus sph_cannot_write(const char *path, SphError *error) {
    return sph_fail(error, SPH_FAILED, "cannot write %s: %s", path, strerror(errno ? errno : EIO));
}

SphDraft sph_draft_named(const char *folder, const char *name) {
    return (SphDraft){.path = sph_path(folder, name), .partial = sph_partial_path(folder, name)};
}

void sph_draft_reserve(SphDraft *draft, const char *folder, const char *name) {
    *draft = sph_draft_named(folder, name);
    unlink(draft->partial.text);
}

SphStatus sph_draft_open(SphDraft *draft, const char *folder, const char *name, SphError *error) {
    sph_draft_reserve(draft, folder, name);
    draft->stream = fopen(draft->partial.text, "wbxe");
    return draft->stream ? SPH_OK : sph_cannot_write(draft->path.text, error);
}

static bool close_stream(SphDraft *draft) {
    FILE *stream = draft->stream;
    draft->stream = NULL;
    if (!stream) return true;
    const bool intact = !ferror(stream);
    return fclose(stream) == 0 && intact;
}

static SphStatus give_up(SphDraft *draft, SphError *error) {
    const SphStatus status = sph_cannot_write(draft->path.text, error);
    sph_draft_discard(draft);
    return status;
}

SphStatus sph_draft_commit(SphDraft *draft, SphError *error) {
    if (!close_stream(draft) || rename(draft->partial.text, draft->path.text) != 0)
        return give_up(draft, error);
    return SPH_OK;
}

SphStatus sph_draft_commit_durably(SphDraft *draft, const char *folder, SphError *error) {
    if (!close_stream(draft) || !sph_sync_path(draft->partial.text)) return give_up(draft, error);
    SPH_TRY(sph_draft_commit(draft, error));
    sph_sync_path(folder); /* if not, a power cut brings back the earlier file, which is whole too */
    return SPH_OK;
}

void sph_draft_discard(SphDraft *draft) {
    close_stream(draft);
    unlink(draft->partial.text);
}
