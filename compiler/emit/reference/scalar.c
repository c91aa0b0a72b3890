#include "emit/reference/scalar.h"

#include <string.h>

enum { LONGEST_INLINE = 50 };

/* An expression, and whether it needs brackets as an operand. */
typedef struct {
    const char *text;
    bool is_compound;
} Code;

static Code atom(const char *text) {
    return (Code){text, false};
}

static Code compound(const char *text) {
    return (Code){text, true};
}

static const Code *known(const Scalars *scalars, const Node *node) {
    return map_get(&scalars->codes, node);
}

static const char *operand(const Scalars *scalars, const Node *node, int k) {
    const Code *code = known(scalars, node->arg[k]);
    return code->is_compound ? format("(%s)", code->text) : code->text;
}

static const char *arguments(const Scalars *scalars, const Node *node, int first, int end) {
    const char *list = "";
    for (int k = first; k < end; k++)
        list = format("%s%s%s", list, k > first ? ", " : "", known(scalars, node->arg[k])->text);
    return list;
}

const char *node_label(const Node *node) {
    if (node->op == OP_NEIGHBOUR) return node_label(node->arg[node->arg[0]->op == OP_NOTHING]);
    if (node->name || !node->origins.count) return node->name;
    return node->origins.at[0]->label;
}

const char *scalar_array(Scalars *scalars, int array, const char *wish) {
    for (int k = 0; k < scalars->arrays.count; k++)
        if (scalars->arrays.at[k].array == array) return scalars->arrays.at[k].name;
    const char *name = new_identifier(&scalars->identifiers, wish ? wish : "v", "_a");
    line(&scalars->head, "double *const %s = work->array[%d];", name, array);
    PUSH(scalars->arrays, ((struct NamedArray){array, name}));
    return name;
}

static const Home *earlier_home(const Scalars *scalars, const Node *node) {
    const Home *home = map_get(&scalars->plan->homes, node);
    return home && home->sweep < scalars->sweep ? home : NULL;
}

static const char *stored_at(Scalars *scalars, const Node *node, const char *particle) {
    const int array = node->op == OP_LOAD ? node->index : earlier_home(scalars, node)->place;
    return format("%s[%s]", scalar_array(scalars, array, node_label(node)), particle);
}

static const char *on_neighbour(Scalars *scalars, const Node *node, int side) {
    return is_uniform(node->arg[side]) ? operand(scalars, node, side)
                                       : stored_at(scalars, node->arg[side], "j");
}

static Code neighbour_code(Scalars *scalars, const Node *node) {
    if (node->arg[SPH_FLUID]->op == OP_NOTHING) return atom(on_neighbour(scalars, node, SPH_WALL));
    const char *fluid = on_neighbour(scalars, node, SPH_FLUID);
    if (node->arg[SPH_WALL]->op == OP_NOTHING || node->arg[SPH_WALL] == node->arg[SPH_FLUID])
        return atom(fluid);
    return compound(
        format("work->kind[j] == SPH_ON_WALL ? %s : %s", on_neighbour(scalars, node, SPH_WALL), fluid));
}

static Code call(const Scalars *scalars, const Node *node, const char *function) {
    return atom(format("%s(%s)", function, arguments(scalars, node, 0, node->arity)));
}

static Code infix(const Scalars *scalars, const Node *node, const char *sign) {
    return compound(format("%s %s %s", operand(scalars, node, 0), sign, operand(scalars, node, 1)));
}

static Code product_code(const Scalars *scalars, const Node *node) {
    for (int k = 0; k < 2 && node->varies == VARIES_I; k++)
        if (node->arg[k]->zero_if && !node->arg[k]->holds_sum && node->arg[1 - k]->holds_sum)
            return atom(format("sph_plain_switched(%s, %s)", known(scalars, node->arg[k])->text,
                               known(scalars, node->arg[1 - k])->text));
    return infix(scalars, node, "*");
}

static Code squared_distance(const Scalars *scalars, const Node *node) {
    const char *sum = "";
    for (int k = 0; k < node->arity; k++)
        sum =
            format("%s%s%s * %s", sum, k ? " + " : "", operand(scalars, node, k), operand(scalars, node, k));
    return compound(sum);
}

static Code tally_code(const Scalars *scalars, const Node *node) {
    if (is_uniform(node)) return *known(scalars, node->arg[0]);
    return atom(format("sph_plain_tally(work, i, %s)", known(scalars, node->arg[0])->text));
}

