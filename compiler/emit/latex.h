/* A scheme's discrete equations as a LaTeX document. */
#ifndef SPHC_LATEX_H
#define SPHC_LATEX_H

#include <stdio.h>

#include "compile.h"

/* The document needs only amsmath, and its body can be pasted into a paper. */
void emit_latex(const Compilation *compilation, const File *scheme, FILE *out);

#endif
