#include "geometry/formats/scanner.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { END = -1, DOS_END = 0x1A, NO_BREAK_SPACE = 0xA0 };

static bool starts_with(const SphSurfaceSource *source, const char *mark) {
    return source->count >= strlen(mark) && memcmp(source->bytes, mark, strlen(mark)) == 0;
}

static bool has_utf16_mark(const SphSurfaceSource *source) {
    return starts_with(source, "\xFF\xFE") || starts_with(source, "\xFE\xFF");
}

/* With no mark, the zero halves of plain letters give UTF-16 away. */
size_t sph_character_width(const SphSurfaceSource *source) {
    enum { SAMPLE = 8 };
    if (has_utf16_mark(source)) return 2;
    if (source->count < SAMPLE) return 1;
    for (size_t k = 1; k < SAMPLE; k++)
        if (!source->bytes[k] == !source->bytes[k - 1]) return 1;
    return 2;
}

SphScanner sph_scanner(SphSurfaceSource *source, bool keeps_to_line) {
    SphScanner scanner = {source, .width = sph_character_width(source), .keeps_to_line = keeps_to_line,
                          .line = 1, .column = 1};
    scanner.big_endian = scanner.width == 2 && (source->bytes[0] == 0xFE || source->bytes[0] == 0);
    if (has_utf16_mark(source)) scanner.at = 2;
    if (starts_with(source, "\xEF\xBB\xBF")) scanner.at = 3;
    return scanner;
}

static int peek_ahead(const SphScanner *scanner, size_t characters) {
    const size_t at = scanner->at + characters * scanner->width;
    if (at + scanner->width > scanner->source->count) return END;
    const unsigned char *bytes = scanner->source->bytes + at;
    return scanner->width == 1 ? bytes[0] : bytes[scanner->big_endian] | bytes[!scanner->big_endian] << 8;
}

static int peek(const SphScanner *scanner) {
    return peek_ahead(scanner, 0);
}

static bool is_line_end(int c) {
    return c == '\n' || c == '\r';
}

static void advance(SphScanner *scanner) {
    const int passed = peek(scanner);
    scanner->at += scanner->width;
    scanner->column++;
    if (!is_line_end(passed) || (passed == '\r' && peek(scanner) == '\n')) return;
    scanner->line++;
    scanner->column = 1;
}

bool sph_scan_is_over(const SphScanner *scanner) {
    return peek(scanner) == END;
}

void sph_scan_line(SphScanner *scanner) {
    for (const long line = scanner->line; scanner->line == line && peek(scanner) != END;) advance(scanner);
}

static bool is_at_blank(const SphScanner *scanner) {
    const int c = peek(scanner);
    if (c == 0xC2) return peek_ahead(scanner, 1) == NO_BREAK_SPACE;
    return c == ' ' || (c >= '\t' && c <= '\r') || c == DOS_END || c == 0 || c == NO_BREAK_SPACE;
}

static void skip_blanks(SphScanner *scanner) {
    for (;;) {
        const int c = peek(scanner);
        if (scanner->keeps_to_line && c == '\\' && is_line_end(peek_ahead(scanner, 1)))
            sph_scan_line(scanner);
        else if (is_at_blank(scanner) && !(scanner->keeps_to_line && is_line_end(c)))
            advance(scanner);
        else
            return;
    }
}

static bool ends_word(const SphScanner *scanner, int c) {
    if (c > '#' && c <= '~') return false;
    return c == END || is_at_blank(scanner) || (scanner->keeps_to_line && c == '#');
}

/* A word too long for the buffer ends in '?', so it is neither a keyword nor a number. */
bool sph_scan_word(SphScanner *scanner) {
    skip_blanks(scanner);
    scanner->word_line = scanner->line;
    scanner->word_column = scanner->column;
    size_t length = 0;
    for (int c = peek(scanner); !ends_word(scanner, c); advance(scanner), c = peek(scanner)) {
        if (length + 1 < sizeof scanner->word)
            scanner->word[length++] = (char)(c > ' ' && c <= '~' ? c : '?');
        else
            scanner->word[length - 1] = '?';
    }
    scanner->word[length] = '\0';
    return length > 0;
}

bool sph_scan_first_word(SphScanner *scanner) {
    while (!sph_scan_word(scanner)) {
        if (sph_scan_is_over(scanner)) return false;
        sph_scan_line(scanner);
    }
    return true;
}

bool sph_word_is(const SphScanner *scanner, const char *keyword) {
    return strcasecmp_l(scanner->word, keyword, scanner->source->numbers) == 0;
}

/* Some exporters write a decimal comma, and Fortran writes 1.0D-3. */
bool sph_word_number(const SphScanner *scanner, double *value) {
    char digits[sizeof scanner->word], *end;
    memcpy(digits, scanner->word, sizeof digits);
    for (char *c = digits; *c; c++) {
        if (*c == ',') *c = '.';
        if (*c == 'd' || *c == 'D') *c = 'e';
    }
    *value = strtod_l(digits, &end, scanner->source->numbers);
    return end != digits && !*end;
}

SphStatus sph_scan_point(SphScanner *scanner, SphVector *point) {
    for (int axis = 0; axis < 3; axis++) {
        sph_scan_word(scanner);
        if (!sph_word_number(scanner, &point->at[axis])) return sph_scan_unexpected(scanner, "a coordinate");
        if (!(fabs(point->at[axis]) <= SPH_LARGEST_COORDINATE))
            return sph_scan_unexpected(scanner, "a finite coordinate, up to 1e30");
    }
    return SPH_OK;
}

SphStatus sph_scan_fail(const SphScanner *scanner, const char *pattern, ...) {
    char message[512];
    va_list arguments;
    va_start(arguments, pattern);
    vsnprintf(message, sizeof message, pattern, arguments);
    va_end(arguments);
    return sph_fail(scanner->source->error, SPH_BAD_INPUT, "%s:%ld:%ld: error: %s", scanner->source->name,
                    scanner->word_line, scanner->word_column, message);
}

SphStatus sph_scan_unexpected(const SphScanner *scanner, const char *wanted) {
    if (sph_scan_is_over(scanner))
        return sph_scan_fail(
            scanner, "the file ends where %s should come; it is cut short, so export it again", wanted);
    if (!scanner->word[0]) return sph_scan_fail(scanner, "the line ends where %s should come", wanted);
    return sph_scan_fail(scanner, "expected %s, not '%.40s'", wanted, scanner->word);
}
