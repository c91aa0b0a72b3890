#include "geometry/stl_text.h"

#include <locale.h>
#include <string.h>
#include <strings.h>

enum { END = -1, DOS_END = 0x1A };

typedef struct {
    const char *name;
    SphError *error;
    locale_t numbers; /* a program that embeds a solver may have set another */
    const unsigned char *bytes;
    size_t count, at, width; /* a character takes `width` bytes */
    bool big_endian;
    long line, column;
    char word[128]; /* the last one read; "" at the end of the file */
    long word_line, word_column;
} Scanner;

bool sph_has_utf16_mark(const unsigned char *bytes, size_t count) {
    return count >= 2 && (memcmp(bytes, "\xFF\xFE", 2) == 0 || memcmp(bytes, "\xFE\xFF", 2) == 0);
}

static int peek(const Scanner *scanner) {
    if (scanner->at + scanner->width > scanner->count) return END;
    const unsigned char *bytes = scanner->bytes + scanner->at;
    return scanner->width == 1 ? bytes[0] : bytes[scanner->big_endian] | bytes[!scanner->big_endian] << 8;
}

static void advance(Scanner *scanner) {
    const int passed = peek(scanner);
    scanner->at += scanner->width;
    scanner->column++;
    if (passed != '\n' && (passed != '\r' || peek(scanner) == '\n')) return;
    scanner->line++;
    scanner->column = 1;
}

static bool is_blank(int c) {
    return c == ' ' || (c >= '\t' && c <= '\r') || c == DOS_END || c == 0;
}

/* A word too long for the buffer ends in '?', so it is neither a keyword nor a number. */
static void next_word(Scanner *scanner) {
    while (is_blank(peek(scanner))) advance(scanner);
    scanner->word_line = scanner->line;
    scanner->word_column = scanner->column;
    size_t length = 0;
    for (int c = peek(scanner); c != END && !is_blank(c); advance(scanner), c = peek(scanner)) {
        if (length + 1 < sizeof scanner->word)
            scanner->word[length++] = (char)(c > ' ' && c <= '~' ? c : '?');
        else
            scanner->word[length - 1] = '?';
    }
    scanner->word[length] = '\0';
}

static void skip_line(Scanner *scanner) {
    while (peek(scanner) != END && peek(scanner) != '\n' && peek(scanner) != '\r') advance(scanner);
}

static bool word_is(const Scanner *scanner, const char *keyword) {
    return strcasecmp(scanner->word, keyword) == 0;
}

static SphStatus unexpected(const Scanner *scanner, const char *wanted) {
    if (peek(scanner) == END)
        return sph_fail(
            scanner->error, SPH_BAD_INPUT,
            "%s:%ld:%ld: error: the file ends where %s should come; it is cut short, so export it again",
            scanner->name, scanner->word_line, scanner->word_column, wanted);
    return sph_fail(scanner->error, SPH_BAD_INPUT, "%s:%ld:%ld: error: expected %s, not '%.40s'",
                    scanner->name, scanner->word_line, scanner->word_column, wanted, scanner->word);
}

static SphStatus expect(Scanner *scanner, const char *keyword, const char *wanted) {
    next_word(scanner);
    return word_is(scanner, keyword) ? SPH_OK : unexpected(scanner, wanted);
}

/* Some exporters write a decimal comma, and Fortran writes 1.0D-3. */
static SphStatus read_coordinate(Scanner *scanner, double *value) {
    next_word(scanner);
    char digits[sizeof scanner->word], *end;
    memcpy(digits, scanner->word, sizeof digits);
    for (char *c = digits; *c; c++) *c = (char)(*c == ',' ? '.' : *c == 'd' || *c == 'D' ? 'e' : *c);
    *value = strtod_l(digits, &end, scanner->numbers);
    if (end == digits || *end) return unexpected(scanner, "a coordinate");
    return fabs(*value) <= SPH_LARGEST_STL_COORDINATE
               ? SPH_OK
               : unexpected(scanner, "a finite coordinate, up to 1e30");
}

static SphStatus read_facet(Scanner *scanner, SphFacet *facet) {
    next_word(scanner);
    if (word_is(scanner, "normal"))
        for (int k = 0; k < 4 && !word_is(scanner, "outer"); k++) next_word(scanner);
    if (!word_is(scanner, "outer")) return unexpected(scanner, "'outer loop'");
    SPH_TRY(expect(scanner, "loop", "'outer loop'"));
    for (int k = 0; k < 3; k++) {
        SPH_TRY(expect(scanner, "vertex", "'vertex' (a facet has three)"));
        for (int axis = 0; axis < 3; axis++) SPH_TRY(read_coordinate(scanner, &facet->corner[k].at[axis]));
    }
    SPH_TRY(expect(scanner, "endloop", "'endloop' (a facet has three vertices)"));
    return expect(scanner, "endfacet", "'endfacet'");
}

static SphStatus read_solid(Scanner *scanner, SphGrowing *facets) {
    skip_line(scanner);
    for (next_word(scanner); word_is(scanner, "facet"); next_word(scanner)) {
        SphFacet *facet = sph_grow(facets);
        if (!facet)
            return sph_fail(scanner->error, SPH_FAILED, "%s: there is not enough memory to read it",
                            scanner->name);
        *facet = (SphFacet){.number = (int)facets->count, .line = scanner->word_line};
        SPH_TRY(read_facet(scanner, facet));
    }
    if (!word_is(scanner, "endsolid")) return unexpected(scanner, "'facet' or 'endsolid'");
    skip_line(scanner);
    return SPH_OK;
}

static SphStatus read_solids(Scanner *scanner, SphGrowing *facets) {
    next_word(scanner);
    if (!word_is(scanner, "solid"))
        return sph_fail(
            scanner->error, SPH_BAD_INPUT,
            "%s:%ld:%ld: error: this is not an STL file: it is text, but starts with '%.40s', not 'solid'",
            scanner->name, scanner->word_line, scanner->word_column, scanner->word);
    for (; word_is(scanner, "solid"); next_word(scanner)) SPH_TRY(read_solid(scanner, facets));
    return scanner->word[0] ? unexpected(scanner, "'solid' or the end of the file") : SPH_OK;
}

SphStatus sph_stl_parse_text(const char *name, const unsigned char *bytes, size_t count, SphGrowing *facets,
                             SphError *error) {
    Scanner scanner = {name,      error,      newlocale(LC_ALL_MASK, "C", (locale_t)0),
                       bytes,     count,      .width = 1,
                       .line = 1, .column = 1};
    if (!scanner.numbers)
        return sph_fail(error, SPH_FAILED, "%s: there is not enough memory to read it", name);
    if (sph_has_utf16_mark(bytes, count)) {
        scanner.at = scanner.width = 2;
        scanner.big_endian = bytes[0] == 0xFE;
    } else if (count >= 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0) {
        scanner.at = 3;
    }
    const SphStatus status = read_solids(&scanner, facets);
    freelocale(scanner.numbers);
    return status;
}
