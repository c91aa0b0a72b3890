/* The section of equations, set from the copies of the sources that each run keeps. */
#include <string.h>

#include "emit/latex/formula.h"
#include "front/diagnostic.h"
#include "tool/report/escape.h"
#include "tool/report/mathematics.h"
#include "tool/report/sections.h"

enum { SCHEME, CASE, MOST_ROWS = 200 };
/* Deeper than any equation that a person reads; the rest is shown as it was written. */
enum { DEEPEST = 60 };

typedef struct {
    const char *name;
    const File *file;
    Glossary glossary;
    Words users; /* the labels of the runs */
} Card;
typedef LIST(Card) CardList;

static const char *listed(NameList names) {
    Words texts = {0};
    for (int k = 0; k < names.count; k++) PUSH(texts, names.at[k].text);
    return words_join(texts, ", ");
}

/* NULL for a statement that is no equation. */
static const char *equation_kind(const Statement *statement) {
    switch (statement->kind) {
    case STMT_RATE:
    case STMT_RATE_TERM: return "rate";
    case STMT_SOLVE: return format("solved for %s", html(statement->name.text));
    case STMT_DEFINE:
    case STMT_OPERATOR: return "";
    case STMT_DEFAULT: return "default";
    case STMT_CONST: return "constant";
    case STMT_INITIAL: return "at the start";
    case STMT_SET:
        return statement->names.count ? format("set for %s", html(listed(statement->names))) : "set";
    case STMT_OPEN_RULE: return "beyond openings";
    case STMT_EXACT: return "exact";
    case STMT_MANUFACTURED: return "manufactured";
    case STMT_TIMESTEP: return "time step";
    case STMT_WALL_RULE:
        return statement->names.count ? format("on walls, for %s", html(listed(statement->names)))
                                      : "on walls";
    case STMT_MONITOR: return statement->value ? "monitor" : NULL;
    case STMT_UPDATE: return format("every %s steps", html(span_text(statement->count->span)));
    case STMT_KERNEL_SHAPE: return format("kernel, up to %s", html(span_text(statement->limit->span)));
    default: return NULL;
    }
}

static const char *html_of(const Expr *expr, Setting setting) {
    if (expr->height > DEEPEST) return format("<code>%s</code>", html(span_text(expr->span)));
    return html_mathematics(math_box(formula_of(expr, setting)));
}

static Math subject_of(const Statement *statement, Setting setting) {
    if (statement->kind == STMT_TIMESTEP) return formula_of_name("dt", setting);
    if (statement->kind != STMT_OPERATOR && statement->kind != STMT_KERNEL_SHAPE)
        return formula_of_subject(statement, setting);
    return formula_of_head(&(Term){.statement = statement}, setting);
}

static const char *relation_of(const Statement *statement) {
    if (statement->kind == STMT_TIMESTEP) return "≤";
    if (statement->kind == STMT_RATE_TERM) return "+=";
    return statement->kind == STMT_UPDATE ? "←" : "=";
}

static void put_row(const char *kind, const char *left, const char *relation, const char *right, FILE *out) {
    fprintf(
        out,
        "<tr><td class=\"kind\">%s</td><td class=\"math left\">%s %s</td><td class=\"math\">%s</td></tr>\n",
        kind, left, relation, right);
}

static void put_equation(const Statement *statement, const char *kind, const Glossary *glossary, FILE *out) {
    const Setting setting = {.glossary = glossary, .within = statement};
    const char *value = html_of(statement->value, setting);
    if (statement->kind == STMT_SOLVE)
        put_row(kind, "", "", format("%s = %s", value, html_of(statement->limit, setting)), out);
    else
        put_row(kind, html_mathematics(math_box(subject_of(statement, setting))), relation_of(statement),
                value, out);
}

/* The lines of a step are numbered, and those within line 3 are 3.1, 3.2 and so on. */
static void put_lines(StatementList lines, const char *prefix, const Glossary *glossary, FILE *out) {
    for (int k = 0; k < lines.count && k < MOST_ROWS; k++) {
        const Statement *line = lines.at[k];
        const Setting setting = {.glossary = glossary, .within = line};
        const char *number = format("%s%d", prefix, k + 1);
        for (int n = 0; n < line->values.count && n < line->names.count; n++)
            put_row(n ? "at once" : number,
                    html_mathematics(formula_of_name(line->names.at[n].text, setting).box), "←",
                    html_of(line->values.at[n], setting), out);
        if (line->kind == STMT_SOLVE)
            put_equation(line, format("%s, %s", number, equation_kind(line)), glossary, out);
        else if (line->kind != STMT_ASSIGN)
            put_row(number, "", "", format("<code>%s</code>", html(span_text(line->span))), out);
        put_lines(line->body, format("%s.", number), glossary, out);
    }
}

static bool is_rate(const Statement *statement) {
    return statement->kind == STMT_RATE || statement->kind == STMT_RATE_TERM;
}

