#include "core/grammar.h"

#include <stdbool.h>
#include <string.h>

#include "support/harness.h"

const char *const grammar_definitions = "mu_ij = dot(u_ij, e_ij)\n"
                                        "operator shepard(p) = sum_j(p_j*W_ij)/sum_j(W_ij)\n"
                                        "operator weighted(p, w) = sum_j((p_j + p_i)*w)\n"
                                        "operator mix(p, q, w) = w*p + (1 - w)*q\n"
                                        "operator twice(p) = shepard(shepard(p))\n";

/* In a text, `$` and a letter stand for an expression: S a scalar, V a vector, T a tensor, C a condition,
 * X the type being made, K a scalar weight of a pair. `$PS` is of one particle and `$QS` of a pair; otherwise
 * it belongs to whatever the whole does. */
typedef struct {
    const char *types; /* that it makes */
    int weight;
    const char *where; /* P or Q, and the dimensions; all of either if none is named */
    const char *text;
} Production;

/* clang-format off */
static const Production productions[] = {
    {"S", 6, "P", "f"}, {"S", 6, "P", "g"}, {"V", 8, "P", "u"}, {"V", 2, "P", "(0.3*r)"}, {"T", 8, "P", "G"},
    {"S", 1, "P", "V"}, {"T", 2, "P", "B"}, {"T", 1, "", "I"},
    {"S", 1, "", "a"}, {"S", 1, "", "b"}, {"S", 1, "", "c"}, {"S", 1, "", "t"}, {"S", 1, "", "h"},
    {"S", 1, "", "1"}, {"S", 1, "", "2"}, {"S", 1, "", "0.7"}, {"S", 1, "", "(-1.3)"},
    {"S", 3, "Q", "f_i"}, {"S", 3, "Q", "f_j"}, {"S", 2, "Q", "g_i"}, {"S", 2, "Q", "g_j"}, {"S", 2, "Q", "f_ij"},
    {"S", 2, "Q", "V_j"}, {"S", 1, "Q", "mu_ij"}, {"SK", 3, "Q", "W_ij"}, {"SK", 2, "Q", "dist_ij"},
    {"SK", 1, "Q", "inv_dist_ij"}, {"K", 3, "Q", "W_ij*V_j"}, {"K", 1, "Q", "dot(gradW_ij, e_ij)"},
    {"K", 1, "Q", "log(reach - dist_ij)"}, {"K", 1, "Q", "W_ij/sqrt(reach^2 - dot(r_ij, r_ij))"},
    {"K", 1, "Q", "(if dist_ij > 0 then W_ij/dist_ij else 0)"}, {"K", 1, "Q", "max(h - dist_ij, 0)"},
    {"K", 1, "Q", "max(dist_ij/h - 1, 0)^2"}, {"K", 1, "Q", "(W_ij/W_at(h))^2"},
    {"K", 1, "Q", "W_ij*asin(norm(r_ij)/reach)"}, {"K", 1, "Q", "W_ij*sqrt(f_j^2*(reach - dist_ij))"},
    {"V", 2, "Q", "u_i"}, {"V", 2, "Q", "u_j"}, {"V", 2, "Q", "u_ij"}, {"V", 2, "Q", "r_ij"},
    {"V", 2, "Q", "e_ij"}, {"V", 3, "Q", "gradW_ij"},
    {"T", 2, "Q", "G_i"}, {"T", 2, "Q", "G_j"}, {"T", 1, "Q", "G_ij"}, {"T", 1, "Q", "B_i"},
    {"T", 2, "Q", "hessW_ij"},
    {"C", 1, "P", "f < g"}, {"C", 1, "P", "floor(2*f) == 0"}, {"C", 1, "", "a > 0"}, {"C", 1, "Q", "f_i < f_j"},
    {"C", 1, "Q", "dist_ij > h"}, {"C", 1, "Q", "dist_ij != 0"}, {"C", 1, "Q", "g_j >= 0"},

    {"SVT", 8, "", "($X + $X)"}, {"SVT", 8, "", "($X - $X)"}, {"SVT", 2, "", "(-$X)"},
    {"SVT", 10, "", "($S*$X)"}, {"SVT", 6, "", "($X*$S)"}, {"SVT", 3, "", "($X/(0.5 + $S^2))"},
    {"SVT", 2, "P", "($X/g)"}, {"SVT", 1, "Q", "($X/g_i)"}, {"SVT", 1, "Q", "($X/g_j)"},
    {"SVT", 4, "", "(a*$X)"}, {"SVT", 2, "", "($X*b*$S)"}, {"SVT", 2, "P", "(a*floor(f)*$X)"},
    {"SVT", 2, "", "(a*$X + b*$X)"}, {"SVT", 2, "", "mix($X, $X, $S)"},
    {"SVT", 4, "", "(if $C then $X else $X)"}, {"SVT", 2, "", "(if $C then $X else 0*$X)"},
    {"SVT", 12, "P", "sum_j($QX)"}, {"SVT", 24, "P", "sum_j($QX*$QK)"},
    {"SVT", 4, "P", "sum_j(if $QC or f_j > 0.6 then $QX*$QK else 0)"}, {"SVT", 3, "P", "shepard($X)"},
    {"SVT", 3, "P", "weighted($X, $QK)"}, {"SVT", 1, "P", "twice($X)"}, {"SV", 3, "P", "lap($X)"},
    {"S", 4, "P", "div_c($V)"}, {"V", 4, "P", "grad_c($S)"}, {"V", 2, "P", "div_c($T)"}, {"T", 4, "P", "grad_c($V)"},
    {"SVT", 1, "", "(sum_all($PX)/64)"}, {"SVT", 1, "", "mean_all($PX)"}, {"SVT", 1, "", "max_all($PX)"},
    {"SVT", 1, "", "min_all($PX)"},
    {"SVT", 8, "Q", "($PX)_i"}, {"SVT", 8, "Q", "($PX)_j"}, {"SVT", 4, "Q", "($PX)_ij"},
    {"SVT", 4, "Q", "(($PS)_i*$X + ($PS)_j*$X)"}, {"VT", 5, "Q", "(($PT)_i*$X)"},

    {"S", 2, "", "($S^2)"}, {"S", 1, "", "($S^3)"}, {"S", 1, "", "((1 + abs($S))^-2)"},
    {"S", 1, "", "((0.3 + abs($S))^0.5)"}, {"S", 1, "", "pow(1 + $S^2, sin($S))"},
    {"S", 1, "", "sqrt(0.1 + abs($S))"}, {"S", 1, "", "cbrt(0.1 + $S)"}, {"S", 1, "", "exp(-abs($S))"},
    {"S", 1, "", "log(1 + $S^2)"}, {"S", 1, "", "(log2(2 + sin($S))*log10(2 + cos($S)))"},
    {"S", 1, "", "tan(tanh($S))"}, {"S", 1, "", "(asin(erf($S)/2) + acos(tanh($S)/2))"},
    {"S", 1, "", "(sinh(atan($S)) - cosh(sin($S)))"}, {"S", 1, "", "atan2($S, 0.1 + $S^2)"},
    {"S", 1, "", "floor(0.37 + $S)"}, {"S", 1, "", "ceil(0.41 + $S)"}, {"S", 1, "", "round(0.07 + $S)"},
    {"S", 1, "", "sign(0.11 + $S)"}, {"S", 1, "", "mod(0.13 + $S, 0.9)"}, {"S", 1, "", "hypot($S, $S)"},
    {"S", 2, "", "min($S, $S)"}, {"S", 1, "", "max($S, $S, $S)"}, {"S", 1, "", "max($S, 0)"},
    {"S", 1, "", "W_at($S)"}, {"S", 1, "P", "(if f > 0 then log(f) else sqrt(0.1 - f))"},
    {"S", 6, "", "dot($V, $V)"}, {"S", 2, "", "norm($V)"}, {"S", 1, "", "norm($T)"}, {"S", 2, "", "trace($T)"},
    {"S", 1, "", "det($T)"}, {"S", 2, "", "($V).x"}, {"S", 1, "23", "($V).y"}, {"S", 1, "23", "($T).yx"},
    {"S", 1, "3", "($T).xz"}, {"S", 2, "2", "cross($V, $V)"}, {"V", 3, "3", "cross($V, $V)"},
    {"S", 1, "P", "entry(solve(sum_j(outer(join(W_ij, gradW_ij), join(1, -r_ij))), join($S, $V)), 1)"},
    {"S", 1, "P", "det(sum_j(outer(join(W_ij, u_j), join(f_j, r_ij))))"},
    {"S", 1, "P", "entry(solve(sum_j(outer(join(u_j, f_j), join(g_j, r_ij))), join($V, $S)), 0)"},
    {"V", 3, "1", "join($S)"}, {"V", 4, "2", "($S, $S)"}, {"V", 3, "3", "($S, $S, $S)"},
    {"V", 4, "", "($T*$V)"}, {"V", 2, "", "dot($V, $T)"}, {"V", 1, "", "entry($T, 0)"},
    {"V", 2, "P", "solve(G + $T, $V)"}, {"V", 1, "Q", "solve(G_j + $T, $V)"},
    {"T", 8, "", "outer($V, $V)"}, {"T", 3, "", "($T*$T)"}, {"T", 3, "", "transpose($T)"},
    {"T", 2, "P", "inv(G + $T)"}, {"T", 1, "Q", "inv(G_i + $T)"},
    {"C", 3, "", "$S < 0.17 + $S"}, {"C", 1, "", "$S <= 0.23"}, {"C", 1, "", "$S > -0.19"},
    {"C", 1, "", "$S + 0.29 >= $S"}, {"C", 2, "", "($C and $C)"}, {"C", 2, "", "($C or $C)"},
    {"C", 2, "", "(not $C)"}, {"C", 1, "Q", "($PC)_j"}, {"C", 1, "Q", "($PC)_i"},
};
/* clang-format on */

