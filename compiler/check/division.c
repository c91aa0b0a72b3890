#include "check/division.h"

#include <string.h>

#include "check/lower.h"

static bool is_named(const Statement *statement, const char *name) {
    return statement->name.text && strcmp(statement->name.text, name) == 0;
}

static bool mentions_within(const File *problem, const Expr *expr, const char *name, int depth) {
    const char *own = expr->kind == EXPR_NAME || expr->kind == EXPR_CALL ? expr->name.text : NULL;
    if (own && strcmp(own, name) == 0) return true;
    for (int k = 0; own && depth > 0 && k < problem->statements.count; k++) {
        const Statement *statement = problem->statements.at[k];
        if ((statement->kind == STMT_DEFINE || statement->kind == STMT_OPERATOR) &&
            is_named(statement, own) && mentions_within(problem, statement->value, name, depth - 1))
            return true;
    }
    for (int k = 0; k < expr->operands.count; k++)
        if (mentions_within(problem, expr->operands.at[k], name, depth)) return true;
    return false;
}

bool mentions(const File *problem, const Expr *expr, const char *name) {
    enum { DEFINITIONS_FOLLOWED = 4 };
    return expr && mentions_within(problem, expr, name, DEFINITIONS_FOLLOWED);
}

static const File *scheme_of(const Request *request, const Statement *material) {
    const Name name = material->using.scheme;
    if (!name.text) return request->scheme;
    const char *path = material->using.is_path ? path_beside(name.span.source, name.text)
                                               : path_of_named(name, shelves_of(request).schemes);
    if (!path) {
        error_at(name.span, "there is no scheme '%s'", name.text);
        hint("`sphc list` shows the shipped ones; a file of your own is named as in: using \"mine.sph\"");
    }
    const Source *source = path ? source_read(path, name.span) : NULL;
    return source ? parse(source) : NULL;
}

/* Particles that share one neighbour list share one scheme. */
static const File *common_scheme(const Request *request, StatementList materials, const char *rule) {
    const File *first = materials.count ? scheme_of(request, materials.at[0]) : request->scheme;
    for (int k = 1; first && k < materials.count; k++) {
        const File *own = scheme_of(request, materials.at[k]);
        if (!own || strcmp(own->source->text, first->source->text) == 0) continue;
        error_at(materials.at[k]->span, "%s run one scheme, and this has another", rule);
        note_at(materials.at[0]->span, "than this");
        hint("name one scheme for all, and tell them apart with: set NAME for MATERIAL = ...");
    }
    return first;
}

static bool is_among(StatementList solids, Name name) {
    for (int k = 0; k < solids.count; k++)
        if (is_named(solids.at[k], name.text)) return true;
    return false;
}

static Statement *copy_of(Statement statement) {
    Statement *copy = NEW(Statement);
    *copy = statement;
    return copy;
}

static const Statement *as_material(const Statement *solid) {
    return copy_of((Statement){STMT_FLUID,
                               solid->span,
                               {"lattice", solid->name.span},
                               .path = solid->path,
                               .other = solid->name,
                               .value = solid->value,
                               .placing = solid->placing,
                               .is_unchecked = solid->is_unchecked});
}

/* Its name remains, as a condition that never holds. */
static const Statement *as_absent(Name name) {
    static const char text[] = "absent = wall\n";
    if (!name.text) return NULL;
    Statement *absent =
        copy_of(*parse(source_from_bytes("absent.sph", text, strlen(text)))->statements.at[0]);
    absent->name = name;
    return absent;
}

/* NULL if it is only for other materials. */
static const Statement *set_for(const Statement *set, StatementList solids) {
    Statement *own = copy_of(*set);
    own->names = (NameList){0};
    for (int k = 0; k < set->names.count; k++)
        if (is_among(solids, set->names.at[k])) PUSH(own->names, set->names.at[k]);
    return set->names.count && !own->names.count ? NULL : own;
}

static const Statement *for_solids(const Statement *statement, StatementList solids, bool are_alone) {
    switch (statement->kind) {
    case STMT_WALL:
        if (statement->is_solid && is_among(solids, statement->name)) return as_material(statement);
        if (are_alone) {
            warning_at(statement->span,
                       "solids do not feel walls, and the case has no fluid, so this is ignored");
            hint("hold the solid with `clamp`; for a fluid around it, add: fluid lattice");
        }
        return as_absent(statement->name);
    case STMT_OPENING: return as_absent(statement->name);
    case STMT_FLUID: return as_absent(statement->other);
    case STMT_SET: return are_alone ? statement : set_for(statement, solids);
    case STMT_CLAMP: return is_among(solids, statement->name) ? statement : NULL;
    case STMT_CASE:
    case STMT_USE:
    case STMT_PARAM:
    case STMT_CONST:
    case STMT_DEFINE:
    case STMT_DEFAULT:
    case STMT_OPERATOR:
    case STMT_INITIAL:
    case STMT_DOMAIN: return statement;
    default: return are_alone ? statement : NULL;
    }
}

static Request request_for(const Request *whole, StatementList solids, bool are_alone) {
    Request request = *whole;
    File *problem = NEW(File);
    *problem = *whole->problem;
    problem->statements = (StatementList){0};
    for (int k = 0; k < whole->problem->statements.count; k++) {
        const Statement *statement = for_solids(whole->problem->statements.at[k], solids, are_alone);
        if (statement) PUSH(problem->statements, statement);
    }
    request.problem = problem;
    request.scheme = common_scheme(whole, solids, "solids with no fluid");
    request.solid = solids.at[0];
    request.whole = are_alone ? NULL : whole->problem;
    request.walls = NULL;
    return request;
}

static void check_clamp(const Statement *clamp, StatementList solids) {
    if (is_among(solids, clamp->name)) return;
    error_at(clamp->name.span, "only a solid can be clamped, and '%s' is not one", clamp->name.text);
    hint("declare it, as in: solid %s where ... using elastic", clamp->name.text);
}

bool divide_case(const Request *request, Division *division) {
    Request *whole = &division->main;
    *division = (Division){.main = *request};
    if (!request->problem) return true;
    const int errors_before = error_count();
    whole->problem = with_parents(request->problem, shelves_of(request));
    if (!whole->problem) return false;
    const StatementList all = whole->problem->statements;
    StatementList solids = {0}, fluids = {0};
    bool has_fluid = false;
    for (int k = 0; k < all.count; k++) {
        if (all.at[k]->is_solid) PUSH(solids, all.at[k]);
        if (all.at[k]->kind == STMT_FLUID) PUSH(fluids, all.at[k]);
        has_fluid |= all.at[k]->kind == STMT_FLUID || all.at[k]->kind == STMT_OPENING;
    }
    for (int k = 0; k < all.count; k++)
        if (all.at[k]->kind == STMT_CLAMP) check_clamp(all.at[k], solids);
    for (int k = 0; has_fluid && k < solids.count; k++) {
        const Request own = request_for(whole, (StatementList){&solids.at[k], 1}, false);
        PUSH(division->solids, own);
    }
    if (has_fluid) whole->scheme = common_scheme(whole, fluids, "all fluids");
    if (!has_fluid && solids.count) *whole = request_for(whole, solids, true);
    return error_count() == errors_before;
}
