#ifndef SPHC_PALETTE_H
#define SPHC_PALETTE_H

#include <stdio.h>

typedef struct {
    double red, green, blue; /* from 0 to 255 */
} Colour;

/* For values that grow from low to high, and for values on both sides of zero. */
typedef enum { PALETTE_RISING, PALETTE_SIGNED } Palette;

/* `place` runs from 0 to 1, and is clamped. */
Colour palette_colour(Palette palette, double place);
/* The gnuplot command that gives its colour bar the same colours. */
const char *palette_command(Palette palette);

enum { LINE_COLOURS = 7 };
Colour line_colour(int index);
Colour colour_mix(Colour from, Colour to, double share);
const char *colour_text(Colour colour);
/* As three bytes. */
void put_colour(Colour colour, FILE *out);

#endif
