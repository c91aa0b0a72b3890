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
    if (word_is_among(stem, "dt dx")) {
        const Box *increment = ROW(box_sign(SIGN_INCREMENT, 0), italic_box(stem + 1, 0));
        return (Named){{.head = increment, .width = is(stem, "dt") ? 12 : 14}, index, true};
    }
    if (is(stem, "dist") && is(index, "ij"))
        return (Named){{.head = italic_box("r", 0), .width = 5}, index, true};
    if (is(stem, "inv_dist") && is(index, "ij")) {
        const Box *head = ROW(italic_box("r", 0), box_in(FORM_SUPERSCRIPT, integer_box(-1, 0), 0, PLAIN));
        return (Named){{.head = head, .width = 12, .has_superscript = true}, index, true};
    }
    if (is(stem, "dim") && !setting.glossary->has_d) stem = "d";
    if (!*index && setting.shows_i && word_is_among(stem, "r x y z id")) index = "i";
    const bool is_bold =
        word_is_among(stem, "r e I mirror wall_velocity wall_acceleration domain_low domain_high") ||
        word_is_among(stem, setting.glossary->tensors);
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
    if (named.symbol.is_derivative) math.binding = BINDS_FACTOR;
    return math;
}

static Math component(const Expr *expr, Setting setting) {
    const Expr *whole = expr->operands.at[0];
    if (whole->kind != EXPR_NAME) return math_subscript(formula_of(whole, setting), expr->name.text);
    const Named named = look_up(whole->name.text, setting);
    return math_symbol(symbol_with_index(symbol_with_index(named.symbol, expr->name.text), named.index),
                       false);
}

/* The nabla of a gradient, a divergence or a Laplacian, after any scripts of its own. */
static const Box *nabla_of(Notation notation, const Box *scripts, int width) {
    const Box *box = box_sign(SIGN_NABLA, 0);
    if (scripts) box = ROW(box, scripts);
    if (notation == AS_DIVERGENCE) box = ROW(box, box_sign(SIGN_TIGHT_DOT, 0));
    if (notation == AS_LAPLACIAN) box = ROW(box, box_in(FORM_SUPERSCRIPT, integer_box(2, 0), 0, PLAIN));
    return box_rigid(ROW(box, box_sign(SIGN_AFTER_NABLA, 0)), width, PLAIN);
}

static Math estimate(const Term *term, Math argument) {
    const Box *scripts = box_text("", 0), *tag = term->tag ? word_box(FORM_UPRIGHT, term->tag) : NULL;
    if (term->primes) scripts = ROW(box_sign(SIGN_PRIME, 0), box_sign(SIGN_AFTER_PRIME, 0));
    if (tag) scripts = ROW(scripts, box_in(FORM_SUBSCRIPT, tag, 0, PLAIN));
    const Box *nabla = nabla_of(term->notation, scripts, 14 + (tag ? tag->width * 3 / 4 : 0));
    return math_enclosed(FORM_ANGLES, (Math){.box = ROW(nabla, math_bound(argument, BINDS_FACTOR))});
}

Math formula_of_operator(const Term *term, const Math *arguments, int count, bool shows_i) {
    if (term->notation == AS_POSITIVE_PART && count == 1) {
        const Math part = math_enclosed(FORM_PARENTHESES, arguments[0]);
        return (Math){ROW(part.box, box_in(FORM_SUBSCRIPT, box_text("+", 0), LETTER_WIDTH, PLAIN)),
                      BINDS_SUBSCRIPTED, .is_scalar = part.is_scalar};
    }
    const Box *word = word_box(FORM_FUNCTION, term->statement->name.text);
    const Symbol name = symbol_with_primes((Symbol){.head = word, .width = word->width}, term->primes);
    const bool is_named = term->notation == AS_NAMED || count != 1;
    const Math call = is_named ? math_call(symbol_box(name), arguments, count) : estimate(term, arguments[0]);
    return shows_i && term->varies == VARIES_BY_PARTICLE ? math_subscript(call, "i") : call;
}

