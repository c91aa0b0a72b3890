/* Built-in functions of vectors and matrices. */
#include "check/lower.h"
#include "graph/eigen.h"
#include "graph/matrix.h"

enum { LARGEST_MATRIX = 64, LARGEST_DEGREE = 8 };

static Span span_of(const Call *call, int k) {
    return call->expr->operands.at[k]->span;
}

static Value *refuse(const Call *call, int k, const char *wanted) {
    return fail(call->env, span_of(call, k), NULL, "%s needs %s, but %s is %s", call->builtin->name, wanted,
                quoted(span_of(call, k)), shape_text(call->arg[k]->shape));
}

/* In 1-D a scalar serves as a vector or a matrix. */
static const Value *at_least(const Call *call, int k, int rank) {
    const Value *value = call->arg[k];
    const int dim = call->env->lowering->dim;
    if (value->shape.rank >= rank) return value;
    const Value *wider = reshaped(call->env, value, shape_part(matrix_shape(dim, dim), 0, rank));
    return wider ? wider : refuse(call, k, rank == 1 ? "a vector or a tensor" : "a matrix");
}

static const Value *square(const Call *call) {
    const Value *value = at_least(call, 0, 2);
    if (!value || (value->shape.rank == 2 && value->shape.extent[0] == value->shape.extent[1])) return value;
    return refuse(call, 0, "a square matrix");
}

static Scalar times(Scalar a, Scalar b) {
    return (Scalar){multiply(a.node, b.node), unit_times(a.unit, b.unit, 1)};
}

static bool accumulate(const Call *call, Scalar *sum, double sign, Scalar term) {
    sum->node = add(sum->node, scale(sign, term.node));
    return unify_units(call->env, call->expr->span, "one of the entries", sum->unit, "another", term.unit,
                       &sum->unit);
}

static Value *outer(const Call *call) {
    const Value *a = call->arg[0], *b = call->arg[1];
    if (a->shape.rank + b->shape.rank > LARGEST_RANK || a->shape.size * b->shape.size > LARGEST_SIZE)
        return fail(call->env, call->expr->span, NULL,
                    "this product is beyond the limit of %d axes and %d entries", LARGEST_RANK, LARGEST_SIZE);
    Value *product = new_value(joined_shape(a->shape, b->shape));
    for (int k = 0; k < product->shape.size; k++)
        product->at[k] = times(a->at[k / b->shape.size], b->at[k % b->shape.size]);
    return product;
}

static Value *dot(const Call *call) {
    if (call->arg[0]->shape.rank == 0 && call->arg[1]->shape.rank == 0) return outer(call);
    const Value *a = at_least(call, 0, 1), *b = a ? at_least(call, 1, 1) : NULL;
    if (!b) return NULL;
    if (a->shape.extent[a->shape.rank - 1] == b->shape.extent[0])
        return contract(call->env, call->expr->span, a, b);
    return fail(call->env, call->expr->span,
                "the last axis of the first must be as long as the first of the second",
                "cannot take the dot product of %s and %s", shape_text(a->shape), shape_text(b->shape));
}

static Value *trace(const Call *call) {
    const Value *value = at_least(call, 0, 2);
    if (!value) return NULL;
    const int rank = value->shape.rank, n = value->shape.extent[rank - 1];
    if (value->shape.extent[rank - 2] != n) return refuse(call, 0, "a square matrix");
    Value *sum = new_value(shape_part(value->shape, 0, rank - 2));
    for (int at = 0; at < sum->shape.size; at++)
        for (int k = 0; k < n; k++)
            if (!accumulate(call, &sum->at[at], 1, value->at[at * n * n + k * (n + 1)])) return NULL;
    return sum;
}

static Value *transpose(const Call *call) {
    const Value *value = call->arg[0];
    if (value->shape.rank < 2) return copy_value(value);
    const int rows = value->shape.extent[0], rest = value->shape.size / rows;
    Value *turned =
        new_value(joined_shape(shape_part(value->shape, 1, value->shape.rank - 1), vector_shape(rows)));
    for (int k = 0; k < value->shape.size; k++) turned->at[k % rest * rows + k / rest] = value->at[k];
    return turned;
}

