#include "emit/latex/symbol.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "front/diagnostic.h"
#include "support/arena.h"

enum { LONGEST_SHOWN = 32, MOST_PRIMES = 3 };

static const char *clipped(const char *text) {
    const size_t length = strlen(text);
    return length > LONGEST_SHOWN ? format("%.18s...%s", text, text + length - 11) : text;
}

static int width_of(const char *text, int each) {
    return (int)strlen(clipped(text)) * each;
}

const char *latex_name(const char *name) {
    const char *text = "";
    for (const char *c = clipped(name); *c; c++)
        if (isalnum((unsigned char)*c) || strchr("._", *c))
            text = format("%s%s%c", text, *c == '_' ? "\\" : "", *c);
    return text;
}

const Box *word_box(const char *command, const char *name) {
    return box_text(format("\\%s{%s}", command, latex_name(name)), width_of(name, 5) + 3);
}

static bool is_greek(const char *word) {
    static const char letters[] =
        "alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa"
        " lambda mu nu xi pi rho varrho sigma tau upsilon phi varphi chi psi omega ell"
        " Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega";
    return word_is_among(word, letters);
}

/* NULL if the word is more than one letter, Latin or Greek. */
static const char *letter_of(const char *word, bool is_bold) {
    if (!strcmp(word, "gradW")) return "\\nabla W";
    if (!strcmp(word, "hessW")) return "\\nabla\\nabla W";
    if (!strcmp(word, "eps")) word = "varepsilon";
    if (is_greek(word)) return format(is_bold ? "\\boldsymbol{\\%s}" : "{\\%s}", word);
    if (strlen(word) == 1) return format(is_bold ? "\\mathbf{%s}" : "%s", word);
    return NULL;
}

static Symbol subscripted(Symbol symbol, const char *text, int width) {
    symbol.width += width + (*symbol.subscript ? 2 : 0);
    symbol.subscript = format("%s%s%s", symbol.subscript, *symbol.subscript ? "," : "", text);
    return symbol;
}

Symbol symbol_of(const char *name, bool is_bold) {
    size_t length = 0;
    while (isalpha((unsigned char)name[length])) length++;
    const char *letter = letter_of(arena_copy(name, length), is_bold), *rest = name + length;
    if (!letter || !strcmp(rest, "_")) {
        const Box *word = word_box(is_bold ? "mathbf" : "mathrm", name);
        return (Symbol){word->text, "", word->width * (is_bold ? 8 : 7) / 7, false};
    }
    const int width =
        strchr(letter, ' ') ? 4 * LETTER_WIDTH : LETTER_WIDTH + (isupper((unsigned char)*name) ? 3 : 0);
    const Symbol symbol = {letter, "", width, false};
    if (!*rest) return symbol;
    rest += *rest == '_';
    const char *subscript = letter_of(rest, false);
    if (!subscript && rest[strspn(rest, "0123456789")]) subscript = word_box("mathrm", rest)->text;
    return subscripted(symbol, subscript && *rest != '_' ? subscript : latex_name(rest),
                       width_of(rest, SCRIPT_WIDTH));
}

Symbol symbol_with_index(Symbol symbol, const char *index) {
    return *index ? subscripted(symbol, latex_name(index), width_of(index, SCRIPT_WIDTH)) : symbol;
}

Symbol symbol_with_primes(Symbol symbol, int count) {
    if (count == 0) return symbol;
    symbol.head = count <= MOST_PRIMES ? format("%s%.*s", symbol.head, count, "'''")
                                       : format("%s^{(%d)}", symbol.head, count);
    symbol.width += 2 * SCRIPT_WIDTH;
    symbol.has_superscript = true;
    return symbol;
}

const Box *symbol_box(Symbol symbol) {
    return box_text(*symbol.subscript ? format("%s_{%s}", symbol.head, symbol.subscript) : symbol.head,
                    symbol.width);
}

const char *split_suffix(const char *name, const char **suffix) {
    const char *mark = strrchr(name, '_');
    const bool has_suffix =
        mark && mark > name && (!strcmp(mark, "_i") || !strcmp(mark, "_j") || !strcmp(mark, "_ij"));
    *suffix = has_suffix ? mark + 1 : "";
    return has_suffix ? arena_copy(name, (size_t)(mark - name)) : name;
}

const Box *number_box(double value, bool *has_exponent) {
    int digits = 6;
    while (digits < 17 && strtod(format("%.*g", digits, value), NULL) != value) digits++;
    char *text = format("%.*g", digits, value), *exponent = strchr(text, 'e');
    const int width = width_of(text, 5);
    *has_exponent = exponent != NULL;
    if (!exponent) return box_text(text, width);
    *exponent = '\0';
    const char *factor = strcmp(text, "1") ? format("%s\\times ", text) : "";
    return box_text(format("%s10^{%ld}", factor, strtol(exponent + 1, NULL, 10)), width + SIGN_WIDTH);
}

static size_t exponent_length(const char *text) {
    if (*text == '(') return strcspn(text, ")") + (strchr(text, ')') != NULL);
    size_t length = *text == '-' || *text == '+';
    while (isalnum((unsigned char)text[length]) || text[length] == '.') length++;
    return length;
}

static const char *unit_sign(char c) {
    if (c == '*' || c == ' ') return "\\,";
    return isalnum((unsigned char)c) || strchr("/()+-.", c) ? format("%c", c) : "";
}

const Box *unit_box(const char *unit) {
    const char *text = "", *exponent_end = NULL;
    for (const char *c = clipped(unit); *c; c++) {
        const bool opens = *c == '^' && !exponent_end;
        if (opens) exponent_end = c + exponent_length(c + 1);
        text = format("%s%s%s", text, opens ? "{}^{" : unit_sign(*c), c == exponent_end ? "}" : "");
        if (c == exponent_end) exponent_end = NULL;
    }
    return box_text(format("\\,\\mathrm{%s}", text), width_of(unit, LETTER_WIDTH));
}
