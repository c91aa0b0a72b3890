#include "emit/latex/document.h"

#include "emit/latex/tex.h"

/* A wider left side is not aligned. */
enum { WIDEST_LEFT = 140, WIDEST_LEFT_OF_BROKEN = 60 };

const char *latex_name(const char *name) {
    return tex_of(name_box(name));
}

static int larger(int a, int b) {
    return a > b ? a : b;
}

/* How many equations can share their equals signs with no extra line breaks, and the widest left side. */
static int fitting(const Equation *equations, int count, int *left) {
    int right = equations[0].right->width, k = 1;
    *left = equations[0].left->width;
    for (; k < count && k < MOST_ROWS; k++) {
        const int new_left = larger(*left, equations[k].left->width);
        right = larger(right, equations[k].right->width);
        if (new_left > WIDEST_LEFT || new_left + SIGN_WIDTH + right > LINE_WIDTH) break;
        *left = new_left;
    }
    return k;
}

static void write_equation(Equation equation, int width, FILE *out) {
    const Box *rest = ROW(box_sign(equation.relation, SIGN_WIDTH), equation.right);
    fputs("  ", out);
    if (equation.left->width > (rest->width > width ? WIDEST_LEFT_OF_BROKEN : WIDEST_LEFT)) {
        fputc('&', out);
        tex_write(ROW(equation.left, box_gap(), rest), LINE_WIDTH, out);
        return;
    }
    tex_write(equation.left, LINE_WIDTH, out);
    fputs(" &", out);
    tex_write(rest, width, out);
}

static void write_display(const Equation *equations, int count, int width, FILE *out) {
    fputs("\\begin{align}\n", out);
    for (int k = 0; k < count; k++) {
        write_equation(equations[k], width, out);
        fputs(k + 1 < count ? " \\\\\n" : "\n", out);
    }
    fputs("\\end{align}\n", out);
}

void display(Document *document, const char *introduction) {
    if (document->pending.count) fprintf(document->out, "%s\n", introduction);
    for (int k = 0, count, left; k < document->pending.count; k += count) {
        count = fitting(document->pending.at + k, document->pending.count - k, &left);
        write_display(document->pending.at + k, count, LINE_WIDTH - left, document->out);
    }
    document->pending.count = 0;
}

void add_relation(Document *document, Math left, Form relation, Math right) {
    PUSH(document->pending, ((Equation){math_box(left), math_box(right), relation}));
}

void add_equation(Document *document, Math left, Math right) {
    add_relation(document, left, SIGN_EQUAL, right);
}

Math literal(const char *latex, int width) {
    return (Math){.box = box_verbatim(latex, width), .binding = BINDS_SUBSCRIPTED};
}

Setting setting_of(const Document *document, const Statement *statement) {
    return (Setting){.glossary = &document->glossary, .within = statement, .shows_i = true};
}

Math right_side(const Document *document, const Statement *statement) {
    return formula_of(statement->value, setting_of(document, statement));
}

Math left_side(const Document *document, const Statement *statement) {
    return formula_of_subject(statement, setting_of(document, statement));
}

const Statement *first_statement(const Document *document, StatementKind kind) {
    for (int k = 0; k < document->scheme->statements.count; k++)
        if (document->scheme->statements.at[k]->kind == kind) return document->scheme->statements.at[k];
    return NULL;
}

const char *dimension_symbol(const Document *document) {
    return document->glossary.has_d ? "\\mathrm{dim}" : "d";
}

const char *inline_formula(const Document *document, const Expr *expr, const Statement *within) {
    return format("$%s$", tex_of(math_box(formula_of(expr, setting_of(document, within)))));
}
