/* Expressions as a paper would set them, in HTML that needs no script and no special font. */
#ifndef SPHC_TYPESET_H
#define SPHC_TYPESET_H

#include "front/ast.h"
#include "tool/base/words.h"

/* `bold` names the vectors and tensors. */
const char *typeset(const Expr *expr, Words bold);
const char *typeset_name(const char *name, Words bold);
const char *typeset_function(const char *name);
const char *typeset_fraction(const char *above, const char *below);

#endif
