#include "emit/latex/latex.h"

#include <string.h>

#include "emit/latex/formula.h"
#include "emit/latex/tex.h"

/* A wider left side is not aligned. TeX holds a whole display in memory, so they stay short. */
enum { WIDEST_LEFT = 140, WIDEST_LEFT_OF_BROKEN = 60, MOST_ROWS = 24 };

typedef struct {
    const Box *left, *right;
} Equation;

typedef struct {
    FILE *out;
    const File *scheme;
    Glossary glossary;
    LIST(Equation) pending;
} Page;

static const char *latex_name(const char *name) {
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
    const Box *rest = ROW(box_sign(SIGN_EQUAL, SIGN_WIDTH), equation.right);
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

/* Writes the pending equations after their introduction, or nothing if there are none. */
static void display(Page *page, const char *introduction) {
    if (page->pending.count) fprintf(page->out, "%s\n", introduction);
    for (int k = 0, count, left; k < page->pending.count; k += count) {
        count = fitting(page->pending.at + k, page->pending.count - k, &left);
        write_display(page->pending.at + k, count, LINE_WIDTH - left, page->out);
    }
    page->pending.count = 0;
}

static void add(Page *page, Math left, Math right) {
    PUSH(page->pending, ((Equation){math_box(left), math_box(right)}));
}

static Math literal(const char *text, int width) {
    return (Math){.box = box_verbatim(text, width), .binding = BINDS_SUBSCRIPTED};
}

static Setting setting_of(const Page *page, const Statement *statement) {
    return (Setting){.glossary = &page->glossary, .within = statement, .shows_i = true};
}

static Math value_of(const Page *page, const Statement *statement) {
    return formula_of(statement->value, setting_of(page, statement));
}

static Math subject_of(const Page *page, const Statement *statement) {
    return formula_of_subject(statement, setting_of(page, statement));
}

static const Statement *statement_of(const Page *page, StatementKind kind) {
    for (int k = 0; k < page->scheme->statements.count; k++)
        if (page->scheme->statements.at[k]->kind == kind) return page->scheme->statements.at[k];
    return NULL;
}

static void add_statements(Page *page, StatementKind kind) {
    for (int k = 0; k < page->scheme->statements.count; k++) {
        const Statement *statement = page->scheme->statements.at[k];
        if (statement->kind == kind) add(page, subject_of(page, statement), value_of(page, statement));
    }
}

typedef enum { AMONG_DEFINITIONS, AMONG_OPERATORS, AMONG_PARAMETERS, WITH_KERNEL, NOWHERE } Place;

static Place place_of(const Term *term, bool is_for_kernel) {
    const StatementKind kind = term->statement->kind;
    if (kind == STMT_FIELD) return NOWHERE;
    if (kind == STMT_PARAM || kind == STMT_CONST) return AMONG_PARAMETERS;
    if (is_for_kernel) return WITH_KERNEL;
    return kind == STMT_OPERATOR || term->is_library ? AMONG_OPERATORS : AMONG_DEFINITIONS;
}

static void add_term(Page *page, const Term *term) {
    const Statement *statement = term->statement;
    Math value = value_of(page, statement);
    if (statement->unit.text)
        value = (Math){.box = ROW(math_bound(value, BINDS_PRODUCT), unit_box(statement->unit.text))};
    add(page,
        statement->kind == STMT_OPERATOR ? formula_of_head(term, setting_of(page, statement))
                                         : subject_of(page, statement),
        value);
}

static void add_terms(Page *page, Place place) {
    const TermList terms = page->glossary.needed;
    for (int k = 0; k < terms.count; k++)
        if (place_of(terms.at[k], k >= page->glossary.first_of_kernel) == place) add_term(page, terms.at[k]);
}

static const char *dimension(const Page *page) {
    return page->glossary.has_d ? "\\mathrm{dim}" : "d";
}

static void write_equations(Page *page) {
    fprintf(page->out,
            "\\paragraph{Notation.}\nParticle $i$ is at $\\mathbf{r}_i$ in $%s$ dimensions, and the "
            "particles start\n"
            "$\\Delta x$ apart. Sums over $j$ take in the neighbours of $i$, and $i$ itself.\n"
            "Outside a sum, a quantity with no index is taken at $i$.\n"
            "For any quantity $f_{ij} = f_i - f_j$, unless it is defined below; but\n"
            "$r_{ij} = \\lVert\\mathbf{r}_{ij}\\rVert$ and $\\mathbf{e}_{ij} = \\mathbf{r}_{ij}/r_{ij}$.\n",
            dimension(page));
    glossary_explain(&page->glossary, page->out);
    add_statements(page, STMT_RATE);
    display(page, "\n\\paragraph{Equations.}\nThe particles evolve by");
    add_terms(page, AMONG_DEFINITIONS);
    display(page, statement_of(page, STMT_RATE) ? "where" : "\n\\paragraph{Definitions.}");
    add_statements(page, STMT_INITIAL);
    display(page, "Where the problem gives no start value,");
    add_terms(page, AMONG_OPERATORS);
    display(page, "\n\\paragraph{Operators.}\nThe discrete operators, and what they rest on, are");
}

static void write_kernel(Page *page, const Statement *kernel) {
    const Setting setting = setting_of(page, kernel);
    const Math q = kernel->names.count ? formula_of_name(kernel->names.at[0].text, setting) : literal("q", 5);
    const Math shape = math_call(box_verbatim("\\hat{W}", 11), &q, 1);
    const char *dim = dimension(page);
    add(page, literal("W_{ij}", 18),
        literal(format("\\frac{C_{%s}}{h^{%s}}\\,\\hat{W}(r_{ij}/h)", dim, dim), 70));
    add(page, shape, value_of(page, kernel));
    add_terms(page, WITH_KERNEL);
    display(page,
            format("\n\\paragraph{Kernel.}\nThe kernel, \\textsf{%s}, is", latex_name(kernel->name.text)));
    fputs("for $", page->out);
    const Math inside = math_infix(q, SIGN_LESS, formula_of(kernel->limit, setting), BINDS_RELATION);
    tex_write(inside.box, 1 << 20, page->out);
    fprintf(page->out,
            "$, and zero beyond. The constant $C_{%s}$ makes its integral one%s.\n"
            "$\\nabla W_{ij}$ is its gradient with respect to $\\mathbf{r}_i$.\n",
            dim, kernel->flag ? " before it is cut off" : "");
    const Term *h = glossary_find(&page->glossary, "h",
                                  statement_of(page, STMT_SCHEME) ? statement_of(page, STMT_SCHEME) : kernel);
    if (!h || !h->is_needed) fputs("The smoothing length is $h = 1.2\\,\\Delta x$.\n", page->out);
}

static const struct {
    const char *name, *title, *stages;
} integrators[] = {
    {"rk2", "the midpoint rule",
     "Y^{n+1} &= Y^n + \\Delta t\\,F\\bigl(Y^n + \\tfrac12\\Delta t\\,F(Y^n)\\bigr)"},
    {"euler", "Euler's method", "Y^{n+1} &= Y^n + \\Delta t\\,F(Y^n)"},
    {"rk3", "the strong-stability-preserving Runge--Kutta method of third order",
     "Y^{(1)} &= Y^n + \\Delta t\\,F(Y^n) \\notag\\\\\n"
     "  Y^{(2)} &= \\tfrac34 Y^n + \\tfrac14\\bigl(Y^{(1)} + \\Delta t\\,F(Y^{(1)})\\bigr) \\notag\\\\\n"
     "  Y^{n+1} &= \\tfrac13 Y^n + \\tfrac23\\bigl(Y^{(2)} + \\Delta t\\,F(Y^{(2)})\\bigr)"},
    {"rk4", "the classical Runge--Kutta method of fourth order",
     "F_1 &= F(Y^n), \\qquad F_2 = F(Y^n + \\tfrac12\\Delta t\\,F_1) \\notag\\\\\n"
     "  F_3 &= F(Y^n + \\tfrac12\\Delta t\\,F_2), \\qquad F_4 = F(Y^n + \\Delta t\\,F_3) \\notag\\\\\n"
     "  Y^{n+1} &= Y^n + \\tfrac16\\Delta t\\,(F_1 + 2F_2 + 2F_3 + F_4)"},
    {"pec", "the predict--evaluate--correct method, which starts from $F^{-1/2} = F(Y^0)$,",
     "F^{n+1/2} &= F\\bigl(Y^n + \\tfrac12\\Delta t\\,F^{n-1/2}\\bigr) \\notag\\\\\n"
     "  Y^{n+1} &= Y^n + \\Delta t\\,F^{n+1/2}"},
    {"verlet", "the drift--kick--drift method, in which $f$ is any field,",
     "Y^{n+1/2} &= Y^n + \\tfrac12\\Delta t\\,F(Y^n) \\notag\\\\\n"
     "  f^{n+1} &= f^n + \\Delta t\\,F_f(Y^{n+1/2}) \\notag\\\\\n"
     "  \\mathbf{r}^{n+1} &= \\mathbf{r}^{n+1/2} + \\tfrac12\\Delta t\\,F_{\\mathbf{r}}(\\mathbf{r}^{n+1/2}, "
     "f^{n+1})"},
};

static void write_method(const char *name, FILE *out) {
    for (int k = 0; k < COUNT_OF(integrators); k++) {
        if (strcmp(name, integrators[k].name)) continue;
        fprintf(out,
                "With $Y$ for the state and $F$ for its rates, a step of %s is\n\\begin{align}\n  "
                "%s\n\\end{align}\n",
                integrators[k].title, integrators[k].stages);
        return;
    }
    fprintf(out, "The integrator is \\textsf{%s}.\n", latex_name(name));
}

static void write_integrator(Page *page) {
    if (!statement_of(page, STMT_RATE)) return;
    const Statement *choice = statement_of(page, STMT_INTEGRATE), *step = statement_of(page, STMT_TIMESTEP);
    fputs("\n\\paragraph{Time integration.}\n", page->out);
    write_method(choice ? choice->name.text : "rk2", page->out);
    if (step) add(page, literal("\\Delta t", 12), value_of(page, step));
    display(page, "The time step is the least, over the fluid, of");
}

/* "every step", "every 10 steps" */
static void write_period(Page *page, const char *heading, const Statement *statement) {
    fprintf(page->out, "\n\\paragraph{%s.}\nEvery ", heading);
    if (statement->count->kind == EXPR_NUMBER && statement->count->number == 1) {
        fputs("step,\n", page->out);
        return;
    }
    fputc('$', page->out);
    tex_write(math_box(formula_of(statement->count, setting_of(page, statement))), 1 << 20, page->out);
    fputs("$ steps,\n", page->out);
}

static Math renewed(Math old) {
    return math_superscript(old, box_verbatim("\\mathrm{new}", 17));
}

static void write_follower(Page *page, const Statement *move, const char *introduction) {
    const Term *term = glossary_follower(&page->glossary, move);
    const Math f_i = literal("f_{i}", 9), s_i = literal("\\mathbf{s}_{i}", 9);
    const Math arguments[] = {literal("f", 6), literal("\\mathbf{s}", 6)};
    const int count = term && term->statement->names.count == 2 ? 2 : 1;
    Math value = term ? formula_of_operator(term, arguments, count, true)
                      : literal("\\langle\\nabla f\\rangle_{i}", 26);
    if (count == 1 && move->kind != STMT_REMESH)
        value = math_add(f_i, math_infix(value, SIGN_DOT, s_i, BINDS_TENSOR), false);
    add(page, renewed(f_i), value);
    display(page, introduction);
}

static void write_iterative_shift(Page *page, const Statement *shift) {
    write_period(page, "Shifting", shift);
    add(page, literal("\\delta\\mathbf{r}_{i}", 14),
        literal("h\\sum_{j} \\mathbf{e}_{ij}\\,W_{ij}\\,V_{j}", 70));
    display(page, "up to ten sweeps move each particle by");
    write_follower(page, shift,
                   format("with the volumes $V_j = 1/\\sum_k W_{jk}$ held. They end when the largest "
                          "$h^{%s}\\sum_j W_{ij}$\n"
                          "is within $10^{-3}$ of its value on a lattice. With $\\mathbf{s}_i$ for the whole "
                          "move, each field $f$ becomes",
                          dimension(page)));
}

static void write_event(Page *page, const Statement *statement) {
    if (statement->kind == STMT_SHIFT_ITERATIVE) write_iterative_shift(page, statement);
    if (statement->kind == STMT_SHIFT_BY) {
        write_period(page, "Shifting", statement);
        add(page, literal("\\mathbf{s}_{i}", 9), value_of(page, statement));
        display(page, "each particle moves by");
        write_follower(page, statement, "and each field $f$ becomes");
    }
    if (statement->kind == STMT_REMESH) {
        write_period(page, "Remeshing", statement);
        write_follower(page, statement,
                       "the particles return to the lattice. With sums taken about the lattice point, each "
                       "field $f$ becomes");
    }
}

static void write_update(Page *page, const Statement *statement) {
    if (statement->kind != STMT_UPDATE) return;
    write_period(page, "Update", statement);
    add(page, renewed(subject_of(page, statement)), value_of(page, statement));
    display(page, "from the old values,");
}

static void write_wall_rule(Page *page, const Statement *rule) {
    if (rule->kind != STMT_WALL_RULE) return;
    const char *rates = "";
    for (int k = 0; k < rule->names.count && k < MOST_ROWS; k++) {
        Setting setting = setting_of(page, rule);
        setting.shows_i = false;
        rates = format("%s%s$%s$", rates, k ? ", " : ", within the rate of ",
                       tex_of(formula_of_name(rule->names.at[k].text, setting).box));
    }
    add(page, subject_of(page, rule), value_of(page, rule));
    display(page, format("\n\\paragraph{Walls.}\nOn a wall particle%s,", rates));
}

static void write_each(Page *page, void (*write)(Page *, const Statement *)) {
    for (int k = 0; k < page->scheme->statements.count; k++) write(page, page->scheme->statements.at[k]);
}

void emit_latex(const Findings *findings, const File *scheme, FILE *out) {
    Page page = {.out = out, .scheme = scheme, .glossary = glossary_of(findings, scheme)};
    const Statement *heading = statement_of(&page, STMT_SCHEME);
    fputs("% Written by sphc " SPHC_VERSION ". The body can be pasted into any document that loads amsmath.\n"
          "\\documentclass{article}\n\\usepackage{amsmath}\n\\allowdisplaybreaks\n\\begin{document}\n\n",
          out);
    fprintf(out, "\\section*{The scheme \\textsf{%s}}\n\n", heading ? latex_name(heading->name.text) : "");
    write_equations(&page);
    write_kernel(&page, findings->kernel);
    write_integrator(&page);
    write_each(&page, write_update);
    write_each(&page, write_event);
    write_each(&page, write_wall_rule);
    add_terms(&page, AMONG_PARAMETERS);
    display(&page, "\n\\paragraph{Parameters.}\nThe constants, and the defaults of the parameters, are");
    fputs("\n\\end{document}\n", out);
}
