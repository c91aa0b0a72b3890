#include "front/layout.h"

#include "front/keywords.h"
#include "front/parser.h"

bool ends_value(int kind) {
    return kind == TOKEN_NAME || kind == TOKEN_NUMBER || kind == ')' || kind == TOKEN_UNIT ||
           kind == TOKEN_COMPONENT || kind == TOKEN_SUFFIX || kind == TOKEN_STRING;
}

static bool is_infix(int kind) {
    static const int kinds[] = {'+',
                                '-',
                                '*',
                                '/',
                                '^',
                                '<',
                                '>',
                                '=',
                                ',',
                                TOKEN_LESS_EQUAL,
                                TOKEN_GREATER_EQUAL,
                                TOKEN_EQUAL,
                                TOKEN_NOT_EQUAL,
                                TOKEN_AND,
                                TOKEN_OR,
                                TOKEN_THEN,
                                TOKEN_ELSE};
    for (int k = 0; k < COUNT_OF(kinds); k++)
        if (kinds[k] == kind) return true;
    return false;
}

static bool is_flag(int kind) {
    return kind == TOKEN_HOLLOW || kind == TOKEN_SLIP || kind == TOKEN_TRUNCATED || kind == TOKEN_ITERATIVE ||
           kind == TOKEN_CARRIED;
}

static char first_letter(Token token) {
    return token.span.source->text[token.span.start];
}

static bool is_rate(Phrase rest, int k) {
    const Token name = rest.at[k];
    return name.kind == TOKEN_NAME && first_letter(name) == 'd' && !token_is(name, "d") &&
           token_at(rest, k + 1).kind == '/' && token_is(token_at(rest, k + 2), "dt") &&
           (token_at(rest, k + 3).kind == '=' || token_is(token_at(rest, k + 3), "+="));
}

/* Such a line cannot go on with a value, so it ends a statement that lacks a bracket or an operand. */
static bool must_start_statement(Phrase rest, int k) {
    const Token next = token_at(rest, k + 1);
    if (rest.at[k].kind != TOKEN_NAME || next.starts_line) return false;
    if (next.kind == '=' || token_is(next, ":=") || token_is(next, "{") || is_rate(rest, k)) return true;
    const bool is_operand = next.kind == TOKEN_NAME || next.kind == TOKEN_NUMBER || next.kind == TOKEN_STRING;
    return is_operand && keyword_named(rest.at[k]) && !clause_named(next);
}

/* `k` is the first token of a line. */
static bool goes_on(Phrase rest, int k, const Keyword *keyword, int depth) {
    const int last = rest.at[k - 1].kind;
    const bool lists_rates = last == ',' && depth == 0 && rest.at[0].kind == TOKEN_WALL;
    const bool is_equation = rest.at[0].kind == TOKEN_SOLVE && last == TOKEN_FROM;
    if (must_start_statement(rest, k) && !lists_rates && !is_equation) return false;
    if (depth > 0 || is_infix(rest.at[k].kind) || keyword_takes(keyword, clause_named(rest.at[k])))
        return true;
    if (keyword_takes(keyword, last)) return !is_flag(last) && last != TOKEN_PERIODIC;
    return is_infix(last) || last == TOKEN_IF || last == TOKEN_NOT || last == TOKEN_BECOMES ||
           last == TOKEN_PLUS_EQUAL || (last == TOKEN_STRAY && k > 1);
}

/* After `wall` may come a wall's name, a rule's name or a clause. */
static bool opens_with_clause(Phrase rest, int clause) {
    const int first = rest.at[0].kind;
    if (clause == TOKEN_SCALE || clause == TOKEN_ROTATE || clause == TOKEN_AT) return false;
    if (first != TOKEN_WALL)
        return first == TOKEN_SHIFT || first == TOKEN_SHIFT_NOW || first == TOKEN_REMESH ||
               first == TOKEN_FLUID;
    const Token next = token_at(rest, 2);
    const int next_clause = clause_named(next);
    if (next.kind == '=' || next_clause == TOKEN_FOR) return false;
    return is_flag(clause) || (next_clause != TOKEN_WHERE && next_clause != TOKEN_FROM);
}

/* A clause word is a name wherever a name could stand. */
static int kind_of_word(Phrase rest, int k, const Keyword *keyword, int depth) {
    const Token word = rest.at[k], last = rest.at[k - 1];
    const bool is_attached = last.span.end == word.span.start && ends_value(last.kind);
    if (is_attached && last.kind != TOKEN_NUMBER && first_letter(word) == '_') return TOKEN_SUFFIX;
    if (rest.at[0].kind == TOKEN_REPEAT && k == 1 && token_is(word, "until")) return TOKEN_REPEAT_UNTIL;
    if (rest.at[0].kind == TOKEN_REPEAT && last.kind == TOKEN_AT && token_is(word, "most")) return TOKEN_MOST;
    if (depth > 0 || (k > 1 && !ends_value(last.kind) && !is_flag(last.kind))) return TOKEN_NAME;
    const int clause = clause_named(word);
    if (!keyword_takes(keyword, clause) || (k == 1 && !opens_with_clause(rest, clause))) return TOKEN_NAME;
    return clause;
}

static const Keyword *mark_first_word(Phrase rest, bool in_step) {
    const Token second = token_at(rest, 1);
    if (is_rate(rest, 0)) rest.at[0].kind = TOKEN_RATE;
    if (rest.at[0].kind != TOKEN_NAME || second.kind == '=') return NULL;
    if (in_step && (second.kind == ',' || token_is(second, ":="))) {
        rest.at[0].kind = TOKEN_ASSIGN;
        return NULL;
    }
    const Keyword *keyword = in_step ? step_keyword_named(rest.at[0]) : keyword_named(rest.at[0]);
    if (keyword) rest.at[0].kind = keyword->kind;
    return keyword;
}

/* These signs are mistakes, but in the few statements that they belong to. */
static int kind_of_sign(Phrase rest, int k) {
    const int first = rest.at[0].kind;
    const bool has_body = first == TOKEN_STEP || first == TOKEN_REPEAT || first == TOKEN_EVERY_BLOCK;
    if (has_body && token_is(rest.at[k], "{")) return TOKEN_OPEN;
    if (first == TOKEN_ASSIGN && token_is(rest.at[k], ":=")) return TOKEN_BECOMES;
    if (first == TOKEN_RATE && k == 3) return TOKEN_PLUS_EQUAL;
    return TOKEN_STRAY;
}

Phrase take_statement(Phrase rest, bool in_step) {
    const Keyword *keyword = mark_first_word(rest, in_step);
    int k = 1;
    for (int depth = 0; k < rest.count && rest.at[k - 1].kind != TOKEN_OPEN; k++) {
        depth += (rest.at[k - 1].kind == '(') - (rest.at[k - 1].kind == ')');
        if (in_step && token_is(rest.at[k], "}")) break;
        if (rest.at[k].kind == TOKEN_STRAY) rest.at[k].kind = kind_of_sign(rest, k);
        if (rest.at[k].starts_line && rest.at[k].kind != TOKEN_OPEN && !goes_on(rest, k, keyword, depth))
            break;
        if (rest.at[k].kind == TOKEN_NAME) rest.at[k].kind = kind_of_word(rest, k, keyword, depth);
    }
    return (Phrase){rest.at, k};
}
