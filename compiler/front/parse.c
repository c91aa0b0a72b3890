/* From a source to its statements. */
#include "front/ast.h"
#include "front/diagnostic.h"
#include "front/layout.h"
#include "front/parser.h"
#include "front/stray.h"

static bool has_no_strays(Phrase phrase) {
    for (int k = 0; k < phrase.count; k++)
        if (phrase.at[k].kind == TOKEN_STRAY) {
            report_stray(phrase.at[k].span);
            return false;
        }
    return true;
}

static bool refuse(Span span, const char *message, const char *cure) {
    error_at(span, "%s", message);
    hint("%s", cure);
    return false;
}

static bool brackets_match(Phrase phrase) {
    int open[MAX_BRACKET_DEPTH], depth = 0;
    for (int k = 0; k < phrase.count; k++) {
        const Token token = phrase.at[k];
        if (token.kind == '(' && depth == MAX_BRACKET_DEPTH)
            return refuse(token.span, format("brackets are nested deeper than the limit of %d", depth),
                          "give the inner parts names of their own");
        if (token.kind == ')' && depth == 0)
            return refuse(token.span, "this ')' closes no bracket",
                          "remove it, or add the '(' that it closes");
        if (token.kind == '(') open[depth++] = k;
        if (token.kind == ')') depth--;
    }
    return depth == 0 ||
           refuse(phrase.at[open[depth - 1]].span, "this '(' is never closed", "add the missing ')'");
}

static Statement *parse_statement(Phrase phrase) {
    Builder builder = {.phrase = phrase};
    if (!has_no_strays(phrase) || !brackets_match(phrase) || yyparse(&builder) || builder.failed) return NULL;
    Statement *statement = NEW(Statement);
    *statement = builder.statement;
    statement->span = span_join(phrase.at[0].span, phrase.at[phrase.count - 1].span);
    return statement;
}

typedef struct {
    TokenList tokens;
    int next, failures;
    bool states_units;
} Reading;

static bool fits_in_step(const Statement *statement) {
    const StatementKind kind = statement->kind;
    if (kind == STMT_ASSIGN || kind == STMT_ADVANCE || kind == STMT_REPEAT || kind == STMT_EVERY ||
        kind == STMT_SOLVE || kind == STMT_REQUIRE || kind == STMT_SHIFT_ITERATIVE || kind == STMT_SHIFT_BY ||
        kind == STMT_REMESH)
        return true;
    return refuse(
        statement->span, "this cannot stand within a step",
        kind == STMT_DEFINE
            ? "assign with ':=', or move the definition out of the step"
            : "move it out; a step holds ':=', advance, solve, shift, remesh, require, repeat and every");
}

static StatementList parse_lines(Reading *reading, int depth);

static StatementList parse_body(Reading *reading, Span opening, int depth) {
    if (depth > MAX_BLOCK_DEPTH) {
        refuse(opening, format("blocks are nested deeper than the limit of %d", MAX_BLOCK_DEPTH),
               "merge some of the loops");
        reading->next = reading->tokens.count;
        reading->failures++;
        return (StatementList){0};
    }
    const StatementList body = parse_lines(reading, depth);
    if (reading->next < reading->tokens.count)
        reading->next++;
    else if (!reading->failures++)
        refuse(opening, "this '{' is never closed", "add the missing '}'");
    return body;
}

/* Up to the end of the file, or of the block. */
static StatementList parse_lines(Reading *reading, int depth) {
    enum { MAX_FAILURES = 100 };
    const TokenList tokens = reading->tokens;
    StatementList statements = {0};
    while (reading->next < tokens.count && reading->failures < MAX_FAILURES) {
        if (depth && token_is(tokens.at[reading->next], "}")) break;
        const Phrase phrase =
            take_statement((Phrase){tokens.at + reading->next, tokens.count - reading->next}, depth > 0);
        reading->next += phrase.count;
        Statement *statement = parse_statement(phrase);
        const Token last = phrase.at[phrase.count - 1];
        const StatementList body =
            last.kind == TOKEN_OPEN ? parse_body(reading, last.span, depth + 1) : (StatementList){0};
        if (!statement || (depth && !fits_in_step(statement))) {
            reading->failures++;
            continue;
        }
        statement->body = body;
        statement->is_unchecked = !reading->states_units;
        PUSH(statements, statement);
    }
    return statements;
}

/* A unit in the placing of a file, as in `rotate 90 [deg]`, says nothing of the file's other numbers. */
static bool states_unit(TokenList tokens, int at) {
    if (tokens.at[at].kind != TOKEN_UNIT) return false;
    while (at > 0 && tokens.at[at].kind != TOKEN_STRING && !tokens.at[at].starts_line) at--;
    return at == 0 || tokens.at[at].kind != TOKEN_STRING || !token_is(tokens.at[at - 1], "from");
}

const File *parse(const Source *source) {
    Reading reading = {.tokens = scan(source)};
    for (int k = 0; k < reading.tokens.count; k++) reading.states_units |= states_unit(reading.tokens, k);
    File *file = NEW(File);
    *file = (File){source, parse_lines(&reading, 0), .states_units = reading.states_units};
    return file;
}
