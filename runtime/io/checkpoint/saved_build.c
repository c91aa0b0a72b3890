#include "io/checkpoint/saved_build.h"

#include <stdlib.h>

#include "io/checkpoint/checkpoint.h"

static char *saved_option(SphH5 *file, const char *name) {
    char *text = sph_h5_get_text(file, "/options", name);
    if (text && *text) return text;
    free(text);
    return NULL;
}

SphSavedBuild sph_saved_build(const char *folder) {
    SphH5 file = sph_h5_open(sph_path(folder, SPH_CHECKPOINT_NAME).text);
    SphSavedBuild build = {.pair_bytes = (int)sph_h5_get_integer(&file, "/", "pair_bytes")};
    build.fields = saved_option(&file, "fields");
    build.walls = saved_option(&file, "walls");
    build.reference = sph_h5_get_integer(&file, "/options", "reference"); /* last, as 0.1.0 has none */
    sph_h5_close(&file);
    return build;
}
