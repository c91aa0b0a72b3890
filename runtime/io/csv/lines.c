#include "io/csv/lines.h"

#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { END = -1, HALF_UNIT = -2, REPLACEMENT = 0xFFFD, DOS_END = 0x1A };

static SphStatus cannot_read(const SphLines *lines, SphError *error) {
    return sph_fail(error, SPH_BAD_INPUT, "cannot read %s: %s", lines->path, strerror(errno));
}

static bool starts_with(const SphLines *lines, const char *bytes, int count) {
    return lines->head_count >= count && memcmp(lines->head, bytes, (size_t)count) == 0;
}

static void detect_encoding(SphLines *lines) {
    static const struct {
        const char *mark;
        int bytes, unit_bytes;
        bool big_endian;
    } marks[] = {{"\xEF\xBB\xBF", 3, 1, false},
                 {"\xFF\xFE\0\0", 4, 4, false},
                 {"\0\0\xFE\xFF", 4, 4, true},
                 {"\xFF\xFE", 2, 2, false},
                 {"\xFE\xFF", 2, 2, true}};
    for (size_t k = 0; k < sizeof marks / sizeof *marks; k++) {
        if (!starts_with(lines, marks[k].mark, marks[k].bytes)) continue;
        lines->head_used = marks[k].bytes;
        lines->unit_bytes = marks[k].unit_bytes;
        lines->big_endian = marks[k].big_endian;
        return;
    }
    /* With no mark, the zero halves of plain letters give UTF-16 away. */
    const unsigned char *head = lines->head;
    const bool wide = lines->head_count == 4 && !head[0] != !head[1] && (head[2] || head[3]);
    lines->unit_bytes = wide ? 2 : 1;
    lines->big_endian = wide && !head[0];
}

static const char *binary_kind(const SphLines *lines) {
    if (starts_with(lines, "PK\3\4", 4) || starts_with(lines, "\xD0\xCF\x11\xE0", 4))
        return "a spreadsheet or an archive; save the sheet as CSV";
    if (starts_with(lines, "\x1F\x8B", 2)) return "compressed; unpack it first";
    if (starts_with(lines, "\x89HDF", 4)) return "an HDF5 file; write a CSV file with --format csv";
    return NULL;
}

SphStatus sph_lines_open(SphLines *lines, const char *path, SphError *error) {
    *lines = (SphLines){.path = path, .text = malloc(SPH_LONGEST_LINE + 8)};
    if (!lines->text) return sph_fail(error, SPH_FAILED, "out of memory");
    lines->text[0] = '\0';
    lines->stream = fopen(path, "rbe");
    if (!lines->stream) return cannot_read(lines, error);
    lines->head_count = (int)fread(lines->head, 1, sizeof lines->head, lines->stream);
    if (ferror(lines->stream)) return cannot_read(lines, error);
    detect_encoding(lines);
    const char *kind = binary_kind(lines);
    return kind ? sph_fail(error, SPH_BAD_INPUT, "%s:1:1: error: this file is %s", path, kind) : SPH_OK;
}

static int next_byte(SphLines *lines) {
    return lines->head_used < lines->head_count ? lines->head[lines->head_used++]
                                                : getc_unlocked(lines->stream);
}

static long next_unit(SphLines *lines) {
    long unit = 0;
    for (int k = 0; k < lines->unit_bytes; k++) {
        const int byte = next_byte(lines);
        if (byte == EOF) return k ? HALF_UNIT : END;
        unit = lines->big_endian ? unit << 8 | byte : unit | (long)byte << 8 * k;
    }
    return unit;
}

/* No character beyond the first plane means anything in a table, so each is replaced. */
static void append(SphLines *lines, long unit) {
    char *out = lines->text + lines->length;
    if (unit >= 0xDC00 && unit <= 0xDFFF) return;
    if (unit > 0xFFFF || (unit >= 0xD800 && unit < 0xDC00)) unit = REPLACEMENT;
    const int tail = lines->unit_bytes == 1 || unit < 0x80 ? 0 : unit < 0x800 ? 1 : 2;
    *out++ = (char)(tail == 0 ? unit : (tail == 1 ? 0xC0 : 0xE0) | unit >> 6 * tail);
    for (int k = tail - 1; k >= 0; k--) *out++ = (char)(0x80 | (unit >> 6 * k & 0x3F));
    lines->length += (size_t)tail + 1;
}

/* Appends up to a line end, or to what stops the reading, and gives that unit. */
static long read_units(SphLines *lines) {
    for (;;) {
        const long unit = next_unit(lines);
        const bool ends_pair = unit == '\n' && lines->after_return;
        lines->after_return = unit == '\r';
        if (ends_pair || unit == DOS_END) continue;
        if (unit <= 0 || unit == '\n' || unit == '\r' || lines->length >= SPH_LONGEST_LINE) return unit;
        append(lines, unit);
    }
}

static SphStatus read_line(SphLines *lines, SphError *error) {
    const size_t before = lines->length;
    const long last = read_units(lines);
    lines->text[lines->length] = '\0';
    lines->at_end = last == END && lines->length == before;
    lines->ends_read++;
    const char *place = lines->text + lines->length;
    if (last == END) return ferror(lines->stream) ? cannot_read(lines, error) : SPH_OK;
    if (last == HALF_UNIT)
        return sph_lines_fail(lines, place, error, "the file ends in the middle of a character");
    if (last == 0)
        return sph_lines_fail(lines, place, error, "a zero byte: this is not a text file; save it as CSV");
    if (lines->length < SPH_LONGEST_LINE) return SPH_OK;
    return sph_lines_fail(lines, lines->text, error, "this row reaches the limit of %d bytes%s",
                          SPH_LONGEST_LINE, before ? "; is a closing quote missing?" : "");
}

SphStatus sph_lines_next(SphLines *lines, SphError *error) {
    lines->length = 0;
    lines->number = lines->ends_read + 1;
    return read_line(lines, error);
}

SphStatus sph_lines_extend(SphLines *lines, SphError *error) {
    lines->text[lines->length++] = ' ';
    return read_line(lines, error);
}

SphStatus sph_lines_fail(const SphLines *lines, const char *place, SphError *error, const char *pattern,
                         ...) {
    char message[sizeof error->message];
    va_list arguments;
    va_start(arguments, pattern);
    vsnprintf(message, sizeof message, pattern, arguments);
    va_end(arguments);
    long column = 1;
    for (const char *at = lines->text; at < place; at++) column += (*at & 0xC0) != 0x80;
    return sph_fail(error, SPH_BAD_INPUT, "%s:%ld:%ld: error: %s", lines->path, lines->number, column,
                    message);
}

void sph_lines_close(SphLines *lines) {
    if (lines->stream) fclose(lines->stream);
    free(lines->text);
    *lines = (SphLines){0};
}
