/* A small reader of the language's expressions, for the oracle. It trusts its input. */
#ifndef SPHC_FORMULA_H
#define SPHC_FORMULA_H

enum { MOST_OPERANDS = 3, MOST_DEFINITIONS = 256 };

/* The name is a sign, a function, a leaf, a suffix such as "_j", or "number". */
typedef struct Formula {
    const char *name;
    double number;
    int count;
    struct Formula *operand[MOST_OPERANDS];
    struct Notes *notes; /* the oracle's */
} Formula;

typedef struct {
    const char *name, *body;
    const char *parameters[MOST_OPERANDS];
    Formula *value; /* NULL for an operator, which is read again for each call */
} Definition;

typedef struct {
    Definition at[MOST_DEFINITIONS];
    int count;
} Book;

/* Takes lines `a = e` and `operator f(a, b) = e`. Each may use those before it. */
void book_add(Book *book, const char *lines);
Formula *formula_read(const Book *book, const char *text);

#endif
