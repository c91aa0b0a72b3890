/* Where a statement ends, and which of its words are keywords. */
#ifndef SPHC_LAYOUT_H
#define SPHC_LAYOUT_H

#include "front/token.h"

/* The first statement of `rest`, with its keywords, rate and suffixes marked. */
Phrase take_statement(Phrase rest, bool in_step);
/* Whether a value can end with a token of this kind. */
bool ends_value(int kind);

#endif
