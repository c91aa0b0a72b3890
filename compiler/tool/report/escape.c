#include "tool/report/escape.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/utf8.h"
#include "tool/base/text.h"

enum { LONGEST_STEM = 40, LONGEST_CHARACTER = 4 };

/* The length of the character at `at`, or 0 if it is not UTF-8 that XML allows. */
static int character_length(const char *at) {
    uint32_t code = 0;
    const int length = sph_decode_utf8(at, strnlen(at, LONGEST_CHARACTER), &code);
    const bool is_control = code < ' ' && code != '\n' && code != '\t';
    return is_control || (code | 1) == 0xFFFF ? 0 : length;
}

static const char *escaped(const char *text, void (*put_ascii)(char c, FILE *out)) {
    Text *result = text_begin();
    for (int length = 0; *text; text += length ? length : 1) {
        length = character_length(text);
        if (length == 1)
            put_ascii(*text, result->out);
        else
            fprintf(result->out, "%.*s", length ? length : 3, length ? text : "\xEF\xBF\xBD");
    }
    return text_end(result).data;
}

static void put_html(char c, FILE *out) {
    fprintf(out, strchr("&<>\"'", c) ? "&#%d;" : "%c", c);
}

const char *html(const char *text) {
    return escaped(text, put_html);
}

/* An octal escape is read after backquotes and macros are looked for. The string is closed behind it, as
 * gnuplot may take a fourth digit. */
static void put_gnuplot(char c, FILE *out) {
    fprintf(out, strchr("\"'`@\\#$;", c) ? "\\%o\".\"" : "%c", isspace((unsigned char)c) ? ' ' : c);
}

const char *gnuplot_string(const char *text) {
    return format("\"%s\"", escaped(text, put_gnuplot));
}

const char *file_stem(const char *text) {
    char *stem = arena_alloc(LONGEST_STEM + 1);
    for (int length = 0; *text && length < LONGEST_STEM; text++) {
        if (isalnum((unsigned char)*text))
            stem[length++] = *text;
        else if (length && stem[length - 1] != '_')
            stem[length++] = '_';
    }
    return *stem ? stem : "plot";
}

const char *plain_name(const char *text) {
    char *name = format("%s", text);
    for (char *c = name; *c; c++)
        if (!isalnum((unsigned char)*c)) *c = '_';
    return name;
}

static const char *with_true_minus(const char *number) {
    return *number == '-' ? format("−%s", number + 1) : number;
}

static const char *typeset_number(const char *printed) {
    const Words parts = words_between(printed, 'e');
    const char *digits = with_true_minus(parts.at[0]);
    if (parts.count == 1) return digits;
    const long exponent = strtol(parts.at[1], NULL, 10);
    return exponent ? format("%s×10<sup>%s</sup>", digits, with_true_minus(format("%ld", exponent))) : digits;
}

const char *html_number(double value, int digits) {
    if (isnan(value)) return "–";
    const bool is_whole_enough = fabs(value) >= pow(10, digits - 1) && fabs(value) < 1e7;
    return typeset_number(is_whole_enough ? format("%.0f", value) : format("%.*g", digits, value));
}

const char *html_scientific(double value, int digits) {
    return isnan(value) || value == 0 ? html_number(value, digits)
                                      : typeset_number(format("%.*e", digits - 1, value));
}

const char *html_count(double value) {
    if (!(value >= 1000 && value < 1e18)) return html_number(value, 3);
    return format("%s,%03.0f", html_count(floor(value / 1000)), fmod(value, 1000));
}

const char *html_unit(const char *unit) {
    const Words parts = words_between(unit, '^');
    const char *text = html(parts.at[0]);
    for (int k = 1; k < parts.count; k++) {
        const char *part = parts.at[k];
        const size_t length =
            *part == '(' ? strcspn(part, ")") + (strchr(part, ')') != NULL) : strcspn(part, "*/) ");
        text = format("%s<sup>%s</sup>%s", text, with_true_minus(html(arena_copy(part, length))),
                      html(part + length));
    }
    return text;
}
