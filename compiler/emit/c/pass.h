/* What the files that write a pass's function share. */
#ifndef SPHC_PASS_H
#define SPHC_PASS_H

#include "emit/c/function.h"

typedef struct {
    uint64_t switches;
    const char *on;    /* the variable that says that none of them is 0 */
    const char *known; /* the same as a constant, within SPH_WITH_CONSTANT */
} Guard;

typedef struct {
    Function function;
    LIST(Guard) guards;
    bool counts_singular;
} PassWriter;

/* guard.c */
Guard guard_for(PassWriter *writer, uint64_t switches);
/* "a_on || b_on" */
const char *condition_code(PassWriter *writer, Conditions conditions);
/* "uniform[UNIFORM_a] != 0 && ..." */
const char *switch_test(Function *function, uint64_t switches);

/* loop.c. Adds the loop to the cluster's statements, and gives its sums their codes. */
void emit_loop(PassWriter *writer, const Loop *loop);

#endif
