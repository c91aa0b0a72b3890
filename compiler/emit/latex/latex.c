#include "emit/latex/latex.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "emit/latex/stepping.h"
#include "emit/latex/tex.h"

static void add_statements(Document *document, StatementKind kind) {
    for (int k = 0; k < document->scheme->statements.count; k++) {
        const Statement *statement = document->scheme->statements.at[k];
        if (statement->kind == kind)
            add_equation(document, left_side(document, statement), right_side(document, statement));
    }
}

static bool is_rate(const Statement *statement) {
    return statement->kind == STMT_RATE || statement->kind == STMT_RATE_TERM;
}

/* A rate is shown once, with all that `+=` adds to it. */
static void add_rates(Document *document) {
    const StatementList statements = document->scheme->statements;
    bool *is_shown = NEW_ARRAY(bool, statements.count + 1);
    for (int first = 0; first < statements.count; first++) {
        const Statement *rate = statements.at[first];
        if (!is_rate(rate) || is_shown[first]) continue;
        Math sum = right_side(document, rate);
        for (int k = first + 1; k < statements.count; k++) {
            if (!is_rate(statements.at[k]) || strcmp(statements.at[k]->name.text, rate->name.text)) continue;
            sum = math_add(sum, right_side(document, statements.at[k]), false);
            is_shown[k] = true;
        }
        add_equation(document, left_side(document, rate), sum);
    }
}

/* Names the globals, or the fields that are carried. */
static void write_marked(const Document *document, StatementKind kind, const char *introduction) {
    const char *names = "";
    for (int k = 0; k < document->scheme->statements.count; k++) {
        const Statement *statement = document->scheme->statements.at[k];
        if (statement->kind == kind && (kind == STMT_GLOBAL || statement->flag))
            names = format("%s%s$%s$", names, *names ? ", " : "", tex_of(left_side(document, statement).box));
    }
    if (*names) fprintf(document->out, "%s: %s.\n", introduction, names);
}

typedef enum { AMONG_DEFINITIONS, AMONG_OPERATORS, AMONG_PARAMETERS, WITH_KERNEL, NOWHERE } Place;

static Place place_of(const Term *term, bool is_for_kernel) {
    const StatementKind kind = term->statement->kind;
    if (kind == STMT_FIELD || kind == STMT_GLOBAL) return NOWHERE;
    if (kind == STMT_PARAM || kind == STMT_CONST) return AMONG_PARAMETERS;
    if (is_for_kernel) return WITH_KERNEL;
    return kind == STMT_OPERATOR || term->is_library ? AMONG_OPERATORS : AMONG_DEFINITIONS;
}

static void add_term(Document *document, const Term *term) {
    const Statement *statement = term->statement;
    Math value = right_side(document, statement);
    if (statement->unit.text)
        value = (Math){.box = ROW(math_bound(value, BINDS_PRODUCT), unit_box(statement->unit.text))};
    add_equation(document,
                 statement->kind == STMT_OPERATOR ? formula_of_head(term, setting_of(document, statement))
                                                  : left_side(document, statement),
                 value);
}

static void add_terms(Document *document, Place place) {
    const TermList terms = document->glossary.needed;
    for (int k = 0; k < terms.count; k++)
        if (place_of(terms.at[k], k >= document->glossary.first_of_kernel) == place)
            add_term(document, terms.at[k]);
}

static void write_equations(Document *document) {
    fprintf(document->out,
            "\\paragraph{Notation.}\nParticle $i$ is at $\\mathbf{r}_i$ in $%s$ dimensions, and the "
            "particles start\n"
            "$\\Delta x$ apart. Sums over $j$ take in the neighbours of $i$, and $i$ itself.\n"
            "Outside a sum, a quantity with no index is taken at $i$.\n"
            "For any quantity $f_{ij} = f_i - f_j$, unless it is defined below; but\n"
            "$r_{ij} = \\lVert\\mathbf{r}_{ij}\\rVert$ and $\\mathbf{e}_{ij} = \\mathbf{r}_{ij}/r_{ij}$.\n",
            dimension_symbol(document));
    glossary_explain(&document->glossary, document->out);
    write_marked(document, STMT_GLOBAL, "Shared by all particles");
    write_marked(document, STMT_FIELD, "Left as they are by shifts, filters and walls");
    add_rates(document);
    const bool has_rates = document->pending.count > 0;
    display(document, "\n\\paragraph{Equations.}\nThe particles evolve by");
    add_terms(document, AMONG_DEFINITIONS);
    display(document, has_rates ? "where" : "\n\\paragraph{Definitions.}");
    add_statements(document, STMT_INITIAL);
    display(document, "Where the problem gives no start value,");
    add_terms(document, AMONG_OPERATORS);
    display(document, "\n\\paragraph{Operators.}\nThe discrete operators, and what they rest on, are");
}

