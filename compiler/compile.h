/* The compiler as a library: .sph files in, C and descriptions out. Results live in the arena. */
#ifndef SPHC_COMPILE_H
#define SPHC_COMPILE_H

#include <stdbool.h>
#include <stdio.h>

#include "front/ast.h"

typedef struct {
    const char *library; /* the folder that holds prelude.sph */
    const File *scheme;  /* a file with no `scheme` line is checked as a library of definitions */
    const File
        *problem; /* the case. NULL stands for a periodic unit box; with no scheme it is only checked */
    int dim;      /* for a scheme with no case; 0 means 2 */
    bool single_precision;
    const char *walls;          /* a wall treatment, by name or path, that overrules the files; or NULL */
    LIST(const char *) outputs; /* definitions that the solver must be able to write */
    bool all_outputs;           /* every definition of the scheme and the case, for a stand-alone solver */
    bool embed_sources;         /* for the record that a run keeps */
    const char *dump;           /* a stage whose graph is printed to standard error, or NULL */
} Request;

typedef struct Compilation Compilation;

/* NULL after an error. Needs a stack of COMPILE_STACK_BYTES. */
const Compilation *compile(const Request *request);
enum { COMPILE_STACK_BYTES = 64 << 20 };

/* `command` is quoted in the file's heading. */
void emit_c(const Compilation *compilation, const char *command, FILE *out);
void explain(const Compilation *compilation, FILE *out);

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
UsageList compilation_usage(const Compilation *compilation);
int compilation_dim(const Compilation *compilation);
/* The STMT_KERNEL_SHAPE in force. */
const Statement *compilation_kernel(const Compilation *compilation);

#endif