static Code computed(Scalars *scalars, const Node *node) {
    static const char *const signs[OP_COUNT] = {
        [OP_ADD] = "+",         [OP_SUBTRACT] = "-", [OP_DIVIDE] = "/", [OP_LESS] = "<",
        [OP_LESS_EQUAL] = "<=", [OP_EQUAL] = "==",   [OP_AND] = "&&",   [OP_OR] = "||"};
    static const char *const functions[OP_COUNT] = {[OP_ROOT] = "sqrt",
                                                    [OP_INVERSE_ROOT] = "sph_plain_inverse_root",
                                                    [OP_ABS] = "fabs",
                                                    [OP_MIN] = "sph_plain_min",
                                                    [OP_MAX] = "sph_plain_max"};
    if (signs[node->op]) return infix(scalars, node, signs[node->op]);
    if (functions[node->op]) return call(scalars, node, functions[node->op]);
    switch (node->op) {
    case OP_CONSTANT: return (Code){c_number(node->value, false), c_number(node->value, false)[0] == '-'};
    case OP_NOTHING: return atom("0");
    case OP_UNIFORM: return atom(format("work->uniform[%d]", node->index));
    case OP_LOAD: return atom(stored_at(scalars, node, "i"));
    case OP_OFFSET: return atom(format("pair->offset[%d]", node->index));
    case OP_SQUARED_DISTANCE: return squared_distance(scalars, node);
    case OP_NEIGHBOUR: return neighbour_code(scalars, node);
    case OP_NEGATE: return compound(format("-%s", operand(scalars, node, 0)));
    case OP_NOT: return compound(format("!%s", operand(scalars, node, 0)));
    case OP_MULTIPLY: return product_code(scalars, node);
    case OP_POWER:
        return atom(format("sph_plain_power(%s, %d)", arguments(scalars, node, 0, 1), node->index));
    case OP_RECIPROCAL: return compound(format("1 / %s", operand(scalars, node, 0)));
    case OP_POSITIVE: return atom(format("sph_plain_max(%s, 0)", arguments(scalars, node, 0, 1)));
    case OP_GREATEST: return *known(scalars, node->arg[0]);
    case OP_TALLY: return tally_code(scalars, node);
    case OP_SELECT:
        return compound(format("%s ? %s : %s", operand(scalars, node, 0), operand(scalars, node, 1),
                               operand(scalars, node, 2)));
    case OP_PICK: return atom(format("%s[%d]", operand(scalars, node, 0), node->index));
    case OP_SINGULAR:
    case OP_DETERMINANT: return atom(format("%s.%s", operand(scalars, node, 0), op_info[node->op].name));
    default: return call(scalars, node, lane_function(node) ? lane_function(node) : op_info[node->op].name);
    }
}

static Text *text_for(Scalars *scalars, const Node *node) {
    if (is_pair(node)) return &scalars->pair;
    return is_uniform(node) ? &scalars->head : &scalars->particle;
}

static const char *new_variable(Scalars *scalars, const Node *node, const char *wish) {
    const char *ending = is_uniform(node) ? "_" : "_i";
    if (is_pair(node)) ending = node->op == OP_NEIGHBOUR ? "_j" : "_ij";
    return new_identifier(&scalars->identifiers, wish ? wish : "v", ending);
}

static const char *entries_of(Scalars *scalars, const Node *node, int first, const char *wish) {
    enum { ENTRIES_A_LINE = 4 };
    const char *name = new_variable(scalars, node, wish);
    Text *text = text_for(scalars, node);
    line(text, "double %s[] = {", name);
    for (int k = first; k < node->arity; k += ENTRIES_A_LINE)
        line(
            text, "%s,",
            arguments(scalars, node, k, k + ENTRIES_A_LINE < node->arity ? k + ENTRIES_A_LINE : node->arity));
    line(text, "};");
    return name;
}

static Code table_code(Scalars *scalars, const Node *node) {
    Text *text = text_for(scalars, node);
    if (node->op == OP_SOLVE) {
        const char *right_side = entries_of(scalars, node, 1, "right_side"),
                   *solution = new_variable(scalars, node, "solution");
        line(text, "double %s[%d];", solution, node->arity - 1);
        line(text, "sph_plain_solve(&%s, %s, %s);", operand(scalars, node, 0), right_side, solution);
        return atom(solution);
    }
    const char *matrix = entries_of(scalars, node, 0, "matrix"),
               *order = new_variable(scalars, node, "order"),
               *factors = new_variable(scalars, node, "factors");
    line(text, "int %s[%d];", order, node->index);
    line(text, "const SphPlainFactors %s = sph_plain_factor(%d, %s, %s);", factors, node->index, matrix,
         order);
    return atom(factors);
}

static Code code_of(Scalars *scalars, const Node *node) {
    if (op_info[node->op].type == TYPE_TABLE) return table_code(scalars, node);
    const Home *home = earlier_home(scalars, node);
    if (home && node->op != OP_REDUCE) return atom(stored_at(scalars, node, "i"));
    const Code code = home ? atom(format("work->uniform[%d]", home->place)) : computed(scalars, node);
    if (node->op == OP_CONSTANT || node->op == OP_NOTHING || node->op == OP_LOAD) return code;
    if (node->op == OP_NEIGHBOUR && !code.is_compound) return code;
    if (!node->name && node->op != OP_TALLY && *map_counter(&scalars->uses, node) == 1 &&
        strlen(code.text) <= LONGEST_INLINE)
        return code;
    const char *variable = new_variable(scalars, node, node_label(node));
    line(text_for(scalars, node), "const %s %s = %s;", is_number(node) ? "double" : "bool", variable,
         code.text);
    return atom(variable);
}

static bool is_fetched(const Node *node, const void *scalars) {
    return earlier_home(scalars, node) != NULL;
}

/* A value that is used within a deeper loop counts as used again, so that it is computed ahead of it. */
static void count_uses(Scalars *scalars, NodeList roots, NodeList order) {
    for (int k = 0; k < roots.count; k++) ++*map_counter(&scalars->uses, roots.at[k]);
    for (int k = 0; k < order.count; k++) {
        const Node *node = order.at[k];
        for (int a = 0; a < node->arity && !is_fetched(node, scalars); a++) {
            const bool is_repeated =
                text_for(scalars, node) != text_for(scalars, node->arg[a]) || node->op == OP_SQUARED_DISTANCE;
            *map_counter(&scalars->uses, node->arg[a]) += is_repeated ? 2 : 1;
        }
    }
}

TextList scalar_codes(Scalars *scalars, NodeList roots) {
    const NodeList order = operands_first(roots.at, roots.count, is_fetched, scalars);
    count_uses(scalars, roots, order);
    for (int k = 0; k < order.count; k++) {
        Code *code = NEW(Code);
        *code = code_of(scalars, order.at[k]);
        map_put(&scalars->codes, order.at[k], code);
    }
    TextList codes = {0};
    for (int k = 0; k < roots.count; k++) PUSH(codes, known(scalars, roots.at[k])->text);
    return codes;
}
