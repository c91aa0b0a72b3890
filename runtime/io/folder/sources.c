/* The copies in sources/. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "io/folder/output_parts.h"

static bool is_copied(const SphOutput *output, const SphIngredient *ingredient) {
    uint64_t digest = 0;
    return sph_digest_file(sph_path(output->folder, ingredient->copy.text).text, &digest) &&
           digest == ingredient->digest;
}

void sph_choose_copies(SphOutput *output, const SphNames *earlier) {
    for (const SphIngredient *one = output->origin.at; one < output->origin.at + output->origin.count;
         one++) {
        const bool is_users = earlier && !sph_names_have(earlier, one->copy.text) && is_copied(output, one);
        if (!is_users) sph_names_add(&output->copies, one->copy.text);
    }
    sph_names_sort(&output->copies);
}

static SphStatus write_copy(const SphIngredient *ingredient, const char *folder, const char *name,
                            SphError *error) {
    SphDraft draft;
    SPH_TRY(sph_draft_open(&draft, folder, name, error));
    if (ingredient->text) {
        fputs(ingredient->text, draft.stream);
        return sph_draft_commit_durably(&draft, folder, error);
    }
    char bytes[1 << 14];
    rewind(ingredient->stream);
    for (size_t count; (count = fread(bytes, 1, sizeof bytes, ingredient->stream)) > 0;)
        fwrite(bytes, 1, count, draft.stream);
    if (!ferror(ingredient->stream)) return sph_draft_commit_durably(&draft, folder, error);
    sph_fail(error, SPH_FAILED, "cannot read %s: %s", ingredient->path, strerror(errno));
    sph_draft_discard(&draft);
    return SPH_FAILED;
}

SphStatus sph_put_back_inputs(const SphOutput *output) {
    for (const SphIngredient *one = output->origin.at; one < output->origin.at + output->origin.count;
         one++) {
        const char *slash = strrchr(one->path, '/'), *name = slash ? slash + 1 : one->path;
        if (!one->stream || access(one->path, F_OK) == 0) continue;
        SphPath folder = {"."};
        if (slash) snprintf(folder.text, sizeof folder.text, "%.*s", (int)(name - one->path), one->path);
        if (!sph_make_folders(folder.text)) return sph_cannot_write(folder.text, &output->solver->error);
        SPH_TRY(write_copy(one, folder.text, name, &output->solver->error));
    }
    return SPH_OK;
}

SphStatus sph_copy_sources(SphOutput *output) {
    SphError *error = &output->solver->error;
    const SphPath folder = sph_path(output->folder, SPH_SOURCES_FOLDER);
    if (!sph_make_folders(folder.text)) return sph_cannot_write(folder.text, error);
    for (const SphIngredient *one = output->origin.at; one < output->origin.at + output->origin.count;
         one++) {
        if ((!one->text && !one->stream) || is_copied(output, one)) continue;
        if (sph_exists(output->folder, one->copy.text))
            SPH_TRY(sph_keep_as_earlier(output, one->copy.text, &(SphName){""}));
        SPH_TRY(write_copy(one, output->folder, one->copy.text, error));
    }
    return SPH_OK;
}

/* False if the copy cannot be read. */
static bool add_copy(const char *folder, const char *name, SphOrigin *origin) {
    const SphPath path = sph_path(folder, name);
    FILE *in = fopen(path.text, "rbe");
    if (!in) return false;
    char *text = NULL;
    const bool has_text = getdelim(&text, &(size_t){0}, '\0', in) > 0;
    const bool is_read =
        !ferror(in) && sph_origin_add(origin, SPH_OWN_SOURCE, path.text, has_text ? text : "");
    free(text);
    fclose(in);
    return is_read;
}

SphStatus sph_output_read_origin(const SphOutput *output, SphOrigin *origin) {
    SphRecord record;
    const SphStatus status = sph_read_record(output->folder, &record, &output->solver->error);
    bool is_whole = true;
    for (size_t k = 0; is_whole && k < record.sources.count; k++)
        is_whole = add_copy(output->folder, record.sources.at[k], origin);
    if (!is_whole) sph_origin_free(origin);
    sph_record_free(&record);
    return status;
}
