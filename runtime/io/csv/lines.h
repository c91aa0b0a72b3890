/* Reads a text file a line at a time, as UTF-8, however it was saved: with or without a byte-order mark, in
 * UTF-16 or UTF-32, and with any system's line ends. It never seeks, so a pipe serves. */
#ifndef SPHC_LINES_H
#define SPHC_LINES_H

#include <stdbool.h>
#include <stdio.h>

#include "base/error.h"

enum { SPH_LONGEST_LINE = 1 << 20 }; /* bytes */

typedef struct {
    const char *path;
    FILE *stream;
    unsigned char head[4]; /* read to find the encoding */
    int head_count, head_used;
    int unit_bytes;
    bool big_endian, after_return, at_end;
    char *text; /* the line, without its end */
    size_t length;
    long number, ends_read; /* of the line on which the text starts; line ends so far */
} SphLines;

/* Close it even if this fails. */
SphStatus sph_lines_open(SphLines *lines, const char *path, SphError *error);
/* Sets `at_end` when there is no more. */
SphStatus sph_lines_next(SphLines *lines, SphError *error);
/* Adds the following line to the text, after a space. */
SphStatus sph_lines_extend(SphLines *lines, SphError *error);
/* Bad input, at a place in the text. */
SphStatus sph_lines_fail(const SphLines *lines, const char *place, SphError *error, const char *pattern, ...)
    __attribute__((format(printf, 4, 5)));
void sph_lines_close(SphLines *lines);

#endif