Math formula_of_subject(const Statement *statement, Setting setting) {
    const char *name = statement->name.text;
    if (statement->kind != STMT_RATE && statement->kind != STMT_RATE_TERM)
        return formula_of_name(name, setting);
    const Box *d = box_in(FORM_UPRIGHT, name_box("d"), LETTER_WIDTH, PLAIN);
    Math subject = formula_of_name(is(name, "x") ? "r" : name, setting);
    subject.box = ROW(d, subject.box);
    return math_divide(subject, (Math){.box = ROW(d, italic_box("t", 4)), .binding = BINDS_ATOM}, false);
}

Math formula_of_head(const Term *term, Setting setting) {
    const NameList names = term->statement->names;
    Math *arguments = NEW_ARRAY(Math, names.count + 1);
    for (int k = 0; k < names.count; k++)
        arguments[k] = formula_of_name(names.at[k].text, without_i(setting));
    return formula_of_operator(term, arguments, names.count, setting.shows_i);
}

static Form big_sign(const char *name) {
    if (!strncmp(name, "max", 3)) return SIGN_MAX;
    if (!strncmp(name, "min", 3)) return SIGN_MIN;
    return is(name, "mean_all") ? SIGN_MEAN : SIGN_SUM;
}

static Math neighbour_sum(const Expr *expr, Setting setting) {
    const char *name = expr->name.text, *kind = strchr(name, '_') + 1;
    if (expr->operands.count > 1) kind = span_text(expr->operands.at[1]->span);
    const Box *limits = italic_box("j", 0);
    if (expr->operands.count > 1 || !is(kind, "j"))
        limits = ROW(limits, box_sign(SIGN_IN, 0), word_box(FORM_UPRIGHT, kind));
    const Form sign = big_sign(name);
    return math_big(sign, limits, (sign == SIGN_SUM ? 17 : 22) + limits->width * 3 / 4,
                    operand(expr, 0, without_i(setting)));
}

static Math reduction(const Expr *expr, Setting setting) {
    return math_big(big_sign(expr->name.text), word_box(FORM_UPRIGHT, "fluid"), 24,
                    operand(expr, 0, without_i(setting)));
}

static Math root(const Expr *expr, Setting setting) {
    const Math argument = operand(expr, 0, nested(setting, false));
    const Box *inner = math_box(argument);
    if (inner->width > WIDEST_RIGID || setting.nesting > DEEPEST_NESTING)
        return math_call(word_box(FORM_FUNCTION, expr->name.text), &argument, 1);
    const Form form = is(expr->name.text, "sqrt") ? FORM_SQUARE_ROOT : FORM_CUBE_ROOT;
    return (Math){box_in(form, inner, inner->width + 10, inner->height), BINDS_FACTOR, .is_scalar = true};
}

static Math inverse(Math matrix) {
    return math_superscript(matrix, integer_box(-1, 12));
}

static Math scalar(Math math) {
    math.is_scalar = true;
    return math;
}

static Math function(const char *name, const Math *arguments, int count) {
    if (is(name, "W_at")) return scalar(math_call(italic_box("W", 11), arguments, count));
    const bool is_scalar = word_is_among(name, "exp log sin cos tan sinh cosh tanh det trace atan2");
    static const char *const usual[][2] = {{"trace", "tr"}, {"log", "ln"}, {"sign", "sgn"}};
    for (int k = 0; k < COUNT_OF(usual); k++)
        if (is(name, usual[k][0])) name = usual[k][1];
    Math call = math_call(word_box(FORM_FUNCTION, name), arguments, count);
    call.is_scalar = is_scalar;
    return call;
}

static Math differential(Notation notation, Math argument) {
    return (Math){.box = ROW(nabla_of(notation, NULL, 14), math_bound(argument, BINDS_FACTOR)),
                  .binding = BINDS_TENSOR};
}

