#include "tool/verify/outline.h"

#include <string.h>

#include "tool/base/words.h"

enum { MOST_TERMS = 32 };

static bool is_named(const Statement *statement, const char *name) {
    return statement->name.text && strcmp(statement->name.text, name) == 0;
}

const Usage *visible_usage(const Outline *outline, const char *name) {
    for (int k = 0; k < outline->usage.count; k++)
        if (outline->usage.at[k].is_visible && is_named(outline->usage.at[k].statement, name))
            return &outline->usage.at[k];
    return NULL;
}

bool has_param(const Outline *outline, const char *name) {
    const Usage *usage = visible_usage(outline, name);
    return usage && usage->statement->kind == STMT_PARAM;
}

const Field *field_named(const Outline *outline, const char *name) {
    for (int k = 0; k < outline->fields.count; k++)
        if (strcmp(outline->fields.at[k].name, name) == 0) return &outline->fields.at[k];
    return NULL;
}

const Statement *scheme_statement(const Outline *outline, StatementKind kind) {
    for (int k = 0; k < outline->statements.count; k++)
        if (outline->statements.at[k]->kind == kind) return outline->statements.at[k];
    return NULL;
}

const Field *projected_pressure(const Outline *outline) {
    const Field *p = field_named(outline, "p");
    const bool is_solved = p && p->is_set && !p->rates.count && scheme_statement(outline, STMT_SOLVE);
    return is_solved && outline->velocity && outline->velocity->is_set ? p : NULL;
}

/* The schemes that it extends count as its own file. */
static bool is_in_scheme(const Outline *outline, const Source *source) {
    const File *scheme = outline->request.scheme;
    for (int k = 0; k < scheme->parents.count; k++)
        if (scheme->parents.at[k] == source) return true;
    return source == scheme->source;
}

/* --- Names */

static const char *without_suffix(const char *name) {
    const bool has_suffix = ends_with(name, "_i") || ends_with(name, "_j") || ends_with(name, "_ij");
    return has_suffix ? arena_copy(name, (size_t)(strrchr(name, '_') - name)) : name;
}

static bool is_argument(const Statement *statement, const char *name) {
    for (int k = 0; k < statement->names.count; k++)
        if (strcmp(statement->names.at[k].text, name) == 0) return true;
    return false;
}

static bool is_in_library(const Outline *outline, const Statement *statement) {
    for (int k = 0; k < outline->usage.count; k++)
        if (outline->usage.at[k].statement == statement) return outline->usage.at[k].is_library;
    return false;
}

/* Scope is lexical: a file's own names come first, and the library sees no others. */
static const Usage *look_up(const Outline *outline, const Statement *user, const char *name) {
    const bool from_library = is_in_library(outline, user);
    const bool from_scheme = is_in_scheme(outline, user->span.source);
    const Usage *best = NULL;
    for (const Usage *usage = outline->usage.at; usage < outline->usage.at + outline->usage.count; usage++) {
        if (!is_named(usage->statement, name)) continue;
        const Source *home = usage->statement->span.source;
        if (home == user->span.source || (from_scheme && is_in_scheme(outline, home))) return usage;
        if ((from_library && !usage->is_library) || (!from_scheme && is_in_scheme(outline, home))) continue;
        if (!best || best->is_library) best = usage;
    }
    return best;
}

static const Usage *resolve(const Outline *outline, const Statement *user, const Expr *expr) {
    if (expr->kind != EXPR_NAME && expr->kind != EXPR_CALL) return NULL;
    const char *name = expr->name.text, *stem = without_suffix(name);
    if (user->kind != STMT_ASSIGN && (is_argument(user, name) || is_argument(user, stem))) return NULL;
    const Usage *usage = look_up(outline, user, name);
    return usage ? usage : look_up(outline, user, stem);
}

/* --- What rests on what */

static Subject *subject_of(const Outline *outline, const Usage *usage) {
    for (int k = 0; k < outline->operators.count; k++)
        if (outline->operators.at[k]->usage == usage) return outline->operators.at[k];
    return NULL;
}

static void collect_parts(const Outline *outline, const Statement *user, const Expr *expr, bool *seen,
                          SubjectList *parts) {
    for (int k = 0; k < expr->operands.count; k++)
        collect_parts(outline, user, expr->operands.at[k], seen, parts);
    const Usage *usage = resolve(outline, user, expr);
    if (!usage || seen[usage - outline->usage.at]) return;
    seen[usage - outline->usage.at] = true;
    Subject *part = subject_of(outline, usage);
    if (part)
        PUSH(*parts, part);
    else if (usage->statement->value)
        collect_parts(outline, usage->statement, usage->statement->value, seen, parts);
}

