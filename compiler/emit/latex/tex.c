#include "emit/latex/tex.h"

#include <ctype.h>
#include <limits.h>
#include <string.h>

enum { INDENT_WIDTH = 20, SOURCE_COLUMNS = 100 };

static const Spelling spellings[FORMS] = {
    [FORM_PARENTHESES] = {"(", ")"},
    [FORM_ANGLES] = {"\\langle ", "\\rangle"},
    [FORM_BARS] = {"\\lvert ", "\\rvert"},
    [FORM_DOUBLE_BARS] = {"\\lVert ", "\\rVert"},
    [FORM_FLOOR] = {"\\lfloor ", "\\rfloor"},
    [FORM_CEILING] = {"\\lceil ", "\\rceil"},
    [FORM_SUBSCRIPT] = {"_{", "}"},
    [FORM_SUPERSCRIPT] = {"^{", "}"},
    [FORM_LIMITS] = {"_{", "} "},
    [FORM_FRACTION] = {"\\frac{", "}"},
    [FORM_SQUARE_ROOT] = {"\\sqrt{", "}"},
    [FORM_CUBE_ROOT] = {"\\sqrt[3]{", "}"},
    [FORM_CASES] = {"\\begin{cases} ", " \\end{cases}"},
    [FORM_ITALIC] = {"", ""},
    [FORM_UPRIGHT] = {"\\mathrm{", "}"},
    [FORM_BOLD] = {"\\mathbf{", "}"},
    [FORM_GREEK] = {"{", "}"},
    [FORM_BOLD_GREEK] = {"\\boldsymbol{", "}"},
    [FORM_SANS] = {"\\mathsf{", "}"},
    [FORM_FUNCTION] = {"\\operatorname{", "}"},
    [FORM_WORDS] = {"\\text{", "}"},
    [FORM_UNIT] = {"\\,\\mathrm{", "}"},
    [FORM_UNIT_POWER] = {"{}^{", "}"},
    [SIGN_FRACTION_BAR] = {"}{", ""},
    [SIGN_CONDITION] = {" & ", ""},
    [SIGN_NEXT_CASE] = {" \\\\\n    ", ""},
    [SIGN_SPACE] = {" ", ""},
    [SIGN_THIN_SPACE] = {"\\,", ""},
    [SIGN_NEGATIVE] = {"-", ""},
    [SIGN_PLUS] = {"+ ", ""},
    [SIGN_MINUS] = {"- ", ""},
    [SIGN_TIMES] = {"\\times ", ""},
    [SIGN_TIMES_TEN] = {"\\times ", ""},
    [SIGN_DOT] = {"\\cdot ", ""},
    [SIGN_OUTER] = {"\\otimes ", ""},
    [SIGN_EQUAL] = {"= ", ""},
    [SIGN_UNEQUAL] = {"\\ne ", ""},
    [SIGN_LESS] = {"< ", ""},
    [SIGN_LESS_EQUAL] = {"\\le ", ""},
    [SIGN_GREATER] = {"> ", ""},
    [SIGN_GREATER_EQUAL] = {"\\ge ", ""},
    [SIGN_BECOMES] = {"\\leftarrow ", ""},
    [SIGN_AND] = {"\\text{ and } ", ""},
    [SIGN_OR] = {"\\text{ or } ", ""},
    [SIGN_IN] = {"\\in", ""},
    [SIGN_PRIME] = {"'", ""},
    [SIGN_AFTER_PRIME] = {"{}", ""},
    [SIGN_NABLA] = {"\\nabla", ""},
    [SIGN_AFTER_NABLA] = {" ", ""},
    [SIGN_TIGHT_DOT] = {"\\cdot", ""},
    [SIGN_INCREMENT] = {"\\Delta ", ""},
    [SIGN_SUM] = {"\\sum", ""},
    [SIGN_MEAN] = {"\\operatorname*{mean}", ""},
    [SIGN_MAX] = {"\\max", ""},
    [SIGN_MIN] = {"\\min", ""},
};

static const char *escaped(const char *text) {
    char *safe = arena_alloc(2 * strlen(text) + 1), *end = safe;
    for (; *text; text++) {
        if (*text == '_') *end++ = '\\';
        if (isalnum((unsigned char)*text) || strchr("_., /()+-", *text)) *end++ = *text;
    }
    return safe;
}

/* Brackets are sized here and not paired by TeX, so that a line may break between them. */
static const char *edge_of(const Box *leaf) {
    static const char *const sizes[] = {"", "\\big", "\\Big", "\\bigg"};
    const bool closes = leaf->kind == BOX_AFTER;
    const char *sign = closes ? spellings[leaf->form].after : spellings[leaf->form].before;
    if (leaf->form > FORM_CEILING || leaf->height == PLAIN) return sign;
    return format("%s%c%s", sizes[leaf->height], closes ? 'r' : 'l', sign);
}

static const char *spelt(const Box *leaf) {
    switch (leaf->kind) {
    case BOX_TEXT: return escaped(leaf->text);
    case BOX_LETTER: return format("\\%s", leaf->text);
    case BOX_VERBATIM: return leaf->text;
    case BOX_LAST_GAP: return "";
    default: return edge_of(leaf);
    }
}

const char *tex_of(const Box *box) {
    const PieceList pieces = box_pieces(box, true);
    const char *text = "";
    for (int k = 0; k < pieces.count; k++) text = format("%s%s", text, spelt(pieces.at[k].box));
    return text;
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
    const int written = fprintf(out, "%s", wraps ? "\n    " : spelt(leaf));
    *column = wraps ? 0 : *column + written;
}

static void write_whole(const Box *box, int *column, FILE *out) {
    const PieceList pieces = box_pieces(box, true);
    for (int k = 0; k < pieces.count; k++) write_leaf(pieces.at[k].box, column, out);
}

void tex_write(const Box *box, int width, FILE *out) {
    const PieceList pieces = box_pieces(box, false);
    for (int first = 0, end; first < pieces.count; first = end + 1) {
        end = line_end(pieces, first, first ? width - INDENT_WIDTH : width);
        for (int k = first, column = 0; k < end; k++) write_whole(pieces.at[k].box, &column, out);
        if (end == pieces.count) return;
        fprintf(out, " \\notag\\\\\n  &\\qquad %s",
                pieces.at[end].box->kind == BOX_PRODUCT_GAP ? "\\times " : "");
    }
}
