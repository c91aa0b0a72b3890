/* A run removes or replaces only files that the folder's record lists. The record names each file before it
 * is written, so even a run that is killed leaves nothing unlisted. */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/checkpoint/checkpoint.h"
#include "io/folder/output_parts.h"

static bool make_folders(const char *folder) {
    SphPath path = sph_path(folder, "");
    for (char *slash = strchr(path.text + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (access(path.text, F_OK) != 0 && mkdir(path.text, 0777) != 0 && errno != EEXIST) return false;
        *slash = '/';
    }
    return true;
}

SphStatus sph_lock_folder(SphOutput *output) {
    const char *folder = output->folder;
    SphError *error = &output->solver->error;
    if (strlen(folder) > PATH_MAX - 2 * NAME_MAX)
        return sph_fail(error, SPH_BAD_USAGE, "the path of --out has over %d bytes", PATH_MAX - 2 * NAME_MAX);
    const int descriptor = make_folders(folder) ? open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC) : -1;
    if (descriptor >= 0) output->lock = descriptor;
    if (descriptor < 0 || access(folder, W_OK | X_OK) != 0)
        return sph_fail(error, SPH_BAD_INPUT, "cannot write into the folder %s: %s", folder, strerror(errno));
    if (flock(descriptor, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK) return SPH_OK;
    return sph_fail(error, SPH_BAD_INPUT,
                    "another run is writing into %s; wait for it, or choose another --out", folder);
}

static SphStatus check_is_listed(const SphOutput *output, const SphNames *earlier, const char *name) {
    if (sph_names_have(earlier, name) || !sph_exists(output->folder, name)) return SPH_OK;
    return sph_fail(&output->solver->error, SPH_BAD_INPUT,
                    "this run would overwrite %s, which no earlier run lists as its own; move it, or choose "
                    "another --out",
                    sph_path(output->folder, name).text);
}

static bool may_become_frame(const SphOutput *output, const char *name) {
    const char *digits = strchr(name, '_');
    const long number = digits ? strtol(digits + 1, NULL, 10) : -1;
    if (number < 0 || number > SPH_MOST_FRAMES || output->plan->every == 0) return false;
    for (SphKind kind = SPH_FLUID; kind <= (sph_walls_move(output->solver->model) ? SPH_WALL : SPH_FLUID);
         kind++)
        for (int format = 0; format < SPH_FORMATS; format++)
            if (output->plan->formats >> format & 1 &&
                !strcmp(name, sph_frame_name(kind, (int)number, format).text))
                return true;
    return false;
}

static SphStatus check_overwrites(const SphOutput *output, const SphNames *earlier) {
    SphNames planned = sph_list_files(output, true);
    DIR *folder = opendir(output->folder);
    for (const struct dirent *entry; folder && (entry = readdir(folder));)
        if (may_become_frame(output, entry->d_name)) sph_names_add(&planned, entry->d_name);
    if (folder) closedir(folder);
    SphStatus status = planned.incomplete ? sph_out_of_memory(output->solver) : SPH_OK;
    for (size_t k = 0; k < planned.count && status == SPH_OK; k++)
        status = check_is_listed(output, earlier, planned.at[k]);
    sph_names_free(&planned);
    return status;
}

static bool is_same_file(const char *a, const char *b) {
    struct stat first, second;
    return a && stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

static SphStatus remove_all_but(const SphOutput *output, const SphNames *earlier, const SphNames *kept) {
    for (size_t k = 0; k < earlier->count; k++) {
        const SphPath path = sph_path(output->folder, earlier->at[k]);
        unlink(sph_partial_path(output->folder, earlier->at[k]).text);
        if (sph_names_have(kept, earlier->at[k]) || is_same_file(output->input, path.text)) continue;
        if (unlink(path.text) != 0 && errno != ENOENT)
            return sph_fail(&output->solver->error, SPH_BAD_INPUT, "cannot remove the earlier run's %s: %s",
                            path.text, strerror(errno));
    }
    return SPH_OK;
}

/* The user may have thinned out the frames, or moved the checkpoint to a new folder. */
static void forget_missing_frames(SphOutput *output) {
    for (int k = 0; k < output->frames.count; k++)
        for (int format = 0; format < SPH_FORMATS; format++)
            if (!sph_exists(output->folder, sph_frame_name(SPH_FLUID, k, format).text))
                output->frames.entries[k].formats &= ~(1U << format);
}

SphStatus sph_clear_folder(SphOutput *output, bool resume) {
    SphNames earlier = {0}, kept = {0};
    SphStatus status = sph_read_record(output->folder, &earlier, &output->solver->error);
    const bool checkpoint_vouches = resume && earlier.count == 0; /* for a folder that has lost its record */
    if (resume) {
        sph_names_add(&earlier, SPH_CHECKPOINT_NAME);
        sph_names_sort(&earlier);
        forget_missing_frames(output);
        kept = sph_list_files(output, false);
        sph_names_sort(&kept);
    }
    if (earlier.incomplete || kept.incomplete) status = sph_out_of_memory(output->solver);
    if (status == SPH_OK && !checkpoint_vouches) status = check_overwrites(output, &earlier);
    if (status == SPH_OK) status = remove_all_but(output, &earlier, &kept);
    sph_names_free(&earlier);
    sph_names_free(&kept);
    return status;
}

SphStatus sph_copy_sources(const SphOutput *output) {
    SphError *error = &output->solver->error;
    const SphPath folder = sph_path(output->folder, SPH_SOURCES_FOLDER);
    if (mkdir(folder.text, 0777) != 0 && errno != EEXIST) return sph_cannot_write(folder.text, error);
    for (size_t k = 0; k < output->source_copies.count; k++) {
        SphDraft draft;
        SPH_TRY(sph_draft_open(&draft, output->folder, output->source_copies.at[k], error));
        fputs(output->solver->model->sources[k].text, draft.stream);
        SPH_TRY(sph_draft_commit(&draft, error));
    }
    return SPH_OK;
}
