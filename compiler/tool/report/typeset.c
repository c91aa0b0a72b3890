#include "tool/report/typeset.h"

#include <ctype.h>
#include <string.h>

#include "emit/latex/symbol.h"
#include "tool/report/escape.h"

/* How tightly a piece holds together. */
typedef enum { LOOSE, DISJUNCTION, CONJUNCTION, COMPARISON, SUM, PRODUCT, FRACTION, POWER, ATOM } Binding;

typedef struct {
    const char *html;
    Binding binding;
    bool is_tall; /* it holds a fraction */
} Piece;

static const char *const greek[][2] = {
    {"alpha", "α"}, {"beta", "β"},   {"gamma", "γ"}, {"delta", "δ"}, {"epsilon", "ε"}, {"eps", "ε"},
    {"zeta", "ζ"},  {"eta", "η"},    {"theta", "θ"}, {"kappa", "κ"}, {"lambda", "λ"},  {"mu", "μ"},
    {"nu", "ν"},    {"xi", "ξ"},     {"pi", "π"},    {"rho", "ρ"},   {"sigma", "σ"},   {"tau", "τ"},
    {"phi", "φ"},   {"chi", "χ"},    {"psi", "ψ"},   {"omega", "ω"}, {"Gamma", "Γ"},   {"Delta", "Δ"},
    {"Theta", "Θ"}, {"Lambda", "Λ"}, {"Pi", "Π"},    {"Sigma", "Σ"}, {"Phi", "Φ"},     {"Psi", "Ψ"},
    {"Omega", "Ω"}};

static const struct {
    const char *sign;
    Binding binding;
} infixes[] = {[EXPR_ADD] = {" + ", SUM},
               [EXPR_SUBTRACT] = {" − ", SUM},
               [EXPR_LESS] = {" &lt; ", COMPARISON},
               [EXPR_LESS_EQUAL] = {" ≤ ", COMPARISON},
               [EXPR_GREATER] = {" &gt; ", COMPARISON},
               [EXPR_GREATER_EQUAL] = {" ≥ ", COMPARISON},
               [EXPR_EQUAL] = {" = ", COMPARISON},
               [EXPR_NOT_EQUAL] = {" ≠ ", COMPARISON},
               [EXPR_AND] = {" and ", CONJUNCTION},
               [EXPR_OR] = {" or ", DISJUNCTION}};

/* Deeper than any equation that a person reads; the rest is shown as it was written. */
enum { DEEPEST = 60 };
enum { LONGEST_SUBSCRIPT = 3 };

static const char *letter_for(const char *base) {
    for (int k = 0; k < COUNT_OF(greek); k++)
        if (strcmp(greek[k][0], base) == 0) return greek[k][1];
    return strlen(base) == 1 ? base : NULL;
}

static const char *with_subscript(const char *base, const char *subscript) {
    return *subscript ? format("%s<sub>%s</sub>", base, html(subscript)) : base;
}

static const char *special_name(const char *stem) {
    static const char *const special[][2] = {{"gradW", "∇<i>W</i>"}, {"hessW", "∇∇<i>W</i>"},
                                             {"dist", "<i>r</i>"},   {"inv_dist", "<i>r</i><sup>−1</sup>"},
                                             {"dx", "Δ<i>x</i>"},    {"dt", "Δ<i>t</i>"}};
    for (int k = 0; k < COUNT_OF(special); k++)
        if (strcmp(special[k][0], stem) == 0) return special[k][1];
    return NULL;
}

/* rho0_i is a rho with "0,i" below it; a longer word stays upright and whole. */
const char *typeset_name(const char *name, Words bold) {
    const char *suffix = NULL, *stem = split_suffix(name, &suffix);
    const size_t length = strcspn(stem, "_0123456789");
    const char *letter = letter_for(arena_copy(stem, length)), *rest = stem + length + (stem[length] == '_');
    if (special_name(stem)) return with_subscript(special_name(stem), suffix);
    if (!letter) return with_subscript(html(stem), suffix);
    const char *base = format(words_contain(bold, stem) ? "<b>%s</b>" : "<i>%s</i>", html(letter));
    return with_subscript(base, format("%s%s%s", rest, *rest && *suffix ? "," : "", suffix));
}

const char *typeset_function(const char *name) {
    const char *mark = strchr(name, '_');
    return mark && mark > name && strlen(mark + 1) <= LONGEST_SUBSCRIPT
               ? with_subscript(html(arena_copy(name, (size_t)(mark - name))), mark + 1)
               : html(name);
}

const char *typeset_fraction(const char *above, const char *below) {
    return format("<span class=\"fraction\"><span>%s</span><span>%s</span></span>", above, below);
}

static Piece bracketed(Piece piece) {
    return (Piece){format(piece.is_tall ? "<span class=\"tall\">%s</span>" : "(%s)", piece.html), ATOM,
                   piece.is_tall};
}

static Piece at_least(Binding binding, Piece piece) {
    return piece.binding < binding ? bracketed(piece) : piece;
}

static Piece joined(Piece left, const char *sign, Piece right, Binding binding) {
    return (Piece){format("%s%s%s", left.html, sign, right.html), binding, left.is_tall || right.is_tall};
}

static Piece prefixed(const char *prefix, Piece piece, Binding binding) {
    return (Piece){format("%s%s", prefix, piece.html), binding, piece.is_tall};
}

static Piece listed(const Piece *parts, int count) {
    Words texts = {0};
    bool is_tall = false;
    for (int k = 0; k < count; k++) {
        PUSH(texts, parts[k].html);
        is_tall |= parts[k].is_tall;
    }
    return bracketed((Piece){words_join(texts, ", "), LOOSE, is_tall});
}

