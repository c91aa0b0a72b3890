#include "core/formula.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "support/harness.h"

typedef struct {
    const char *at;
    const Book *book;
    const Definition *within;
    Formula *const *arguments;
} Reader;

static Formula *node(const char *name, Formula *first, Formula *second, Formula *third) {
    Formula *formula = malloc(sizeof *formula);
    if (!formula) abort();
    *formula = (Formula){name, .count = !!first + !!second + !!third, .operand = {first, second, third}};
    return formula;
}

static bool is_in_word(char letter) {
    return isalnum((unsigned char)letter) || letter == '_';
}

static bool take(Reader *reader, const char *token) {
    const size_t length = strlen(token);
    reader->at += strspn(reader->at, " ");
    if (strncmp(reader->at, token, length) != 0) return false;
    if (is_in_word(token[0]) && is_in_word(reader->at[length])) return false;
    reader->at += length;
    return true;
}

static void expect(Reader *reader, const char *token) {
    if (!take(reader, token)) fail_msg("the oracle expects '%s' at: %s", token, reader->at);
}

static const char *word(Reader *reader) {
    const char *start = reader->at += strspn(reader->at, " ");
    while (is_in_word(*reader->at)) reader->at++;
    return text_of("%.*s", (int)(reader->at - start), start);
}

static const Definition *definition_of(const Book *book, const char *name) {
    for (int k = 0; k < book->count; k++)
        if (strcmp(book->at[k].name, name) == 0) return &book->at[k];
    return NULL;
}

static Formula *named(const Reader *reader, const char *name) {
    for (int k = 0; reader->within && k < MOST_OPERANDS && reader->within->parameters[k]; k++)
        if (strcmp(reader->within->parameters[k], name) == 0) return reader->arguments[k];
    const Definition *definition = definition_of(reader->book, name);
    if (definition) return definition->value;
    const char *suffix = strrchr(name, '_');
    if (!suffix || strstr(" r_ij e_ij dist_ij inv_dist_ij W_ij gradW_ij hessW_ij ", text_of(" %s ", name)))
        return node(name, NULL, NULL, NULL);
    return node(suffix, named(reader, text_of("%.*s", (int)(suffix - name), name)), NULL, NULL);
}

static Formula *expression(Reader *reader);

static Formula *call(Reader *reader, const char *name) {
    Formula *arguments[MOST_OPERANDS] = {NULL};
    for (int k = 0; k == 0 || (k < MOST_OPERANDS && take(reader, ",")); k++)
        arguments[k] = expression(reader);
    expect(reader, ")");
    const Definition *callee = definition_of(reader->book, name);
    if (callee) return expression(&(Reader){callee->body, reader->book, callee, arguments});
    return *name || arguments[1] ? node(*name ? name : "join", arguments[0], arguments[1], arguments[2])
                                 : arguments[0];
}

static Formula *number(double value) {
    Formula *formula = node("number", NULL, NULL, NULL);
    formula->number = value;
    return formula;
}

static Formula *atom(Reader *reader) {
    if (take(reader, "(")) return call(reader, "");
    if (isdigit((unsigned char)*reader->at)) {
        char *end = NULL;
        Formula *formula = number(strtod(reader->at, &end));
        reader->at = end;
        return formula;
    }
    const char *name = word(reader);
    return take(reader, "(") ? call(reader, name) : named(reader, name);
}

static Formula *signed_power(Reader *reader) {
    if (take(reader, "-")) return node("-", number(0), signed_power(reader), NULL);
    Formula *base = atom(reader);
    if (*reader->at == '_') base = node(word(reader), base, NULL, NULL);
    if (take(reader, "."))
        for (const char *axis = word(reader); *axis; axis++)
            base = node("entry", base, number(*axis - 'x'), NULL);
    return take(reader, "^") ? node("pow", base, signed_power(reader), NULL) : base;
}

static Formula *infix(Reader *reader, int level) {
    enum { COMPARISON = 2, LEVELS = 5 };
    static const char *const signs[LEVELS][7] = {
        {"or"}, {"and"}, {"<=", ">=", "==", "!=", "<", ">"}, {"+", "-"}, {"*", "/"}};
    if (level == LEVELS) return signed_power(reader);
    if (level == COMPARISON && take(reader, "not")) return node("not", infix(reader, level), NULL, NULL);
    Formula *left = infix(reader, level + 1);
    for (int k = 0; signs[level][k]; k++) {
        if (!take(reader, signs[level][k])) continue;
        left = node(signs[level][k], left, infix(reader, level + 1), NULL);
        k = -1;
    }
    return left;
}

static Formula *expression(Reader *reader) {
    if (!take(reader, "if")) return infix(reader, 0);
    Formula *condition = expression(reader);
    expect(reader, "then");
    Formula *yes = expression(reader);
    expect(reader, "else");
    return node("if", condition, yes, expression(reader));
}

Formula *formula_read(const Book *book, const char *text) {
    Reader reader = {text, .book = book};
    Formula *formula = expression(&reader);
    assert_string_equal(reader.at, "");
    return formula;
}

static Definition definition_from(const Book *book, const char *line) {
    Reader reader = {.at = line};
    const bool is_operator = take(&reader, "operator");
    Definition definition = {.name = word(&reader)};
    for (int k = 0; k < MOST_OPERANDS && (take(&reader, "(") || take(&reader, ",")); k++)
        definition.parameters[k] = word(&reader);
    take(&reader, ")");
    expect(&reader, "=");
    definition.body = reader.at;
    if (!is_operator) definition.value = formula_read(book, definition.body);
    return definition;
}

void book_add(Book *book, const char *lines) {
    for (size_t length = 0; *lines; lines += length + (lines[length] != '\0')) {
        length = strcspn(lines, "\n");
        assert_true(book->count < MOST_DEFINITIONS);
        book->at[book->count] = definition_from(book, text_of("%.*s", (int)length, lines));
        book->count++;
    }
}
