/* What the actions of the grammar call. */
#ifndef SPHC_BUILDER_H
#define SPHC_BUILDER_H

#include "front/token.h"

/* The state of parsing one statement. */
typedef struct {
    Phrase phrase;
    int next; /* the token to read */
    Statement statement;
    bool failed;
} Builder;

Name name_at(Span span);
/* Without the quotes or the square brackets. */
Name name_inside(Span span);
Name path_at(Builder *builder, Span span);
Name rate_name(Span span);
NameList add_name(NameList names, Name name);
NameList limit_parameters(Builder *builder, NameList names);
ExprList add_operand(ExprList operands, const Expr *operand);

Expr *build_number(Builder *builder, Span span);
Expr *build_named(Builder *builder, ExprKind kind, Span span, Name name, ExprList operands);
Expr *build_unary(Builder *builder, ExprKind kind, Span span, const Expr *operand);
Expr *build_binary(Builder *builder, ExprKind kind, const Expr *left, const Expr *right);
Expr *build_if(Builder *builder, Span span, const Expr *condition, const Expr *yes, const Expr *no);
Expr *build_brackets(Builder *builder, Span span, ExprList operands);
/* A component, a suffix or a unit, of which `mark` is the token. */
Expr *build_postfix(Builder *builder, ExprKind kind, const Expr *operand, Span mark);
void refuse_height(Builder *builder, Span span);

void build_statement(Builder *builder, StatementKind kind, Statement parts);
void build_assignment(Builder *builder, Span first, NameList others, ExprList values);
Placing add_placing(Builder *builder, Span span, Placing placing, Placing part);
/* A wall's clauses come in any order; each fills one member of `part`. */
void add_wall_clause(Builder *builder, Span span, Statement part);
void build_wall(Builder *builder, Span span, Name name);
void add_property(Builder *builder, Name word, const Expr *value);
void add_locks(Builder *builder, NameList names);
void build_solid(Builder *builder, Span span, Name name, Using using);
void build_body(Builder *builder, Span span, Name name);
void build_opening(Builder *builder, Span span, Name name, bool is_outlet);

#endif
