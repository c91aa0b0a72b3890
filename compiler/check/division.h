/* Divides a case among the schemes of its materials. */
#ifndef SPHC_DIVISION_H
#define SPHC_DIVISION_H

#include "check/request.h"

/* A solid in a fluid is compiled as a case of its own, in which it is all there is and stays at rest. So are
 * solids with no fluid, and theirs is then the main request. */
typedef struct {
    Request main;
    LIST(Request) solids;
} Division;

/* False after an error. */
bool divide_case(const Request *request, Division *division);

/* Whether a formula of the case holds the name, or a definition that it uses does. */
bool mentions(const File *problem, const Expr *expr, const char *name);

#endif
