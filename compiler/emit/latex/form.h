/* The forms of mathematical notation. Formulas are built from these alone, and each back end has a table that
 * spells them: tex.c for LaTeX, and the report's for HTML. */
#ifndef SPHC_LATEX_FORM_H
#define SPHC_LATEX_FORM_H

typedef enum {
    /* Brackets, which grow with what they hold. */
    FORM_PARENTHESES,
    FORM_ANGLES,
    FORM_BARS,
    FORM_DOUBLE_BARS,
    FORM_FLOOR,
    FORM_CEILING,

    /* Other forms that enclose. */
    FORM_SUBSCRIPT,
    FORM_SUPERSCRIPT,
    FORM_LIMITS, /* below a summation sign or the like */
    FORM_FRACTION,
    FORM_SQUARE_ROOT,
    FORM_CUBE_ROOT,
    FORM_CASES,
    FORM_ITALIC,
    FORM_UPRIGHT,
    FORM_BOLD,
    FORM_GREEK,
    FORM_BOLD_GREEK,
    FORM_SANS,
    FORM_FUNCTION,
    FORM_WORDS,
    FORM_UNIT,
    FORM_UNIT_POWER,

    /* Signs. */
    SIGN_FRACTION_BAR,
    SIGN_CONDITION, /* between a case's value and its condition */
    SIGN_NEXT_CASE,
    SIGN_SPACE,
    SIGN_THIN_SPACE,
    SIGN_NEGATIVE,
    SIGN_PLUS,
    SIGN_MINUS,
    SIGN_TIMES,
    SIGN_TIMES_TEN,
    SIGN_DOT,
    SIGN_OUTER,
    SIGN_EQUAL,
    SIGN_UNEQUAL,
    SIGN_LESS,
    SIGN_LESS_EQUAL,
    SIGN_GREATER,
    SIGN_GREATER_EQUAL,
    SIGN_BECOMES,
    SIGN_AND,
    SIGN_OR,
    SIGN_IN,
    SIGN_PRIME,
    SIGN_AFTER_PRIME, /* lets a further script follow */
    SIGN_NABLA,
    SIGN_AFTER_NABLA, /* lets a letter follow */
    SIGN_TIGHT_DOT,
    SIGN_INCREMENT,
    SIGN_SUM,
    SIGN_MEAN,
    SIGN_MAX,
    SIGN_MIN,
    FORMS
} Form;

/* What stands before and after the content. A sign has only the first. */
typedef struct {
    const char *before, *after;
} Spelling;

#endif
