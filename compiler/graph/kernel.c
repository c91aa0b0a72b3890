#include "graph/kernel.h"

#include <math.h>

#include "graph/algebra.h"
#include "graph/derivative.h"
#include "graph/quadrature.h"
#include "graph/walk.h"
#include "sphc/model.h"

/* A truncated shape is integrated this many supports out, where its tail is taken to have ended. */
enum { TAIL_SUPPORTS = 8 };

static Node *variable(void) {
    return leaf(OP_VARIABLE, 0);
}

static double integral_over_space(Node *shape, double radius, int dim) {
    const double sphere[] = {2, 2 * M_PI, 4 * M_PI};
    return sphere[dim - 1] * integrate(multiply(shape, power(variable(), dim - 1)), radius);
}

static Node *named(const char *name, Node *node) {
    name_node(node, name);
    return node;
}

static void build_geometry(Kernel *kernel, Node *h, Node **inverse_q) {
    for (int a = 0; a < kernel->dim; a++)
        kernel->offset[a] = named(format("%c", "xyz"[a]), leaf(OP_OFFSET, a));
    kernel->squared_distance = named("r2", build(OP_SQUARED_DISTANCE, 0, kernel->offset, kernel->dim));
    Node *q_squared = named("q2", multiply(kernel->squared_distance, named("inv_h2", power(h, -2))));
    *inverse_q = named("inv_q", unary(OP_INVERSE_ROOT, q_squared));
    kernel->q = named("q", unary(OP_ROOT, q_squared));
    kernel->distance = multiply(kernel->q, h);
    kernel->inverse_distance = divide(*inverse_q, h);
    kernel->inside =
        named("inside", binary(OP_LESS, kernel->squared_distance, power(scale(kernel->support, h), 2)));
}

static bool is_additive(const Node *node, int depth) {
    return depth > 0 && (node->op == OP_ADD || node->op == OP_SUBTRACT || node->op == OP_NEGATE);
}

static bool has_coefficient(const Node *term) {
    return term->op == OP_MULTIPLY && term->arg[0]->op == OP_CONSTANT;
}

static double least_coefficient(const Node *sum, int depth) {
    if (!is_additive(sum, depth)) return has_coefficient(sum) ? sum->arg[0]->value : 1;
    return fmin(least_coefficient(sum->arg[0], depth - 1),
                least_coefficient(sum->arg[sum->arity - 1], depth - 1));
}

static Node *divided_through(Node *sum, double divisor, int depth) {
    if (!is_additive(sum, depth))
        return has_coefficient(sum) ? scale(sum->arg[0]->value / divisor, sum->arg[1])
                                    : scale(1 / divisor, sum);
    Node *first = divided_through(sum->arg[0], divisor, depth - 1);
    return sum->op == OP_NEGATE ? negate(first)
                                : binary(sum->op, first, divided_through(sum->arg[1], divisor, depth - 1));
}

/* S'/q. With a common factor taken out, a spline's terms have the coefficients of its shape, and share their
 * products. */
static Node *slope_over_q(const Kernel *kernel, Node *first, Node *inverse_q) {
    enum { TERMS_DEEP = 6 };
    const double common = least_coefficient(first, TERMS_DEEP);
    Node *rest = substitute(divided_through(first, common, TERMS_DEEP), variable(), kernel->q);
    return scale(common, named("slope", multiply(rest, inverse_q)));
}

/* With S the shape: grad W = height S'/q r/h^2, and hess W = height (S'/q I + (S'' - S'/q) e e)/h^2. */
static void build_derivatives(Kernel *kernel, Node *h, Node *inverse_q) {
    Node *first = derivative(kernel->shape, variable()), *second = derivative(first, variable());
    Node *slope = slope_over_q(kernel, first, inverse_q);
    Node *apart = binary(OP_LESS, constant(0), kernel->squared_distance);
    Node *isotropic = choose(apart, slope, substitute(second, variable(), constant(0)));
    Node *along = multiply(subtract(substitute(second, variable(), kernel->q), slope),
                           power(kernel->inverse_distance, 2));
    Node *height = divide(kernel->height, power(h, 2));
    for (int a = 0; a < kernel->dim; a++) {
        kernel->gradient[a] = multiply(multiply(height, slope), kernel->offset[a]);
        for (int b = 0; b < kernel->dim; b++) {
            Node *directed = multiply(along, multiply(kernel->offset[a], kernel->offset[b]));
            kernel->hessian[a][b] = multiply(height, a == b ? add(isotropic, directed) : directed);
        }
    }
}

static Node *as_weight(Node *shape) {
    shape->is_weight = !is_uniform(shape);
    for (int k = 0; (shape->op == OP_MULTIPLY || shape->op == OP_POWER) && k < shape->arity; k++)
        if (!shape->arg[k]->is_weight) as_weight(shape->arg[k]);
    return shape;
}

