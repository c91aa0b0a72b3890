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

const Box *name_box(const char *name) {
    return box_text(clipped(name), 0);
}

const Box *word_box(Form style, const char *name) {
    return box_in(style, name_box(name), width_of(name, 5) + 3, PLAIN);
}

const Box *italic_box(const char *letters, int width) {
    return box_in(FORM_ITALIC, name_box(letters), width, PLAIN);
}

const char *greek_letter(const char *name) {
    static const char *const letters[][2] = {
        {"alpha", "α"},      {"beta", "β"},    {"gamma", "γ"},  {"delta", "δ"},  {"epsilon", "ϵ"},
        {"varepsilon", "ε"}, {"zeta", "ζ"},    {"eta", "η"},    {"theta", "θ"},  {"vartheta", "ϑ"},
        {"iota", "ι"},       {"kappa", "κ"},   {"lambda", "λ"}, {"mu", "μ"},     {"nu", "ν"},
        {"xi", "ξ"},         {"pi", "π"},      {"rho", "ρ"},    {"varrho", "ϱ"}, {"sigma", "σ"},
        {"tau", "τ"},        {"upsilon", "υ"}, {"phi", "ϕ"},    {"varphi", "φ"}, {"chi", "χ"},
        {"psi", "ψ"},        {"omega", "ω"},   {"ell", "ℓ"},    {"Gamma", "Γ"},  {"Delta", "Δ"},
        {"Theta", "Θ"},      {"Lambda", "Λ"},  {"Xi", "Ξ"},     {"Pi", "Π"},     {"Sigma", "Σ"},
        {"Upsilon", "Υ"},    {"Phi", "Φ"},     {"Psi", "Ψ"},    {"Omega", "Ω"}};
    for (int k = 0; k < COUNT_OF(letters); k++)
        if (!strcmp(name, letters[k][0])) return letters[k][1];
    return NULL;
}

static bool is_kernel_derivative(const char *word) {
    return word_is_among(word, "gradW hessW");
}

/* NULL if the word is more than one letter, Latin or Greek. */
static const Box *letter_of(const char *word, bool is_bold) {
    if (is_kernel_derivative(word)) {
        const Box *nabla = box_sign(SIGN_NABLA, 0),
                  *gradient = ROW(nabla, box_sign(SIGN_AFTER_NABLA, 0), italic_box("W", 0));
        return strcmp(word, "gradW") ? ROW(nabla, gradient) : gradient;
    }
    if (!strcmp(word, "eps")) word = "varepsilon";
    if (greek_letter(word)) return box_in(is_bold ? FORM_BOLD_GREEK : FORM_GREEK, box_letter(word), 0, PLAIN);
    return strlen(word) == 1 ? word_box(is_bold ? FORM_BOLD : FORM_ITALIC, word) : NULL;
}

static Symbol subscripted(Symbol symbol, const Box *script, int width) {
    symbol.width += width + (symbol.subscript ? 2 : 0);
    symbol.subscript = symbol.subscript ? ROW(symbol.subscript, box_text(",", 0), script) : script;
    return symbol;
}

static const Box *subscript_of(const char *rest) {
    if (*rest == '_' || !rest[strspn(rest, "0123456789")]) return name_box(rest);
    const Box *letter = letter_of(rest, false);
    return letter ? letter : word_box(FORM_UPRIGHT, rest);
}

Symbol symbol_of(const char *name, bool is_bold) {
    size_t length = 0;
    while (isalpha((unsigned char)name[length])) length++;
    const char *word = arena_copy(name, length), *rest = name + length;
    Symbol symbol = {.head = letter_of(word, is_bold), .is_derivative = is_kernel_derivative(word)};
    if (!symbol.head || !strcmp(rest, "_")) {
        const Box *whole = word_box(is_bold ? FORM_BOLD : FORM_UPRIGHT, name);
        return (Symbol){.head = whole, .width = whole->width * (is_bold ? 8 : 7) / 7};
    }
    symbol.width = LETTER_WIDTH + (isupper((unsigned char)*name) ? 3 : 0);
    if (symbol.is_derivative) symbol.width = 4 * LETTER_WIDTH;
    if (!*rest) return symbol;
    rest += *rest == '_';
    return subscripted(symbol, subscript_of(rest), width_of(rest, SCRIPT_WIDTH));
}

