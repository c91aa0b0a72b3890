#include "front/token.h"

#include <string.h>

Token token_at(Phrase phrase, int index) {
    if (index >= 0 && index < phrase.count) return phrase.at[index];
    const Span last = phrase.at[phrase.count - 1].span;
    return (Token){.span = {last.source, last.end, last.end}};
}

bool token_is(Token token, const char *text) {
    const size_t length = (size_t)(token.span.end - token.span.start);
    return !strncmp(token.span.source->text + token.span.start, text, length) && !text[length];
}
