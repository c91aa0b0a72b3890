/* The words that start statements and their clauses. None of them is reserved. */
#ifndef SPHC_KEYWORDS_H
#define SPHC_KEYWORDS_H

#include "front/token.h"

enum { MAX_CLAUSES = 16 };

typedef struct {
    const char *word;
    int kind;
    const char *example;      /* for hints */
    int clauses[MAX_CLAUSES]; /* the kinds of those that may follow */
} Keyword;

/* Each gives NULL or 0 if there is none. */
const Keyword *keyword_named(Token token);
const Keyword *step_keyword_named(Token token);
/* That the layout took the token for. */
const Keyword *keyword_of(Token token);
const Keyword *keyword_like(const char *typed);
int clause_named(Token token);

bool keyword_takes(const Keyword *keyword, int clause);

#endif
