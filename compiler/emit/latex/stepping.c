#include "emit/latex/stepping.h"

#include <string.h>

#include "emit/latex/tex.h"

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

static void write_time_step(Document *document) {
    const StatementList statements = document->scheme->statements;
    int count = 0;
    for (int k = 0; k < statements.count; k++) count += statements.at[k]->kind == STMT_TIMESTEP;
    for (int k = 0; k < statements.count; k++)
        if (statements.at[k]->kind == STMT_TIMESTEP)
            add_relation(document, literal("\\Delta t", 12), count > 1 ? SIGN_LESS_EQUAL : SIGN_EQUAL,
                         right_side(document, statements.at[k]));
    display(document, count > 1 ? "The time step is the largest for which, on all the fluid,"
                                : "The time step is the least, over the fluid, of");
}

static void write_integrator(Document *document) {
    const bool has_rates = first_statement(document, STMT_RATE) || first_statement(document, STMT_RATE_TERM);
    if (!has_rates && !(first_statement(document, STMT_STEP) && first_statement(document, STMT_TIMESTEP)))
        return;
    const Statement *choice = first_statement(document, STMT_INTEGRATE);
    fputs("\n\\paragraph{Time integration.}\n", document->out);
    if (has_rates) write_method(choice ? choice->name.text : "rk2", document->out);
    write_time_step(document);
}

/* "step", "$10$ steps" */
static const char *period_of(const Document *document, const Statement *statement) {
    if (statement->count->kind == EXPR_NUMBER && statement->count->number == 1) return "step";
    return format("%s steps", inline_formula(document, statement->count, statement));
}

static Math renewed(Math old) {
    return math_superscript(old, box_verbatim("\\mathrm{new}", 17));
}

static void write_follower(Document *document, const Statement *move, const char *introduction) {
    const Term *term = glossary_follower(&document->glossary, move);
    const Math f_i = literal("f_{i}", 9), s_i = literal("\\mathbf{s}_{i}", 9);
    const Math arguments[] = {literal("f", 6), literal("\\mathbf{s}", 6)};
    const int count = term && term->statement->names.count == 2 ? 2 : 1;
    Math value = term ? formula_of_operator(term, arguments, count, true)
                      : literal("\\langle\\nabla f\\rangle_{i}", 26);
    if (count == 1 && move->kind != STMT_REMESH)
        value = math_add(f_i, math_infix(value, SIGN_DOT, s_i, BINDS_TENSOR), false);
    add_equation(document, renewed(f_i), value);
    display(document, introduction);
}

static void write_iterative_shift(Document *document, const Statement *shift) {
    add_equation(document, literal("\\delta\\mathbf{r}_{i}", 14),
                 literal("h\\sum_{j} \\mathbf{e}_{ij}\\,W_{ij}\\,V_{j}", 70));
    display(document, "up to ten sweeps move each particle by");
    write_follower(document, shift,
                   format("with the volumes $V_j = 1/\\sum_k W_{jk}$ held. They end when the largest "
                          "$h^{%s}\\sum_j W_{ij}$\n"
                          "is within $10^{-3}$ of its value on a lattice. With $\\mathbf{s}_i$ for the whole "
                          "move, each field $f$ becomes",
                          dimension_symbol(document)));
}

static void write_move(Document *document, const Statement *statement) {
    if (statement->kind == STMT_SHIFT_ITERATIVE) {
        write_iterative_shift(document, statement);
    } else if (statement->kind == STMT_SHIFT_BY) {
        add_equation(document, literal("\\mathbf{s}_{i}", 9), right_side(document, statement));
        display(document, "each particle moves by");
        write_follower(document, statement, "and each field $f$ becomes");
    } else {
        write_follower(document, statement,
                       "the particles return to the lattice. With sums taken about the lattice point, each "
                       "field $f$ becomes");
    }
}

static void write_update(Document *document, const Statement *statement) {
    add_equation(document, renewed(left_side(document, statement)), right_side(document, statement));
    display(document, "from the old values,");
}

