#ifndef SPHC_STYLE_H
#define SPHC_STYLE_H

#include <stdio.h>

/* The page's style sheet. */
void put_style(FILE *out);

#endif
