#include "graph/matrix.h"

#include "graph/algebra.h"

static Node *cofactor(Node *const *entries, int size, int row, int column) {
    if (size == 1) return constant(1);
    if (size == 2) return scale((row + column) % 2 ? -1 : 1, entries[(1 - row) * 2 + 1 - column]);
    const int up = (row + 1) % 3 * 3, down = (row + 2) % 3 * 3, left = (column + 1) % 3,
              right = (column + 2) % 3;
    return subtract(multiply(entries[up + left], entries[down + right]),
                    multiply(entries[up + right], entries[down + left]));
}

static Node *largest_magnitude(Node *const *entries, int count) {
    Node *largest = unary(OP_ABS, entries[0]);
    for (int k = 1; k < count; k++) largest = binary(OP_MAX, largest, unary(OP_ABS, entries[k]));
    return largest;
}

static Node *tallied(Node *singular) {
    return is_pair(singular) ? singular : unary(OP_TALLY, singular);
}

Matrix matrix_closed_form(Node *const *entries, int size, double tolerance) {
    Matrix matrix = {.size = size, .determinant = constant(0), .inverse = NEW_ARRAY(Node *, size * size)};
    for (int k = 0; k < size; k++)
        matrix.determinant = add(matrix.determinant, multiply(entries[k], cofactor(entries, size, 0, k)));
    Node *least = scale(tolerance, power(largest_magnitude(entries, size * size), size));
    matrix.singular = binary(OP_LESS_EQUAL, unary(OP_ABS, matrix.determinant), least);
    Node *falls_back = tallied(matrix.singular);
    Node *reciprocal = unary(OP_RECIPROCAL, choose(falls_back, constant(1), matrix.determinant));
    for (int row = 0; row < size; row++)
        for (int column = 0; column < size; column++)
            matrix.inverse[row * size + column] =
                choose(falls_back, constant(row == column),
                       multiply(cofactor(entries, size, column, row), reciprocal));
    return matrix;
}

Matrix matrix_factored(Node *const *entries, int size) {
    Node *factor = build(OP_FACTOR, size, entries, size * size);
    return (Matrix){size, unary(OP_DETERMINANT, factor), unary(OP_SINGULAR, factor), .factor = factor};
}

static void apply_inverse(const Matrix *matrix, Node *const *right_side, Node **solution) {
    for (int row = 0; row < matrix->size; row++) {
        solution[row] = constant(0);
        for (int k = 0; k < matrix->size; k++)
            solution[row] =
                add(solution[row], multiply(matrix->inverse[row * matrix->size + k], right_side[k]));
    }
}

void matrix_solve(const Matrix *matrix, Node *const *right_side, Node **solution) {
    if (matrix->inverse) {
        apply_inverse(matrix, right_side, solution);
        return;
    }
    Node **arg = NEW_ARRAY(Node *, matrix->size + 1);
    arg[0] = matrix->factor;
    for (int k = 0; k < matrix->size; k++) arg[k + 1] = right_side[k];
    Node *solve = build(OP_SOLVE, 0, arg, matrix->size + 1);
    for (int k = 0; k < matrix->size; k++)
        solution[k] = choose(tallied(matrix->singular), right_side[k], build(OP_PICK, k, &solve, 1));
}
