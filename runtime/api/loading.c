#include "api/loading.h"

#include <stdlib.h>

#include "api/numbers.h"
#include "io/frames/frame_reader.h"

struct SphLoaded {
    SphColumns columns;
    SphStatus status;
    SphError error;
};

SphLoaded *sph_loaded_open(const char *path, const char *const *names, int count) {
    SphLoaded *loaded = calloc(1, sizeof *loaded);
    if (!loaded) return NULL;
    const locale_t former = sph_use_plain_numbers();
    loaded->status = sph_frame_read(path, names, count, &loaded->columns, &loaded->error);
    sph_restore_numbers(former);
    return loaded;
}

const char *sph_loaded_failure(const SphLoaded *loaded) {
    return loaded->status == SPH_OK ? NULL : loaded->error.message;
}

int64_t sph_loaded_rows(const SphLoaded *loaded) {
    return loaded->columns.rows;
}

void sph_loaded_copy(const SphLoaded *loaded, double *values) {
    const SphColumns *columns = &loaded->columns;
    for (int64_t row = 0; row < columns->rows; row++)
        for (int k = 0; k < columns->count; k++) *values++ = columns->column[k][row];
}

void sph_loaded_close(SphLoaded *loaded) {
    sph_columns_free(&loaded->columns);
    free(loaded);
}
