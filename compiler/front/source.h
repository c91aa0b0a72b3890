/* Source files, decoded to UTF-8, and byte spans in them. */
#ifndef SPHC_SOURCE_H
#define SPHC_SOURCE_H

#include <stddef.h>

enum { MAX_SOURCE_BYTES = 16 << 20 };

typedef struct {
    const char *path; /* as it is shown in messages */
    const char *text; /* UTF-8 with \n line ends, and a closing NUL */
    int length;
    const int *line_starts; /* the offset of each line */
    int line_count;
} Source;

typedef struct {
    const Source *source; /* NULL for a message with no place */
    int start, end;
} Span;

/* Both give NULL after an error. `wanted_at` is the statement that names the file, if one does. */
const Source *source_read(const char *path, Span wanted_at);
const Source *source_from_bytes(const char *path, const char *bytes, size_t count);

/* A path as it is written in a file, made relative to the working folder. */
const char *path_beside(const Source *source, const char *path);

/* From the start of `first` to the end of `last`. */
Span span_join(Span first, Span last);
/* Both count from 1; columns count characters. */
int span_line(Span span);
int span_column(Span span);
/* The text of a span on one line: no comments, single spaces. */
const char *span_text(Span span);

#endif
