#include "emit/latex/formula.h"

#include <string.h>

#include "front/diagnostic.h"

enum { DEEPEST_NESTING = 6, WIDEST_RIGID = 240, MOST_CASES = 8 };

static bool is(const char *name, const char *other) {
    return !strcmp(name, other);
}

static Setting nested(Setting setting, bool is_compact) {
    setting.nesting++;
    setting.is_compact |= is_compact;
    return setting;
}

static Setting without_i(Setting setting) {
    setting.shows_i = false;
    return setting;
}

static Math operand(const Expr *expr, int index, Setting setting) {
    return formula_of(expr->operands.at[index], setting);
}

static const Math *operands(const Expr *expr, Setting setting) {
    Math *all = NEW_ARRAY(Math, expr->operands.count + 1);
    for (int k = 0; k < expr->operands.count; k++) all[k] = operand(expr, k, setting);
    return all;
}

/* A name before its indices are attached. */
typedef struct {
    Symbol symbol;
    const char *index;
    bool is_scalar;
} Named;

static Named built_in(const char *stem, const char *index, Setting setting) {
    static const struct {
        const char *name;
        Symbol symbol;
    } specials[] = {{"dt", {"\\Delta t", "", 12, false}},
                    {"dx", {"\\Delta x", "", 14, false}},
                    {"dist", {"r", "", 5, false}},
                    {"inv_dist", {"r^{-1}", "", 12, true}}};
    for (int k = 0; k < COUNT_OF(specials); k++)
        if (is(stem, specials[k].name) && (k < 2 || is(index, "ij")))
            return (Named){specials[k].symbol, index, true};
    if (is(stem, "dim") && !setting.glossary->has_d) stem = "d";
    if (!*index && setting.shows_i && word_is_among(stem, "r x y z")) index = "i";
    const bool is_bold =
        word_is_among(stem, "r e I mirror wall_velocity wall_acceleration domain_low domain_high");
    return (Named){symbol_of(stem, is_bold), index, word_is_among(stem, "x y z t h d dim pi W")};
}

static Named parameter(const char *stem, const char *index, Setting setting) {
    const Term *owner = glossary_find(setting.glossary, setting.within->name.text, setting.within);
    const unsigned ranks = owner && is(setting.within->names.at[0].text, stem) ? owner->argument_ranks : 0;
    return (Named){symbol_of(stem, ranks && !(ranks & 1)), index,
                   ranks == 1 || setting.within->kind != STMT_OPERATOR};
}

static Named look_up(const char *name, Setting setting) {
    const char *index, *stem = split_suffix(name, &index);
    const Term *term = glossary_find(setting.glossary, name, setting.within);
    if (!term) term = glossary_find(setting.glossary, stem, setting.within);
    if (is_parameter_of(setting.within, stem)) return parameter(stem, index, setting);
    if (!term || !term->is_needed || is(stem, "dx")) return built_in(stem, index, setting);
    if (!*index && setting.shows_i && term->varies == VARIES_BY_PARTICLE) index = "i";
    return (Named){term->symbol, index, term->rank == 0};
}

Math formula_of_name(const char *name, Setting setting) {
    const Named named = look_up(name, setting);
    Math math = math_symbol(symbol_with_index(named.symbol, named.index), named.is_scalar);
    if (strchr(named.symbol.head, ' ') && strstr(named.symbol.head, "nabla")) math.binding = BINDS_FACTOR;
    return math;
}

static Math component(const Expr *expr, Setting setting) {
    const Expr *whole = expr->operands.at[0];
    if (whole->kind != EXPR_NAME) return math_subscript(formula_of(whole, setting), expr->name.text);
    const Named named = look_up(whole->name.text, setting);
    return math_symbol(symbol_with_index(symbol_with_index(named.symbol, expr->name.text), named.index),
                       false);
}

