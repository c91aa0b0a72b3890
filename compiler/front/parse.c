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

static const Statement *parse_statement(Phrase phrase) {
    Builder builder = {.phrase = phrase};
    if (!has_no_strays(phrase) || !brackets_match(phrase) || yyparse(&builder) || builder.failed) return NULL;
    Statement *statement = NEW(Statement);
    *statement = builder.statement;
    statement->span = span_join(phrase.at[0].span, phrase.at[phrase.count - 1].span);
    return statement;
}

const File *parse(const Source *source) {
    enum { MAX_FAILURES = 100 };
    File *file = NEW(File);
    file->source = source;
    const TokenList tokens = scan(source);
    for (int k = 0; k < tokens.count; k++) file->states_units |= tokens.at[k].kind == TOKEN_UNIT;
    for (int k = 0, failures = 0; k < tokens.count && failures < MAX_FAILURES;) {
        const Phrase phrase = take_statement((Phrase){tokens.at + k, tokens.count - k});
        const Statement *statement = parse_statement(phrase);
        if (statement) PUSH(file->statements, statement);
        failures += !statement;
        k += phrase.count;
    }
    return file;
}
