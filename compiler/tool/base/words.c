#include "tool/base/words.h"

#include <ctype.h>
#include <string.h>

Words words_of(const char *const *until_null) {
    Words words = {0};
    for (; *until_null; until_null++) PUSH(words, *until_null);
    return words;
}

void words_append(Words *words, Words more) {
    for (int k = 0; k < more.count; k++) PUSH(*words, more.at[k]);
}

bool words_contain(Words words, const char *word) {
    for (int k = 0; k < words.count; k++)
        if (strcmp(words.at[k], word) == 0) return true;
    return false;
}

char **words_argv(Words words) {
    char **argv = NEW_ARRAY(char *, words.count + 1);
    for (int k = 0; k < words.count; k++) argv[k] = format("%s", words.at[k]);
    return argv;
}

static bool is_blank(char c) {
    return isspace((unsigned char)c);
}

static bool is_escape(const char *at, char quote) {
    return at[0] == '\\' && at[1] && (!quote || (quote == '"' && strchr("\"\\$`", at[1])));
}

/* Gives the text after the word, or NULL if a quote is left open. */
static const char *copy_word(const char *at, char *word) {
    char quote = 0;
    for (; *at && (quote || !is_blank(*at)); at++) {
        if (is_escape(at, quote))
            *word++ = *++at;
        else if (*at == quote)
            quote = 0;
        else if (!quote && (*at == '"' || *at == '\''))
            quote = *at;
        else
            *word++ = *at;
    }
    return quote ? NULL : at;
}

bool words_split(const char *text, Words *words) {
    while (text) {
        while (is_blank(*text)) text++;
        if (!*text) return true;
        char *word = arena_alloc(strlen(text) + 1);
        text = copy_word(text, word);
        PUSH(*words, word);
    }
    return false;
}

static const char *trimmed(const char *start, const char *end) {
    while (start < end && is_blank(*start)) start++;
    while (start < end && is_blank(end[-1])) end--;
    return arena_copy(start, (size_t)(end - start));
}

Words words_between(const char *text, char separator) {
    Words words = {0};
    for (;;) {
        const char *end = strchrnul(text, separator);
        PUSH(words, trimmed(text, end));
        if (!*end) return words;
        text = end + 1;
    }
}

const char *words_join(Words words, const char *separator) {
    size_t size = 1;
    for (int k = 0; k < words.count; k++) size += strlen(words.at[k]) + strlen(separator);
    char *text = arena_alloc(size), *end = text;
    for (int k = 0; k < words.count; k++) end = stpcpy(stpcpy(end, k ? separator : ""), words.at[k]);
    return text;
}

static bool needs_quotes(const char *word) {
    for (const char *at = word; *at; at++)
        if (!isalnum((unsigned char)*at) && !strchr("+,-./:=@_", *at)) return true;
    return !*word;
}

static const char *quoted(const char *word) {
    if (!needs_quotes(word)) return word;
    char *text = arena_alloc(4 * strlen(word) + 1), *end = text;
    for (; *word; word++) end = *word == '\'' ? stpcpy(end, "'\\''") : mempcpy(end, word, 1);
    return format("'%s'", text);
}

const char *words_quoted(Words words) {
    Words all = {0};
    for (int k = 0; k < words.count; k++) PUSH(all, quoted(words.at[k]));
    return words_join(all, " ");
}

bool starts_with(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

bool ends_with(const char *text, const char *end) {
    return strlen(text) >= strlen(end) && strcmp(text + strlen(text) - strlen(end), end) == 0;
}
