/* Arithmetic that carries a bound on its own rounding error, so that a test knows how far another order of
 * the same operations may differ. Where rounding could flip a condition, the bound is infinite. */
#ifndef SPHC_BOUNDED_H
#define SPHC_BOUNDED_H

typedef struct {
    double value, error;
} Number;

/* All axes are equally long. */
typedef struct {
    int rank, extent, size;
    Number at[27];
} Tensor;

/* The relative error that each operation adds. */
extern double rounding;

Number exact(double value);
Number plus(Number a, Number b);
Number minus(Number a, Number b);
Number times(Number a, Number b);
Number over(Number a, Number b);
Number through(double (*function)(double), Number a);
Number through2(double (*function)(double, double), Number a, Number b);

Tensor zeros(int rank, int extent);
Tensor scalar(Number a);
Tensor identity(int extent);
/* Entry by entry; a scalar is repeated. */
Tensor entrywise(Number (*operation)(Number, Number), Tensor a, Tensor b);
Tensor product(Tensor a, Tensor b);
Tensor outer(Tensor a, Tensor b);
Tensor dot(Tensor a, Tensor b);
Tensor cross(Tensor a, Tensor b);
Tensor join(Tensor a, Tensor b);
Tensor entry(Tensor a, Tensor index);
Tensor solve(Tensor matrix, Tensor right);
Tensor inverse(Tensor matrix);
Tensor determinant(Tensor matrix);
Tensor transpose(Tensor matrix);
Tensor trace(Tensor matrix);
Tensor norm(Tensor a);

#endif
