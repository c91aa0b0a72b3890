/* What a name means where it stands, and help when it means nothing. */
#include <string.h>

#include "check/lower.h"

extern const Builtin image_builtins[];

static const Builtin *const builtin_tables[] = {
    world_builtins, function_builtins, tensor_builtins,     sum_builtins,
    exact_builtins, noise_builtins,    table_builtins,      inquiry_builtins,
    body_builtins,  opening_builtins,  refinement_builtins, reduction_builtins,
    solid_builtins, coupling_builtins, material_builtins,   image_builtins};

static const Builtin *find_builtin(const Env *env, const char *name) {
    const Scopes *scopes = &env->lowering->scopes;
    const bool is_trusted =
        env->scope == scopes->stepping || env->scope == scopes->refinement || env->scope == scopes->solids;
    for (int t = 0; t < COUNT_OF(builtin_tables); t++)
        for (const Builtin *builtin = builtin_tables[t]; builtin->name; builtin++)
            if (builtin->name[0] == name[0] && strcmp(builtin->name, name) == 0)
                return !builtin->is_private || is_trusted ? builtin : NULL;
    return NULL;
}

Meaning resolve(const Env *env, const char *name) {
    for (int k = 0; env->frame && k < env->frame->statement->names.count; k++)
        if (strcmp(env->frame->statement->names.at[k].text, name) == 0)
            return (Meaning){.argument = &env->frame->arguments[k]};
    Scopes *scopes = &env->lowering->scopes;
    Meaning meaning = {.symbol = find_visible(scopes, env->scope, name)};
    if (!meaning.symbol) meaning.builtin = find_builtin(env, name);
    if (meaning.symbol || (meaning.builtin && !meaning.builtin->gives_way)) return meaning;
    Symbol *outer = find_outer(scopes, env->scope, name);
    return outer ? (Meaning){.symbol = outer} : meaning;
}

bool is_known(Meaning meaning) {
    return meaning.argument || meaning.symbol || meaning.builtin;
}

bool take_suffix(const char *name, const char **base, const char **suffix) {
    const char *mark = strrchr(name, '_');
    if (!mark || mark == name) return false;
    *suffix = mark + 1;
    *base = arena_copy(name, (size_t)(mark - name));
    return strcmp(*suffix, "i") == 0 || strcmp(*suffix, "j") == 0 || strcmp(*suffix, "ij") == 0;
}

static const char *nearest(const char *typed, TextList words, int *least) {
    const char *best = NULL;
    for (int k = 0; k < words.count; k++) {
        const int distance = spelling_distance(typed, words.at[k]);
        if (distance < 0 || (best && distance >= *least)) continue;
        best = words.at[k];
        *least = distance;
    }
    return best;
}

void suggest_among(const char *typed, TextList words) {
    enum { MOST_LISTED = 12 };
    int distance = 0;
    const char *best = nearest(typed, words, &distance), *all = "";
    for (int k = 0; best && k < words.count; k++)
        if (words.at[k] != best && spelling_distance(typed, words.at[k]) == distance &&
            words.count <= MOST_LISTED)
            best = NULL;
    for (int k = 0; k < words.count && k < MOST_LISTED; k++)
        all = format("%s%s%s", all, k ? ", " : "", words.at[k]);
    if (best)
        hint("did you mean '%s'?", best);
    else if (words.count)
        hint("the choices are %s%s", all, words.count > MOST_LISTED ? ", ..." : "");
}

static TextList visible_names(const Env *env, bool is_called) {
    Scopes *scopes = &env->lowering->scopes;
    TextList names = {0};
    for (int k = 0; env->frame && !is_called && k < env->frame->statement->names.count; k++)
        PUSH(names, env->frame->statement->names.at[k].text);
    for (int library = 0; library < 2; library++)
        for (int s = 0; s < scopes->all.count; s++)
            for (int k = 0; scopes->all.at[s]->is_library == library && k < scopes->all.at[s]->symbols.count;
                 k++) {
                const Symbol *symbol = scopes->all.at[s]->symbols.at[k];
                const bool fits =
                    (symbol->kind == SYMBOL_OPERATOR) == is_called && symbol->kind != SYMBOL_KERNEL;
                if (fits && resolve(env, symbol->name).symbol == symbol) PUSH(names, symbol->name);
            }
    for (int t = 0; t < COUNT_OF(builtin_tables); t++)
        for (const Builtin *builtin = builtin_tables[t]; builtin->name; builtin++)
            if (!builtin->is_private && (builtin->least != NOT_CALLED) == is_called)
                PUSH(names, builtin->name);
    return names;
}

/* Spellings from papers and from other SPH codes. */
static const char *translation(const Env *env, const char *name) {
    static const char *const pairs[][2] = {
        {"ln", "log"},         {"sum", "sum_j"},          {"WIJ", "W_ij"},    {"DWIJ", "gradW_ij"},
        {"XIJ", "r_ij"},       {"RIJ", "dist_ij"},        {"VIJ", "u_ij"},    {"W", "W_ij"},
        {"gradW", "gradW_ij"}, {"fabs", "abs"},           {"length", "norm"}, {"tr", "trace"},
        {"inverse", "inv"},    {"nablaW_ij", "gradW_ij"}, {"r_ji", "-r_ij"},  {"e", "exp(1)"}};
    for (int k = 0; k < COUNT_OF(pairs); k++)
        if (strcmp(name, pairs[k][0]) == 0) return pairs[k][1];
    const char *mark = strrchr(name, '_');
    if (!mark || !mark[1] || !is_known(resolve(env, arena_copy(name, (size_t)(mark - name))))) return NULL;
    if (strspn(mark + 1, "ab") == strlen(mark + 1) && strlen(mark) <= 3)
        return format("%.*s_%s", (int)(mark - name), name, mark[2] ? "ij" : mark[1] == 'a' ? "i" : "j");
    if (strcmp(mark, "_ji") == 0) return format("-%.*s_ij", (int)(mark - name), name);
    return strspn(mark + 1, "xyz") == strlen(mark + 1) ? format("%.*s.%s", (int)(mark - name), name, mark + 1)
                                                       : NULL;
}

