#include "check/scope.h"

#include <stdlib.h>
#include <string.h>

#include "front/diagnostic.h"
#include "front/extends.h"

enum { MOST_FILES = 256 };

static Symbol **slot_for(const Scope *scope, const char *name) {
    unsigned hash = 2166136261U;
    for (const char *at = name; *at; at++) hash = (hash ^ (unsigned char)*at) * 16777619U;
    for (;; hash++) {
        Symbol **slot = &scope->table[hash % (unsigned)scope->table_size];
        if (!*slot || strcmp((*slot)->name, name) == 0) return slot;
    }
}

Symbol *new_symbol(Symbol symbol) {
    Symbol *copy = NEW(Symbol);
    *copy = symbol;
    return copy;
}

Symbol *declare(Scope *scope, Symbol symbol) {
    Symbol **slot = slot_for(scope, symbol.name);
    if (*slot) {
        report_repeat(symbol.statement, (*slot)->statement,
                      format("'%s' is defined",
                             symbol.kind == SYMBOL_KERNEL ? symbol.statement->name.text : symbol.name));
        return *slot;
    }
    *slot = new_symbol(symbol);
    (*slot)->scope = scope;
    PUSH(scope->symbols, *slot);
    return *slot;
}

static void declare_statement(Scope *scope, const Statement *statement) {
    Symbol symbol = {.name = statement->name.text, .statement = statement};
    switch (statement->kind) {
    case STMT_DEFINE:
    case STMT_DEFAULT: symbol.kind = SYMBOL_DEFINITION; break;
    case STMT_CONST: symbol.kind = SYMBOL_CONST; break;
    case STMT_PARAM: symbol.kind = SYMBOL_PARAM; break;
    case STMT_FIELD: symbol.kind = SYMBOL_FIELD; break;
    case STMT_GLOBAL: symbol.kind = SYMBOL_GLOBAL; break;
    case STMT_OPERATOR: symbol.kind = SYMBOL_OPERATOR; break;
    case STMT_OPENING: symbol.kind = SYMBOL_OPENING; break;
    case STMT_FLUID:
        symbol.kind = SYMBOL_MATERIAL;
        symbol.name = statement->other.text;
        break;
    case STMT_WALL: symbol.kind = SYMBOL_WALL; break;
    case STMT_KERNEL_SHAPE: /* named apart, so that `gaussian` stays free for other things */
        symbol.kind = SYMBOL_KERNEL;
        symbol.name = format("kernel %s", symbol.name);
        break;
    default: return;
    }
    if (symbol.name) declare(scope, symbol);
}

static const char *real_path_of(const char *path) {
    char *real = realpath(path, NULL);
    const char *copy = real ? format("%s", real) : path;
    free(real);
    return copy;
}

/* More than it can declare. */
static int count_names(const File *file) {
    const StatementList all = with_bodies(file->statements);
    int count = all.count;
    for (int k = 0; k < all.count; k++) count += all.at[k]->values.count;
    return count;
}

static Scope *new_scope(Scopes *scopes, const File *file, Role role, bool is_library) {
    Scope *scope = NEW(Scope);
    *scope = (Scope){file, real_path_of(file->source->path), role, is_library,
                     .table_size = 2 * count_names(file) + 17};
    scope->table = NEW_ARRAY(Symbol *, scope->table_size);
    PUSH(scopes->all, scope);
    return scope;
}

static void fill_scope(Scopes *scopes, Scope *scope) {
    for (int k = 0; k < scope->file->statements.count; k++) {
        const Statement *statement = scope->file->statements.at[k];
        if (!statement_fits(statement, scope->role)) continue;
        declare_statement(scope, statement);
        if (statement->kind != STMT_USE) continue;
        Scope *used = load_scope(scopes, path_beside(statement->span.source, statement->path.text),
                                 statement->path.span, scope->is_library, scope);
        if (used) PUSH(scope->uses, used);
    }
}

Scope *add_scope(Scopes *scopes, const File *file, Role role, bool is_library) {
    Scope *scope = new_scope(scopes, file, role, is_library);
    fill_scope(scopes, scope);
    return scope;
}

static Scope *refuse_whole(Scopes *scopes, const Statement *heading, Span wanted_at) {
    const char *word = heading->kind == STMT_SCHEME ? "scheme" : "case";
    error_at(wanted_at, "this file is a %s, and only a file of definitions can be used", word);
    hint("to build on it, start with: %s mine extends \"%s\"", word,
         wanted_at.source ? span_text(wanted_at) : heading->span.source->path);
    scopes->is_incomplete = true;
    return NULL;
}

