/* Names, numbers and units as a paper writes them. */
#ifndef SPHC_LATEX_SYMBOL_H
#define SPHC_LATEX_SYMBOL_H

#include "emit/latex/box.h"

typedef struct {
    const Box *head, *subscript; /* either may be NULL */
    int width;
    bool has_superscript;
    bool is_derivative; /* it starts with a nabla */
} Symbol;

/* rho0 is a rho with subscript 0; a name of whole words stays upright. */
Symbol symbol_of(const char *name, bool is_bold);
Symbol symbol_with_index(Symbol symbol, const char *index);
Symbol symbol_with_primes(Symbol symbol, int count);
const Box *symbol_box(Symbol symbol);

/* Takes _i, _j or _ij off a name. The suffix is "" if there is none. */
const char *split_suffix(const char *name, const char **suffix);
/* A very long name loses its middle. */
const Box *name_box(const char *name);
const Box *word_box(Form style, const char *name);
const Box *italic_box(const char *letters, int width);
/* The Greek letter of this name in UTF-8, or NULL. */
const char *greek_letter(const char *name);

/* A whole number, with its sign. */
const Box *integer_box(long value, int width);
const Box *number_box(double value, bool *has_exponent);
const Box *unit_box(const char *unit);

#endif
