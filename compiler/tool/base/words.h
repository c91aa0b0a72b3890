/* Lists of words: command lines and names. They live in the arena. */
#ifndef SPHC_WORDS_H
#define SPHC_WORDS_H

#include <stdbool.h>

#include "support/arena.h"

typedef LIST(const char *) Words;

#define WORDS(...) words_of((const char *const[]){__VA_ARGS__, NULL})
Words words_of(const char *const *until_null);
void words_append(Words *words, Words more);
bool words_contain(Words words, const char *word);
/* A copy that ends with NULL, as exec wants it. */
char **words_argv(Words words);

/* Splits at blanks, with a shell's quotes and backslashes but none of its expansions.
 * False if a quote is left open. */
bool words_split(const char *text, Words *words);
/* The parts between separators, trimmed of blanks; empty ones too. */
Words words_between(const char *text, char separator);
const char *words_join(Words words, const char *separator);
/* A command line that a shell would read back as these words. */
const char *words_quoted(Words words);

bool starts_with(const char *text, const char *start);
bool ends_with(const char *text, const char *end);

#endif
