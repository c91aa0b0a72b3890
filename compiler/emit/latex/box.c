#include "emit/latex/box.h"

enum { WIDEST = 1 << 20 };

static const Box *make(Box box) {
    Box *made = NEW(Box);
    *made = box;
    if (made->width > WIDEST) made->width = WIDEST;
    return made;
}

const Box *box_text(const char *text, int width) {
    return make((Box){.kind = BOX_TEXT, .text = text, .width = width});
}

const Box *box_letter(const char *name) {
    return make((Box){.kind = BOX_LETTER, .text = name});
}

const Box *box_verbatim(const char *markup, int width) {
    return make((Box){.kind = BOX_VERBATIM, .text = markup, .width = width});
}

const Box *box_sign(Form sign, int width) {
    return make((Box){.kind = BOX_BEFORE, .form = sign, .width = width});
}

const Box *box_row(const Box *const *parts) {
    const Box *row = *parts;
    while (*++parts) {
        const Box *next = *parts;
        row = make((Box){.kind = BOX_ROW,
                         .first = row,
                         .second = next,
                         .width = row->width + next->width,
                         .height = row->height > next->height ? row->height : next->height});
    }
    return row;
}

const Box *box_gap(void) {
    static const Box gap = {.kind = BOX_GAP, .form = SIGN_SPACE};
    return &gap;
}

const Box *box_product_gap(void) {
    static const Box gap = {.kind = BOX_PRODUCT_GAP, .form = SIGN_THIN_SPACE, .width = 2};
    return &gap;
}

const Box *box_rigid(const Box *content, int width, Height height) {
    return make((Box){.kind = BOX_RIGID, .first = content, .width = width, .height = height});
}

static const Box *between_edges(Form form, const Box *content, int edge_width) {
    Box edge = {.kind = BOX_BEFORE, .form = form, .width = edge_width, .height = content->height};
    const Box *before = make(edge);
    edge.kind = BOX_AFTER;
    return ROW(before, content, make(edge));
}

const Box *box_in(Form form, const Box *content, int width, Height height) {
    return box_rigid(between_edges(form, content, 0), width, height);
}

const Box *box_inner(const Box *content) {
    return make(
        (Box){.kind = BOX_INNER, .first = content, .width = content->width, .height = content->height});
}

const Box *box_bracketed(Form brackets, const Box *content) {
    static const Box last_resort = {.kind = BOX_LAST_GAP};
    if (content->width > LINE_WIDTH / 2) content = ROW(&last_resort, content, &last_resort);
    const Box *row = between_edges(brackets, content, 4 + (int)content->height);
    const Height height = row->height == PLAIN ? BRACKETED : row->height;
    return make((Box){.kind = BOX_INNER, .first = row, .width = row->width, .height = height});
}

/* Rows lean left and may be long, so the walk keeps a stack of its own. */
PieceList box_pieces(const Box *box, bool opens_rigid) {
    PieceList pieces = {0}, stack = {0};
    int top = 0;
    for (Piece piece = {box, 0};;) {
        const BoxKind kind = piece.box->kind;
        if (kind == BOX_ROW) {
            if (top == stack.count) PUSH(stack, piece);
            stack.at[top++] = (Piece){piece.box->second, piece.depth};
        }
        if (kind == BOX_ROW || kind == BOX_INNER || (kind == BOX_RIGID && opens_rigid)) {
            piece = (Piece){piece.box->first, piece.depth + (kind == BOX_INNER)};
            continue;
        }
        PUSH(pieces, piece);
        if (top == 0) return pieces;
        piece = stack.at[--top];
    }
}
