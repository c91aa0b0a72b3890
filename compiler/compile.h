/* The compiler as a library: .sph files in, C and descriptions out. Results live in the arena. */
#ifndef SPHC_COMPILE_H
#define SPHC_COMPILE_H

#include <stdbool.h>
#include <stdio.h>

#include "check/request.h"

typedef struct Compilation Compilation;

/* NULL after an error. Needs a stack of COMPILE_STACK_BYTES. */
const Compilation *compile(const Request *request);
enum { COMPILE_STACK_BYTES = 64 << 20 };

/* `command` is quoted in the file's heading. */
void emit_c(const Compilation *compilation, const char *command, FILE *out);
void explain(const Compilation *compilation, FILE *out);

UsageList compilation_usage(const Compilation *compilation);
int compilation_dim(const Compilation *compilation);
const Findings *compilation_findings(const Compilation *compilation);

#endif
