#include "front/source.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "front/diagnostic.h"
#include "front/encoding.h"
#include "support/arena.h"

static const Source *refuse_size(const char *path, Span wanted_at) {
    error_at(wanted_at, "'%s' is larger than the limit of %d MB for a source file", path,
             MAX_SOURCE_BYTES >> 20);
    hint("particles belong in a file of their own, which a case names with 'fluid from \"file.csv\"'");
    return NULL;
}

static const Source *refuse_unreadable(const char *path, Span wanted_at, int reason) {
    if (reason == EISDIR)
        error_at(wanted_at, "'%s' is a folder, not a .sph file", path);
    else
        error_at(wanted_at, "cannot read '%s': %s", path, strerror(reason));
    return NULL;
}

static void index_lines(Source *source) {
    int count = 1;
    for (int k = 0; k < source->length; k++) count += source->text[k] == '\n';
    int *starts = NEW_ARRAY(int, count);
    for (int k = 0, line = 1; k < source->length; k++)
        if (source->text[k] == '\n') starts[line++] = k + 1;
    source->line_starts = starts;
    source->line_count = count;
}

const Source *source_from_bytes(const char *path, const char *bytes, size_t count) {
    if (count > MAX_SOURCE_BYTES) return refuse_size(path, (Span){0});
    const Utf8 text = decode_source(count ? bytes : "", count);
    Source *source = NEW(Source);
    *source = (Source){.path = format("%s", path), .text = text.bytes, .length = (int)text.count};
    index_lines(source);
    const int first_nul = (int)strlen(text.bytes);
    if (first_nul == source->length) return source;
    error_at((Span){source, first_nul, first_nul + 1}, "this is not a text file: it holds a NUL byte");
    hint("save it as plain text, in UTF-8");
    return NULL;
}

/* Reads to just past the limit, so that a pipe serves and an endless device is refused. */
static const Source *read_stream(FILE *stream, const char *path, Span wanted_at) {
    char *bytes = NULL;
    size_t count = 0;
    for (size_t size = MAX_SOURCE_BYTES / 256 + 1; count <= MAX_SOURCE_BYTES; size = 2 * size - 1) {
        char *larger = arena_alloc(size);
        bytes = count ? memcpy(larger, bytes, count) : larger;
        count += fread(bytes + count, 1, size - count, stream);
        if (ferror(stream)) return refuse_unreadable(path, wanted_at, errno);
        if (count < size) return source_from_bytes(path, bytes, count);
    }
    return refuse_size(path, wanted_at);
}

const Source *source_read(const char *path, Span wanted_at) {
    FILE *stream = fopen(path, "rb");
    if (!stream) return refuse_unreadable(path, wanted_at, errno);
    const Source *source = read_stream(stream, path, wanted_at);
    fclose(stream);
    return source;
}

const char *path_beside(const Source *source, const char *path) {
    const char *slash = strrchr(source->path, '/');
    return path[0] == '/' || !slash ? path
                                    : format("%.*s/%s", (int)(slash - source->path), source->path, path);
}

Span span_join(Span first, Span last) {
    return (Span){first.source, first.start, last.end};
}

int span_line(Span span) {
    if (!span.source) return 0;
    int low = 0, high = span.source->line_count;
    while (high - low > 1) {
        const int middle = (low + high) / 2;
        if (span.source->line_starts[middle] <= span.start)
            low = middle;
        else
            high = middle;
    }
    return low + 1;
}

int span_column(Span span) {
    if (!span.source) return 0;
    int column = 1;
    for (int k = span.source->line_starts[span_line(span) - 1]; k < span.start; k++)
        column += (span.source->text[k] & 0xC0) != 0x80;
    return column;
}

const char *span_text(Span span) {
    if (!span.source || span.end <= span.start) return "";
    char *text = arena_alloc((size_t)(span.end - span.start) + 1);
    size_t length = 0;
    bool in_quotes = false, in_comment = false, after_gap = false;
    for (int k = span.start; k < span.end; k++) {
        const char c = span.source->text[k];
        in_comment = c != '\n' && (in_comment || (c == '#' && !in_quotes));
        in_quotes = c != '\n' && in_quotes != (c == '"' && !in_comment);
        const bool is_gap = in_comment || (!in_quotes && (unsigned char)c <= ' ');
        if (!is_gap && after_gap && length) text[length++] = ' ';
        if (!is_gap) text[length++] = c;
        after_gap = is_gap;
    }
    return text;
}