static Math function_of_one(const char *name, Math a) {
    if (is(name, "abs")) return math_enclosed(FORM_BARS, a);
    if (is(name, "norm")) return scalar(math_enclosed(FORM_DOUBLE_BARS, a));
    if (is(name, "floor")) return math_enclosed(FORM_FLOOR, a);
    if (is(name, "ceil")) return math_enclosed(FORM_CEILING, a);
    if (is(name, "inv")) return inverse(a);
    if (is(name, "transpose")) return math_superscript(a, word_box(FORM_SANS, "T"));
    if (is(name, "gradient")) return differential(AS_GRADIENT, a);
    if (is(name, "divergence")) return differential(AS_DIVERGENCE, a);
    if (is(name, "laplacian")) return differential(AS_LAPLACIAN, a);
    return function(name, &a, 1);
}

static Math function_of_two(const char *name, const Math *both) {
    if (is(name, "dot")) return math_infix(both[0], SIGN_DOT, both[1], BINDS_TENSOR);
    if (is(name, "outer")) return math_infix(both[0], SIGN_OUTER, both[1], BINDS_TENSOR);
    if (is(name, "cross")) return math_infix(both[0], SIGN_TIMES, both[1], BINDS_TENSOR);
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
    if (setting.is_compact || !is_neighbour_sum(last) || big_sign(last->name.text) != SIGN_SUM)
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
    return box_in(FORM_WORDS, box_text(text, 0), 5 * (int)strlen(text), PLAIN);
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
    const Box *box = box_text("", 0);
    int value_width = 0, condition_width = 0;
    for (int k = 0; k < branches.count; k++) {
        const Branch branch = branches.at[k];
        const Box *condition =
            branch.condition ? ROW(words(k ? "else if " : "if "), branch.condition) : words("otherwise");
        box = ROW(box, branch.value, box_sign(SIGN_CONDITION, 0), condition);
        if (branch.condition) box = ROW(box, box_sign(SIGN_NEXT_CASE, 0));
        if (branch.value->width > value_width) value_width = branch.value->width;
        if (condition->width > condition_width) condition_width = condition->width;
    }
    return (Math){.box = box_in(FORM_CASES, box, value_width + condition_width + 22, TALL),
                  .binding = BINDS_CHOICE};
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
    if (value.binding < BINDS_PRODUCT || value.is_open) value = math_enclosed(FORM_PARENTHESES, value);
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
    case EXPR_LESS: return math_infix(left, SIGN_LESS, right, BINDS_RELATION);
    case EXPR_LESS_EQUAL: return math_infix(left, SIGN_LESS_EQUAL, right, BINDS_RELATION);
    case EXPR_GREATER: return math_infix(left, SIGN_GREATER, right, BINDS_RELATION);
    case EXPR_GREATER_EQUAL: return math_infix(left, SIGN_GREATER_EQUAL, right, BINDS_RELATION);
    case EXPR_EQUAL: return math_infix(left, SIGN_EQUAL, right, BINDS_RELATION);
    case EXPR_NOT_EQUAL: return math_infix(left, SIGN_UNEQUAL, right, BINDS_RELATION);
    case EXPR_AND: return math_infix(left, SIGN_AND, right, BINDS_AND);
    default: return math_infix(left, SIGN_OR, right, BINDS_OR);
    }
}

Math formula_of(const Expr *expr, Setting setting) {
    switch (expr->kind) {
    case EXPR_NUMBER: return math_number(expr->number);
    case EXPR_NAME: return formula_of_name(expr->name.text, setting);
    case EXPR_TEXT: return (Math){.box = word_box(FORM_SANS, expr->name.text), .binding = BINDS_ATOM};
    case EXPR_CALL: return call(expr, setting);
    case EXPR_TUPLE:
        return math_enclosed(FORM_PARENTHESES, math_list(operands(expr, setting), expr->operands.count));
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
