/* Which statements a file may hold, and finding them. */
#include <inttypes.h>

#include "check/scope.h"
#include "front/diagnostic.h"

enum { IN_SCHEME = 1 << ROLE_SCHEME, IN_CASE = 1 << ROLE_CASE, IN_USED = 1 << ROLE_DEFINITIONS };

/* A kind that is not listed may stand in any file. */
static const struct {
    const char *word;
    unsigned roles;
} homes[STMT_KINDS] = {
    [STMT_SCHEME] = {"scheme", IN_SCHEME},
    [STMT_CASE] = {"case", IN_CASE},
    [STMT_OPENING] = {"inlet or outlet", IN_CASE},
    [STMT_OPENINGS] = {"openings", IN_SCHEME | IN_CASE},
    [STMT_REFINE] = {"refine", IN_CASE},
    [STMT_CLAMP] = {"clamp", IN_CASE},
    [STMT_STEP] = {"step", IN_SCHEME},
    [STMT_KERNEL] = {"kernel", IN_SCHEME},
    [STMT_INTEGRATE] = {"integrate", IN_SCHEME},
    [STMT_SHIFT_ITERATIVE] = {"shift iterative", IN_SCHEME},
    [STMT_SHIFT_BY] = {"shift by", IN_SCHEME},
    [STMT_REMESH] = {"remesh", IN_SCHEME},
    [STMT_WALLS] = {"walls", IN_SCHEME | IN_CASE},
    [STMT_SET] = {"set", IN_CASE},
    [STMT_DOMAIN] = {"domain", IN_CASE},
    [STMT_FLUID] = {"fluid", IN_CASE},
    [STMT_WALL] = {"wall", IN_CASE},
    [STMT_EXACT] = {"exact", IN_CASE},
    [STMT_MANUFACTURED] = {"manufactured", IN_CASE},
    [STMT_UNTIL] = {"until", IN_CASE},
    [STMT_MONITOR] = {"monitor", IN_CASE},
    [STMT_PROBE] = {"probe", IN_CASE},
};

static bool may_stand_in(const Statement *statement, Role role) {
    const unsigned roles = homes[statement->kind].roles;
    return !roles || (roles & 1U << role);
}

bool statement_fits(const Statement *statement, Role role) {
    if (may_stand_in(statement, role)) return true;
    static const char *const role_names[] = {"a scheme", "a case", "a used file"};
    error_at(statement->span, "'%s' belongs in %s, not in %s", homes[statement->kind].word,
             role_names[may_stand_in(statement, ROLE_SCHEME) ? ROLE_SCHEME : ROLE_CASE], role_names[role]);
    hint(role == ROLE_DEFINITIONS
             ? "a used file holds definitions, operators, parameters, kernels and wall rules"
             : "a scheme says how to solve, and a case says what");
    return false;
}

PlacedList statements_of(ScopeList scopes, StatementKind kind) {
    PlacedList list = {0};
    for (int s = 0; s < scopes.count; s++)
        for (int k = 0; k < scopes.at[s]->file->statements.count; k++) {
            const Statement *statement = scopes.at[s]->file->statements.at[k];
            if (statement->kind == kind && may_stand_in(statement, scopes.at[s]->role))
                PUSH(list, ((Placed){statement, scopes.at[s]}));
        }
    return list;
}

void report_repeat(const Statement *again, const Statement *first, const char *what) {
    error_at(again->name.text ? again->name.span : again->span, "%s twice", what);
    if (first) note_at(first->name.text ? first->name.span : first->span, "the first is here");
    const Statement *field = first && first->kind == STMT_FIELD ? first : again,
                    *other = field == again ? first : again;
    if (field->kind == STMT_FIELD && other && other->kind == STMT_DEFINE) {
        hint("a field gets its value from 'initial %s = ...' and 'd%s/dt = ...'", field->name.text,
             field->name.text);
        return;
    }
    hint("keep one of them; the order of statements does not matter, so a later one cannot replace an "
         "earlier");
}

const Statement *only_statement(const Scope *scope, StatementKind kind) {
    const Statement *first = NULL;
    for (int k = 0; k < scope->file->statements.count; k++) {
        const Statement *statement = scope->file->statements.at[k];
        if (statement->kind != kind || !may_stand_in(statement, scope->role)) continue;
        if (first)
            report_repeat(statement, first, format("'%s' is stated", homes[kind].word));
        else
            first = statement;
    }
    return first;
}

/* Checkpoints hold this value, so its recipe must never change: the sum of each statement's FNV-1a hash,
 * without spaces and comments. */
const char *scheme_fingerprint(Scopes *scopes) {
    const ScopeList files = scope_closure(scopes, scopes->scheme);
    uint64_t total = 0;
    for (int s = 0; s < files.count; s++)
        for (int k = 0; !files.at[s]->is_library && k < files.at[s]->file->statements.count; k++) {
            const Statement *statement = files.at[s]->file->statements.at[k];
            uint64_t hash = 14695981039346656037U;
            for (const char *at = span_text(statement->span); *at; at++)
                if (*at != ' ') hash = (hash ^ (unsigned char)*at) * 1099511628211U;
            total += statement->kind == STMT_USE ? 0 : hash;
        }
    return format("%016" PRIx64, total);
}