static void write_solve(Document *document, const Statement *solve) {
    const Setting setting = setting_of(document, solve);
    const char *tolerance = solve->count ? format(", to a relative residual of %s,",
                                                  inline_formula(document, solve->count, solve))
                                         : "";
    add_equation(document, right_side(document, solve), formula_of(solve->limit, setting));
    display(document, format("$%s$ is found%s from", tex_of(left_side(document, solve).box), tolerance));
}

static void write_assignment(Document *document, const Statement *line) {
    const Setting setting = setting_of(document, line);
    for (int k = 0; k < line->names.count && k < line->values.count; k++)
        add_relation(document, formula_of_name(line->names.at[k].text, setting), SIGN_BECOMES,
                     formula_of(line->values.at[k], setting));
    display(document, line->names.count > 1 ? "these are set at once:" : "this is set:");
}

static void write_condition(Document *document, const char *introduction, const Statement *statement) {
    fprintf(document->out, "%s\n\\begin{align}\n  &", introduction);
    tex_write(math_box(right_side(document, statement)), LINE_WIDTH, document->out);
    fputs("\n\\end{align}\n", document->out);
}

static void write_lines(Document *document, StatementList lines, const char *prefix);

static void write_block(Document *document, const Statement *block, const char *number) {
    const char *count = inline_formula(document, block->count, block);
    fprintf(document->out, "the lines under %s are ", number);
    if (block->kind == STMT_EVERY)
        fprintf(document->out, "done every %s.\n", period_of(document, block));
    else if (!block->value)
        fprintf(document->out, "done %s times.\n", count);
    else
        write_condition(document, format("repeated, at most %s times, until", count), block);
    write_lines(document, block->body, format("%s.", number));
}

static void write_action(Document *document, const Statement *statement) {
    switch (statement->kind) {
    case STMT_ASSIGN: write_assignment(document, statement); break;
    case STMT_UPDATE: write_update(document, statement); break;
    case STMT_SOLVE: write_solve(document, statement); break;
    case STMT_REQUIRE: write_condition(document, "the run stops unless", statement); break;
    case STMT_ADVANCE: fputs("the rates are integrated over $\\Delta t$.\n", document->out); break;
    default: write_move(document, statement);
    }
}

static void write_lines(Document *document, StatementList lines, const char *prefix) {
    for (int k = 0; k < lines.count; k++) {
        const char *number = format("%s%d", prefix, k + 1);
        fprintf(document->out, "\n\\noindent\\textbf{%s} %s,\n", number, k ? "Then" : "First");
        if (lines.at[k]->kind == STMT_EVERY || lines.at[k]->kind == STMT_REPEAT)
            write_block(document, lines.at[k], number);
        else
            write_action(document, lines.at[k]);
    }
}

/* How a statement outside the step opens its paragraph; NULL if it is no action. */
static const char *opening_of(const Document *document, const Statement *statement) {
    switch (statement->kind) {
    case STMT_SOLVE: return "{Implicit definition.}\nWhenever it is needed";
    case STMT_REQUIRE: return "{Requirement.}\nAt the start and after each step";
    case STMT_UPDATE: return format("{Update.}\nEvery %s", period_of(document, statement));
    case STMT_REMESH: return format("{Remeshing.}\nEvery %s", period_of(document, statement));
    case STMT_SHIFT_BY:
    case STMT_SHIFT_ITERATIVE: return format("{Shifting.}\nEvery %s", period_of(document, statement));
    default: return NULL;
    }
}

static void write_actions(Document *document, bool of_updates) {
    const StatementList statements = document->scheme->statements;
    for (int k = 0; k < statements.count; k++) {
        const char *opening = opening_of(document, statements.at[k]);
        if (!opening || (statements.at[k]->kind == STMT_UPDATE) != of_updates) continue;
        fprintf(document->out, "\n\\paragraph%s,\n", opening);
        write_action(document, statements.at[k]);
    }
}

void write_stepping(Document *document) {
    write_integrator(document);
    const Statement *step = first_statement(document, STMT_STEP);
    if (step) {
        fputs("\n\\paragraph{A step.}\nEach line sees what the earlier ones left.\n", document->out);
        write_lines(document, step->body, "");
    }
    write_actions(document, true);
    write_actions(document, false);
}
