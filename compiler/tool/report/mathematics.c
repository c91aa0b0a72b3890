#include "tool/report/mathematics.h"

#include "emit/latex/symbol.h"
#include "tool/base/text.h"
#include "tool/report/escape.h"

#define THIN_SPACE "&#8201;"

static const Spelling spellings[FORMS] = {
    [FORM_PARENTHESES] = {"(", ")"},
    [FORM_ANGLES] = {"⟨", "⟩"},
    [FORM_BARS] = {"|", "|"},
    [FORM_DOUBLE_BARS] = {"‖", "‖"},
    [FORM_FLOOR] = {"⌊", "⌋"},
    [FORM_CEILING] = {"⌈", "⌉"},
    [FORM_SUBSCRIPT] = {"<sub>", "</sub>"},
    [FORM_SUPERSCRIPT] = {"<sup>", "</sup>"},
    [FORM_LIMITS] = {"<sub>", "</sub>" THIN_SPACE},
    [FORM_FRACTION] = {"<span class=\"fraction\"><span>", "</span></span>"},
    [FORM_SQUARE_ROOT] = {"√<span class=\"root\">", "</span>"},
    [FORM_CUBE_ROOT] = {"∛<span class=\"root\">", "</span>"},
    [FORM_CASES] = {"<span class=\"cases\"><span>", "</span></span>"},
    [FORM_ITALIC] = {"<i>", "</i>"},
    [FORM_UPRIGHT] = {"", ""},
    [FORM_BOLD] = {"<b>", "</b>"},
    [FORM_GREEK] = {"<i>", "</i>"},
    [FORM_BOLD_GREEK] = {"<b>", "</b>"},
    [FORM_SANS] = {"", ""},
    [FORM_FUNCTION] = {"", ""},
    [FORM_WORDS] = {"", ""},
    [FORM_UNIT] = {"<span class=\"unit\">", "</span>"},
    [FORM_UNIT_POWER] = {"<sup>", "</sup>"},
    [SIGN_FRACTION_BAR] = {"</span><span>", ""},
    [SIGN_CONDITION] = {"</span> <span>", ""},
    [SIGN_NEXT_CASE] = {"</span> <span>", ""},
    [SIGN_SPACE] = {" ", ""},
    [SIGN_THIN_SPACE] = {THIN_SPACE, ""},
    [SIGN_NEGATIVE] = {"−", ""},
    [SIGN_PLUS] = {"+ ", ""},
    [SIGN_MINUS] = {"− ", ""},
    [SIGN_TIMES] = {"× ", ""},
    [SIGN_TIMES_TEN] = {"×", ""},
    [SIGN_DOT] = {"· ", ""},
    [SIGN_OUTER] = {"⊗ ", ""},
    [SIGN_EQUAL] = {"= ", ""},
    [SIGN_UNEQUAL] = {"≠ ", ""},
    [SIGN_LESS] = {"&lt; ", ""},
    [SIGN_LESS_EQUAL] = {"≤ ", ""},
    [SIGN_GREATER] = {"&gt; ", ""},
    [SIGN_GREATER_EQUAL] = {"≥ ", ""},
    [SIGN_BECOMES] = {"← ", ""},
    [SIGN_AND] = {"and ", ""},
    [SIGN_OR] = {"or ", ""},
    [SIGN_IN] = {"∈", ""},
    [SIGN_PRIME] = {"′", ""},
    [SIGN_AFTER_PRIME] = {"", ""},
    [SIGN_NABLA] = {"∇", ""},
    [SIGN_AFTER_NABLA] = {"", ""},
    [SIGN_TIGHT_DOT] = {"·", ""},
    [SIGN_INCREMENT] = {"Δ", ""},
    [SIGN_SUM] = {"<span class=\"sum\">∑</span>", ""},
    [SIGN_MEAN] = {"mean", ""},
    [SIGN_MAX] = {"max", ""},
    [SIGN_MIN] = {"min", ""},
};

/* Around a fraction, these are drawn as borders, which grow with it. */
static const Spelling tall_spellings[FORMS] = {
    [FORM_PARENTHESES] = {"<span class=\"tall\">", "</span>"},
    [FORM_BARS] = {"<span class=\"tall bars\">", "</span>"},
    [FORM_DOUBLE_BARS] = {"<span class=\"tall bars double\">", "</span>"},
    [FORM_SQUARE_ROOT] = {"<span class=\"tall\">", "</span><sup>1/2</sup>"},
    [FORM_CUBE_ROOT] = {"<span class=\"tall\">", "</span><sup>1/3</sup>"},
};

static const char *spelt(const Box *leaf) {
    const bool is_tall = leaf->height == TALL && tall_spellings[leaf->form].before;
    const Spelling spelling = is_tall ? tall_spellings[leaf->form] : spellings[leaf->form];
    switch (leaf->kind) {
    case BOX_TEXT: return html(leaf->text);
    case BOX_LETTER: return greek_letter(leaf->text);
    case BOX_VERBATIM: return leaf->text;
    case BOX_LAST_GAP: return "";
    case BOX_AFTER: return spelling.after;
    default: return spelling.before;
    }
}

const char *html_mathematics(const Box *box) {
    const PieceList pieces = box_pieces(box, true);
    Text *text = text_begin();
    for (int k = 0; k < pieces.count; k++) fputs(spelt(pieces.at[k].box), text->out);
    return text_end(text).data;
}
