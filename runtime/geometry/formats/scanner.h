/* The words of a surface's text, which may be UTF-8, UTF-16 or a code page. */
#ifndef SPHC_GEOMETRY_SCANNER_H
#define SPHC_GEOMETRY_SCANNER_H

#include "geometry/formats/source.h"

typedef struct {
    SphSurfaceSource *source;
    size_t at, width; /* a character takes `width` bytes */
    bool big_endian;
    bool keeps_to_line; /* words end with their line, or at a #; a backslash joins the next line to it */
    long line, column;
    char word[128]; /* the last one read; "" if there was none */
    long word_line, word_column;
} SphScanner;

/* 1, or 2 for UTF-16. */
size_t sph_character_width(const SphSurfaceSource *source);
SphScanner sph_scanner(SphSurfaceSource *source, bool keeps_to_line);
bool sph_scan_is_over(const SphScanner *scanner);
/* False if there is none. */
bool sph_scan_word(SphScanner *scanner);
/* Passes the rest of the line, and its end. */
void sph_scan_line(SphScanner *scanner);
/* The first word of the next line that has one; false at the end of the file. */
bool sph_scan_first_word(SphScanner *scanner);
bool sph_word_is(const SphScanner *scanner, const char *keyword);
/* False if the last word is no number. */
bool sph_word_number(const SphScanner *scanner, double *value);
SphStatus sph_scan_point(SphScanner *scanner, SphVector *point);

/* Bad input, at the last word. */
SphStatus sph_scan_fail(const SphScanner *scanner, const char *pattern, ...)
    __attribute__((format(printf, 2, 3)));
SphStatus sph_scan_unexpected(const SphScanner *scanner, const char *wanted);

#endif
