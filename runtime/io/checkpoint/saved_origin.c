/* The group /sources: the text of each .sph file of the run, and a digest of each file that it read. */
#include <stdlib.h>

#include "io/checkpoint/checkpoint_format.h"

enum { MOST_INGREDIENTS = 100000 };

static SphName group_of(int index) {
    return sph_name("/sources/%d", index);
}

void sph_save_origin(SphH5 *file, const SphOrigin *origin) {
    sph_h5_add_group(file, "/sources");
    sph_h5_put_integer(file, "/", "sources", origin->count);
    for (int k = 0; k < origin->count; k++) {
        const SphIngredient *ingredient = &origin->at[k];
        const SphName group = group_of(k);
        sph_h5_add_group(file, group.text);
        sph_h5_put_integer(file, group.text, "kind", ingredient->kind);
        sph_h5_put_text(file, group.text, "path", ingredient->path);
        sph_h5_put_text(file, group.text, "copy", ingredient->copy.text);
        sph_h5_put_integer(file, group.text, "digest", (int64_t)ingredient->digest);
        if (ingredient->text) sph_h5_put_text(file, group.text, "text", ingredient->text);
    }
}

static bool load_ingredient(SphH5 *file, const char *group, SphOrigin *origin) {
    const int64_t kind = sph_h5_get_integer(file, group, "kind");
    const uint64_t digest = (uint64_t)sph_h5_get_integer(file, group, "digest");
    char *path = sph_h5_get_text(file, group, "path"), *copy = sph_h5_get_text(file, group, "copy");
    char *text = kind <= SPH_SHIPPED_SOURCE ? sph_h5_get_text(file, group, "text") : NULL;
    SphIngredient *added = file->failed ? NULL : sph_origin_add(origin, (SphIngredientKind)kind, path, text);
    const bool is_sound = added && sph_is_copy_name(copy) && (!text || added->digest == digest);
    if (is_sound) {
        added->digest = digest;
        added->copy = sph_name("%s", copy);
    }
    free(path);
    free(copy);
    free(text);
    return is_sound;
}

bool sph_load_origin(SphH5 *file, SphOrigin *origin) {
    const int64_t count = sph_h5_get_integer(file, "/", "sources");
    for (int k = 0; k < count && k < MOST_INGREDIENTS; k++)
        if (!load_ingredient(file, group_of(k).text, origin)) return false;
    return !file->failed;
}