static Math estimate(const Term *term, Math argument) {
    const char *tag = term->tag ? format("_{%s}", word_box("mathrm", term->tag)->text) : "";
    const char *tail = term->notation == AS_DIVERGENCE  ? "\\cdot"
                       : term->notation == AS_LAPLACIAN ? "^{2}"
                                                        : "";
    const int width = 14 + (term->tag ? word_box("mathrm", term->tag)->width * 3 / 4 : 0);
    const Box *nabla = box_text(format("\\nabla%s%s%s ", term->primes ? "'{}" : "", tag, tail), width);
    const Math inner = {.box = ROW(nabla, math_bound(argument, BINDS_FACTOR))};
    return math_enclosed("\\langle", inner, "\\rangle");
}

Math formula_of_operator(const Term *term, const Math *arguments, int count, bool shows_i) {
    if (term->notation == AS_POSITIVE_PART && count == 1) {
        const Math part = math_enclosed("(", arguments[0], ")");
        return (Math){ROW(part.box, box_text("_{+}", LETTER_WIDTH)), BINDS_SUBSCRIPTED,
                      .is_scalar = part.is_scalar};
    }
    const Box *word = word_box("operatorname", term->statement->name.text);
    const Symbol name = symbol_with_primes((Symbol){word->text, "", word->width, false}, term->primes);
    const bool is_named = term->notation == AS_NAMED || count != 1;
    const Math call = is_named ? math_call(symbol_box(name), arguments, count) : estimate(term, arguments[0]);
    return shows_i && term->varies == VARIES_BY_PARTICLE ? math_subscript(call, "i") : call;
}

Math formula_of_head(const Term *term, const Glossary *glossary) {
    const NameList names = term->statement->names;
    Math *arguments = NEW_ARRAY(Math, names.count + 1);
    for (int k = 0; k < names.count; k++)
        arguments[k] =
            formula_of_name(names.at[k].text, (Setting){.glossary = glossary, .within = term->statement});
    return formula_of_operator(term, arguments, names.count, true);
}

static Math neighbour_sum(const Expr *expr, Setting setting) {
    const char *name = expr->name.text, *kind = is(name, "sum_j") ? NULL : name + strlen("sum_");
    if (expr->operands.count > 1) kind = span_text(expr->operands.at[1]->span);
    const Box *range = kind ? word_box("mathrm", kind) : NULL;
    const char *sign = range ? format("\\sum_{j\\in%s}", range->text) : "\\sum_{j}";
    return math_big(sign, 17 + (range ? range->width * 3 / 4 : 0), operand(expr, 0, without_i(setting)));
}

static Math reduction(const Expr *expr, Setting setting) {
    const char *name = expr->name.text;
    const Math argument = operand(expr, 0, without_i(setting));
    const char *sign = is(name, "mean_all") ? "\\operatorname*{mean}" : format("\\%.3s", name);
    return math_big(format("%s_{\\mathrm{fluid}}", sign), 24, argument);
}

static Math root(const Expr *expr, Setting setting) {
    const Math argument = operand(expr, 0, nested(setting, false));
    const Box *inner = math_box(argument),
              *open = box_text(is(expr->name.text, "sqrt") ? "\\sqrt{" : "\\sqrt[3]{", 0);
    if (inner->width > WIDEST_RIGID || setting.nesting > DEEPEST_NESTING)
        return math_call(word_box("operatorname", expr->name.text), &argument, 1);
    const Box *box = box_rigid(ROW(open, inner, box_text("}", 0)), inner->width + 10, inner->height);
    return (Math){box, BINDS_FACTOR, .is_scalar = true};
}

static Math inverse(Math matrix) {
    return math_superscript(matrix, box_text("-1", 12));
}

static Math scalar(Math math) {
    math.is_scalar = true;
    return math;
}

static Math function(const char *name, const Math *arguments, int count) {
    if (is(name, "W_at")) return scalar(math_call(box_text("W", 11), arguments, count));
    const bool is_scalar = word_is_among(name, "exp log sin cos tan sinh cosh tanh det trace atan2");
    const char *usual = is(name, "trace") ? "tr" : is(name, "log") ? "ln" : is(name, "sign") ? "sgn" : name;
    Math call = math_call(word_box("operatorname", usual), arguments, count);
    call.is_scalar = is_scalar;
    return call;
}

static Math differential(const char *nabla, Math argument) {
    return (Math){.box = ROW(box_text(nabla, 14), math_bound(argument, BINDS_FACTOR)),
                  .binding = BINDS_TENSOR};
}

