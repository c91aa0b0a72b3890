/* What a scheme is made of, as far as verification needs to know. */
#ifndef SPHC_OUTLINE_H
#define SPHC_OUTLINE_H

#include "compile.h"

typedef enum { LATTICE, PACKED, ARRANGEMENTS } Arrangement;

enum { NO_DEGREE = -1, TOP_DEGREE = 6 };
typedef struct {
    int degree;   /* of the polynomials that are reproduced */
    double error; /* at the finer spacing; relative, unless the meaning is 0 */
    double order; /* infinite if the error is round-off */
} Accuracy;

/* Something with an exact value to be held against: an operator or a definition that declares what it
 * approximates, or a term of a rate. */
typedef struct Subject Subject;
typedef LIST(Subject *) SubjectList;
struct Subject {
    const Usage *usage; /* NULL for a term */
    const char *name;   /* or the term's text */
    Span span;
    SubjectList parts;    /* the subjects that it calls with no other in between */
    bool moves_particles; /* dr/dt calls it */

    bool is_measured, has_degree;
    bool vanishes; /* its exact value is 0 */
    Accuracy on[ARRANGEMENTS];
    double factor[2]; /* its value over the exact one on the lattice, at the two spacings */
};

typedef struct {
    const char *text; /* with its sign and factors */
    Span span;
} Term;
typedef LIST(Term) TermList;

typedef struct {
    const char *name;
    int rank;
    StatementList rates; /* its rate, and the terms that are added to that */
    bool is_set;         /* by a line of the step, or by a `solve` */
} Field;

static inline bool evolves(const Field *field) {
    return field->rates.count || field->is_set;
}

typedef struct {
    Request request;
    int dim;
    UsageList usage;
    StatementList statements; /* of the scheme and its step */
    LIST(Field) fields;
    const Field *velocity; /* NULL if the scheme is no flow */
    bool moves;            /* the particles do, by a rate or in the step */
    SubjectList operators; /* with the definitions; users before what they use */
    SubjectList terms;
} Outline;

/* NULL after an error in the scheme. */
const Outline *outline_of(Request request);

/* What a case gets by writing `name`, if the scheme rests on it. */
const Usage *visible_usage(const Outline *outline, const char *name);
bool has_param(const Outline *outline, const char *name);
const Field *field_named(const Outline *outline, const char *name);
/* The field `p` of a flow that solves for it and gives it no rate; or NULL. */
const Field *projected_pressure(const Outline *outline);
/* The first of a kind in the scheme or its step, or NULL. */
const Statement *scheme_statement(const Outline *outline, StatementKind kind);

/* Whether a subject's declared meaning holds a derivative. */
bool is_derivative(const Subject *subject);
/* A call of the operator whose arguments can be written in a case, or NULL. */
const Expr *find_call(const Outline *outline, const Subject *subject);
/* A field's rate as a sum, multiplied out as far as its operators lie. */
TermList expanded_terms(const Outline *outline, const Field *field);

#endif
