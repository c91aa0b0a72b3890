#include "io/csv/heading.h"

#include <string.h>

#include "io/value.h"

static const SphMeaning unrelated = {.spelling = SPH_UNRELATED};

/* The <ctype.h> functions would follow the locale of a program that embeds the solver. */
static int lower(char letter) {
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

static bool is_letter(char letter) {
    return (lower(letter) >= 'a' && lower(letter) <= 'z') || (unsigned char)letter >= 0x80;
}

static bool is_digit(char letter) {
    return letter >= '0' && letter <= '9';
}

static bool starts_like(SphCellText text, const char *word) {
    for (int k = 0; word[k]; k++)
        if (k == text.length || lower(text.text[k]) != lower(word[k])) return false;
    return true;
}

static SphCellText after(SphCellText text, int count) {
    return (SphCellText){text.text + count, text.length - count};
}

/* -1 unless the text is a few digits. */
static int index_in(SphCellText text) {
    int index = text.length > 0 && text.length < 6 ? 0 : -1;
    for (int k = 0; k < text.length && index >= 0; k++)
        index = is_digit(text.text[k]) ? 10 * index + text.text[k] - '0' : -1;
    return index;
}

static int letters_in(SphCellText text, int rank) {
    int index = text.length == rank ? 0 : -1;
    for (int k = 0; k < text.length && index >= 0; k++) {
        const int axis = lower(text.text[k]) - 'x';
        index = axis >= 0 && axis < 3 ? 3 * index + axis : -1;
    }
    return index;
}

/* The bracket that opens the one at the end of the text, or NULL. */
static const char *last_group(SphCellText text) {
    int depth = 0;
    for (int k = text.length - 1; k >= 0; k--) {
        depth += (text.text[k] == ']' || text.text[k] == ')') - (text.text[k] == '[' || text.text[k] == '(');
        if (depth <= 0) return k < text.length - 1 ? text.text + k : NULL;
    }
    return NULL;
}

static SphCellText inside(SphCellText text, const char *group) {
    return sph_trimmed(group + 1, (int)(text.text + text.length - group) - 2);
}

SphHeading sph_heading(SphCellText cell) {
    const char *group = last_group(cell);
    if (!group || (group > cell.text && group[-1] != ' ' && index_in(inside(cell, group)) >= 0))
        return (SphHeading){cell, {cell.text, 0}};
    return (SphHeading){sph_trimmed(cell.text, (int)(group - cell.text)), inside(cell, group)};
}

bool sph_is_position(const SphColumnRequest *request) {
    return request->name && strcmp(request->name, "r") == 0;
}

static SphMeaning component_meaning(SphCellText suffix, const SphShape *shape, int dim) {
    char joint = 0;
    if (strchr("_:. -[(", suffix.text[0])) joint = suffix.text[0];
    SphCellText rest = after(suffix, joint != 0);
    if ((joint == '[' || joint == '(') && last_group(suffix) == suffix.text)
        rest = inside(suffix, suffix.text);
    const bool spatial = sph_is_spatial(shape, dim);
    const int by_letters = spatial ? letters_in(rest, shape->rank) : -1,
              by_number = joint ? index_in(rest) : -1;
    if (by_letters < 0 && (by_number < 0 || by_number >= sph_padded_size(shape, dim))) return unrelated;
    SphSpelling spelling = joint ? SPH_INDEXED : SPH_LOOSE_SPELLING;
    if (joint == '_') spelling = by_letters >= 0 || !spatial ? SPH_OWN_SPELLING : SPH_LOOSE_SPELLING;
    return (SphMeaning){spelling, .index = by_letters >= 0 ? by_letters : by_number,
                        .by_letters = by_letters >= 0};
}

static SphMeaning meaning_as(SphCellText name, const char *stem, const SphShape *shape, int dim) {
    if (!starts_like(name, stem)) return unrelated;
    const SphCellText suffix = after(name, (int)strlen(stem));
    SphMeaning meaning = unrelated;
    if (suffix.length == 0)
        meaning.spelling = shape->rank == 0   ? SPH_OWN_SPELLING
                           : shape->size == 1 ? SPH_INDEXED
                                              : SPH_NO_COMPONENT;
    else if (shape->rank > 0)
        meaning = component_meaning(suffix, shape, dim);
    meaning.same_case = strncmp(name.text, stem, strlen(stem)) == 0;
    return meaning;
}

static SphMeaning position_meaning(SphCellText name, const SphShape *shape, int dim) {
    static const char *const stems[] = {"Points", "position", "pos", "coordinates", "r"};
    const int axis = letters_in(name, 1);
    if (axis >= 0) return (SphMeaning){SPH_OWN_SPELLING, name.text[0] >= 'x', axis, true};
    for (size_t k = 0; k < sizeof stems / sizeof *stems; k++) {
        const SphMeaning meaning = meaning_as(name, stems[k], shape, dim);
        if (meaning.spelling < SPH_NO_COMPONENT && name.length > (int)strlen(stems[k]))
            return (SphMeaning){k == 0 ? SPH_INDEXED : SPH_LOOSE_SPELLING, false, meaning.index, true};
    }
    return unrelated;
}

static bool is_among(SphCellText word, const char *list, bool any_case) {
    for (const char *at = list; *at; at += strspn(at, " ")) {
        const int length = (int)strcspn(at, " ");
        bool same = length == word.length;
        for (int k = 0; same && k < length; k++)
            same = any_case ? lower(at[k]) == lower(word.text[k]) : at[k] == word.text[k];
        if (same) return true;
        at += length;
    }
    return false;
}

static const char *other_names(const char *name) {
    static const char *const names[][2] = {{"u", "vel velocity velocities v"},
                                           {"v", "vel velocity velocities u"},
                                           {"rho", "rhop density dens"},
                                           {"p", "press pressure pres"},
                                           {"m", "mass massp"},
                                           {"id", "idp"},
                                           {"T", "temperature"}};
    for (size_t k = 0; k < sizeof names / sizeof *names; k++)
        if (strcmp(name, names[k][0]) == 0) return names[k][1];
    return "";
}

static SphMeaning foreign_meaning(SphCellText name, const SphColumnRequest *request, int dim) {
    static const char letters[] = "uvw";
    const bool is_velocity = request->shape.rank == 1 && request->shape.size == dim &&
                             strstr(other_names(request->name), "velocity");
    if (is_velocity && is_among(name, "u v w", true))
        return (SphMeaning){SPH_FOREIGN, name.text[0] >= 'a',
                            (int)(strchr(letters, lower(name.text[0])) - letters), true};
    for (const char *at = other_names(request->name); *at; at += strspn(at, " ")) {
        const int length = (int)strcspn(at, " ");
        const SphMeaning meaning = meaning_as(name, sph_name("%.*s", length, at).text, &request->shape, dim);
        if (meaning.spelling < SPH_NO_COMPONENT)
            return (SphMeaning){SPH_FOREIGN, false, meaning.index, meaning.by_letters};
        at += length;
    }
    return unrelated;
}

SphMeaning sph_meaning(SphCellText name, const SphColumnRequest *request, int dim) {
    if (!request->name) return unrelated;
    if (sph_is_position(request)) return position_meaning(name, &request->shape, dim);
    const SphMeaning own = meaning_as(name, request->name, &request->shape, dim);
    if (own.spelling < SPH_NO_COMPONENT) return own;
    const SphMeaning foreign = foreign_meaning(name, request, dim);
    return foreign.spelling == SPH_FOREIGN ? foreign : own;
}

static bool is_si_word(SphCellText word) {
    return is_among(word, "m kg s sec K A mol cd N Pa J W Hz rad SI metre metres meter meters", true);
}

static bool is_unit_word(SphCellText word) {
    return is_si_word(word) ||
           is_among(word, "mm cm km um nm g ms kPa MPa hPa bar psi atm in ft min h deg C F", false);
}

/* The bytes of a superscript digit or minus, or of a raised dot. */
static int unit_mark_at(const char *at, const char *end) {
    static const char *const marks[] = {"\xC2\xB2",     "\xC2\xB3", "\xC2\xB9", "\xC2\xB7",
                                        "\xE2\x81\xBB", "\xB2",     "\xB3"};
    for (size_t k = 0; k < sizeof marks / sizeof *marks; k++)
        if (end - at >= (long)strlen(marks[k]) && !memcmp(at, marks[k], strlen(marks[k])))
            return (int)strlen(marks[k]);
    return 0;
}

static bool all_words(SphCellText text, bool (*accepts)(SphCellText word)) {
    const char *end = text.text + text.length;
    for (const char *at = text.text; at < end;) {
        const char *word = at;
        while (at < end && is_letter(*at) && !unit_mark_at(at, end)) at++;
        if (at > word && !accepts((SphCellText){word, (int)(at - word)})) return false;
        if (at == word) at += unit_mark_at(at, end) ? unit_mark_at(at, end) : 1;
    }
    return true;
}

static SphCellText bare_unit(SphCellText text) {
    return last_group(text) == text.text ? inside(text, text.text) : text;
}

/* As in 10^3 Pa or 1e-3 m, but not 1/s. */
static bool has_factor(SphCellText unit) {
    if (unit.length == 0 || !(is_digit(unit.text[0]) || unit.text[0] == '.' || unit.text[0] == '%'))
        return false;
    return unit.text[0] != '1' || (unit.length > 1 && unit.text[1] != '/');
}

bool sph_looks_like_unit(SphCellText text) {
    return last_group(text) == text.text || (!has_factor(text) && all_words(text, is_unit_word));
}

bool sph_is_plain_si(SphCellText unit) {
    return !has_factor(bare_unit(unit)) && all_words(unit, is_si_word);
}
