/* Expressions in the notation of a paper. */
#ifndef SPHC_LATEX_FORMULA_H
#define SPHC_LATEX_FORMULA_H

#include "emit/latex/glossary.h"
#include "emit/latex/math.h"

typedef struct {
    const Glossary *glossary;
    const Statement *within;
    bool shows_i;    /* a particle's values carry the index i, which the language leaves out */
    bool is_compact; /* within a fraction or an exponent */
    int nesting;     /* of braces, which TeX limits */
} Setting;

Math formula_of(const Expr *expr, Setting setting);
Math formula_of_name(const char *name, Setting setting);
Math formula_of_operator(const Term *term, const Math *arguments, int count, bool shows_i);
/* What a statement gives a value to: a name, or its rate. */
Math formula_of_subject(const Statement *statement, Setting setting);
/* The left side of an operator's definition. */
Math formula_of_head(const Term *term, Setting setting);

#endif