Symbol symbol_with_index(Symbol symbol, const char *index) {
    return *index ? subscripted(symbol, italic_box(index, 0), width_of(index, SCRIPT_WIDTH)) : symbol;
}

Symbol symbol_with_primes(Symbol symbol, int count) {
    if (count == 0) return symbol;
    if (count > MOST_PRIMES)
        symbol.head =
            ROW(symbol.head, box_in(FORM_SUPERSCRIPT, box_text(format("(%d)", count), 0), 0, PLAIN));
    else
        while (count--) symbol.head = ROW(symbol.head, box_sign(SIGN_PRIME, 0));
    symbol.width += 2 * SCRIPT_WIDTH;
    symbol.has_superscript = true;
    return symbol;
}

const Box *symbol_box(Symbol symbol) {
    const Box *box = symbol.head ? symbol.head : box_text("", 0);
    if (symbol.subscript) box = ROW(box, box_in(FORM_SUBSCRIPT, symbol.subscript, 0, PLAIN));
    return box_rigid(box, symbol.width, PLAIN);
}

const char *split_suffix(const char *name, const char **suffix) {
    const char *mark = strrchr(name, '_');
    const bool has_suffix =
        mark && mark > name && (!strcmp(mark, "_i") || !strcmp(mark, "_j") || !strcmp(mark, "_ij"));
    *suffix = has_suffix ? mark + 1 : "";
    return has_suffix ? arena_copy(name, (size_t)(mark - name)) : name;
}

const Box *integer_box(long value, int width) {
    const Box *digits = box_text(format("%ld", labs(value)), width);
    return value < 0 ? ROW(box_sign(SIGN_NEGATIVE, 0), digits) : digits;
}

const Box *number_box(double value, bool *has_exponent) {
    int digits = 6;
    while (digits < 17 && strtod(format("%.*g", digits, value), NULL) != value) digits++;
    char *text = format("%.*g", digits, value), *exponent = strchr(text, 'e');
    const int width = width_of(text, 5);
    *has_exponent = exponent != NULL;
    if (!exponent) return box_text(text, width);
    *exponent = '\0';
    const Box *raised = box_in(FORM_SUPERSCRIPT, integer_box(strtol(exponent + 1, NULL, 10), 0), 0, PLAIN);
    const Box *box = ROW(box_text("10", 0), raised);
    if (strcmp(text, "1")) box = ROW(box_text(text, 0), box_sign(SIGN_TIMES_TEN, 0), box);
    return box_rigid(box, width + SIGN_WIDTH, PLAIN);
}

static size_t exponent_length(const char *text) {
    if (*text == '(') return strcspn(text, ")") + (strchr(text, ')') != NULL);
    size_t length = *text == '-' || *text == '+';
    while (isalnum((unsigned char)text[length]) || text[length] == '.') length++;
    return length;
}

static const Box *unit_letters(const char *text, size_t length) {
    const Box *box = box_text("", 0);
    for (size_t k = 0; k < length; k++) {
        if (text[k] == '*' || text[k] == ' ')
            box = ROW(box, box_sign(SIGN_THIN_SPACE, 0));
        else
            box =
                ROW(box, text[k] == '-' ? box_sign(SIGN_NEGATIVE, 0) : box_text(arena_copy(text + k, 1), 0));
    }
    return box;
}

const Box *unit_box(const char *unit) {
    const Box *box = box_text("", 0);
    for (const char *rest = clipped(unit); *rest;) {
        const bool is_power = *rest == '^';
        rest += is_power;
        const size_t length = is_power ? exponent_length(rest) : strcspn(rest, "^");
        const Box *part = unit_letters(rest, length);
        box = ROW(box, is_power ? box_in(FORM_UNIT_POWER, part, 0, PLAIN) : part);
        rest += length;
    }
    return box_in(FORM_UNIT, box, width_of(unit, LETTER_WIDTH), PLAIN);
}
