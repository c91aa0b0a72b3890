/* Random well-typed expressions, as text. */
#ifndef SPHC_GRAMMAR_H
#define SPHC_GRAMMAR_H

#include <stdint.h>

typedef struct {
    uint64_t state;
    int dim;
    int earlier; /* definitions e0, e1, ... that it may use; ek has rank k % 3 */
} Grammar;

/* What the expressions use, beside the prelude and these: the fields f, g, u and G, the parameters a, b and
 * c, and `reach`, the kernel's support. */
extern const char *const grammar_definitions;

const char *random_expression(Grammar *grammar, int rank, int depth);

#endif
