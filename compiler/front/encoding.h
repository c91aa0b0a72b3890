/* Text as editors save it and as PDF readers paste it, turned into plain UTF-8. */
#ifndef SPHC_ENCODING_H
#define SPHC_ENCODING_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    char *bytes; /* in the arena, with a closing NUL */
    size_t count;
} Utf8;

/* Reads UTF-8, UTF-16, UTF-32 or Windows-1252. Lines end in \n. Outside comments and quotes,
 * typographic signs become the ASCII that they stand for. */
Utf8 decode_source(const char *bytes, size_t count);

/* Gives the character at *at and steps past it. A byte that is not UTF-8 is read as Windows-1252. */
uint32_t next_character(const char **at, const char *end);
/* Writes one to four bytes, and gives their count. */
int encode_character(uint32_t character, char *bytes);

#endif
