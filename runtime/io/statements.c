#include "io/statements.h"

#include <stdlib.h>
#include <string.h>

#define WORD_LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789"
#define BLANKS " \t\f\v\r\x1a"
#define OPERATORS "+-*/^<>=,:"

static const char *const joining_words[] = {"and", "or", "then", "else", NULL};
static const char *const leading_words[] = {"if", "not", NULL};
static const char *const flags[] = {"hollow",   "slip",    "truncated", "iterative",
                                    "periodic", "carried", "locked",    NULL};
static const char *const clauses[] = {
    "approximates", "support", "by",       "every", "using",   "where",  "from",        "for",
    "velocity",     "moves",   "to",       "at",    "points",  "on",     "extends",     "scale",
    "tolerance",    "rotate",  "pressure", "level", "density", "mass",   "centre",      "inertia",
    "spin",         "hinge",   "axis",     "force", "through", "torque", "restitution", NULL};

static bool is_letter(char c) {
    return c && strchr(WORD_LETTERS, c);
}

static bool starts_with_word(const char *text, const char *word) {
    return strspn(text, WORD_LETTERS) == strlen(word) && strncmp(text, word, strlen(word)) == 0;
}

static bool starts_with_any(const char *text, const char *const *words) {
    for (; *words; words++)
        if (starts_with_word(text, *words)) return true;
    return false;
}

static const char *after_word(const char *text) {
    text += strspn(text, WORD_LETTERS);
    return text + strspn(text, BLANKS);
}

/* Of the word, string, unit or sign that starts the text. */
static size_t token_length(const char *text) {
    if (is_letter(*text)) return strspn(text, WORD_LETTERS);
    if (*text != '"' && *text != '[') return 1;
    const size_t inner = strcspn(text + 1, *text == '"' ? "\"\n" : "]\n#");
    return 1 + inner + (text[1 + inner] == '"' || text[1 + inner] == ']');
}

static const char *word_before(const char *text, const char *end) {
    end -= end > text && end[-1] == ' ';
    while (end > text && is_letter(end[-1])) end--;
    return end;
}

/* Whether the text so far lacks an operand. A clause word is a name unless it follows a value. */
static bool wants_more(const char *text, const char *end) {
    static const char *const opening_with_clause[] = {"wall", "fluid", "shift", "remesh", NULL};
    if (end == text) return true;
    end -= end[-1] == ' ';
    if (strchr(OPERATORS, end[-1])) return true;
    const char *last = word_before(text, end);
    if (last == end || last == text) return false;
    if (starts_with_any(last, joining_words) || starts_with_any(last, leading_words)) return true;
    if (!starts_with_any(last, clauses) || last[-1] == '.') return false;
    return after_word(text) == last ? starts_with_any(text, opening_with_clause) : !wants_more(text, last);
}

static bool goes_on(const char *line) {
    if (!is_letter(*line) || starts_with_any(line, joining_words)) return true;
    return (starts_with_any(line, clauses) || starts_with_any(line, flags)) && *after_word(line) != '=';
}

/* Copies one statement, with a space for each run of blanks and comments, and gives where the next starts. */
static const char *copy_statement(const char *at, char *text, int *line) {
    size_t length = 0;
    bool has_gap = false, starts_line = false;
    for (int depth = 0; *at;) {
        if (*at == '#' || *at == '\n' || strchr(BLANKS, *at)) {
            has_gap = true;
            starts_line |= *at == '\n';
            *line += *at == '\n';
            at += *at == '#' ? strcspn(at, "\n") : 1;
            continue;
        }
        if (starts_line && depth <= 0 && !wants_more(text, text + length) && !goes_on(at)) break;
        depth += (*at == '(' || *at == '{') - (*at == ')' || *at == '}');
        if (has_gap) text[length++] = ' ';
        const size_t size = token_length(at);
        memcpy(text + length, at, size);
        length += size;
        text[length] = '\0';
        at += size;
        has_gap = starts_line = false;
    }
    return at;
}

/* Only a space between two words, or within a string, means anything. */
static char *key_of(const char *text) {
    char *key = calloc(strlen(text) + 1, 1), *end = key;
    bool is_quoted = false;
    for (const char *at = text; key && *at; at++) {
        is_quoted ^= *at == '"';
        if (*at != ' ' || is_quoted || (end > key && is_letter(end[-1]) && is_letter(at[1]))) *end++ = *at;
    }
    return key;
}

static void add_statement(SphStatements *statements, const SphIngredient *file, int line, const char *text) {
    const SphStatement added = {.file = file, .line = line, .text = strdup(text), .key = key_of(text)};
    SphStatement *at = realloc(statements->at, sizeof *at * ((size_t)statements->count + 1));
    if (at) statements->at = at;
    if (at && added.text && added.key) {
        at[statements->count++] = added;
        return;
    }
    free(added.text);
    free(added.key);
    statements->incomplete = true;
}

static const char *skip_to_statement(const char *at, int *line) {
    for (; *at && strchr(BLANKS "#\n", *at); at += *at == '#' ? strcspn(at, "\n") : 1) *line += *at == '\n';
    return at;
}

static void split_file(SphStatements *statements, const SphIngredient *file) {
    char *text = calloc(strlen(file->text) + 1, 1);
    statements->incomplete |= !text;
    int line = 1;
    for (const char *at = skip_to_statement(file->text, &line); text && *at;) {
        const int first_line = line;
        at = copy_statement(at, text, &line);
        add_statement(statements, file, first_line, text);
    }
    free(text);
}

SphStatements sph_split_statements(const SphOrigin *origin) {
    SphStatements statements = {0};
    for (int k = 0; k < origin->count; k++)
        if (origin->at[k].text) split_file(&statements, &origin->at[k]);
    return statements;
}

void sph_statements_free(SphStatements *statements) {
    for (int k = 0; k < statements->count; k++) {
        free(statements->at[k].text);
        free(statements->at[k].key);
    }
    free(statements->at);
    *statements = (SphStatements){0};
}

static bool is_plain_definition(const SphStatement *statement) {
    return *after_word(statement->text) == '=';
}

bool sph_statement_is(const SphStatement *statement, const char *keyword) {
    return starts_with_word(statement->text, keyword) && !is_plain_definition(statement);
}

SphName sph_statement_name(const SphStatement *statement) {
    const char *name = is_plain_definition(statement) ? statement->text : after_word(statement->text);
    return sph_name("%.*s", (int)strspn(name, WORD_LETTERS), name);
}

bool sph_statement_defines(const SphStatement *statement) {
    static const char *const keywords[] = {"param", "const", "operator", NULL};
    return is_plain_definition(statement) || starts_with_any(statement->text, keywords);
}

const char *sph_find_name(const char *text, const char *name) {
    static const char *const suffixes[] = {"", "_i", "_j", "_ij", NULL};
    const size_t length = strlen(name);
    for (const char *at = text; length && *at; at += token_length(at))
        if (strncmp(at, name, length) == 0 && starts_with_any(at + length, suffixes)) return at;
    return NULL;
}

void sph_mark_definitions(SphStatements *statements, const char *text) {
    for (SphStatement *one = statements->at; one < statements->at + statements->count; one++) {
        if (one->is_marked || !sph_statement_defines(one) ||
            !sph_find_name(text, sph_statement_name(one).text))
            continue;
        one->is_marked = true;
        sph_mark_definitions(statements, one->text);
    }
}
