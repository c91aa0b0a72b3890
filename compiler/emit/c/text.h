/* Indented C text, and users' words made safe within it. */
#ifndef SPHC_TEXT_H
#define SPHC_TEXT_H

#include <stdbool.h>
#include <stdio.h>

#include "support/arena.h"

typedef struct {
    LIST(const char *) lines;
    int depth;
} Text;

/* A line that starts with '}' closes a level, and one that ends with '{' opens one. */
void line(Text *text, const char *pattern, ...) __attribute__((format(printf, 2, 3)));
void blank_line(Text *text);
void append_text(Text *text, const Text *more);
void write_text(const Text *text, FILE *out);

/* A string literal, or "NULL". */
const char *c_string(const char *words);
/* Words that cannot end or continue the comment that holds them. */
const char *c_comment(const char *words);
/* The shortest literal that reads back exactly. */
const char *c_number(double value, bool is_float);

/* Identifiers that differ from each other. A zeroed set is empty. */
typedef struct {
    struct TakenName {
        const char *name;
        int repeats;
    } * taken;
    int capacity, count;
} Identifiers;
/* The ending keeps a user's name apart from C's keywords and macros, so it is never empty. */
const char *new_identifier(Identifiers *identifiers, const char *wish, const char *ending);
/* An enum's constant. No identifier starts with these prefixes. */
#define ARRAY_PREFIX "ARRAY"
#define UNIFORM_PREFIX "UNIFORM"
const char *new_constant(Identifiers *identifiers, const char *prefix, const char *wish);

#endif