Scope *load_scope(Scopes *scopes, const char *path, Span wanted_at, bool is_library, Scope *outer) {
    const char *real_path = real_path_of(path);
    for (int k = 0; k < scopes->all.count; k++)
        if (!scopes->all.at[k]->owner && strcmp(scopes->all.at[k]->real_path, real_path) == 0)
            return scopes->all.at[k];
    if (scopes->all.count >= MOST_FILES) {
        error_at(wanted_at, "more than %d files are used, which is the limit", MOST_FILES);
        return NULL;
    }
    const int errors_before = error_count();
    const Source *source = source_read(path, wanted_at);
    const File *file = source ? parse(source) : NULL;
    scopes->is_incomplete |= !file || error_count() > errors_before;
    if (!file) return NULL;
    const Statement *heading = heading_of(file);
    if (heading) return refuse_whole(scopes, heading, wanted_at);
    Scope *scope = new_scope(scopes, file, ROLE_DEFINITIONS, is_library);
    scope->outer = outer;
    fill_scope(scopes, scope);
    return scope;
}

const char *full_name(const Symbol *symbol) {
    return symbol->scope->owner ? format("%s.%s", symbol->scope->owner, symbol->name) : symbol->name;
}

static void collect(Scope *scope, unsigned visit, ScopeList *list) {
    if (scope->visit == visit) return;
    scope->visit = visit;
    PUSH(*list, scope);
    for (int k = 0; k < scope->uses.count; k++) collect(scope->uses.at[k], visit, list);
}

ScopeList scope_closure(Scopes *scopes, Scope *scope) {
    ScopeList list = {0};
    collect(scope, ++scopes->visit, &list);
    return list;
}

static bool is_default(const Symbol *symbol) {
    return symbol && symbol->statement && symbol->statement->kind == STMT_DEFAULT;
}

static void report_ambiguity(const Symbol *first, const Symbol *second) {
    error_at(second->statement->name.span, "'%s' is defined in two files that are both used", first->name);
    note_at(first->statement->name.span, "the other is here");
    hint("rename one, or define it in the file that uses them");
}

static Symbol *search(Scope *scope, const char *name, unsigned visit) {
    if (scope->visit == visit) return NULL;
    scope->visit = visit;
    Symbol *found = *slot_for(scope, name);
    if (found) return found;
    for (int k = 0; k < scope->uses.count; k++) {
        Symbol *other = search(scope->uses.at[k], name, visit);
        if (found && other && !scope->is_library && !is_default(found) && !is_default(other))
            report_ambiguity(found, other);
        if (!found || (other && is_default(found))) found = other;
    }
    return found;
}

Symbol *find_within(Scopes *scopes, Scope *scope, const char *name) {
    return scope ? search(scope, name, ++scopes->visit) : NULL;
}

/* A default serves only the file that states it, and those that use that file. */
static Symbol *find_offered(Scopes *scopes, Scope *scope, const char *name) {
    Symbol *symbol = find_within(scopes, scope, name);
    return is_default(symbol) ? NULL : symbol;
}

Symbol *find_visible(Scopes *scopes, Scope *scope, const char *name) {
    Symbol *symbol = find_within(scopes, scope, name);
    /* A scheme may have a `flux` of its own, but a case with open boundaries means theirs. */
    if (!symbol && scope->role == ROLE_CASE && strcmp(name, "flux") == 0)
        symbol = find_offered(scopes, scopes->openings, name);
    if (is_default(symbol) || (!symbol && scope->role == ROLE_CASE)) {
        Symbol *of_scheme = find_offered(scopes, scopes->scheme, name);
        if (of_scheme) return of_scheme;
    }
    if (!symbol && scope->role == ROLE_CASE) symbol = find_offered(scopes, scopes->monitors, name);
    if (!symbol) symbol = find_within(scopes, scopes->prelude, name);
    if (!symbol && scope->role != ROLE_DEFINITIONS) symbol = find_offered(scopes, scopes->treatment, name);
    if (!symbol && scope->role != ROLE_DEFINITIONS) symbol = find_offered(scopes, scopes->openings, name);
    if (!symbol && scope->role == ROLE_CASE) symbol = find_within(scopes, scopes->of_solids, name);
    return symbol;
}

Symbol *find_outer(Scopes *scopes, const Scope *scope, const char *name) {
    for (Scope *outer = scope->outer; outer; outer = outer->outer) {
        Symbol *symbol = find_visible(scopes, outer, name);
        if (symbol) return symbol;
    }
    return NULL;
}
