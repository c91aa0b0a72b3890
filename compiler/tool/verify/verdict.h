/* From the measurements to what is wrong, and where. */
#ifndef SPHC_VERDICT_H
#define SPHC_VERDICT_H

#include "tool/verify/balance.h"
#include "tool/verify/solution.h"

typedef enum { FAULT_WRONG, FAULT_SIGN, FAULT_INCONSISTENT, FAULT_LOW_ORDER } FaultKind;

typedef struct {
    FaultKind kind;
    const char *name; /* of an operator, or the text of a term */
    Span span;
    const char *message, *cure;
    SubjectList users; /* from a term of a rate inward */
} Fault;

typedef struct {
    const Session *session;
    Balance balance;
    Convergence convergence;
    double expected_order; /* NaN if none was asked for */
    LIST(Fault) faults;
    const char *failure; /* why the scheme fails, or NULL if it passes */
} Verdict;

/* Fills in the faults and the failure. */
void judge(Verdict *verdict);
/* Far from its declared meaning even on a lattice. */
bool is_wrong(const Subject *subject);

#endif
