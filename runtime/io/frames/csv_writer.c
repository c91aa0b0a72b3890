#include "io/frames/writer.h"

static void begin(SphFrameFile *file) {
    const SphFrame *frame = file->frame;
    FILE *out = file->draft.stream;
    fprintf(out, "id%.*s", 2 * frame->dim, ",x,y,z");
    for (int k = 0; k < frame->value_count; k++) sph_put_column_names(out, &frame->values[k], frame->dim);
    fputc('\n', out);
}

static void write_rows(SphFrameFile *file, const SphBlock *block) {
    FILE *out = file->draft.stream;
    for (int row = 0; row < block->count; row++) {
        const double *cells = block->rows + row * block->width;
        fprintf(out, "%lld", (long long)cells[0]);
        for (int k = 1; k < block->width; k++) fprintf(out, ",%.17g", cells[k]);
        fputc('\n', out);
    }
}

const SphWriter sph_csv_writer = {.begin = begin, .write = write_rows};