bool kernel_build(Kernel *kernel, Node *shape, double support, bool truncated, int dim) {
    const double integral = integral_over_space(shape, truncated ? TAIL_SUPPORTS * support : support, dim);
    if (!(integral > 0) || isinf(integral)) return false;
    Node *h = leaf(OP_UNIFORM, SPH_H), *inverse_q = NULL;
    *kernel = (Kernel){.dim = dim, .support = support, .shape = shape};
    kernel->height = named("W_height", divide(constant(1 / integral), power(h, dim)));
    build_geometry(kernel, h, &inverse_q);
    kernel->value =
        multiply(kernel->height, as_weight(named("shape", substitute(shape, variable(), kernel->q))));
    build_derivatives(kernel, h, inverse_q);
    return true;
}

Node *kernel_at(const Kernel *kernel, Node *distance) {
    Node *q = divide(unary(OP_ABS, distance), leaf(OP_UNIFORM, SPH_H));
    return choose(binary(OP_LESS_EQUAL, constant(kernel->support), q), constant(0),
                  multiply(kernel->height, substitute(kernel->shape, variable(), q)));
}

static Node *shape_at(const Kernel *kernel, Node *shape, Node *q) {
    Node *value = substitute(shape, variable(), q);
    if (vanishes_outside(kernel, substitute(shape, variable(), kernel->q))) return value;
    return choose(binary(OP_LESS, q, constant(kernel->support)), value, constant(0));
}

ScaledKernel kernel_scaled(const Kernel *kernel, Node *distance, Node *length) {
    Node *h = leaf(OP_UNIFORM, SPH_H), *inverse = divide(constant(1), length),
         *q = multiply(distance, inverse);
    Node *height = multiply(substitute(kernel->height, h, constant(1)), power(inverse, kernel->dim));
    Node *first = derivative(kernel->shape, variable());
    Node *shape = shape_at(kernel, kernel->shape, q), *slope = shape_at(kernel, first, q);
    Node *steepness = multiply(height, inverse),
         *radial = multiply(multiply(steepness, slope), kernel->inverse_distance);
    Node *bend = multiply(multiply(steepness, inverse), shape_at(kernel, derivative(first, variable()), q));
    Node *isotropic = choose(binary(OP_LESS, constant(0), kernel->squared_distance), radial, bend);
    Node *along = multiply(subtract(bend, radial), power(kernel->inverse_distance, 2));
    ScaledKernel scaled = {
        .value = multiply(height, shape),
        .by_length = negate(multiply(steepness, add(scale(kernel->dim, shape), multiply(q, slope))))};
    for (int a = 0; a < kernel->dim; a++) {
        scaled.gradient[a] = multiply(radial, kernel->offset[a]);
        for (int b = 0; b < kernel->dim; b++) {
            Node *directed = multiply(along, multiply(kernel->offset[a], kernel->offset[b]));
            scaled.hessian[a][b] = a == b ? add(isotropic, directed) : directed;
        }
    }
    return scaled;
}

/* Whether the bracket is a falling line in q that reaches 0 by the support. */
static bool ends_by_support(const Kernel *kernel, Node *bracket) {
    Node *line = substitute(bracket, kernel->q, variable());
    if (line->reads) return false;
    const Node *slope = derivative(line, variable());
    const Node *at_edge = substitute(line, variable(), constant(kernel->support));
    return slope->op == OP_CONSTANT && slope->value < 0 && at_edge->op == OP_CONSTANT && at_edge->value <= 0;
}

static bool vanishes_given(const Kernel *kernel, Node *node, const NodeMap *zero) {
    Node *const *arg = node->arg;
    switch (node->op) {
    case OP_CONSTANT: return node->value == 0;
    case OP_POSITIVE: return ends_by_support(kernel, arg[0]);
    case OP_NEGATE:
    case OP_POWER:
    case OP_DIVIDE: return map_get(zero, arg[0]);
    case OP_MULTIPLY: return map_get(zero, arg[0]) || map_get(zero, arg[1]);
    case OP_ADD:
    case OP_SUBTRACT: return map_get(zero, arg[0]) && map_get(zero, arg[1]);
    case OP_SELECT:
        if (arg[0] == binary(OP_LESS, constant(0), kernel->squared_distance)) return map_get(zero, arg[1]);
        return map_get(zero, arg[1]) && map_get(zero, arg[2]);
    default: return false;
    }
}

bool vanishes_outside(const Kernel *kernel, Node *radial) {
    const NodeList order = operands_first(&radial, 1, NULL, NULL);
    NodeMap zero = {0};
    for (int k = 0; k < order.count; k++)
        if (vanishes_given(kernel, order.at[k], &zero)) map_put(&zero, order.at[k], order.at[k]);
    return map_get(&zero, radial);
}
