#ifndef SPHC_STYLE_H
#define SPHC_STYLE_H

#include <stdio.h>

/* The page's style sheet. */
void put_style(FILE *out);
/* Plays the animations. It is the page's only script, and holds nothing from a run. */
extern const char player_script[];

#endif
