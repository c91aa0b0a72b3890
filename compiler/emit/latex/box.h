/* Pieces of LaTeX mathematics with estimated widths, and their breaking into lines. */
#ifndef SPHC_LATEX_BOX_H
#define SPHC_LATEX_BOX_H

#include <stdio.h>

/* Widths are in points at 10 pt. A line fits the standard article class, beside its number. */
enum { LINE_WIDTH = 312, LETTER_WIDTH = 6, SCRIPT_WIDTH = 4, SIGN_WIDTH = 13 };

typedef enum { PLAIN, BRACKETED, RAISED, TALL } Height;
typedef enum { BOX_TEXT, BOX_ROW, BOX_RIGID, BOX_INNER, BOX_GAP, BOX_PRODUCT_GAP, BOX_LAST_GAP } BoxKind;

typedef struct Box Box;
struct Box {
    BoxKind kind;
    const char *text;
    const Box *first, *second;
    int width;
    Height height;
};

const Box *box_text(const char *text, int width);
const Box *box_row(const Box *const *parts);
#define ROW(...) box_row((const Box *const[]){__VA_ARGS__, NULL})
/* Places where a line may break. */
const Box *box_gap(void);
const Box *box_product_gap(void);
/* Never broken: it holds braces. */
const Box *box_rigid(const Box *content, int width, Height height);
/* Broken only if no break outside it will do. */
const Box *box_inner(const Box *content);
/* The brackets grow with the content but are not paired by TeX, so a line may break between them. */
const Box *box_bracketed(const char *open, const Box *content, const char *close);

/* Writes a row of an align environment, or several if the box is wider than `width`. */
void box_write(const Box *box, int width, FILE *out);

#endif