static Value *norm(const Call *call) {
    const Value *value = call->arg[0];
    if (value->shape.size == 1) return scalar_value(unary(OP_ABS, value->at[0].node), value->at[0].unit);
    Scalar sum = {constant(0), ANY_UNIT};
    for (int k = 0; k < value->shape.size; k++)
        if (!accumulate(call, &sum, 1,
                        (Scalar){multiply(value->at[k].node, value->at[k].node), value->at[k].unit}))
            return NULL;
    return scalar_value(unary(OP_SQRT, sum.node), sum.unit);
}

static Value *cross(const Call *call) {
    const Value *a = at_least(call, 0, 1), *b = a ? at_least(call, 1, 1) : NULL;
    if (!b) return NULL;
    const int n = a->shape.size;
    if (a->shape.rank != 1 || n > 3) return refuse(call, 0, "a vector of 2 or 3");
    if (!same_shape(a->shape, b->shape)) return refuse(call, 1, shape_text(a->shape));
    Value *product = new_value(n == 3 ? a->shape : SCALAR_SHAPE);
    for (int k = 0; k < product->shape.size; k++) {
        const int i = n == 3 ? (k + 1) % 3 : 0, j = (i + 1) % n;
        if (!accumulate(call, &product->at[k], 1, times(a->at[i], b->at[j])) ||
            !accumulate(call, &product->at[k], -1, times(a->at[j], b->at[i])))
            return NULL;
    }
    return product;
}

static bool has_mixed_units(const Value *value) {
    for (int k = 0; k < value->shape.size; k++)
        if (value->at[k].unit.known) return !common_unit(value).known;
    return false;
}

/* A tensor of space has entries of one scale, so it can be judged by its determinant. */
static bool prepare(const Call *call, const Value *value, Matrix *matrix) {
    const Lowering *lowering = call->env->lowering;
    const int n = value->shape.extent[0];
    Node **entries = NEW_ARRAY(Node *, n * n);
    bool in_loop = false, is_constant = true;
    for (int k = 0; k < n * n; k++) {
        entries[k] = value->at[k].node;
        in_loop |= is_pair(entries[k]) || (call->count > 1 && call->arg[1]->owner == OF_PAIR);
        is_constant &= entries[k]->op == OP_CONSTANT;
    }
    if (n > LARGEST_MATRIX || (in_loop && n > LARGEST_CLOSED_FORM)) {
        fail(call->env, call->expr->span,
             in_loop ? "solve it once for each particle, and put the suffix on the result" : NULL,
             "a %dx%d system is beyond the limit of %d%s", n, n,
             in_loop ? LARGEST_CLOSED_FORM : LARGEST_MATRIX, in_loop ? " for each pair" : "");
        return false;
    }
    const bool is_spatial = n == lowering->dim && !has_mixed_units(value);
    const bool is_closed = n <= LARGEST_CLOSED_FORM && (in_loop || is_constant || is_spatial);
    *matrix = is_closed ? matrix_closed_form(entries, n, lowering->model->single_precision ? 1e-5 : 1e-12)
                        : matrix_factored(entries, n);
    return true;
}

/* Entry k of a solution has the unit of any row's right side over that row's entry k. */
static Unit solution_unit(const Value *matrix, const Value *right, int k, int column) {
    const int n = matrix->shape.extent[0], columns = right->shape.size / n;
    for (int row = 0; row < n; row++) {
        const Scalar side = right->at[row * columns + column], entry = matrix->at[row * n + k];
        const Unit unit = unit_times(side.unit, entry.unit, -1);
        if (unit.known && !is_value(side.node, 0) && !is_value(entry.node, 0)) return unit;
    }
    return unit_times(common_unit(right), common_unit(matrix), -1);
}

