#include "emit/latex/glossary.h"

#include <stdlib.h>
#include <string.h>

#include "emit/latex/tex.h"
#include "front/diagnostic.h"

static const struct {
    const char *name, *meaning;
} uncommon[] = {
    {"entry", "$\\operatorname{entry}(a, k)$ is entry or row $k$ of $a$, counted from 0."},
    {"slice",
     "$\\operatorname{slice}(a, k, n)$ is $n$ entries or rows of $a$, from number $k$, counted from 0."},
    {"upper", "$\\operatorname{upper}(M)$ lists the upper triangle of $M$ by rows."},
    {"monomials",
     "$\\operatorname{monomials}(v, n)$ lists those of degree 1 to $n$, each over its factorials."},
    {"join", "$\\operatorname{join}$ puts vectors end to end."},
    {"rate", "$\\operatorname{rate}(f)$ is the right side of the equation for $f$."},
    {"eigenvalues", "$\\operatorname{eigenvalues}(S)$ lists those of $S$ in rising order."},
    {"eigenvectors", "$\\operatorname{eigenvectors}(S)$ has them as columns, by rising eigenvalue."},
    {"noise", "$\\operatorname{noise}(k)$ is a standard normal number, new for each particle, step and $k$."},
    {"pair_noise",
     "$\\operatorname{pair\\_noise}(k)$ is a standard normal number, new for each pair, step and $k$."},
    {"table",
     "$\\operatorname{table}(F, c, s)$ is column $c$ of the file $F$, interpolated linearly at $s$."},
};

void glossary_explain(const Glossary *glossary, FILE *out) {
    for (int k = 0; k < COUNT_OF(uncommon); k++)
        if (glossary->uncommon >> k & 1) fprintf(out, "%s\n", uncommon[k].meaning);
}

bool is_neighbour_sum(const Expr *expr) {
    return expr->kind == EXPR_CALL &&
           word_is_among(expr->name.text, "sum_j max_j min_j sum_mirror sum_lattice");
}

bool is_reduction(const Expr *expr) {
    return expr->kind == EXPR_CALL && word_is_among(expr->name.text, "sum_all mean_all max_all min_all");
}

bool is_parameter_of(const Statement *statement, const char *name) {
    if (statement->kind != STMT_OPERATOR && statement->kind != STMT_KERNEL_SHAPE) return false;
    for (int k = 0; k < statement->names.count; k++)
        if (!strcmp(statement->names.at[k].text, name)) return true;
    return false;
}

static const char *name_of(const Term *term) {
    return term->statement->name.text;
}

