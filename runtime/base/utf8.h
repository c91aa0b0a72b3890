/* The one test of what is UTF-8. */
#ifndef SPHC_UTF8_H
#define SPHC_UTF8_H

#include <stddef.h>
#include <stdint.h>

/* The bytes that the first character takes, or 0 if it is not well formed. `room` is at least 1. */
int sph_decode_utf8(const char *text, size_t room, uint32_t *character);
/* The same, within a string that ends with a NUL. */
int sph_utf8_length_at(const char *text);

#endif