static Value *solve_for(const Call *call, const Value *value, const Value *right) {
    Matrix matrix;
    if (!prepare(call, value, &matrix)) return NULL;
    const int n = matrix.size, columns = right->shape.size / n;
    Node **side = NEW_ARRAY(Node *, n), **solution = NEW_ARRAY(Node *, n);
    Value *result = new_value(right->shape);
    for (int column = 0; column < columns; column++) {
        for (int k = 0; k < n; k++) side[k] = right->at[k * columns + column].node;
        matrix_solve(&matrix, side, solution);
        for (int k = 0; k < n; k++)
            result->at[k * columns + column] = (Scalar){solution[k], solution_unit(value, right, k, column)};
    }
    return result;
}

static Value *identity_of(int n) {
    Value *identity = pattern_of(matrix_shape(n, n), NO_UNIT);
    for (int k = 0; k < n; k++) identity->at[k * (n + 1)].node = constant(1);
    return identity;
}

static Value *solve(const Call *call) {
    const Value *matrix = square(call), *right = matrix ? at_least(call, 1, 1) : NULL;
    if (!right) return NULL;
    if (right->shape.extent[0] != matrix->shape.extent[0])
        return refuse(call, 1, format("a right side with %d rows", matrix->shape.extent[0]));
    return solve_for(call, matrix, right);
}

static Value *inverse(const Call *call) {
    const Value *matrix = square(call);
    return matrix ? solve_for(call, matrix, identity_of(matrix->shape.extent[0])) : NULL;
}

static Value *determinant(const Call *call) {
    const Value *value = square(call);
    Matrix matrix;
    if (!value || !prepare(call, value, &matrix)) return NULL;
    if (call->builtin->tag) return condition_value(unary(OP_NOT, matrix.singular));
    Unit unit = NO_UNIT;
    for (int k = 0; k < matrix.size; k++) unit = unit_times(unit, value->at[k * (matrix.size + 1)].unit, 1);
    return scalar_value(matrix.determinant, unit);
}

static Value *eigen(const Call *call) {
    const Value *matrix = square(call);
    if (!matrix) return NULL;
    const int n = matrix->shape.extent[0];
    if (n > LARGEST_EIGEN_PROBLEM)
        return refuse(call, 0, format("a matrix of at most %d rows", LARGEST_EIGEN_PROBLEM));
    if (call->env->checks_units && has_mixed_units(matrix))
        return refuse(call, 0, "a matrix whose entries share one unit");
    Node **entries = NEW_ARRAY(Node *, n * n);
    for (int k = 0; k < n * n; k++) entries[k] = matrix->at[k].node;
    const Eigen found = eigen_of(entries, n);
    const bool wants_vectors = call->builtin->tag;
    Value *result =
        wants_vectors ? pattern_of(matrix->shape, NO_UNIT) : pattern_of(vector_shape(n), common_unit(matrix));
    for (int k = 0; k < result->shape.size; k++)
        result->at[k].node = wants_vectors ? found.vectors[k] : found.values[k];
    return result;
}

static Value *identity(const Call *call) {
    int n = call->env->lowering->dim;
    return !call->count || expect_whole(call->env, span_of(call, 0), call->arg[0], 1, LARGEST_MATRIX, &n)
               ? identity_of(n)
               : NULL;
}

static Value *join(const Call *call) {
    LIST(Scalar) entries = {0};
    for (int k = 0; k < call->count; k++) {
        if (call->arg[k]->shape.rank > 1) return refuse(call, k, "scalars and vectors");
        for (int c = 0; c < call->arg[k]->shape.size; c++) PUSH(entries, call->arg[k]->at[c]);
        if (entries.count > LARGEST_SIZE)
            return refuse(call, k, format("at most %d entries in all", LARGEST_SIZE));
    }
    Value *vector = new_value(vector_shape(entries.count));
    vector->at = entries.at;
    return vector;
}

