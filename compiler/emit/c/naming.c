#include "emit/c/naming.h"

#include <string.h>

enum { LONGEST = 26, MOST_AXES = 6 };

typedef struct {
    const char *text;
    const char *head; /* the named value that matters most in it, for when the text grows too long */
    const char *axes; /* of the components that it is a product of, such as "xy" */
    const char *base; /* it is this to a power */
    int power;
} Name;

const char *given_name(const Node *node) {
    if (node->op != OP_NEIGHBOUR) return node->name;
    return node->arg[node->arg[0]->op == OP_NOTHING]->name;
}

/* The "xy" of "B_xy", or of a name that is all axes. */
static const char *axes_in(const char *text) {
    const char *mark = strrchr(text, '_'), *last = mark ? mark + 1 : text;
    return last[strspn(last, "xyz")] ? "" : last;
}

static Name plain(const char *text) {
    return (Name){text, text, axes_in(text), text, 1};
}

/* "u" for "u_x", and "r" for "x". */
static const char *tensor_of(const Name *name) {
    const size_t length = strlen(name->text), axes = strlen(axes_in(name->text));
    if (!axes) return name->text;
    return axes == length ? "r" : arena_copy(name->text, length - axes - 1);
}

static Name made_from(const Name *chief, const char *text, const char *otherwise) {
    if (strlen(text) > LONGEST) text = format("%s_%s", chief->head, otherwise);
    return (Name){text, chief->head, chief->axes, text, 1};
}

static const Name *operand(const Naming *naming, const Node *node, int k) {
    return map_get(&naming->known, node->arg[k]);
}

/* The operand that a reader cares about: one that varies, before one that does not. */
static int chief_of(const Node *node, int first, int second) {
    const Node *a = node->arg[first], *b = node->arg[second];
    if (a->op == OP_CONSTANT || (is_uniform(a) && !is_uniform(b)) || (!is_pair(a) && is_pair(b)))
        return second;
    return first;
}

static Name power_name(const Name *name, int power) {
    Name raised = made_from(name, format("%s%s%d", name->base, name->base[1] ? "_pow" : "", power), "power");
    raised.base = name->base;
    raised.power = power;
    return raised;
}

static Name product_name(const Naming *naming, const Node *node) {
    int chief = chief_of(node, 0, 1);
    /* An offset comes last, as its axis does in the gradient of a vector. */
    if (node->arg[chief]->op == OP_OFFSET && is_pair(node->arg[1 - chief])) chief = 1 - chief;
    const Name *a = operand(naming, node, chief), *b = operand(naming, node, 1 - chief);
    const Node *other = node->arg[1 - chief];
    if (other->op == OP_CONSTANT || (is_uniform(other) && !is_uniform(node) && !given_name(other)))
        return made_from(a, format("scaled_%s", a->text), "scaled");
    if (strcmp(a->base, b->base) == 0 && !*a->axes) return power_name(a, a->power + b->power);
    Name name = made_from(a, format("%s_%s", a->text, b->text), "term");
    name.axes = format("%.*s%.*s", MOST_AXES, a->axes, MOST_AXES, b->axes);
    return name;
}

/* A sum of products of like components. */
static bool is_dot_product(const Naming *naming, const Node *product) {
    if (product->op != OP_FMA && product->op != OP_MULTIPLY) return false;
    if (!operand(naming, product, 0) || !operand(naming, product, 1)) return false;
    const char *axis = axes_in(operand(naming, product, 0)->text);
    return strlen(axis) == 1 && strcmp(axis, axes_in(operand(naming, product, 1)->text)) == 0;
}

static Name dot_name(const Naming *naming, const Node *product) {
    const Name *a = operand(naming, product, 0), *b = operand(naming, product, 1);
    Name name = made_from(b, format("%s_dot_%s", tensor_of(a), tensor_of(b)), "dot");
    name.axes = "";
    return name;
}

