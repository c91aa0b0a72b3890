/* Rows differ in length, so the writers of a round tell each other theirs. The one place is the file's end.
 */
#include <errno.h>
#include <stdlib.h>

#include "io/frames/writer.h"

static void begin(SphFrameFile *file) {
    const SphFrame *frame = file->frame;
    FILE *out = file->draft.stream;
    fprintf(out, "id%.*s", 2 * frame->dim, ",x,y,z");
    for (int k = 0; k < frame->value_count; k++) sph_put_column_names(out, &frame->values[k], frame->dim);
    fputc('\n', out);
    file->places[0] = ftello(out);
}

static void print_rows(FILE *out, const SphBlock *block) {
    for (int row = 0; row < block->count; row++) {
        const double *cells = block->rows + row * block->width;
        fprintf(out, "%lld", (long long)cells[0]);
        for (int k = 1; k < block->width; k++) fprintf(out, ",%.17g", cells[k]);
        fputc('\n', out);
    }
}

static void write_rows(SphFrameFile *file, const SphBlock *block) {
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    if (out) print_rows(out, block);
    if (!out || fclose(out) != 0) file->shared.cause = ENOMEM;
    const int64_t end = file->places[0];
    const int64_t before = sph_sum_before(file->writers, block, (int64_t)size, &file->places[0]);
    sph_shared_write(&file->shared, end + before, text, size);
    free(text);
}

const SphWriter sph_csv_writer = {.begin = begin, .write = write_rows};
