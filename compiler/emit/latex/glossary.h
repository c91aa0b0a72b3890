/* The names that a scheme's equations rest on, each with its notation. */
#ifndef SPHC_LATEX_GLOSSARY_H
#define SPHC_LATEX_GLOSSARY_H

#include <stdio.h>

#include "check/request.h"
#include "emit/latex/symbol.h"

/* How an operator's call is written. */
typedef enum { AS_NAMED, AS_GRADIENT, AS_DIVERGENCE, AS_LAPLACIAN, AS_POSITIVE_PART } Notation;
enum { VARIES_BY_PARTICLE = 1, VARIES_BY_PAIR = 2 };

typedef struct {
    const Statement *statement;
    bool is_library, is_needed;
    int rank; /* -1 if unknown */
    unsigned argument_ranks, varies;
    Notation notation;
    Symbol symbol;   /* of a value, without its suffix */
    const char *tag; /* tells apart operators that would look alike, or NULL */
    int order, primes;
} Term;
typedef LIST(Term *) TermList;

typedef struct {
    TermList by_name;
    TermList needed;     /* each after what it uses */
    int first_of_kernel; /* those from here on only the kernel needs */
    unsigned uncommon;   /* the built-in functions used that a reader would not know */
    bool has_d;          /* so the dimension needs another symbol */
    const char *tensors; /* names known from elsewhere to be vectors or tensors, such as "u g" */
} Glossary;

Glossary glossary_of(const Findings *findings, const File *scheme);
/* Of a file that is shown without being checked, and without the library. */
Glossary glossary_of_file(const File *file, const char *tensors);
/* What a name means within a statement; NULL for a parameter of it, and for a built-in. */
Term *glossary_find(const Glossary *glossary, const char *name, const Statement *within);
bool is_parameter_of(const Statement *statement, const char *name);
/* The operator that gives the fields their values after a shift or remeshing, or NULL. */
Term *glossary_follower(const Glossary *glossary, const Statement *move);
void glossary_explain(const Glossary *glossary, FILE *out);
bool is_neighbour_sum(const Expr *expr);
bool is_reduction(const Expr *expr);

#endif
