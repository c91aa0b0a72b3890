/* The LaTeX document under way. Equations are gathered, and then displayed together. */
#ifndef SPHC_LATEX_DOCUMENT_H
#define SPHC_LATEX_DOCUMENT_H

#include "emit/latex/formula.h"

/* TeX holds a whole display in memory, so they stay short. */
enum { MOST_ROWS = 24 };

typedef struct {
    const Box *left, *right;
    Form relation;
} Equation;

typedef struct {
    FILE *out;
    const File *scheme;
    Glossary glossary;
    LIST(Equation) pending;
} Document;

void add_relation(Document *document, Math left, Form relation, Math right);
void add_equation(Document *document, Math left, Math right);
/* Writes the pending equations after their introduction, or nothing if there are none. */
void display(Document *document, const char *introduction);
/* Within the text, between dollar signs. */
const char *inline_formula(const Document *document, const Expr *expr, const Statement *within);

const char *latex_name(const char *name);
Math literal(const char *latex, int width);
const char *dimension_symbol(const Document *document);

Setting setting_of(const Document *document, const Statement *statement);
Math right_side(const Document *document, const Statement *statement);
Math left_side(const Document *document, const Statement *statement);
/* The scheme's first of this kind, or NULL. */
const Statement *first_statement(const Document *document, StatementKind kind);

#endif
