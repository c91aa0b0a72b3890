/* The meaning of an expression, by the most direct route: no rewriting, and sums over every particle and
 * periodic image. It shares no code with the product. */
#ifndef SPHC_ORACLE_H
#define SPHC_ORACLE_H

#include <stdbool.h>

#include "core/bounded.h"
#include "core/formula.h"

enum { MOST_PARTICLES = 128, MOST_INPUTS = 12 };

typedef struct {
    const char *name;
    double support, sigma[3];
    double (*shape[3])(double q); /* and its first two derivatives */
} OracleKernel;
extern const OracleKernel oracle_kernels[3];

/* A field, or a value that is the same for all particles. */
typedef struct {
    const char *name;
    int rank;
    double at[MOST_PARTICLES][9];
} Input;

typedef struct {
    int dim, count;
    double h, period[3]; /* 0 along an open axis; a periodic one starts at 0 */
    const OracleKernel *kernel;
    Input inputs[MOST_INPUTS]; /* the first is r */
    int version;               /* raise it after any change */
} World;

/* The operators of the prelude, as the manual defines them. */
extern const char *const oracle_library;

Tensor oracle_value(const World *world, Formula *formula, int particle);

#endif