static void write_kernel(Document *document, const Statement *kernel) {
    const Setting setting = setting_of(document, kernel);
    const Math q = kernel->names.count ? formula_of_name(kernel->names.at[0].text, setting) : literal("q", 5);
    const Math shape = math_call(box_verbatim("\\hat{W}", 11), &q, 1);
    const char *dim = dimension_symbol(document);
    add_equation(document, literal("W_{ij}", 18),
                 literal(format("\\frac{C_{%s}}{h^{%s}}\\,\\hat{W}(r_{ij}/h)", dim, dim), 70));
    add_equation(document, shape, right_side(document, kernel));
    add_terms(document, WITH_KERNEL);
    display(document,
            format("\n\\paragraph{Kernel.}\nThe kernel, \\textsf{%s}, is", latex_name(kernel->name.text)));
    fputs("for $", document->out);
    const Math inside = math_infix(q, SIGN_LESS, formula_of(kernel->limit, setting), BINDS_RELATION);
    tex_write(inside.box, 1 << 20, document->out);
    fprintf(document->out,
            "$, and zero beyond. The constant $C_{%s}$ makes its integral one%s.\n"
            "$\\nabla W_{ij}$ is its gradient with respect to $\\mathbf{r}_i$.\n",
            dim, kernel->flag ? " before it is cut off" : "");
    const Term *h = glossary_find(
        &document->glossary, "h",
        first_statement(document, STMT_SCHEME) ? first_statement(document, STMT_SCHEME) : kernel);
    if (!h || !h->is_needed) fputs("The smoothing length is $h = 1.2\\,\\Delta x$.\n", document->out);
}

static void write_boundary_rule(Document *document, const Statement *rule) {
    if (rule->kind != STMT_WALL_RULE && rule->kind != STMT_OPEN_RULE) return;
    const char *rates = "";
    for (int k = 0; k < rule->names.count && k < MOST_ROWS; k++) {
        Setting setting = setting_of(document, rule);
        setting.shows_i = false;
        rates = format("%s%s$%s$", rates, k ? ", " : ", within the rate of ",
                       tex_of(formula_of_name(rule->names.at[k].text, setting).box));
    }
    add_equation(document, left_side(document, rule), right_side(document, rule));
    display(document, rule->kind == STMT_OPEN_RULE
                          ? "\n\\paragraph{Open boundaries.}\nBeyond an inlet or an outlet,"
                          : format("\n\\paragraph{Walls.}\nOn a wall particle%s,", rates));
}

typedef LIST(const char *) PathList;

static bool is_first_visit(PathList *visited, const char *path) {
    const char *whole = realpath(path, NEW_ARRAY(char, PATH_MAX));
    for (int k = 0; whole && k < visited->count; k++)
        if (!strcmp(visited->at[k], whole)) return false;
    if (whole) PUSH(*visited, whole);
    return whole != NULL;
}

/* A used file may hold rates too. What it defines is shown only if something rests on it. */
static void add_used_rates(File *whole, StatementList statements, PathList *visited) {
    for (int k = 0; k < statements.count; k++) {
        const Statement *use = statements.at[k];
        const char *path = use->kind == STMT_USE ? path_beside(use->span.source, use->path.text) : NULL;
        const Source *source = path && is_first_visit(visited, path) ? source_read(path, use->span) : NULL;
        if (!source) continue;
        const StatementList used = parse(source)->statements;
        for (int u = 0; u < used.count; u++)
            if (is_rate(used.at[u])) PUSH(whole->statements, used.at[u]);
        add_used_rates(whole, used, visited);
    }
}

static const File *with_used_rates(const File *scheme) {
    File *whole = NEW(File);
    whole->source = scheme->source;
    for (int k = 0; k < scheme->statements.count; k++) PUSH(whole->statements, scheme->statements.at[k]);
    add_used_rates(whole, scheme->statements, &(PathList){0});
    return whole;
}

void emit_latex(const Findings *findings, const File *scheme, FILE *out) {
    scheme = with_used_rates(scheme);
    Document document = {.out = out, .scheme = scheme, .glossary = glossary_of(findings, scheme)};
    const Statement *heading = first_statement(&document, STMT_SCHEME);
    fputs("% Written by sphc " SPHC_VERSION ". The body can be pasted into any document that loads amsmath.\n"
          "\\documentclass{article}\n\\usepackage{amsmath}\n\\allowdisplaybreaks\n\\begin{document}\n\n",
          out);
    fprintf(out, "\\section*{The scheme \\textsf{%s}}\n\n", heading ? latex_name(heading->name.text) : "");
    write_equations(&document);
    write_kernel(&document, findings->kernel);
    write_stepping(&document);
    for (int k = 0; k < scheme->statements.count; k++)
        write_boundary_rule(&document, scheme->statements.at[k]);
    add_terms(&document, AMONG_PARAMETERS);
    display(&document, "\n\\paragraph{Parameters.}\nThe constants, and the defaults of the parameters, are");
    fputs("\n\\end{document}\n", out);
}