static const char RANKS[] = "SVT";

static bool allows(const char *where, const char *choices, int wanted) {
    return !strpbrk(where, choices) || strchr(where, wanted);
}

/* Weights are leaves; all else is one only when the depth is used up, and now and then. */
static int weight_of(const Production *production, int dim, char owner, char type, bool is_leaf) {
    const bool fits = strchr(production->types, type) && allows(production->where, "PQ", owner) &&
                      allows(production->where, "123", '0' + dim);
    return fits && is_leaf == !strchr(production->text, '$') ? production->weight : 0;
}

static const char *pick(Grammar *grammar, char owner, char type, int depth) {
    const bool is_leaf = depth <= 0 || type == 'K';
    const char *text = NULL;
    for (size_t k = 0, total = 0; k < sizeof productions / sizeof *productions; k++) {
        const int weight = weight_of(&productions[k], grammar->dim, owner, type, is_leaf);
        total += (size_t)weight;
        if (weight && random_unit(&grammar->state) * (double)total < weight) text = productions[k].text;
    }
    const int earlier = (int)(random_unit(&grammar->state) * 64);
    return is_leaf && owner == 'P' && earlier < grammar->earlier && RANKS[earlier % 3] == type
               ? text_of("e%d", earlier)
               : text;
}

static const char *expand(Grammar *grammar, char owner, char type, int depth) {
    const char *rest = pick(grammar, owner, type, depth), *done = "";
    for (const char *hole = NULL; (hole = strchr(rest, '$'));) {
        const bool has_owner = hole[1] == 'P' || hole[1] == 'Q';
        const char wanted = hole[1 + has_owner];
        const int deeper = depth - 1 - (random_unit(&grammar->state) < 0.3);
        done = text_of("%s%.*s%s", done, (int)(hole - rest), rest,
                       expand(grammar, has_owner ? hole[1] : owner, wanted == 'X' ? type : wanted, deeper));
        rest = hole + 2 + has_owner;
    }
    return text_of("%s%s", done, rest);
}

const char *random_expression(Grammar *grammar, int rank, int depth) {
    return expand(grammar, 'P', RANKS[rank], depth);
}
