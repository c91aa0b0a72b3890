/* Pieces of mathematics with estimated widths, in no particular markup. */
#ifndef SPHC_LATEX_BOX_H
#define SPHC_LATEX_BOX_H

#include <stdbool.h>

#include "emit/latex/form.h"
#include "support/arena.h"

/* Widths are in points at 10 pt. A line fits the standard article class, beside its number. */
enum { LINE_WIDTH = 312, LETTER_WIDTH = 6, SCRIPT_WIDTH = 4, SIGN_WIDTH = 13 };

typedef enum { PLAIN, BRACKETED, RAISED, TALL } Height;
typedef enum {
    BOX_TEXT,     /* a back end escapes it */
    BOX_LETTER,   /* a Greek one, by its name in TeX */
    BOX_VERBATIM, /* markup, for a document that has only one back end */
    BOX_BEFORE,   /* a sign, or the start of a form */
    BOX_AFTER,
    BOX_ROW,
    BOX_RIGID,
    BOX_INNER,
    BOX_GAP,
    BOX_PRODUCT_GAP,
    BOX_LAST_GAP
} BoxKind;

typedef struct Box Box;
struct Box {
    BoxKind kind;
    Form form;
    const char *text;
    const Box *first, *second;
    int width;
    Height height; /* of a bracket, that of its content */
};

const Box *box_text(const char *text, int width);
const Box *box_letter(const char *name);
const Box *box_verbatim(const char *markup, int width);
const Box *box_sign(Form sign, int width);
const Box *box_row(const Box *const *parts);
#define ROW(...) box_row((const Box *const[]){__VA_ARGS__, NULL})
/* Places where a line may break. */
const Box *box_gap(void);
const Box *box_product_gap(void);
/* Never broken. */
const Box *box_rigid(const Box *content, int width, Height height);
/* The content within a form that is no bracket. It is rigid. */
const Box *box_in(Form form, const Box *content, int width, Height height);
/* Broken only if no break outside it will do. */
const Box *box_inner(const Box *content);
/* A line may break between the brackets. */
const Box *box_bracketed(Form brackets, const Box *content);

typedef struct {
    const Box *box;
    int depth; /* in brackets */
} Piece;
typedef LIST(Piece) PieceList;
/* The leaves in order. Rigid boxes count as leaves unless they are to be opened. */
PieceList box_pieces(const Box *box, bool opens_rigid);

#endif
