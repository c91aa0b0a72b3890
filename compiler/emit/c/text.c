#include "emit/c/text.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { INDENT = 4, LONGEST_NAME = 40, LONGEST_COMMENT = 400 };

void line(Text *text, const char *pattern, ...) {
    va_list arguments;
    va_start(arguments, pattern);
    const char *content = format_list(pattern, arguments);
    va_end(arguments);
    if (content[0] == '}') text->depth--;
    PUSH(text->lines, format("%*s%s", INDENT * text->depth, "", content));
    if (content[strlen(content) - 1] == '{' && content[0] != ' ') text->depth++;
}

void blank_line(Text *text) {
    PUSH(text->lines, "");
}

void append_text(Text *text, const Text *more) {
    for (int k = 0; k < more->lines.count; k++)
        PUSH(text->lines,
             format("%*s%s", *more->lines.at[k] ? INDENT * text->depth : 0, "", more->lines.at[k]));
}

void write_text(const Text *text, FILE *out) {
    for (int k = 0; k < text->lines.count; k++) fprintf(out, "%s\n", text->lines.at[k]);
}

const char *c_string(const char *words) {
    if (!words) return "NULL";
    char *literal = arena_alloc(4 * strlen(words) + 3), *to = literal;
    *to++ = '"';
    for (const unsigned char *at = (const unsigned char *)words; *at; at++) {
        if (*at == '\n' || strchr("\"\\?", *at))
            to += sprintf(to, "\\%c", *at == '\n' ? 'n' : *at);
        else
            to += sprintf(to, *at < ' ' || *at > '~' ? "\\%03o" : "%c", *at);
    }
    *to = '"';
    return literal;
}

const char *c_comment(const char *words) {
    char *safe = arena_alloc(2 * LONGEST_COMMENT + 4), *to = safe;
    const char *at = words;
    for (; *at && at - words < LONGEST_COMMENT; at++) {
        *to++ = *at < ' ' || *at > '~' || *at == '\\' ? '_' : *at;
        const bool is_marker =
            (*at == '*' && at[1] == '/') || (*at == '/' && at[1] == '*') || (*at == '?' && at[1] == '?');
        if (is_marker) *to++ = ' ';
    }
    return *at ? format("%s...", safe) : safe;
}

const char *c_number(double value, bool is_float) {
    if (is_float) value = (float)value;
    if (!isfinite(value))
        return format("%s(%s)%s", value < 0 ? "-" : "", is_float ? "float" : "double",
                      isnan(value) ? "NAN" : "INFINITY");
    const char *digits = NULL;
    for (int precision = is_float ? 6 : 15; precision <= 17; precision++) {
        digits = format("%.*g", precision, value);
        if (is_float ? strtof(digits, NULL) == (float)value : strtod(digits, NULL) == value) break;
    }
    return format("%s%s%s", digits, strpbrk(digits, ".e") ? "" : ".0", is_float ? "f" : "");
}

static struct TakenName *slot_for(const Identifiers *identifiers, const char *name) {
    unsigned hash = 5381;
    for (const char *at = name; *at; at++) hash = hash * 16777619U + (unsigned char)*at;
    for (;; hash++) {
        struct TakenName *slot = &identifiers->taken[hash % (unsigned)identifiers->capacity];
        if (!slot->name || strcmp(slot->name, name) == 0) return slot;
    }
}

static void grow(Identifiers *identifiers) {
    const Identifiers old = *identifiers;
    identifiers->capacity = 4 * old.capacity + 61;
    identifiers->taken = NEW_ARRAY(struct TakenName, identifiers->capacity);
    for (int k = 0; k < old.capacity; k++)
        if (old.taken[k].name) *slot_for(identifiers, old.taken[k].name) = old.taken[k];
}

/* "grad_c(u)_xy" becomes "grad_c_u_xy". */
static const char *stem_of(const char *wish) {
    char *stem = arena_alloc(LONGEST_NAME + 1);
    int length = 0;
    for (const char *at = wish; *at && length < LONGEST_NAME; at++) {
        if (isalnum((unsigned char)*at))
            stem[length++] = *at;
        else if (length && stem[length - 1] != '_')
            stem[length++] = '_';
    }
    if (length && stem[length - 1] == '_') stem[length - 1] = '\0';
    return stem;
}

static const char *unique(Identifiers *identifiers, const char *stem, const char *ending) {
    if (2 * identifiers->count >= identifiers->capacity) grow(identifiers);
    const char *name = format("%s%s", stem, ending);
    struct TakenName *first = slot_for(identifiers, name), *slot = first;
    while (slot->name) {
        name = format("%s_v%d%s", stem, ++first->repeats + 1, ending);
        slot = slot_for(identifiers, name);
    }
    slot->name = name;
    identifiers->count++;
    return name;
}

const char *new_identifier(Identifiers *identifiers, const char *wish, const char *ending) {
    const char *stem = stem_of(wish);
    const bool is_reserved = strncasecmp(stem, "sph", 3) == 0 ||
                             strncmp(stem, ARRAY_PREFIX, strlen(ARRAY_PREFIX)) == 0 ||
                             strncmp(stem, UNIFORM_PREFIX, strlen(UNIFORM_PREFIX)) == 0;
    return unique(identifiers, is_reserved || !isalpha((unsigned char)stem[0]) ? format("v%s", stem) : stem,
                  ending);
}

const char *new_constant(Identifiers *identifiers, const char *prefix, const char *wish) {
    return unique(identifiers, format("%s_%s", prefix, stem_of(wish)), "");
}