static int first_named(TermList terms, const char *name) {
    int low = 0, high = terms.count;
    while (low < high) {
        const int middle = (low + high) / 2;
        if (strcmp(name_of(terms.at[middle]), name) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool is_library_file(const Glossary *glossary, const Statement *statement) {
    if (!statement->name.text) return false;
    const TermList terms = glossary->by_name;
    for (int k = first_named(terms, statement->name.text); k < terms.count; k++) {
        if (terms.at[k]->statement == statement) return terms.at[k]->is_library;
        if (strcmp(name_of(terms.at[k]), statement->name.text)) break;
    }
    return false;
}

/* A file sees its own names first, and the library sees only the library's. */
Term *glossary_find(const Glossary *glossary, const char *name, const Statement *within) {
    if (is_parameter_of(within, name)) return NULL;
    const bool from_library = is_library_file(glossary, within);
    const TermList terms = glossary->by_name;
    Term *best = NULL;
    for (int k = first_named(terms, name); k < terms.count && !strcmp(name_of(terms.at[k]), name); k++) {
        Term *term = terms.at[k];
        if (term->statement->span.source == within->span.source) return term;
        if (term->is_library == from_library || (!best && term->is_library)) best = term;
    }
    return best;
}

/* The hooks of schemes/lib/stepping.sph, whatever the scheme calls its own names. */
static Term *library_term(const Glossary *glossary, const char *name) {
    const TermList terms = glossary->by_name;
    for (int k = first_named(terms, name); k < terms.count && !strcmp(name_of(terms.at[k]), name); k++)
        if (terms.at[k]->is_library) return terms.at[k];
    return NULL;
}

Term *glossary_follower(const Glossary *glossary, const Statement *move) {
    if (move->kind == STMT_REMESH) return library_term(glossary, "remeshed");
    if (move->name.text) return glossary_find(glossary, move->name.text, move);
    Term *hook = library_term(glossary, "shift_gradient");
    const Expr *body = hook ? hook->statement->value : NULL;
    const bool is_alias = body && body->kind == EXPR_CALL && body->operands.count == 1 &&
                          body->operands.at[0]->kind == EXPR_NAME;
    return is_alias ? glossary_find(glossary, body->name.text, hook->statement) : hook;
}

static unsigned need(Glossary *glossary, Term *term);

static unsigned need_name(Glossary *glossary, const char *name, const Statement *within) {
    Term *term = glossary_find(glossary, name, within);
    if (term) return need(glossary, term);
    for (int k = 0; k < COUNT_OF(uncommon); k++)
        if (!strcmp(name, uncommon[k].name)) glossary->uncommon |= 1U << k;
    const char *suffix, *stem = split_suffix(name, &suffix);
    if (*suffix) need(glossary, glossary_find(glossary, stem, within));
    if (*suffix) return VARIES_BY_PAIR;
    return !is_parameter_of(within, name) && word_is_among(name, "r x y z id noise") ? VARIES_BY_PARTICLE : 0;
}

/* Marks all that an expression names as needed, and tells what its value varies with. */
static unsigned need_all(Glossary *glossary, const Expr *expr, const Statement *within) {
    if (!expr) return 0;
    const bool is_named = expr->kind == EXPR_NAME || expr->kind == EXPR_CALL;
    const unsigned own = is_named ? need_name(glossary, expr->name.text, within) : 0;
    unsigned varies = own;
    for (int k = 0; k < expr->operands.count; k++) varies |= need_all(glossary, expr->operands.at[k], within);
    if (expr->kind == EXPR_SUFFIX) return VARIES_BY_PAIR;
    if (is_neighbour_sum(expr) || own == VARIES_BY_PARTICLE) return VARIES_BY_PARTICLE;
    return is_reduction(expr) ? 0 : varies;
}

static unsigned need(Glossary *glossary, Term *term) {
    if (!term) return 0;
    if (term->is_needed) return term->varies;
    term->is_needed = true;
    const Statement *statement = term->statement;
    const bool is_state = statement->kind == STMT_FIELD;
    term->varies = is_state ? VARIES_BY_PARTICLE : need_all(glossary, statement->value, statement);
    PUSH(glossary->needed, term);
    return term->varies;
}

static bool declares_name(const Statement *statement) {
    const StatementKind kind = statement->kind;
    return kind == STMT_FIELD || kind == STMT_GLOBAL || kind == STMT_PARAM || kind == STMT_CONST ||
           kind == STMT_DEFINE || kind == STMT_DEFAULT || kind == STMT_OPERATOR;
}

static void need_statement(Glossary *glossary, const Statement *statement) {
    const StatementKind kind = statement->kind;
    if (declares_name(statement)) need(glossary, glossary_find(glossary, statement->name.text, statement));
    if (kind == STMT_SHIFT_BY || kind == STMT_SHIFT_ITERATIVE || kind == STMT_REMESH)
        need(glossary, glossary_follower(glossary, statement));
    if (kind == STMT_RATE || kind == STMT_RATE_TERM) need_name(glossary, statement->name.text, statement);
    need_all(glossary, statement->value, statement);
    need_all(glossary, statement->count, statement);
    need_all(glossary, statement->limit, statement);
    for (int k = 0; k < statement->values.count; k++) need_all(glossary, statement->values.at[k], statement);
    for (int k = 0; k < statement->body.count; k++) need_statement(glossary, statement->body.at[k]);
}

static int declared_rank(const Statement *statement) {
    const char *shape = statement->shape.text;
    if (!shape) return statement->kind == STMT_PARAM ? 0 : -1;
    return !strcmp(shape, "vector") ? 1 : !strcmp(shape, "tensor") ? 2 : 0;
}

static void add_term(Glossary *glossary, Term term) {
    if (!declares_name(term.statement)) return;
    Term *added = NEW(Term);
    *added = term;
    PUSH(glossary->by_name, added);
}

static void add_file(Glossary *glossary, const File *file, bool is_library) {
    for (int k = 0; k < file->statements.count; k++) {
        const Statement *statement = file->statements.at[k];
        add_term(glossary,
                 (Term){.statement = statement, .is_library = is_library, .rank = declared_rank(statement)});
    }
}

/* Of two terms for one statement, the one that the checker described comes first, and is found. */
static int compare_names(const void *first, const void *second) {
    const Term *a = *(Term *const *)first, *b = *(Term *const *)second;
    const int order = strcmp(name_of(a), name_of(b));
    if (order) return order;
    return a->order - b->order;
}

static void collect(Glossary *glossary, const Findings *findings, const File *scheme) {
    const UsageList usage = findings->usage;
    for (int k = 0; k < usage.count; k++)
        add_term(glossary, (Term){.statement = usage.at[k].statement,
                                  .is_library = usage.at[k].is_library,
                                  .rank = usage.at[k].rank,
                                  .argument_ranks = usage.at[k].argument_ranks});
    add_file(glossary, scheme, false);
    const Source *kernel_source = findings->kernel->span.source;
    if (kernel_source != scheme->source) add_file(glossary, parse(kernel_source), true);
}

/* A temporary of the step is set like a field. */
static void add_temporaries(Glossary *glossary, const File *file) {
    const StatementList lines = with_bodies(file->statements);
    for (int k = 0; k < lines.count; k++) {
        for (int n = 0; lines.at[k]->kind == STMT_ASSIGN && n < lines.at[k]->names.count; n++) {
            const Name name = lines.at[k]->names.at[n];
            bool is_known = !strcmp(name.text, "r");
            for (int t = 0; t < glossary->by_name.count && !is_known; t++)
                is_known = !glossary->by_name.at[t]->is_library &&
                           !strcmp(name_of(glossary->by_name.at[t]), name.text);
            Statement *field = NEW(Statement);
            *field = (Statement){.kind = STMT_FIELD, .span = name.span, .name = name};
            if (!is_known) add_term(glossary, (Term){.statement = field, .rank = -1});
        }
    }
}

static void sort_terms(const Glossary *glossary) {
    const TermList terms = glossary->by_name;
    for (int k = 0; k < terms.count; k++) terms.at[k]->order = k;
    qsort((void *)terms.at, (size_t)terms.count, sizeof *terms.at, compare_names);
}

static bool is_name(const Expr *expr, const char *name) {
    return expr->kind == EXPR_NAME && !strcmp(expr->name.text, name);
}

static bool is_call_on(const Expr *expr, const char *function, int count, const char *argument) {
    return expr && expr->kind == EXPR_CALL && !strcmp(expr->name.text, function) &&
           expr->operands.count == count && is_name(expr->operands.at[0], argument);
}

static Notation derivative_meant(const Statement *statement) {
    if (statement->kind != STMT_OPERATOR || statement->names.count == 0) return AS_NAMED;
    const char *argument = statement->names.at[0].text;
    if (is_call_on(statement->meaning, "gradient", 1, argument)) return AS_GRADIENT;
    if (is_call_on(statement->meaning, "divergence", 1, argument)) return AS_DIVERGENCE;
    return is_call_on(statement->meaning, "laplacian", 1, argument) ? AS_LAPLACIAN : AS_NAMED;
}

/* An operator that only hands its argument on to another means what that one does. */
static Notation notation_of(const Glossary *glossary, const Statement *statement) {
    if (statement->kind != STMT_OPERATOR || statement->names.count != 1) return AS_NAMED;
    const Expr *body = statement->value;
    const char *argument = statement->names.at[0].text;
    if (statement->meaning || body->kind != EXPR_CALL || !body->operands.count ||
        !is_name(body->operands.at[0], argument))
        return derivative_meant(statement);
    const Term *callee = glossary_find(glossary, body->name.text, statement);
    if (callee) return derivative_meant(callee->statement);
    if (!is_call_on(body, "max", 2, argument)) return AS_NAMED;
    const Expr *floor = body->operands.at[1];
    return floor->kind == EXPR_NUMBER && floor->number == 0 ? AS_POSITIVE_PART : AS_NAMED;
}

/* Bold alone is too little to tell two values apart. */
static const char *look_of(const Term *term) {
    if (term->statement->kind == STMT_OPERATOR) return format("%s()", tex_of(name_box(name_of(term))));
    const char *suffix, *stem = split_suffix(name_of(term), &suffix);
    return format("%s %s", tex_of(symbol_box(symbol_of(stem, false))), suffix);
}

typedef struct {
    const char *look;
    Term *term;
} Look;

static int compare_looks(const void *first, const void *second) {
    const Look *a = first, *b = second;
    const int order = strcmp(a->look, b->look);
    if (order) return order;
    if (a->term->is_library != b->term->is_library) return a->term->is_library ? 1 : -1;
    return a->term->order - b->term->order;
}

/* A scheme's V and the library's, or c0 and c_0, are told apart by primes. */
static void assign_symbols(Glossary *glossary) {
    const TermList terms = glossary->needed;
    Look *looks = NEW_ARRAY(Look, terms.count + 1);
    for (int k = 0; k < terms.count; k++) looks[k] = (Look){look_of(terms.at[k]), terms.at[k]};
    qsort(looks, (size_t)terms.count, sizeof *looks, compare_looks);
    for (int k = 0; k < terms.count; k++) {
        Term *term = looks[k].term;
        const char *suffix, *stem = split_suffix(name_of(term), &suffix);
        term->primes = k && !strcmp(looks[k].look, looks[k - 1].look) ? looks[k - 1].term->primes + 1 : 0;
        term->symbol = symbol_with_primes(
            symbol_of(stem, term->rank > 0 || word_is_among(stem, glossary->tensors)), term->primes);
        glossary->has_d |= !strcmp(stem, "d");
    }
}

/* The sign already says "grad", "div" or "lap". */
static const char *tag_of(const Term *term) {
    const char *family = term->notation == AS_GRADIENT     ? "grad"
                         : term->notation == AS_DIVERGENCE ? "div"
                                                           : "lap";
    const char *name = name_of(term);
    const size_t length = strlen(family);
    if (strncmp(name, family, length)) return name;
    return !name[length] ? NULL : name[length] == '_' && name[length + 1] ? name + length + 1 : name;
}

static void assign_notations(const Glossary *glossary) {
    const TermList terms = glossary->needed;
    int users[AS_POSITIVE_PART + 1] = {0};
    for (int k = 0; k < terms.count; k++) {
        terms.at[k]->notation = notation_of(glossary, terms.at[k]->statement);
        users[terms.at[k]->notation]++;
    }
    for (int k = 0; k < terms.count; k++)
        if (users[terms.at[k]->notation] > 1) terms.at[k]->tag = tag_of(terms.at[k]);
}

Glossary glossary_of(const Findings *findings, const File *scheme) {
    Glossary glossary = {.by_name.at = NEW(Term *), .tensors = ""};
    collect(&glossary, findings, scheme);
    add_temporaries(&glossary, scheme);
    sort_terms(&glossary);
    for (int k = 0; k < scheme->statements.count; k++) need_statement(&glossary, scheme->statements.at[k]);
    glossary.first_of_kernel = glossary.needed.count;
    need_statement(&glossary, findings->kernel);
    assign_symbols(&glossary);
    assign_notations(&glossary);
    return glossary;
}

Glossary glossary_of_file(const File *file, const char *tensors) {
    Glossary glossary = {.by_name.at = NEW(Term *), .has_d = true, .tensors = tensors};
    add_file(&glossary, file, false);
    sort_terms(&glossary);
    for (int k = 0; k < file->statements.count; k++) need_statement(&glossary, file->statements.at[k]);
    assign_symbols(&glossary);
    return glossary;
}
