/* A verdict, as the user reads it. */
#ifndef SPHC_RESULTS_H
#define SPHC_RESULTS_H

#include "tool/verify/verdict.h"

void print_tables(const Verdict *verdict);
void print_verdict_json(const Verdict *verdict);
/* The faults and the failure, on standard error. */
void report_faults(const Verdict *verdict);

#endif
