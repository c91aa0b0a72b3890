/* What the functions of one C file share. Each is declared when it is first asked for. */
#ifndef SPHC_C_FILE_H
#define SPHC_C_FILE_H

#include "emit/c/naming.h"
#include "emit/c/text.h"
#include "graph/model.h"

/* The constants of an enum, by their values. */
typedef TextList Enumeration;

/* Zeroed but for the model, it is ready for use. */
typedef struct {
    const Model *model;
    Identifiers identifiers;
    Naming naming;
    Enumeration uniforms, arrays; /* that all programs share */
    const char *program;          /* the name of the one being written */
    Enumeration own;              /* its results and scratch arrays */
    NodeMap kernel_names;
    Text kernels;
} CFile;

/* These give an enum's constant. `name` serves if it has none yet. */
const char *uniform_constant(CFile *file, int uniform, const char *name);
const char *array_constant(CFile *file, int array, const char *name);

void emit_enumeration(Text *text, const char *comment, const Enumeration *enumeration);
/* The enums and the kernel's functions, which go ahead of all the code that has been written. */
void emit_declarations(Text *text, const CFile *file);

#endif