static Piece set_sum(Piece term, const char *kind) {
    const char *sign =
        format("<span class=\"sum\">∑</span><sub>j%s</sub>&#8201;", kind ? format("∈%s", kind) : "");
    return prefixed(sign, at_least(PRODUCT, term), SUM);
}

static Piece set_call(const char *name, const Piece *parts, int count) {
    const bool is_size = strcmp(name, "abs") == 0 || strcmp(name, "norm") == 0;
    if (count == 1 && is_size)
        return (Piece){
            format(parts[0].is_tall ? "<span class=\"tall bars\">%s</span>" : "|%s|", parts[0].html), ATOM,
            parts[0].is_tall};
    if (count == 1 && strcmp(name, "sqrt") == 0 && !parts[0].is_tall)
        return (Piece){format("√<span class=\"root\">%s</span>", parts[0].html), POWER, false};
    if ((count == 1 || count == 2) && strcmp(name, "sum_j") == 0)
        return set_sum(parts[0], count == 2 ? parts[1].html : NULL);
    const char *sign = strcmp(name, "dot") == 0     ? " · "
                       : strcmp(name, "outer") == 0 ? " ⊗ "
                       : strcmp(name, "cross") == 0 ? " × "
                                                    : NULL;
    if (count == 2 && sign)
        return joined(at_least(FRACTION, parts[0]), sign, at_least(FRACTION, parts[1]), SUM);
    return prefixed(typeset_function(name), listed(parts, count), POWER);
}

static Piece set_product(Piece left, Piece right) {
    right = at_least(PRODUCT, right);
    const char *gap = isdigit((unsigned char)*right.html) ? " · " : "&#8201;";
    return joined(at_least(PRODUCT, left), gap, starts_with(right.html, "−") ? bracketed(right) : right,
                  PRODUCT);
}

static Piece set_quotient(Piece above, Piece below, bool is_small) {
    if (is_small) return joined(at_least(PRODUCT, above), "/", at_least(POWER, below), PRODUCT);
    const bool is_negative = above.binding == PRODUCT && starts_with(above.html, "−");
    const Piece fraction = {typeset_fraction(above.html + (is_negative ? strlen("−") : 0), below.html),
                            FRACTION, true};
    return is_negative ? prefixed("−", fraction, PRODUCT) : fraction;
}

static Piece set_infix(ExprKind kind, Piece left, Piece right) {
    const Binding binding = infixes[kind].binding;
    right = at_least(kind == EXPR_SUBTRACT ? PRODUCT : binding, right);
    const bool needs_brackets = binding == SUM && starts_with(right.html, "−");
    return joined(at_least(binding, left), infixes[kind].sign, needs_brackets ? bracketed(right) : right,
                  binding);
}

static Piece set_script(Piece base, const char *tag, const char *script) {
    base = at_least(ATOM, base);
    return (Piece){format("%s<%s>%s</%s>", base.html, tag, script, tag), POWER, base.is_tall};
}

static Piece set_node(const Expr *expr, const Piece *parts, Words bold, bool is_small) {
    const char *name = expr->name.text;
    switch (expr->kind) {
    case EXPR_NUMBER: {
        const char *number = html_number(expr->number, 15);
        return (Piece){number, strchr(number, '<') ? PRODUCT : ATOM, false};
    }
    case EXPR_NAME: return (Piece){typeset_name(name, bold), ATOM, false};
    case EXPR_CALL: return set_call(name, parts, expr->operands.count);
    case EXPR_TUPLE: return listed(parts, expr->operands.count);
    case EXPR_COMPONENT:
    case EXPR_SUFFIX: return set_script(parts[0], "sub", html(name));
    case EXPR_UNIT:
        return (Piece){
            format("%s<span class=\"unit\">%s</span>", at_least(PRODUCT, parts[0]).html, html_unit(name)),
            PRODUCT, parts[0].is_tall};
    case EXPR_IF:
        return joined(joined(at_least(DISJUNCTION, parts[1]), "&ensp;if&ensp;", parts[0], LOOSE),
                      ",&ensp;else&ensp;", parts[2], LOOSE);
    case EXPR_NEGATE:
        return prefixed("−",
                        starts_with(parts[0].html, "−") ? bracketed(parts[0]) : at_least(PRODUCT, parts[0]),
                        PRODUCT);
    case EXPR_NOT: return prefixed("not ", at_least(COMPARISON, parts[0]), CONJUNCTION);
    case EXPR_MULTIPLY: return set_product(parts[0], parts[1]);
    case EXPR_DIVIDE: return set_quotient(parts[0], parts[1], is_small);
    case EXPR_POWER: return set_script(parts[0], "sup", parts[1].html);
    default: return set_infix(expr->kind, parts[0], parts[1]);
    }
}

/* An exponent is small: a fraction in it takes a slash. */
static Piece set(const Expr *expr, Words bold, bool is_small) {
    Piece *parts = NEW_ARRAY(Piece, expr->operands.count);
    for (int k = 0; k < expr->operands.count; k++)
        parts[k] = set(expr->operands.at[k], bold, is_small || (expr->kind == EXPR_POWER && k == 1));
    return set_node(expr, parts, bold, is_small);
}

const char *typeset(const Expr *expr, Words bold) {
    return expr->height > DEEPEST ? format("<code>%s</code>", html(span_text(expr->span)))
                                  : set(expr, bold, false).html;
}