static Name sum_name(const Naming *naming, const Node *node, const char *word) {
    const int chief = chief_of(node, 0, 1);
    const Name *a = operand(naming, node, 0), *b = operand(naming, node, 1), *main = chief ? b : a;
    if (node->op == OP_ADD && is_dot_product(naming, node->arg[1])) return dot_name(naming, node->arg[1]);
    if (strcmp(a->text, b->text) == 0 && is_pair(node))
        return made_from(a, format(node->op == OP_ADD ? "both_%s" : "d%s", a->text), "pair");
    if (node->arg[1 - chief]->op == OP_CONSTANT)
        return made_from(main, format("%s_shifted", main->text), "shifted");
    return made_from(main, format("%s_%s_%s", a->text, word, b->text),
                     node->op == OP_ADD ? "total" : "difference");
}

static Name fused_name(const Naming *naming, const Node *node) {
    if (is_dot_product(naming, node)) return dot_name(naming, node);
    const Name product = product_name(naming, node);
    if (node->arg[2]->op == OP_CONSTANT)
        return made_from(&product, format("%s_shifted", product.text), "shifted");
    return made_from(&product, format("%s_plus_%s", product.text, operand(naming, node, 2)->text), "total");
}

static Name quotient_name(const Naming *naming, const Node *node) {
    const Name *divisor = operand(naming, node, node->arity - 1), *dividend = operand(naming, node, 0);
    if (node->arity == 1 || node->arg[0]->op == OP_CONSTANT)
        return made_from(divisor, format("inv_%s", divisor->text), "inverse");
    if (node->arg[1]->op == OP_CONSTANT)
        return made_from(dividend, format("scaled_%s", dividend->text), "scaled");
    return made_from(dividend, format("%s_over_%s", dividend->text, divisor->text), "ratio");
}

/* After its sum of the source and its component: B_yy. */
static Name total_name(const Naming *naming, const Node *sum) {
    const Name *term = operand(naming, sum, 0);
    if (!sum->origins.count) return *term;
    const char *label = sum->origins.at[0]->label;
    return plain(*term->axes ? format("%s_%s", label, term->axes) : label);
}

static Name derived(const Naming *naming, const Node *node) {
    if (!node->arity) return plain(op_info[node->op].name);
    const Name *first = operand(naming, node, 0);
    switch (node->op) {
    case OP_NEIGHBOUR: return *operand(naming, node, node->arg[0]->op == OP_NOTHING);
    case OP_SUM: return total_name(naming, node);
    case OP_NEGATE:
    case OP_GREATEST:
    case OP_TALLY: return *first;
    case OP_MULTIPLY:
    case OP_SWITCHED: return product_name(naming, node);
    case OP_POWER: return power_name(first, first->power * node->index);
    case OP_ADD: return sum_name(naming, node, "plus");
    case OP_SUBTRACT: return sum_name(naming, node, "minus");
    case OP_FMA: return fused_name(naming, node);
    case OP_DIVIDE:
    case OP_RECIPROCAL: return quotient_name(naming, node);
    case OP_SELECT:
        if (node->arg[1]->op == OP_CONSTANT && node->arg[2]->op == OP_CONSTANT) return *first;
        return *operand(naming, node, chief_of(node, 1, 2));
    case OP_POSITIVE: return plain("bracket");
    case OP_REDUCE: return made_from(first, format("all_%s", first->text), "overall");
    case OP_FACTOR: return made_from(first, format("%s_factors", tensor_of(first)), "factors");
    case OP_SOLVE:
    case OP_PICK: return plain("solution");
    default: break;
    }
    const Name *chief = operand(naming, node, node->arity > 1 ? chief_of(node, 0, 1) : 0);
    if (node->op == OP_MAX || node->op == OP_MIN)
        return made_from(chief, format("%s_%s", op_info[node->op].name, chief->head), op_info[node->op].name);
    if (!is_number(node)) return made_from(chief, format("%s_test", chief->head), "test");
    return made_from(chief, format("%s_%s", op_info[node->op].name, chief->text), op_info[node->op].name);
}

static bool is_named(const Node *node, const void *naming) {
    return given_name(node) || map_get(&((const Naming *)naming)->known, node);
}

const char *name_for(Naming *naming, Node *node) {
    const NodeList order = operands_first(&node, 1, is_named, naming);
    for (int k = 0; k < order.count; k++) {
        const Node *next = order.at[k];
        if (map_get(&naming->known, next)) continue;
        Name *name = NEW(Name);
        *name = given_name(next) ? plain(given_name(next)) : derived(naming, next);
        map_put(&naming->known, next, name);
    }
    return ((const Name *)map_get(&naming->known, node))->text;
}
