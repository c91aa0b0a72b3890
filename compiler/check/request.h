/* What is asked of the compiler, and what it tells of the scheme. */
#ifndef SPHC_REQUEST_H
#define SPHC_REQUEST_H

#include "front/ast.h"

typedef struct {
    const char *library; /* the folder that holds prelude.sph */
    const char *cases;   /* the folder of the shipped cases, or NULL */
    const File *scheme;  /* a file with no `scheme` line is checked as a library of definitions */
    const File
        *problem; /* the case. NULL stands for a periodic unit box; with no scheme it is only checked */
    int dim;      /* for a scheme with no case; 0 means 2 */
    bool single_precision;
    bool reference;             /* plain scalar C, in place of the fast path */
    const char *walls;          /* a wall treatment, by name or path, that overrules the files; or NULL */
    LIST(const char *) outputs; /* definitions that the solver must be able to write */
    bool all_outputs;           /* every definition of the scheme and the case, for a stand-alone solver */
    bool embed_sources;         /* for the record that a run keeps */
    const char *dump;           /* a stage whose graph is printed to standard error, or NULL */
    /* divide_case sets these. */
    const Statement *solid; /* if the particles are a solid's */
    const File *whole;      /* the case that it was taken from, if that has a fluid */
} Request;

/* What the scheme's rates and shifting rest on, each thing once, users before what they use. */
typedef struct {
    const Statement *statement; /* a field, definition, param, const or operator */
    bool is_library;            /* shipped with the compiler */
    bool is_visible;            /* a case that writes its name gets this one */
    bool is_direct;             /* named by a statement of the scheme's own file */
    unsigned argument_ranks;    /* for an operator: bit r is set if a first argument had rank r */
    int rank;                   /* of a field's or definition's value */
} Usage;
typedef LIST(Usage) UsageList;

typedef struct {
    UsageList usage;
    const Statement *kernel; /* the STMT_KERNEL_SHAPE in force */
} Findings;

#endif