static Value *slice(const Call *call) {
    const Value *value = at_least(call, 0, 1);
    int first = 0, count = 1;
    if (!value ||
        !expect_whole(call->env, span_of(call, 1), call->arg[1], 0, value->shape.extent[0] - 1, &first))
        return NULL;
    SphShape shape = shape_part(value->shape, 1, value->shape.rank - 1);
    const int stride = shape.size;
    if (call->count == 3) {
        if (!expect_whole(call->env, span_of(call, 2), call->arg[2], 1, value->shape.extent[0] - first,
                          &count))
            return NULL;
        shape = joined_shape(vector_shape(count), shape);
    }
    Value *part = new_value(shape);
    for (int k = 0; k < shape.size; k++) part->at[k] = value->at[first * stride + k];
    return part;
}

/* Lazy, because a size belongs to no particle, whatever it is the size of, and needs no exact meaning. */
static Value *size(const Call *call) {
    Env as_written = *call->env;
    if (as_written.context.mode == MODE_EXACT) as_written.context.mode = MODE_CURRENT;
    const Value *value = lower(&as_written, call->expr->operands.at[0]);
    return value ? scalar_value(constant(value->shape.rank ? value->shape.extent[0] : 1), NO_UNIT) : NULL;
}

static Value *upper(const Call *call) {
    const Value *matrix = square(call);
    if (!matrix) return NULL;
    const int n = matrix->shape.extent[0];
    Value *packed = new_value(vector_shape(n * (n + 1) / 2));
    for (int row = 0, at = 0; row < n; row++)
        for (int column = row; column < n; column++) packed->at[at++] = matrix->at[row * n + column];
    return packed;
}

typedef struct {
    Scalar product;
    int last, repeats; /* its last variable, and that variable's exponent */
    double factorials;
} Monomial;

static Value *monomials(const Call *call) {
    const Value *v = at_least(call, 0, 1);
    int degree = 0;
    if (!v || !expect_whole(call->env, span_of(call, 1), call->arg[1], 1, LARGEST_DEGREE, &degree))
        return NULL;
    if (v->shape.rank != 1 || v->shape.size > 4) return refuse(call, 0, "a vector of at most 4");
    LIST(Monomial) all = {0};
    PUSH(all, ((Monomial){{constant(1), NO_UNIT}, 0, 0, 1}));
    for (int d = 0, first = 0; d < degree; d++)
        for (const int end = all.count; first < end; first++)
            for (int k = all.at[first].last; k < v->shape.size; k++) {
                const Monomial lower_one = all.at[first];
                const int repeats = k == lower_one.last ? lower_one.repeats + 1 : 1;
                PUSH(all, ((Monomial){times(lower_one.product, v->at[k]), k, repeats,
                                      lower_one.factorials * repeats}));
            }
    Value *list = new_value(vector_shape(all.count - 1));
    for (int k = 1; k < all.count; k++)
        list->at[k - 1] =
            (Scalar){scale(1 / all.at[k].factorials, all.at[k].product.node), all.at[k].product.unit};
    return list;
}

const Builtin tensor_builtins[] = {
    {"I", NOT_CALLED, 0, .apply = identity},
    {"identity", 1, 1, .apply = identity},
    {"dot", 2, 2, .apply = dot},
    {"outer", 2, 2, .apply = outer},
    {"trace", 1, 1, .apply = trace},
    {"transpose", 1, 1, .apply = transpose},
    {"norm", 1, 1, .apply = norm},
    {"cross", 2, 2, .apply = cross},
    {"inv", 1, 1, .apply = inverse},
    {"solve", 2, 2, .apply = solve},
    {"det", 1, 1, .apply = determinant},
    {"invertible", 1, 1, determinant, .tag = true},
    {"eigenvalues", 1, 1, eigen, .tag = false, .gives_way = true},
    {"eigenvectors", 1, 1, eigen, .tag = true, .gives_way = true},
    {"join", 1, ANY_COUNT, .apply = join},
    {"entry", 2, 2, .apply = slice},
    {"slice", 3, 3, .apply = slice},
    {"size", 1, 1, size, .is_lazy = true},
    {"upper", 1, 1, .apply = upper},
    {"monomials", 2, 2, .apply = monomials},
    {0},
};
