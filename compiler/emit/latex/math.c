#include "emit/latex/math.h"

#include "support/arena.h"

enum { WIDEST_FRACTION = 220, WIDEST_EXPONENT = 150 };

const Box *math_box(Math math) {
    return math.is_negated ? ROW(box_sign(SIGN_NEGATIVE, 8), math.box) : math.box;
}

const Box *math_bound(Math math, Binding least) {
    const bool is_loose = math.binding < least || (math.is_negated && least > BINDS_SUM) ||
                          (math.is_open && least > BINDS_PRODUCT);
    return is_loose ? box_bracketed(FORM_PARENTHESES, math_box(math)) : math_box(math);
}

static Math bracketed(Math math) {
    return math_enclosed(FORM_PARENTHESES, math);
}

Math math_symbol(Symbol symbol, bool is_scalar) {
    Binding binding = symbol.subscript ? BINDS_SUBSCRIPTED : BINDS_ATOM;
    if (symbol.has_superscript) binding = BINDS_FACTOR;
    return (Math){.box = symbol_box(symbol), .binding = binding, .is_scalar = is_scalar};
}

Math math_number(double value) {
    bool has_exponent;
    const Box *box = number_box(value, &has_exponent);
    return (Math){box, has_exponent ? BINDS_PRODUCT : BINDS_ATOM, .is_scalar = true,
                  .starts_with_digit = true};
}

Math math_enclosed(Form brackets, Math content) {
    return (Math){box_bracketed(brackets, math_box(content)), BINDS_ATOM, .is_scalar = content.is_scalar};
}

Math math_list(const Math *items, int count) {
    const Box *box = count ? math_box(items[0]) : box_text("", 0);
    for (int k = 1; k < count; k++) box = ROW(box, box_text(",", 5), box_gap(), math_box(items[k]));
    return (Math){.box = box, .binding = BINDS_CHOICE};
}

Math math_call(const Box *function, const Math *arguments, int count) {
    return (Math){.box = ROW(function, bracketed(math_list(arguments, count)).box), .binding = BINDS_ATOM};
}

Math math_subscript(Math base, const char *index) {
    const Box *script = symbol_box(symbol_with_index((Symbol){0}, index));
    return (Math){ROW(math_bound(base, BINDS_ATOM), script), BINDS_SUBSCRIPTED, .is_scalar = base.is_scalar};
}

Math math_superscript(Math base, const Box *script) {
    const Box *raised = box_in(FORM_SUPERSCRIPT, script, script->width * 3 / 4, PLAIN);
    const bool is_bare = base.binding >= BINDS_SUBSCRIPTED && !base.is_negated;
    return (Math){ROW(math_bound(base, BINDS_SUBSCRIPTED), raised), BINDS_FACTOR, .is_scalar = base.is_scalar,
                  .starts_with_digit = is_bare && base.starts_with_digit};
}

Math math_power(Math base, Math exponent) {
    if (exponent.box->width <= WIDEST_EXPONENT) return math_superscript(base, math_box(exponent));
    return math_call(word_box(FORM_FUNCTION, "pow"), (const Math[]){base, exponent}, 2);
}

Math math_negate(Math operand) {
    if (operand.is_negated || operand.binding <= BINDS_SUM) operand = bracketed(operand);
    operand.is_negated = true;
    return operand;
}

Math math_add(Math left, Math right, bool subtracts) {
    const Box *sign = box_sign(subtracts != right.is_negated ? SIGN_MINUS : SIGN_PLUS, SIGN_WIDTH);
    right.is_negated = false;
    const Box *term = math_bound(right, subtracts ? BINDS_QUOTIENT : BINDS_SUM);
    return (Math){ROW(math_bound(left, BINDS_SUM), box_gap(), sign, term), BINDS_SUM,
                  .is_scalar = left.is_scalar && right.is_scalar};
}

static Math as_factor(Math math, Math other) {
    const Binding least = other.is_scalar ? BINDS_TENSOR : BINDS_PRODUCT;
    return math.binding < least || math.is_negated ? bracketed(math) : math;
}

Math math_multiply(Math left, Math right) {
    const bool is_negated = left.is_negated;
    left.is_negated = false;
    left = left.is_open ? bracketed(left) : as_factor(left, right);
    right = as_factor(right, left);
    const Box *sign =
        right.starts_with_digit ? ROW(box_gap(), box_sign(SIGN_TIMES, SIGN_WIDTH)) : box_product_gap();
    const bool is_tensor = left.binding == BINDS_TENSOR || right.binding == BINDS_TENSOR;
    return (Math){ROW(left.box, sign, right.box),
                  is_tensor ? BINDS_TENSOR : BINDS_PRODUCT,
                  is_negated,
                  left.is_scalar && right.is_scalar,
                  left.starts_with_digit,
                  right.is_open};
}

static Math with_slash(Math top, Math bottom) {
    if (top.is_open || top.binding < BINDS_PRODUCT) top = bracketed(top);
    const Box *gap = bottom.box->width > LINE_WIDTH / 4 ? box_gap() : box_text("", 0);
    top.box = ROW(top.box, gap, box_text("/", 5), math_bound(bottom, BINDS_FACTOR));
    top.binding = BINDS_QUOTIENT;
    return top;
}

Math math_divide(Math top, Math bottom, bool is_compact) {
    const bool is_negated = top.is_negated;
    top.is_negated = false;
    const Box *below = math_box(bottom);
    const int width = (top.box->width > below->width ? top.box->width : below->width) + 3;
    Math quotient = {.binding = BINDS_PRODUCT,
                     .is_scalar = top.is_scalar,
                     .starts_with_digit = top.starts_with_digit && bottom.starts_with_digit};
    if (is_compact || width > WIDEST_FRACTION)
        quotient = with_slash(top, bottom);
    else
        quotient.box =
            box_in(FORM_FRACTION, ROW(top.box, box_sign(SIGN_FRACTION_BAR, 0), below), width, TALL);
    quotient.is_negated = is_negated;
    return quotient;
}

Math math_infix(Math left, Form sign, Math right, Binding binding) {
    const bool is_product = binding == BINDS_TENSOR, is_negated = is_product && left.is_negated;
    if (is_product) left.is_negated = false;
    if (is_product && left.is_open) left = bracketed(left);
    const bool chains = binding == BINDS_OR || binding == BINDS_AND;
    const Binding least = chains ? binding : (Binding)(binding + 1);
    const Box *joint = box_sign(sign, chains ? 2 * SIGN_WIDTH : SIGN_WIDTH);
    const Box *gap = is_product && right.box->width < LINE_WIDTH / 8 ? box_sign(SIGN_SPACE, 0) : box_gap();
    return (Math){ROW(math_bound(left, least), gap, joint, math_bound(right, least)), binding, is_negated,
                  .starts_with_digit = left.starts_with_digit && left.binding >= least,
                  .is_open = is_product && right.is_open};
}

Math math_big(Form sign, const Box *limits, int width, Math operand) {
    const Box *head = box_rigid(ROW(box_sign(sign, 0), box_in(FORM_LIMITS, limits, 0, PLAIN)), width, RAISED);
    return (Math){ROW(head, math_bound(operand, BINDS_QUOTIENT)), BINDS_PRODUCT,
                  .is_scalar = operand.is_scalar, .is_open = true};
}
