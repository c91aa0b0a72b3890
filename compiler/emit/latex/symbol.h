/* Names, numbers and units as a paper writes them. */
#ifndef SPHC_LATEX_SYMBOL_H
#define SPHC_LATEX_SYMBOL_H

#include <stdbool.h>

#include "emit/latex/box.h"

typedef struct {
    const char *head, *subscript; /* LaTeX; the subscript may be empty */
    int width;
    bool has_superscript;
} Symbol;

/* rho0 is a rho with subscript 0; a name of whole words stays upright. */
Symbol symbol_of(const char *name, bool is_bold);
Symbol symbol_with_index(Symbol symbol, const char *index);
Symbol symbol_with_primes(Symbol symbol, int count);
const Box *symbol_box(Symbol symbol);

/* Takes _i, _j or _ij off a name. The suffix is "" if there is none. */
const char *split_suffix(const char *name, const char **suffix);
/* A name, safe in text and in mathematics. */
const char *latex_name(const char *name);
const Box *word_box(const char *command, const char *name);

const Box *number_box(double value, bool *has_exponent);
const Box *unit_box(const char *unit);

#endif
