/* The lexer's output, and the run of it that makes one statement. */
#ifndef SPHC_TOKEN_H
#define SPHC_TOKEN_H

#include "front/ast.h"

typedef struct {
    Span span;
    int kind; /* a TOKEN_ of parser.y, or the character itself */
    bool starts_line;
} Token;
typedef LIST(Token) TokenList;

typedef struct {
    Token *at;
    int count;
} Phrase;

/* Gives no tokens for a file that has more than the limit. */
TokenList scan(const Source *source);

/* Past either end there is a token of kind 0, with an empty span just after the phrase. */
Token token_at(Phrase phrase, int index);
bool token_is(Token token, const char *text);

#endif
