#include "front/encoding.h"

#include <stdbool.h>
#include <string.h>

#include "base/utf8.h"
#include "support/arena.h"

enum { REPLACEMENT = 0xFFFD, LAST_CHARACTER = 0x10FFFF, SNIFFED_BYTES = 1024 };

typedef struct {
    const char *at, *end;
    int width; /* of a code unit */
    bool big_endian;
} Reader;

typedef enum { IN_CODE, IN_UNIT, IN_QUOTES, IN_COMMENT } Context;

static uint32_t windows_1252(unsigned char byte) {
    static const uint16_t from_0x80[32] = {0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021,
                                           0x02C6, 0x2030, 0x0160, 0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD,
                                           0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022, 0x2013, 0x2014,
                                           0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};
    return byte >= 0x80 && byte < 0xA0 ? from_0x80[byte - 0x80] : byte;
}

static bool is_character(uint32_t code) {
    return code <= LAST_CHARACTER && (code < 0xD800 || code > 0xDFFF);
}

uint32_t next_character(const char **at, const char *end) {
    uint32_t character = windows_1252((unsigned char)**at);
    const int length = sph_decode_utf8(*at, (size_t)(end - *at), &character);
    *at += length ? length : 1;
    return character;
}

int encode_character(uint32_t character, char *bytes) {
    static const uint32_t leads[] = {0, 0xC0, 0xE0, 0xF0};
    const int more = (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
    bytes[0] = (char)(leads[more] | character >> 6 * more);
    for (int k = 1; k <= more; k++) bytes[k] = (char)(0x80 | (character >> 6 * (more - k) & 0x3F));
    return more + 1;
}

static uint32_t read_unit(Reader *reader) {
    if (reader->end - reader->at < reader->width) {
        reader->at = reader->end;
        return REPLACEMENT;
    }
    uint32_t unit = 0;
    for (int k = 0; k < reader->width; k++)
        unit = unit << 8 | (unsigned char)reader->at[reader->big_endian ? k : reader->width - 1 - k];
    reader->at += reader->width;
    return unit;
}

static uint32_t read_character(Reader *reader) {
    if (reader->at == reader->end) return 0;
    if (reader->width == 1) return next_character(&reader->at, reader->end);
    const uint32_t unit = read_unit(reader);
    if (is_character(unit)) return unit;
    Reader ahead = *reader;
    const uint32_t low = read_unit(&ahead);
    if (unit >> 10 != 0x36 || low >> 10 != 0x37) return REPLACEMENT;
    *reader = ahead;
    return 0x10000 + ((unit & 0x3FF) << 10 | (low & 0x3FF));
}

static uint32_t peek(Reader reader) {
    return read_character(&reader);
}

/* With no byte-order mark, UTF-16 shows in the zero halves of its ASCII characters. */
static Reader sniff(const char *bytes, size_t count) {
    size_t zeros[2] = {0, 0};
    const size_t seen = count < SNIFFED_BYTES ? count : SNIFFED_BYTES;
    for (size_t k = 0; k < seen; k++) zeros[k % 2] += bytes[k] == 0;
    const bool big_endian = zeros[0] > zeros[1];
    const bool is_wide = zeros[!big_endian] * 8 > seen && zeros[big_endian] * 8 <= zeros[!big_endian];
    return (Reader){bytes, bytes + count, is_wide ? 2 : 1, big_endian};
}

static Reader open_reader(const char *bytes, size_t count) {
    static const struct {
        const char *bytes;
        size_t count;
        int width;
        bool big_endian;
    } marks[] = {{"\xEF\xBB\xBF", 3, 1, false},
                 {"\xFF\xFE\0\0", 4, 4, false},
                 {"\0\0\xFE\xFF", 4, 4, true},
                 {"\xFF\xFE", 2, 2, false},
                 {"\xFE\xFF", 2, 2, true}};
    for (int k = 0; k < COUNT_OF(marks); k++)
        if (count >= marks[k].count && !memcmp(bytes, marks[k].bytes, marks[k].count))
            return (Reader){bytes + marks[k].count, bytes + count, marks[k].width, marks[k].big_endian};
    return sniff(bytes, count);
}

static const char *plain_spelling(uint32_t character) {
    static const struct {
        uint32_t first, last;
        const char *plain;
    } signs[] = {
        {0x00A0, 0x00A0, " "},  {0x2000, 0x200A, " "},   {0x202F, 0x202F, " "},   {0x205F, 0x205F, " "},
        {0x3000, 0x3000, " "},  {0x00AD, 0x00AD, "-"},   {0x200B, 0x200F, ""},    {0x2060, 0x2060, ""},
        {0xFEFF, 0xFEFF, ""},   {0x2010, 0x2014, "-"},   {0x2212, 0x2212, "-"},   {0xFE63, 0xFE63, "-"},
        {0xFF0D, 0xFF0D, "-"},  {0x00B7, 0x00B7, "*"},   {0x00D7, 0x00D7, "*"},   {0x2217, 0x2217, "*"},
        {0x2219, 0x2219, "*"},  {0x22C5, 0x22C5, "*"},   {0x00F7, 0x00F7, "/"},   {0x2044, 0x2044, "/"},
        {0x2215, 0x2215, "/"},  {0x02C6, 0x02C6, "^"},   {0x2264, 0x2264, "<="},  {0x2265, 0x2265, ">="},
        {0x2260, 0x2260, "!="}, {0x2018, 0x2019, "'"},   {0xFB00, 0xFB00, "ff"},  {0xFB01, 0xFB01, "fi"},
        {0xFB02, 0xFB02, "fl"}, {0xFB03, 0xFB03, "ffi"}, {0xFB04, 0xFB04, "ffl"},
    };
    for (int k = 0; k < COUNT_OF(signs); k++)
        if (character >= signs[k].first && character <= signs[k].last) return signs[k].plain;
    return NULL;
}

/* The digit or minus that a superscript stands for, or 0. */
static char lowered(uint32_t character) {
    if (character == 0xB9) return '1';
    if (character == 0xB2 || character == 0xB3) return (char)('0' + (character - 0xB0));
    if (character == 0x2070 || (character >= 0x2074 && character <= 0x2079))
        return (char)('0' + (character - 0x2070));
    return character == 0x207B ? '-' : '\0';
}

/* A PDF pastes a power of ten as "x10-3", which must not be read as a subtraction. */
static bool precedes_flat_power(Reader reader) {
    uint32_t character = read_character(&reader);
    if (character == ' ' || character == 0xA0 || character == 0x2009) character = read_character(&reader);
    return character == '1' && read_character(&reader) == '0' && read_character(&reader) == 0x2212;
}

/* With no buffer, only counts. */
static void put(Utf8 *text, uint32_t character) {
    char spare[4];
    text->count += (size_t)encode_character(character, text->bytes ? text->bytes + text->count : spare);
}

static void put_exponent(Utf8 *text, uint32_t first, Reader *reader) {
    put(text, '^');
    put(text, (uint32_t)lowered(first));
    while (lowered(peek(*reader))) put(text, (uint32_t)lowered(read_character(reader)));
    const uint32_t next = peek(*reader);
    if (next == '.' || next == 'e' || next == 'E' || (next >= '0' && next <= '9')) put(text, ' ');
}

static void put_code(Utf8 *text, uint32_t character, Reader *reader, Context context) {
    const char *plain = plain_spelling(character);
    if (plain && *plain == '*' && precedes_flat_power(*reader)) plain = NULL;
    if (context == IN_UNIT && (character == 0xB5 || character == 0x3BC)) plain = "u";
    if (plain)
        while (*plain) put(text, (uint32_t)*plain++);
    else if (lowered(character))
        put_exponent(text, character, reader);
    else
        put(text, character);
}

static Context context_after(Context context, uint32_t character) {
    if (character == '\n') return IN_CODE;
    if (context == IN_COMMENT) return context;
    if (character == '"') return context == IN_QUOTES ? IN_CODE : IN_QUOTES;
    if (context == IN_QUOTES) return context;
    return character == '#' ? IN_COMMENT : character == '[' ? IN_UNIT : character == ']' ? IN_CODE : context;
}

static Utf8 transcribe(Reader reader, char *buffer) {
    Utf8 text = {0};
    text.bytes = buffer;
    Context context = IN_CODE;
    while (reader.at < reader.end) {
        uint32_t character = read_character(&reader);
        if (character == '\r' && peek(reader) == '\n') continue;
        if (character == '\r' || character == 0x2028 || character == 0x2029) character = '\n';
        if (context != IN_COMMENT && character >= 0x201C && character <= 0x201E) character = '"';
        if (character < 0x80 || context == IN_QUOTES || context == IN_COMMENT)
            put(&text, character);
        else
            put_code(&text, character, &reader, context);
        context = context_after(context, character);
    }
    return text;
}

Utf8 decode_source(const char *bytes, size_t count) {
    const Reader reader = open_reader(bytes, count);
    return transcribe(reader, arena_alloc(transcribe(reader, NULL).count + 1));
}
