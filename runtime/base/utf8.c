#include "base/utf8.h"

#include <stdbool.h>

static int length_after(unsigned char lead) {
    if (lead < 0x80) return 1;
    if (lead < 0xC0 || lead >= 0xF8) return 0;
    return 2 + (lead >= 0xE0) + (lead >= 0xF0);
}

int sph_decode_utf8(const char *text, size_t room, uint32_t *character) {
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;
    const int length = length_after(bytes[0]);
    if (length == 0 || (size_t)length > room) return 0;
    uint32_t code = length == 1 ? bytes[0] : bytes[0] & (0x7FU >> length);
    for (int k = 1; k < length; k++) {
        if ((bytes[k] & 0xC0) != 0x80) return 0;
        code = code << 6 | (bytes[k] & 0x3FU);
    }
    const bool is_surrogate = code >= 0xD800 && code <= 0xDFFF;
    if (code < least[length] || code > 0x10FFFF || is_surrogate) return 0;
    *character = code;
    return length;
}

/* A NUL is no continuation byte, so the decoder stops at it. */
int sph_utf8_length_at(const char *text) {
    uint32_t character = 0;
    return sph_decode_utf8(text, SIZE_MAX, &character);
}