static SubjectList parts_of(const Outline *outline, const Statement *user, const Expr *expr) {
    SubjectList parts = {0};
    collect_parts(outline, user, expr, NEW_ARRAY(bool, outline->usage.count), &parts);
    return parts;
}

static bool holds_derivative(const Expr *expr) {
    if (expr->kind == EXPR_CALL &&
        words_contain(WORDS("gradient", "divergence", "laplacian"), expr->name.text))
        return true;
    for (int k = 0; k < expr->operands.count; k++)
        if (holds_derivative(expr->operands.at[k])) return true;
    return false;
}

bool is_derivative(const Subject *subject) {
    return subject->usage && holds_derivative(subject->usage->statement->meaning);
}

static bool reads_argument(const Statement *user, const Expr *expr) {
    if (user->kind == STMT_ASSIGN) return false;
    if (expr->kind == EXPR_NAME && is_argument(user, without_suffix(expr->name.text))) return true;
    for (int k = 0; k < expr->operands.count; k++)
        if (reads_argument(user, expr->operands.at[k])) return true;
    return false;
}

static const Expr *call_within(const Outline *outline, const Subject *subject, const Statement *user,
                               const Expr *expr) {
    bool fits = expr->kind == EXPR_CALL && resolve(outline, user, expr) == subject->usage;
    for (int k = 1; k < expr->operands.count; k++) fits = fits && !reads_argument(user, expr->operands.at[k]);
    const Expr *found = fits ? expr : NULL;
    for (int k = 0; !found && k < expr->operands.count; k++)
        found = call_within(outline, subject, user, expr->operands.at[k]);
    return found;
}

const Expr *find_call(const Outline *outline, const Subject *subject) {
    const Expr *found = NULL;
    for (int k = 0; !found && k < outline->statements.count + outline->usage.count; k++) {
        const int beyond = k - outline->statements.count;
        const Statement *user = beyond < 0 ? outline->statements.at[k] : outline->usage.at[beyond].statement;
        const ExprList exprs = expressions_of(user);
        for (int e = 0; !found && e < exprs.count; e++)
            found = call_within(outline, subject, user, exprs.at[e]);
    }
    return found;
}

/* --- Terms */

typedef struct {
    const Outline *outline;
    const Statement *rate;
    TermList terms;
} Expansion;

static bool has_parts(const Expansion *expansion, const Expr *expr) {
    return parts_of(expansion->outline, expansion->rate, expr).count > 0;
}

/* The formula behind a name of the scheme's file that declares no meaning, or NULL. */
static const Expr *plain_definition(const Expansion *expansion, const Expr *expr) {
    const Usage *usage = expr->kind == EXPR_NAME ? resolve(expansion->outline, expansion->rate, expr) : NULL;
    if (!usage || usage->statement->kind != STMT_DEFINE || usage->statement->meaning) return NULL;
    return is_in_scheme(expansion->outline, usage->statement->span.source) ? usage->statement->value : NULL;
}

/* Adds the terms of `before` `expr` `after`, where the outer two are factors. */
static void expand(Expansion *expansion, const char *before, const Expr *expr, const char *after) {
    if (expansion->terms.count == MOST_TERMS || !has_parts(expansion, expr)) return;
    const Expr *const *operand = expr->operands.at, *definition = plain_definition(expansion, expr);
    const bool is_product = expr->kind == EXPR_MULTIPLY || expr->kind == EXPR_DIVIDE;
    if (definition) {
        expand(expansion, before, definition, after);
    } else if (expr->kind == EXPR_NEGATE) {
        expand(expansion, format("(-1)*%s", before), operand[0], after);
    } else if (expr->kind == EXPR_ADD || expr->kind == EXPR_SUBTRACT) {
        expand(expansion, before, operand[0], after);
        expand(expansion, format("%s%s", expr->kind == EXPR_ADD ? "" : "(-1)*", before), operand[1], after);
    } else if (expr->kind == EXPR_MULTIPLY && has_parts(expansion, operand[1])) {
        expand(expansion, format("%s(%s)*", before, span_text(operand[0]->span)), operand[1], after);
    } else if (is_product && has_parts(expansion, operand[0])) {
        const char symbol = expr->kind == EXPR_MULTIPLY ? '*' : '/';
        expand(expansion, before, operand[0], format("%c(%s)%s", symbol, span_text(operand[1]->span), after));
    } else {
        PUSH(expansion->terms,
             ((Term){format("%s(%s)%s", before, span_text(expr->span), after), expr->span}));
    }
}

