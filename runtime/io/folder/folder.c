/* A run moves, removes or replaces only files that the folder's record lists. The record names each file
 * before it is written, so even a run that is killed leaves nothing unlisted. */
#include <dirent.h>
#include <stdlib.h>
#include <string.h>

#include "io/checkpoint/checkpoint.h"
#include "io/folder/generations.h"
#include "io/folder/output_parts.h"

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
    for (SphKind kind = SPH_FLUID; kind <= (output->solver->model->wall_count ? SPH_WALL : SPH_FLUID); kind++)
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

/* The user may have thinned out the frames, or moved the checkpoint to a new folder. */
static void forget_missing_frames(SphOutput *output) {
    for (int k = 0; k < output->frames.count; k++)
        for (int format = 0; format < SPH_FORMATS; format++)
            if (!sph_exists(output->folder, sph_frame_name(SPH_FLUID, k, format).text))
                output->frames.entries[k].formats &= ~(1U << format);
}

static bool holds_particles(const char *name) {
    return !strncmp(name, "fluid", 5) || !strncmp(name, "walls", 5) || !strcmp(name, SPH_FINAL_NAME);
}

static bool is_input(const SphOutput *output, const char *name) {
    for (int k = 0; k < output->origin.count; k++)
        if (sph_is_same_file(output->origin.at[k].path, sph_path(output->folder, name).text)) return true;
    return false;
}

/* Frames from after the checkpoint go, and are written again. Series and sources stay, even if out of use. */
static SphStatus drop_later_frames(SphOutput *output, const SphNames *earlier) {
    SphNames current = sph_list_files(output, false);
    SphStatus status = current.incomplete ? sph_out_of_memory(output->solver) : SPH_OK;
    for (size_t k = 0; k < earlier->count && status == SPH_OK; k++) {
        const char *name = earlier->at[k];
        remove(sph_partial_path(output->folder, name).text);
        if (sph_names_have(&current, name) || !sph_exists(output->folder, name)) continue;
        if (holds_particles(name) && !is_input(output, name))
            status = sph_retire_file(output->folder, NULL, name, &output->solver->error);
        else
            sph_names_add(&output->kept, name);
    }
    sph_names_free(&current);
    return status;
}

static SphStatus go_on(SphOutput *output, SphRecord *record) {
    sph_names_add(&record->files, SPH_CHECKPOINT_NAME);
    sph_names_sort(&record->files);
    forget_missing_frames(output);
    if (record->exists) /* or else the checkpoint vouches for the files */
        SPH_TRY(check_overwrites(output, &record->files));
    return drop_later_frames(output, &record->files);
}

static SphStatus succeed(SphOutput *output, const SphRecord *record, bool overwrites) {
    SphError *error = &output->solver->error;
    const SphPath draft = sph_path(output->folder, SPH_GENERATION_DRAFT);
    const bool deletes = overwrites && !sph_exists(output->folder, SPH_GENERATION_DRAFT);
    SPH_TRY(check_overwrites(output, &record->files));
    SPH_TRY(sph_retire_run(output->folder, deletes ? NULL : draft.text, record, error));
    SPH_TRY(sph_close_generation(output->folder, &output->earlier, error));
    return sph_put_back_inputs(output);
}

SphStatus sph_clear_folder(SphOutput *output, SphSuccession succession) {
    SphRecord record;
    SphStatus status = sph_read_record(output->folder, &record, &output->solver->error);
    sph_choose_copies(output, record.exists || succession != SPH_GO_ON ? &record.files : NULL);
    if (output->copies.incomplete) status = sph_out_of_memory(output->solver);
    if (status == SPH_OK)
        status = succession == SPH_GO_ON ? go_on(output, &record)
                                         : succeed(output, &record, succession == SPH_OVERWRITE);
    sph_record_free(&record);
    return status;
}

SphStatus sph_keep_as_earlier(SphOutput *output, const char *name, SphName *aside) {
    int copy = 0;
    do *aside = sph_earlier_name(name, ++copy);
    while (sph_exists(output->folder, aside->text));
    const SphPath path = sph_path(output->folder, aside->text);
    sph_names_add(&output->kept, aside->text);
    if (rename(sph_path(output->folder, name).text, path.text) == 0) return SPH_OK;
    return sph_cannot_write(path.text, &output->solver->error);
}