static Math function_of_one(const char *name, Math a) {
    if (is(name, "abs")) return math_enclosed("\\lvert", a, "\\rvert");
    if (is(name, "norm")) return scalar(math_enclosed("\\lVert", a, "\\rVert"));
    if (is(name, "floor")) return math_enclosed("\\lfloor", a, "\\rfloor");
    if (is(name, "ceil")) return math_enclosed("\\lceil", a, "\\rceil");
    if (is(name, "inv")) return inverse(a);
    if (is(name, "transpose")) return math_superscript(a, box_text("\\mathsf{T}", 8));
    if (is(name, "gradient")) return differential("\\nabla ", a);
    if (is(name, "divergence")) return differential("\\nabla\\cdot ", a);
    if (is(name, "laplacian")) return differential("\\nabla^{2} ", a);
    return function(name, &a, 1);
}

static Math function_of_two(const char *name, const Math *both) {
    if (is(name, "dot")) return math_infix(both[0], "\\cdot", both[1], BINDS_TENSOR);
    if (is(name, "outer")) return math_infix(both[0], "\\otimes", both[1], BINDS_TENSOR);
    if (is(name, "cross")) return math_infix(both[0], "\\times", both[1], BINDS_TENSOR);
    if (is(name, "solve")) return math_multiply(inverse(both[0]), both[1]);
    return function(name, both, 2);
}

static Math call(const Expr *expr, Setting setting) {
    const char *name = expr->name.text;
    const int count = expr->operands.count;
    const Term *term = glossary_find(setting.glossary, name, setting.within);
    if (term && term->statement->kind == STMT_OPERATOR)
        return formula_of_operator(term, operands(expr, term->varies ? without_i(setting) : setting), count,
                                   setting.shows_i);
    if (count && is_neighbour_sum(expr)) return neighbour_sum(expr, setting);
    if (count == 1 && is_reduction(expr)) return reduction(expr, setting);
    if (count == 1 && word_is_among(name, "sqrt cbrt")) return root(expr, setting);
    if (count == 1) return function_of_one(name, operand(expr, 0, setting));
    return count == 2 ? function_of_two(name, operands(expr, setting))
                      : function(name, operands(expr, setting), count);
}

/* A sum stands beside the fraction that scales it, not on top of it. */
static Math quotient(const Expr *expr, Setting setting) {
    const Expr *top = expr->operands.at[0];
    const Setting inner = nested(setting, true);
    const Math bottom = operand(expr, 1, inner);
    const bool is_scaled = top->kind == EXPR_MULTIPLY;
    const Expr *last = is_scaled ? top->operands.at[1] : top->kind == EXPR_NEGATE ? top->operands.at[0] : top;
    if (setting.is_compact || !is_neighbour_sum(last))
        return math_divide(formula_of(top, inner), bottom, setting.is_compact);
    const Math scale = is_scaled ? operand(top, 0, inner) : math_number(1);
    const Math product = math_multiply(math_divide(scale, bottom, false), formula_of(last, setting));
    return top->kind == EXPR_NEGATE ? math_negate(product) : product;
}

static Math power(const Expr *expr, Setting setting) {
    const Math both[] = {operand(expr, 0, setting), operand(expr, 1, nested(setting, true))};
    return setting.nesting > DEEPEST_NESTING ? function("pow", both, 2) : math_power(both[0], both[1]);
}

static const Box *words(const char *text) {
    return box_text(format("\\text{%s}", text), 5 * (int)strlen(text));
}

typedef struct {
    const Box *value, *condition; /* the last has no condition */
} Branch;
typedef LIST(Branch) BranchList;

static Math choice_in_words(BranchList branches) {
    const Box *box = box_text("", 0);
    for (int k = 0; k + 1 < branches.count; k++)
        box = ROW(box, box_inner(branches.at[k].value), box_gap(), words(" if "),
                  box_inner(branches.at[k].condition), words(", "), box_gap(), words("else "));
    return (Math){.box = ROW(box, box_inner(branches.at[branches.count - 1].value)), .binding = BINDS_CHOICE};
}

