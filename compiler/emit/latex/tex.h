/* The LaTeX back end: boxes as text for amsmath, broken into lines. */
#ifndef SPHC_LATEX_TEX_H
#define SPHC_LATEX_TEX_H

#include <stdio.h>

#include "emit/latex/box.h"

/* Writes a row of an align environment, or several if the box is wider than `width`. */
void tex_write(const Box *box, int width, FILE *out);
/* On one line. */
const char *tex_of(const Box *box);

#endif
