#include "graph/quadrature.h"

#include <math.h>

#include "graph/algebra.h"
#include "graph/walk.h"

/* 120 panels put an edge on the simple fractions of the support, where splines have their knots. */
enum { PANELS = 120, DEEPEST = 40, MOST_STEPS = 20000000 };

typedef struct {
    NodeList order;
    int (*operand)[3]; /* positions in the order */
    double *values;
    long steps;
} Formula;

static Formula prepare(Node *root) {
    Formula formula = {.order = operands_first(&root, 1, NULL, NULL)};
    formula.values = NEW_ARRAY(double, formula.order.count);
    formula.operand = arena_alloc(sizeof *formula.operand * (size_t)formula.order.count);
    NodeMap position = {0};
    for (int k = 0; k < formula.order.count; k++) {
        const Node *node = formula.order.at[k];
        *map_counter(&position, node) = k;
        for (int a = 0; a < node->arity && a < 3; a++)
            formula.operand[k][a] = *map_counter(&position, node->arg[a]);
    }
    return formula;
}

static double evaluate(Formula *formula, double variable) {
    double *values = formula->values;
    for (int k = 0; k < formula->order.count; k++) {
        const Node *node = formula->order.at[k];
        const int *operand = formula->operand[k];
        const double arg[3] = {values[operand[0]], values[operand[1]], values[operand[2]]};
        if (node->op == OP_CONSTANT || node->op == OP_VARIABLE)
            values[k] = node->op == OP_CONSTANT ? node->value : variable;
        else if (!compute(node->op, node->index, arg, &values[k]))
            return NAN;
    }
    formula->steps += formula->order.count;
    return values[formula->order.count - 1];
}

/* Five-point Gauss-Lobatto. It looks just inside both ends, so that no kink hides beside one. */
static long double panel(Formula *formula, double from, double to) {
    const double middle = (from + to) / 2, half = (to - from) / 2, inner = half * sqrt(3.0 / 7);
    const long double ends =
        (long double)evaluate(formula, from + 1e-30 * half) + evaluate(formula, nextafter(to, from));
    const long double flanks =
        (long double)evaluate(formula, middle - inner) + evaluate(formula, middle + inner);
    return half * (ends / 10 + 49 * flanks / 90 + 32.0L * evaluate(formula, middle) / 45);
}

static long double refine(Formula *formula, double from, double to, long double whole, long double tolerance,
                          int depth) {
    const double middle = (from + to) / 2;
    const long double left = panel(formula, from, middle), right = panel(formula, middle, to);
    if (!(fabsl(left + right - whole) > tolerance) || depth == DEEPEST || formula->steps > MOST_STEPS)
        return left + right;
    return refine(formula, from, middle, left, tolerance, depth + 1) +
           refine(formula, middle, to, right, tolerance, depth + 1);
}

double integrate(Node *integrand, double end) {
    Formula formula = prepare(integrand);
    long double rough[PANELS], magnitude = 0, total = 0;
    for (int k = 0; k < PANELS; k++) {
        rough[k] = panel(&formula, end * k / PANELS, end * (k + 1) / PANELS);
        magnitude += fabsl(rough[k]);
    }
    for (int k = 0; k < PANELS; k++)
        total += refine(&formula, end * k / PANELS, end * (k + 1) / PANELS, rough[k], 1e-16L * magnitude, 0);
    return (double)total;
}