static Math choice_in_rows(BranchList branches) {
    const Box *box = box_text("\\begin{cases} ", 0);
    int value_width = 0, condition_width = 0;
    for (int k = 0; k < branches.count; k++) {
        const Branch branch = branches.at[k];
        const Box *condition =
            branch.condition ? ROW(words(k ? "else if " : "if "), branch.condition) : words("otherwise");
        box = ROW(box, branch.value, box_text(" & ", 0), condition,
                  box_text(branch.condition ? " \\\\\n    " : " \\end{cases}", 0));
        if (branch.value->width > value_width) value_width = branch.value->width;
        if (condition->width > condition_width) condition_width = condition->width;
    }
    return (Math){.box = box_rigid(box, value_width + condition_width + 22, TALL), .binding = BINDS_CHOICE};
}

static Math choice(const Expr *expr, Setting setting) {
    const Setting inner = nested(setting, true);
    BranchList branches = {0};
    for (; expr->kind == EXPR_IF; expr = expr->operands.at[2]) {
        const Branch branch = {math_bound(operand(expr, 1, inner), BINDS_OR),
                               math_bound(operand(expr, 0, inner), BINDS_OR)};
        PUSH(branches, branch);
    }
    PUSH(branches, ((Branch){math_box(formula_of(expr, inner)), NULL}));
    if (setting.is_compact || branches.count > MOST_CASES) return choice_in_words(branches);
    const Math rows = choice_in_rows(branches);
    return rows.box->width <= WIDEST_RIGID ? rows : choice_in_words(branches);
}

static Math with_unit(const Expr *expr, Setting setting) {
    Math value = operand(expr, 0, setting);
    if (value.binding < BINDS_PRODUCT || value.is_open) value = math_enclosed("(", value, ")");
    value.box = ROW(value.box, unit_box(expr->name.text));
    value.binding = BINDS_QUOTIENT;
    return value;
}

static Math binary(const Expr *expr, Setting setting) {
    const Math left = operand(expr, 0, setting), right = operand(expr, 1, setting);
    switch (expr->kind) {
    case EXPR_ADD: return math_add(left, right, false);
    case EXPR_SUBTRACT: return math_add(left, right, true);
    case EXPR_MULTIPLY: return math_multiply(left, right);
    case EXPR_LESS: return math_infix(left, "<", right, BINDS_RELATION);
    case EXPR_LESS_EQUAL: return math_infix(left, "\\le", right, BINDS_RELATION);
    case EXPR_GREATER: return math_infix(left, ">", right, BINDS_RELATION);
    case EXPR_GREATER_EQUAL: return math_infix(left, "\\ge", right, BINDS_RELATION);
    case EXPR_EQUAL: return math_infix(left, "=", right, BINDS_RELATION);
    case EXPR_NOT_EQUAL: return math_infix(left, "\\ne", right, BINDS_RELATION);
    case EXPR_AND: return math_infix(left, "\\text{ and }", right, BINDS_AND);
    default: return math_infix(left, "\\text{ or }", right, BINDS_OR);
    }
}

Math formula_of(const Expr *expr, Setting setting) {
    switch (expr->kind) {
    case EXPR_NUMBER: return math_number(expr->number);
    case EXPR_NAME: return formula_of_name(expr->name.text, setting);
    case EXPR_CALL: return call(expr, setting);
    case EXPR_TUPLE: return math_enclosed("(", math_list(operands(expr, setting), expr->operands.count), ")");
    case EXPR_COMPONENT: return component(expr, setting);
    case EXPR_SUFFIX: return math_subscript(operand(expr, 0, without_i(setting)), expr->name.text);
    case EXPR_UNIT: return with_unit(expr, setting);
    case EXPR_IF: return choice(expr, setting);
    case EXPR_NEGATE: return math_negate(operand(expr, 0, setting));
    case EXPR_NOT:
        return (Math){.box = ROW(words("not "), math_bound(operand(expr, 0, setting), BINDS_SUM)),
                      .binding = BINDS_RELATION};
    case EXPR_DIVIDE: return quotient(expr, setting);
    case EXPR_POWER: return power(expr, setting);
    default: return binary(expr, setting);
    }
}
