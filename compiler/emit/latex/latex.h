/* A scheme's discrete equations as a LaTeX document. */
#ifndef SPHC_LATEX_H
#define SPHC_LATEX_H

#include <stdio.h>

#include "check/request.h"

/* The document needs only amsmath, and its body can be pasted into a paper. */
void emit_latex(const Findings *findings, const File *scheme, FILE *out);

#endif