/* The rates come first, as in a paper. */
static void put_equations(const Card *card, FILE *out) {
    fputs("<div class=\"scroll\"><table class=\"equations\">\n", out);
    const int count = card->file->statements.count;
    for (int k = 0, rows = 0; k < 2 * count && rows <= MOST_ROWS; k++) {
        const Statement *statement = card->file->statements.at[k % count];
        if (!equation_kind(statement) || is_rate(statement) != (k < count)) continue;
        if (rows++ < MOST_ROWS)
            put_equation(statement, equation_kind(statement), &card->glossary, out);
        else
            fputs("<tr><td class=\"kind\" colspan=\"3\">The rest is in the source below.</td></tr>\n", out);
    }
    for (int k = 0; k < count; k++)
        if (card->file->statements.at[k]->kind == STMT_STEP)
            put_lines(card->file->statements.at[k]->body, "step ", &card->glossary, out);
    fputs("</table></div>\n", out);
}

static void put_choices(const File *file, FILE *out) {
    Words lines = {0};
    for (int k = 0; k < file->statements.count; k++) {
        const Statement *statement = file->statements.at[k];
        const StatementKind kind = statement->kind;
        const bool is_heading = kind == STMT_SCHEME || kind == STMT_CASE;
        const bool is_shown_elsewhere =
            equation_kind(statement) || kind == STMT_PARAM || kind == STMT_MONITOR || kind == STMT_STEP;
        if (is_heading ? statement->other.text || statement->path.text : !is_shown_elsewhere)
            PUSH(lines, html(span_text(statement->span)));
    }
    if (lines.count) fprintf(out, "<pre>%s</pre>\n", words_join(lines, "\n"));
}

static void put_card(const Card *card, const char *role, int run_count, FILE *out) {
    const char *users =
        card->users.count < run_count ? format(" of %s", html(words_join(card->users, "; "))) : "";
    fprintf(out, "<div class=\"card\"><h3>%s <small>%s%s</small></h3>\n", html(card->name), role, users);
    put_equations(card, out);
    put_choices(card->file, out);
    fprintf(out, "<details><summary>%s</summary><pre>%s</pre></details></div>\n",
            html(path_name(card->file->source->path)), html(card->file->source->text));
}

static const char *vectors_of(const Run *run) {
    Words bold = {0};
    const Words values = names_in((RunList){&run, 1}, "values"),
                parameters = names_in((RunList){&run, 1}, "parameters");
    for (int k = 0; k < values.count; k++)
        if (texts_at(run_entry(run, "values", values.at[k]), "columns").count > 1) PUSH(bold, values.at[k]);
    for (int k = 0; k < parameters.count; k++)
        if (json_is_array(json_object_get(run_entry(run, "parameters", parameters.at[k]), "value")))
            PUSH(bold, parameters.at[k]);
    return words_join(bold, " ");
}

static const File *read_copy(Page *page, const Run *run, const json_t *entry) {
    const char *path = run_file(run, text_at(entry, "copy"));
    const int errors_before = error_count();
    diagnostics_mute(true);
    const Source *source = path && is_file(path) ? source_read(path, (Span){0}) : NULL;
    const File *file = source ? parse(source) : NULL;
    const bool is_sound = file && error_count() == errors_before;
    diagnostics_mute(false);
    if (!is_sound)
        page_problem(page,
                     format("left out: '%s' is missing or damaged", path ? path : text_at(entry, "copy")));
    return is_sound ? file : NULL;
}

static void add_card(CardList *cards, const Run *run, const char *name, const File *file) {
    int at = 0;
    while (at < cards->count && strcmp(cards->at[at].file->source->text, file->source->text) != 0) at++;
    if (at == cards->count)
        PUSH(*cards,
             ((Card){.name = name, .file = file, .glossary = glossary_of_file(file, vectors_of(run))}));
    PUSH(cards->at[at].users, run->label);
}

void section_equations(Page *page, RunList runs) {
    if (!runs.count) return;
    static const char *const roles[] = {"scheme", "case", "used or extended"};
    CardList cards[COUNT_OF(roles)] = {0};
    page_section(page, "Equations");
    for (int r = 0; r < runs.count; r++) {
        const json_t *sources = json_object_get(runs.at[r]->record, "sources");
        for (size_t k = 0; k < json_array_size(sources); k++) {
            if (k > CASE && !ends_with(text_at(json_array_get(sources, k), "copy"), ".sph")) continue;
            const File *file = read_copy(page, runs.at[r], json_array_get(sources, k));
            if (!file) continue;
            const char *name =
                k <= CASE ? text_at(runs.at[r]->record, roles[k]) : path_name(file->source->path);
            add_card(&cards[k <= CASE ? k : CASE + 1], runs.at[r], name, file);
        }
    }
    fputs("<div class=\"cards\">\n", page->out);
    for (int role = SCHEME; role < COUNT_OF(roles); role++)
        for (int k = 0; k < cards[role].count; k++)
            put_card(&cards[role].at[k], roles[role], runs.count, page->out);
    fputs("</div>\n", page->out);
}
