#include "emit/latex/box.h"

#include <limits.h>
#include <stdbool.h>

#include "support/arena.h"

enum { INDENT_WIDTH = 20, WIDEST = 1 << 20, SOURCE_COLUMNS = 100 };

typedef struct {
    const Box *box;
    int depth; /* in brackets */
} Piece;
typedef LIST(Piece) PieceList;

static const Box *make(Box box) {
    Box *made = NEW(Box);
    *made = box;
    if (made->width > WIDEST) made->width = WIDEST;
    return made;
}

const Box *box_text(const char *text, int width) {
    return make((Box){.kind = BOX_TEXT, .text = text, .width = width});
}

const Box *box_row(const Box *const *parts) {
    const Box *row = *parts;
    while (*++parts) {
        const Box *next = *parts;
        const Height height = row->height > next->height ? row->height : next->height;
        row = make((Box){BOX_ROW, NULL, row, next, row->width + next->width, height});
    }
    return row;
}

const Box *box_gap(void) {
    static const Box gap = {.kind = BOX_GAP, .text = " "};
    return &gap;
}

const Box *box_product_gap(void) {
    static const Box gap = {.kind = BOX_PRODUCT_GAP, .text = "\\,", .width = 2};
    return &gap;
}

const Box *box_rigid(const Box *content, int width, Height height) {
    return make((Box){.kind = BOX_RIGID, .first = content, .width = width, .height = height});
}

const Box *box_inner(const Box *content) {
    return make(
        (Box){.kind = BOX_INNER, .first = content, .width = content->width, .height = content->height});
}

static const Box *bracket(const char *sign, Height height, char side) {
    static const char *const sizes[] = {"", "\\big", "\\Big", "\\bigg"};
    const char *gap = side == 'l' && sign[0] == '\\' ? " " : "";
    const char *text =
        height == PLAIN ? format("%s%s", sign, gap) : format("%s%c%s%s", sizes[height], side, sign, gap);
    return box_text(text, 4 + (int)height);
}

const Box *box_bracketed(const char *open, const Box *content, const char *close) {
    static const Box last_resort = {.kind = BOX_LAST_GAP, .text = ""};
    if (content->width > LINE_WIDTH / 2) content = ROW(&last_resort, content, &last_resort);
    const Box *row = ROW(bracket(open, content->height, 'l'), content, bracket(close, content->height, 'r'));
    const Height height = row->height == PLAIN ? BRACKETED : row->height;
    return make((Box){.kind = BOX_INNER, .first = row, .width = row->width, .height = height});
}

/* Rows lean left and may be long, so the walk keeps a stack of its own. */
static PieceList flatten(const Box *box, bool opens_rigid) {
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

static bool is_gap(Piece piece) {
    return piece.box->kind >= BOX_GAP;
}

/* A good break is outside brackets, between terms, and late. */
static int line_end(PieceList pieces, int first, int width) {
    int best = -1, least = INT_MAX, used = 0;
    for (int k = first; k < pieces.count; k++) {
        const Piece piece = pieces.at[k];
        const int cost =
            piece.box->kind == BOX_LAST_GAP
                ? INT_MAX
                : 3 * piece.depth + 4 * (piece.box->kind == BOX_PRODUCT_GAP) + 10 * (width - used) / width;
        if (is_gap(piece) && k > first && cost <= least) best = k, least = cost;
        used += piece.box->width;
        if (used > width && best >= 0) return best;
    }
    return pieces.count;
}

static void write_leaf(const Box *leaf, int *column, FILE *out) {
    const bool wraps = leaf->kind == BOX_GAP && *column > SOURCE_COLUMNS;
    const int written = fprintf(out, "%s", wraps ? "\n    " : leaf->text);
    *column = wraps ? 0 : *column + written;
}

static void write_whole(const Box *box, int *column, FILE *out) {
    const PieceList pieces = flatten(box, true);
    for (int k = 0; k < pieces.count; k++) write_leaf(pieces.at[k].box, column, out);
}

void box_write(const Box *box, int width, FILE *out) {
    const PieceList pieces = flatten(box, false);
    for (int first = 0, end; first < pieces.count; first = end + 1) {
        end = line_end(pieces, first, first ? width - INDENT_WIDTH : width);
        for (int k = first, column = 0; k < end; k++) write_whole(pieces.at[k].box, &column, out);
        if (end == pieces.count) return;
        fprintf(out, " \\notag\\\\\n  &\\qquad %s",
                pieces.at[end].box->kind == BOX_PRODUCT_GAP ? "\\times " : "");
    }
}