static const char *likely_name(const Env *env, const char *name, bool is_called, int *distance) {
    const TextList names = visible_names(env, is_called);
    const char *best = nearest(name, names, distance), *base = NULL, *suffix = NULL;
    if (best && *distance <= 1) return best;
    const char *near_base =
        !is_called && take_suffix(name, &base, &suffix) ? nearest(base, names, distance) : NULL;
    return near_base ? format("%s_%s", near_base, suffix) : best;
}

void report_unknown(const Env *env, Name name, bool is_called) {
    enum { ERRORS_WITH_HINTS = 50 };
    int distance = 0;
    if (env->lowering->lacks_scheme && !is_called) return;
    const char *likely = error_count() < ERRORS_WITH_HINTS ? translation(env, name.text) : "";
    if (!likely) likely = likely_name(env, name.text, is_called, &distance);
    if (env->lowering->lacks_scheme && !likely) return;
    const char *base = NULL, *suffix = NULL;
    if (is_called || !take_suffix(name.text, &base, &suffix)) base = name.text;
    const char *cure = is_called ? format("define it: operator %s(a) = ...", name.text)
                       : env->scope->role == ROLE_CASE
                           ? "neither the case nor the scheme defines it"
                           : format("define it, as in '%s = ...', 'param %s = ...' or 'field %s : scalar'",
                                    base, base, base);
    if (!is_called && name.text[0] == 'd' && resolve(env, name.text + 1).symbol && !likely)
        cure = format("the right side of %s/dt is rate(%s)", name.text, name.text + 1);
    fail(env, name.span, likely ? format("did you mean '%s'?", likely) : cure, "unknown %s '%s'",
         is_called ? "operator" : "name", name.text);
}

static void check_expr(const Env *env, const Expr *expr) {
    if (!expr) return;
    const char *base = NULL, *suffix = NULL;
    const bool is_named = expr->kind == EXPR_NAME || expr->kind == EXPR_CALL;
    if (is_named && !is_known(resolve(env, expr->name.text)) &&
        !(expr->kind == EXPR_NAME && take_suffix(expr->name.text, &base, &suffix) &&
          is_known(resolve(env, base))))
        report_unknown(env, expr->name, expr->kind == EXPR_CALL);
    const Builtin *builtin = expr->kind == EXPR_CALL ? resolve(env, expr->name.text).builtin : NULL;
    const bool starts_in_treatment = builtin && strcmp(builtin->name, "with_walls") == 0;
    for (int k = starts_in_treatment; k < expr->operands.count; k++) check_expr(env, expr->operands.at[k]);
}

static bool is_statement_word(const char *name) {
    static const char *const words[] = {"timestep", "until", "kernel", "integrate",
                                        "domain",   "walls", "remesh"};
    for (int k = 0; k < COUNT_OF(words); k++)
        if (strcmp(name, words[k]) == 0) return true;
    return false;
}

void warn_if_meant_as_statement(const Symbol *symbol) {
    if (symbol->kind != SYMBOL_DEFINITION || symbol->memos.count || !is_statement_word(symbol->name)) return;
    warning_at(symbol->statement->name.span, "this defines a name '%s', which nothing uses", symbol->name);
    hint("the statement has no '=': %s %s", symbol->name, span_text(symbol->statement->value->span));
}

static void check_parameters(const Statement *statement) {
    for (int k = 0; k < statement->names.count; k++)
        for (int before = 0; before < k; before++)
            if (strcmp(statement->names.at[k].text, statement->names.at[before].text) == 0) {
                error_at(statement->names.at[k].span, "'%s' names two arguments",
                         statement->names.at[k].text);
                return;
            }
}

/* Lowering visits only what is called and chosen; this finds a misspelling anywhere. */
void check_names(Lowering *lowering, Scope *scope) {
    const StatementList statements = with_bodies(scope->file->statements);
    for (int k = 0; k < statements.count; k++) {
        const Statement *statement = statements.at[k];
        const Frame frame = {statement, NEW_ARRAY(Argument, statement->names.count), ""};
        Env env = env_of(lowering, scope, (Context){0});
        if (statement->kind == STMT_OPERATOR || statement->kind == STMT_KERNEL_SHAPE) {
            check_parameters(statement);
            env.frame = &frame;
        }
        const ExprList parts = expressions_of(statement);
        const int errors_before = error_count();
        for (int p = 0; p < parts.count; p++) check_expr(&env, parts.at[p]);
        if (error_count() > errors_before && statement->kind == STMT_DEFINE &&
            is_statement_word(statement->name.text))
            note_at(statement->name.span, "the statement '%s' has no '='; with one, this defines a name",
                    statement->name.text);
    }
}
