/* Turns the place where the grammar stopped into a message with a cure. */
#ifndef SPHC_SYNTAX_ERROR_H
#define SPHC_SYNTAX_ERROR_H

#include "front/token.h"

/* What could have stood there. */
typedef struct {
    bool value, name, infix;
    LIST(const char *) words; /* other than values and infix operators */
} Expectation;

void report_syntax_error(Phrase phrase, int at, const Expectation *expected);

#endif