TermList expanded_terms(const Outline *outline, const Field *field) {
    Expansion expansion = {.outline = outline};
    for (int k = 0; k < field->rates.count; k++) {
        expansion.rate = field->rates.at[k];
        expand(&expansion, "", expansion.rate->value, "");
    }
    return expansion.terms;
}

/* Brackets are kept whole here: their errors may be meant to cancel. */
static void add_terms(Outline *outline, const Statement *rate, const Expr *expr) {
    if (expr->kind == EXPR_ADD || expr->kind == EXPR_SUBTRACT) {
        add_terms(outline, rate, expr->operands.at[0]);
        add_terms(outline, rate, expr->operands.at[1]);
        return;
    }
    Subject *term = NEW(Subject);
    *term =
        (Subject){.name = span_text(expr->span), .span = expr->span, .parts = parts_of(outline, rate, expr)};
    if (term->parts.count > 0) PUSH(outline->terms, term);
}

/* --- The outline */

static void find_operators(Outline *outline) {
    for (int k = 0; k < outline->usage.count; k++) {
        const Usage *usage = &outline->usage.at[k];
        if (!usage->statement->meaning) continue;
        Subject *subject = NEW(Subject);
        *subject = (Subject){
            .usage = usage, .name = usage->statement->name.text, .span = usage->statement->name.span};
        PUSH(outline->operators, subject);
    }
    for (int k = 0; k < outline->operators.count; k++) {
        Subject *subject = outline->operators.at[k];
        subject->parts = parts_of(outline, subject->usage->statement, subject->usage->statement->value);
    }
}

static int rank_of_shape(const char *shape) {
    return strcmp(shape, "tensor") == 0 ? 2 : strcmp(shape, "vector") == 0;
}

static StatementList rates_of(const Outline *outline, const char *name) {
    StatementList rates = {0};
    for (int k = 0; k < outline->statements.count; k++) {
        const Statement *statement = outline->statements.at[k];
        if ((statement->kind == STMT_RATE || statement->kind == STMT_RATE_TERM) && is_named(statement, name))
            PUSH(rates, statement);
    }
    return rates;
}

static bool sets(const Statement *statement, const char *name) {
    if (statement->kind == STMT_SOLVE) return is_named(statement, name);
    return statement->kind == STMT_ASSIGN && is_argument(statement, name);
}

static bool is_set(const Outline *outline, const char *name) {
    for (int k = 0; k < outline->statements.count; k++)
        if (sets(outline->statements.at[k], name)) return true;
    return false;
}

static void find_fields(Outline *outline) {
    for (int k = 0; k < outline->statements.count; k++) {
        const Statement *statement = outline->statements.at[k];
        if (statement->kind != STMT_FIELD) continue;
        const char *name = statement->name.text;
        const Field field = {name, rank_of_shape(statement->shape.text), rates_of(outline, name),
                             is_set(outline, name)};
        PUSH(outline->fields, field);
        for (int r = 0; r < field.rates.count; r++)
            add_terms(outline, field.rates.at[r], field.rates.at[r]->value);
    }
}

static const Field *moving_vector(const Outline *outline, const char *name) {
    const Field *field = field_named(outline, name);
    return field && field->rank == 1 && evolves(field) ? field : NULL;
}

static const Field *first_vector_in(const Outline *outline, const Expr *expr) {
    const Field *field = expr->kind == EXPR_NAME ? moving_vector(outline, expr->name.text) : NULL;
    for (int k = 0; !field && k < expr->operands.count; k++)
        field = first_vector_in(outline, expr->operands.at[k]);
    return field;
}

static void follow_motion(Outline *outline, const Statement *motion) {
    const SubjectList movers = parts_of(outline, motion, motion->value);
    for (int k = 0; k < movers.count; k++) movers.at[k]->moves_particles = true;
    if (!outline->velocity) outline->velocity = first_vector_in(outline, motion->value);
}

const Outline *outline_of(Request request) {
    const Compilation *compilation = compile(&request);
    if (!compilation) return NULL;
    Outline *outline = NEW(Outline);
    *outline = (Outline){.request = request,
                         .dim = compilation_dim(compilation),
                         .usage = compilation_usage(compilation),
                         .statements = with_bodies(request.scheme->statements)};
    find_operators(outline);
    find_fields(outline);
    const StatementList motions = rates_of(outline, "r");
    for (int k = 0; k < motions.count; k++) follow_motion(outline, motions.at[k]);
    outline->moves = motions.count || is_set(outline, "r");
    if (!outline->velocity) outline->velocity = moving_vector(outline, "u");
    return outline;
}
