#include "io/csv/cells.h"

#include <stdlib.h>
#include <string.h>

enum { LONGEST_NUMERAL = 800 }; /* a double's full decimal expansion fits */

static bool is_at(const char *text, const char *end, const char *word) {
    return end - text >= (long)strlen(word) && memcmp(text, word, strlen(word)) == 0;
}

/* Besides the plain ones: no-break, thin, narrow, zero-width and ideographic spaces, a stray byte-order
 * mark, and the no-break space of Latin-1. */
static int space_at(const char *text, const char *end) {
    static const char *const wide[] = {"\xC2\xA0",     "\xE2\x80\x89", "\xE2\x80\xAF", "\xE2\x80\x8B",
                                       "\xE3\x80\x80", "\xEF\xBB\xBF", "\xA0"};
    if (text >= end) return 0;
    if ((unsigned char)*text < 0x80) return *text == ' ' || *text == '\t' || *text == '\f';
    for (size_t k = 0; k < sizeof wide / sizeof *wide; k++)
        if (is_at(text, end, wide[k])) return (int)strlen(wide[k]);
    return 0;
}

static const char *skip_spaces(const char *at, const char *end, char kept) {
    while (space_at(at, end) && *at != kept) at += space_at(at, end);
    return at;
}

SphCellText sph_trimmed(const char *text, int length) {
    const char *end = text + length, *first = skip_spaces(text, end, 0), *last = first;
    for (const char *at = first; at < end; at = skip_spaces(at, end, 0)) {
        do at++;
        while (at < end && (*at & 0xC0) == 0x80 && (unsigned char)at[-1] >= 0x80);
        last = at;
    }
    return (SphCellText){first, (int)(last - first)};
}

static bool ends_cell(const char *at, const char *end, char separator) {
    return at == end || (separator == ' ' ? space_at(at, end) > 0 : *at == separator);
}

/* The quote that closes a cell; NULL if the line ends first. Two in a row stand for one. */
static const char *closing_quote(const char *at) {
    for (at = strchr(at + 1, '"'); at && at[1] == '"';) at = strchr(at + 2, '"');
    return at;
}

/* Takes the cell that starts at `*at` and moves to its end. Text after a closing quote, which a careless
 * writer leaves, makes the quotes part of the cell. */
static bool take_cell(const char **at, const char *end, char separator, SphCellText *cell) {
    const char *first = skip_spaces(*at, end, separator == ' ' ? 0 : separator), *stop = first, *quote = NULL;
    if (*first == '"') stop = quote = closing_quote(first);
    if (!stop) return false;
    while (!ends_cell(stop, end, separator)) stop++;
    *cell = sph_trimmed(first, (int)(stop - first));
    const bool single_quoted = cell->length >= 2 && *first == '\'' && first[cell->length - 1] == '\'';
    if (single_quoted || quote == cell->text + cell->length - 1)
        *cell = sph_trimmed(first + 1, cell->length - 2);
    *at = stop;
    return true;
}

SphSplit sph_split(const char *line, char separator, SphCells *cells) {
    const char *end = line + strlen(line);
    cells->count = 0;
    for (const char *at = line; at <= end; at += separator != ' ') {
        if (separator == ' ' && (at = skip_spaces(at, end, 0)) == end) break;
        cells->fault = at;
        if (cells->count == SPH_MOST_CELLS) return SPH_TOO_MANY_CELLS;
        if (!take_cell(&at, end, separator, &cells->at[cells->count])) return SPH_OPEN_QUOTE;
        cells->count++;
    }
    return SPH_SPLIT;
}

/* A numeral being copied into the form that C reads. */
typedef struct {
    const char *at, *end;
    char *out;
} Copy;

/* A minus sign or an en dash, as pasted from a PDF, serves as a hyphen. */
static bool copy_sign(Copy *copy) {
    const bool is_wide =
        is_at(copy->at, copy->end, "\xE2\x88\x92") || is_at(copy->at, copy->end, "\xE2\x80\x93");
    if (!is_wide && (copy->at == copy->end || (*copy->at != '-' && *copy->at != '+'))) return false;
    *copy->out++ = *copy->at == '+' ? '+' : '-';
    copy->at += is_wide ? 3 : 1;
    return true;
}

static int copy_digits(Copy *copy) {
    int count = 0;
    for (; copy->at < copy->end && *copy->at >= '0' && *copy->at <= '9'; count++) *copy->out++ = *copy->at++;
    return count;
}

/* Marks between thousands are taken only where a decimal mark of the other kind follows: 1,234.5. */
static int copy_groups(Copy *copy) {
    Copy trial = *copy;
    const char *mark = trial.at;
    if (mark == trial.end || !strchr(",.' ", *mark)) return 0;
    while (trial.at < trial.end && *trial.at == *mark) {
        trial.at++;
        if (copy_digits(&trial) != 3) return 0;
    }
    if (trial.at == trial.end || (*trial.at != '.' && *trial.at != ',')) return 0;
    const int digits = (int)(trial.out - copy->out);
    *copy = trial;
    return digits;
}

/* Fortran drops the letter before an exponent of three digits: 1.0-103. */
static bool copy_exponent(Copy *copy, bool has_fraction) {
    const bool has_letter = strchr("eEdDqQ", *copy->at) != NULL;
    copy->at += has_letter;
    *copy->out++ = 'e';
    const bool has_sign = copy_sign(copy);
    const int digits = copy_digits(copy);
    return has_letter ? digits > 0 : has_fraction && has_sign && digits == 3;
}

bool sph_read_numeral(SphCellText cell, locale_t plain, SphNumeral *numeral) {
    char text[LONGEST_NUMERAL + 3];
    if (cell.length > LONGEST_NUMERAL) return false;
    Copy copy = {cell.text, cell.text + cell.length, text};
    *numeral = (SphNumeral){0};
    copy_sign(&copy);
    const char *first_digit = copy.at;
    int whole = copy_digits(&copy);
    if (whole >= 1 && whole <= 3 && *first_digit != '0') whole += copy_groups(&copy);
    if (copy.at < copy.end && (*copy.at == '.' || *copy.at == ',')) numeral->mark = *copy.at++;
    *copy.out++ = '.';
    const int fraction = copy_digits(&copy);
    if (whole + fraction == 0) return false;
    numeral->may_be_group =
        whole >= 1 && whole <= 3 && *first_digit != '0' && fraction == 3 && copy.at == copy.end;
    if (copy.at < copy.end && (!copy_exponent(&copy, fraction > 0) || copy.at < copy.end)) return false;
    *copy.out = '\0';
    numeral->value = strtod_l(text, NULL, plain);
    return true;
}
