/* Loads the files, and ties each statement about a name to that name's symbol. */
#include <string.h>
#include <unistd.h>

#include "check/lower.h"

static const File *parse_text(const char *path, const char *text) {
    return parse(source_from_bytes(path, text, strlen(text)));
}

static const File *unit_box(int dim) {
    static const char *const boxes[] = {"0 to 1 periodic x", "(0, 0) to (1, 1) periodic x y",
                                        "(0, 0, 0) to (1, 1, 1) periodic x y z"};
    return parse_text(
        "unit_box.sph",
        format("case unit_box\nparam n = 32\ndomain %s\ndx = 1/n\nfluid lattice\n", boxes[dim - 1]));
}

static Scope *load_library(Scopes *scopes, const char *name, Span wanted_at, Scope *outer) {
    return load_scope(scopes, format("%s/%s.sph", scopes->library, name), wanted_at, true, outer);
}

static Scope *load_treatment(Lowering *lowering) {
    Scopes *scopes = &lowering->scopes;
    const Statement *of_case = only_statement(scopes->problem, STMT_WALLS);
    const Statement *of_scheme = only_statement(scopes->scheme, STMT_WALLS),
                    *choice = of_case ? of_case : of_scheme;
    const char *name = lowering->request->walls;
    const Span span = !choice || name ? (Span){0} : choice->path.text ? choice->path.span : choice->name.span;
    const char *path = name ? (strpbrk(name, "./") ? name : NULL) : choice ? choice->path.text : NULL;
    if (!name) name = path ? path : choice ? choice->name.text : "marrone";
    lowering->model->wall_treatment = name;
    if (path)
        return load_scope(scopes, span.source ? path_beside(span.source, path) : path, span, false,
                          scopes->scheme);
    if (access(format("%s/walls_%s.sph", scopes->library, name), F_OK) == 0)
        return load_library(scopes, format("walls_%s", name), span, scopes->scheme);
    error_at(span, "unknown wall treatment '%s'", name);
    hint("write a shipped one, such as marrone or adami, or the path of your own file");
    return NULL;
}

Shelves shelves_of(const Request *request) {
    const char *slash = strrchr(request->library, '/');
    return (Shelves){slash ? arena_copy(request->library, (size_t)(slash - request->library)) : ".",
                     request->cases};
}

static bool load_files(Lowering *lowering) {
    const Request *request = lowering->request;
    Scopes *scopes = &lowering->scopes;
    scopes->library = request->library;
    scopes->prelude = load_library(scopes, "prelude", (Span){0}, NULL);
    scopes->stepping = load_library(scopes, "stepping", (Span){0}, NULL);
    lowering->lacks_scheme = !request->scheme;
    const File *scheme =
        with_parents(request->scheme ? request->scheme : parse_text("no_scheme.sph", "scheme none\n"),
                     shelves_of(request));
    const File *problem = with_parents(
        request->problem ? request->problem : unit_box(request->dim ? request->dim : 2), shelves_of(request));
    if (!scheme || !problem) return false;
    scopes->scheme = add_scope(scopes, scheme, ROLE_SCHEME, false);
    scopes->problem = add_scope(scopes, problem, ROLE_CASE, false);
    scopes->monitors = load_library(scopes, "monitors", (Span){0}, scopes->scheme);
    const int first_of_treatment = scopes->all.count;
    scopes->treatment = load_treatment(lowering);
    for (int k = first_of_treatment; k < scopes->all.count; k++) scopes->all.at[k]->is_optional = true;
    return !scopes->is_incomplete && scopes->treatment;
}

/* Shapes depend on the dimension, so it is read off the corner's syntax. Lowering then checks it. */
static int length_of(Scopes *scopes, const Expr *expr, int depth) {
    if (expr->kind == EXPR_TUPLE) return expr->operands.count;
    if (expr->kind == EXPR_NAME) {
        const Symbol *symbol = depth ? find_within(scopes, scopes->problem, expr->name.text) : NULL;
        return symbol && symbol->statement->value ? length_of(scopes, symbol->statement->value, depth - 1)
                                                  : 1;
    }
    int length = 1;
    for (int k = 0; expr->kind != EXPR_CALL && expr->kind != EXPR_COMPONENT && k < expr->operands.count;
         k++) {
        const int part = length_of(scopes, expr->operands.at[k], depth);
        if (part > length) length = part;
    }
    return length;
}

static void bind_periodic(Lowering *lowering, const Statement *domain) {
    for (int k = 0; k < domain->names.count; k++) {
        const Name axis = domain->names.at[k];
        const int index = strlen(axis.text) == 1 ? axis.text[0] - 'x' : -1;
        if (index >= 0 && index < lowering->dim) {
            lowering->model->periodic[index] = true;
            continue;
        }
        error_at(axis.span, "'%s' is not an axis of this %d-D domain", axis.text, lowering->dim);
        hint("list the axes with spaces between them, as in: periodic %.*s", 2 * lowering->dim - 1, "x y z");
    }
}

static Span head_of(const Scope *scope) {
    const File *file = scope->file;
    return file->statements.count ? file->statements.at[0]->span : (Span){file->source, 0, 0};
}

static bool bind_domain(Lowering *lowering) {
    enum { NAMES_FOLLOWED = 4 };
    Scopes *scopes = &lowering->scopes;
    const Statement *domain = only_statement(scopes->problem, STMT_DOMAIN);
    if (!domain) {
        if (error_count()) return false;
        error_at(head_of(scopes->problem), "the case has no domain");
        hint("add a line such as: domain (0, 0) to (1, 1) periodic x y");
        return false;
    }
    const int low = length_of(scopes, domain->value, NAMES_FOLLOWED),
              high = length_of(scopes, domain->limit, NAMES_FOLLOWED);
    lowering->model->dim = lowering->dim = low > high ? low : high;
    if (lowering->dim > 3) {
        error_at(domain->span, "a domain has 1, 2 or 3 dimensions, not %d", lowering->dim);
        return false;
    }
    bind_periodic(lowering, domain);
    for (int k = 0; k < 2; k++)
        lowering->corner[k] =
            new_symbol((Symbol){k ? "domain_high" : "domain_low", SYMBOL_SETTING, domain, scopes->problem,
                                k ? SPH_HIGH : SPH_LOW, .shape = vector_shape(lowering->dim)});
    return true;
}

static Symbol *bind_setting(Scopes *scopes, Scope *home, Scope *other, const char *name, int uniform) {
    const Symbol *stray = find_within(scopes, other, name);
    Symbol *symbol = find_within(scopes, home, name);
    if (stray && stray != symbol && uniform == SPH_DX) {
        error_at(stray->statement->name.span, "dx is the particle spacing, which the case sets");
        hint("choose another name");
    } else if (stray && stray != symbol) {
        warning_at(stray->statement->name.span,
                   "this 'h' hides the scheme's smoothing length, and does not change it");
        hint("choose another name; to change the smoothing length, `set` the scheme's parameter");
    }
    if (symbol && symbol->kind == SYMBOL_FIELD && uniform == SPH_H) return symbol;
    if (symbol && symbol->statement->kind != STMT_DEFINE) {
        error_at(symbol->statement->span, "%s must be a plain definition", name);
        hint("write '%s = ...'; it may use a parameter of another name", name);
        symbol = NULL;
    }
    if (!symbol) symbol = new_symbol((Symbol){.name = name, .scope = home});
    symbol->kind = SYMBOL_SETTING;
    symbol->place = uniform;
    symbol->shape = SCALAR_SHAPE;
    return symbol;
}

static TextList names_of_kind(Scopes *scopes, SymbolKind kind) {
    const ScopeList files = scope_closure(scopes, scopes->scheme);
    TextList names = {0};
    for (int s = 0; s < files.count; s++)
        for (int k = 0; k < files.at[s]->symbols.count; k++)
            if (files.at[s]->symbols.at[k]->kind == kind) PUSH(names, files.at[s]->symbols.at[k]->name);
    return names;
}

/* With solids in a fluid, a line of the case needs to suit only one of the schemes. */
static bool may_be_for_other(const Lowering *lowering, const char *name) {
    return lowering->lacks_scheme || lowering->request->whole || solids_know(lowering, name);
}

/* A value that the scheme has no use for stays a parameter of the case, whose formulas may need it. */
static void bind_set(Lowering *lowering, Placed placed) {
    Scopes *scopes = &lowering->scopes;
    const Name name = placed.statement->name;
    Symbol *symbol = find_visible(scopes, scopes->scheme, name.text);
    if (bind_solid_set(lowering, &placed) && !placed.statement->names.count) return;
    if (placed.statement->names.count) {
        if (!symbol) symbol = find_within(scopes, scopes->problem, name.text);
        if (symbol && symbol->kind == SYMBOL_PARAM) PUSH(symbol->material_sets, placed);
        if ((symbol && symbol->kind == SYMBOL_PARAM) || lowering->lacks_scheme) return;
        error_at(name.span, "the scheme has no parameter '%s' to set for a material", name.text);
        suggest_among(name.text, names_of_kind(scopes, SYMBOL_PARAM));
        return;
    }
    if (symbol && symbol->kind == SYMBOL_PARAM) {
        if (symbol->set.statement)
            report_repeat(placed.statement, symbol->set.statement, format("'%s' is set", name.text));
        symbol->set = placed;
        return;
    }
    if (!may_be_for_other(lowering, name.text)) {
        warning_at(name.span, "the scheme has no parameter '%s', so setting it does not change the scheme",
                   name.text);
        suggest_among(name.text, names_of_kind(scopes, SYMBOL_PARAM));
    }
    const bool is_taken =
        find_within(scopes, scopes->scheme, name.text) || find_within(scopes, placed.scope, name.text);
    if (!is_taken && strcmp(name.text, "h") != 0)
        declare(placed.scope, (Symbol){name.text, SYMBOL_PARAM, .statement = placed.statement});
}

static void report_no_target(Lowering *lowering, Placed placed, bool is_defined) {
    const Name name = placed.statement->name;
    if (lowering->lacks_scheme || (placed.scope->role == ROLE_CASE && may_be_for_other(lowering, name.text)))
        return;
    const char *problem = is_defined ? "is neither a field nor a definition" : "is not a name of the scheme";
    if (placed.scope->role == ROLE_CASE && placed.statement->kind != STMT_MANUFACTURED)
        warning_at(name.span, "'%s' %s, so this line is ignored", name.text, problem);
    else
        error_at(name.span, "'%s' %s", name.text, problem);
    suggest_among(name.text, names_of_kind(&lowering->scopes, SYMBOL_FIELD));
}

static void bind_value(Lowering *lowering, Placed placed) {
    const Statement *statement = placed.statement;
    Scopes *scopes = &lowering->scopes;
    Symbol *symbol = find_within(scopes, scopes->scheme, statement->name.text);
    if (!is_state(symbol)) symbol = find_visible(scopes, placed.scope, statement->name.text);
    if (symbol && symbol->scope == scopes->of_solids) return;
    if (!symbol || (!is_state(symbol) && symbol->kind != SYMBOL_DEFINITION)) {
        report_no_target(lowering, placed, symbol != NULL);
        return;
    }
    Placed *slot = statement->kind == STMT_INITIAL ? &symbol->initial : &symbol->truth;
    if (slot->scope == placed.scope)
        report_repeat(statement, slot->statement,
                      format("the %s value of '%s' is stated", slot == &symbol->initial ? "start" : "exact",
                             symbol->name));
    if (!slot->statement) *slot = placed;
    lowering->is_manufactured |= statement->kind == STMT_MANUFACTURED;
}

/* A file of rules starts only its own state. */
static void bind_own_start(Lowering *lowering, Placed placed) {
    Symbol *symbol = find_within(&lowering->scopes, placed.scope, placed.statement->name.text);
    if (is_state(symbol) && symbol->place && !symbol->initial.statement) symbol->initial = placed;
}

static void bind_each(Lowering *lowering, Scope *scope, StatementKind kind,
                      void (*bind)(Lowering *, Placed)) {
    const PlacedList list = statements_of(scope_closure(&lowering->scopes, scope), kind);
    for (int k = 0; k < list.count; k++) bind(lowering, list.at[k]);
}

static void bind_wall(Lowering *lowering, Placed placed) {
    const char *name = placed.statement->name.text;
    Symbol *symbol = name ? find_within(&lowering->scopes, placed.scope, name) : NULL;
    if (symbol && symbol->statement == placed.statement) symbol->place = lowering->walls.count;
    Scope *body = placed.statement->is_body ? load_body(lowering, placed, lowering->walls.count) : NULL;
    PUSH(lowering->bodies, body);
    PUSH(lowering->walls, placed);
}

static void activate(Lowering *lowering, Scope *root) {
    const ScopeList files = scope_closure(&lowering->scopes, root);
    for (int k = 0; k < files.count; k++) {
        if (!files.at[k]->is_active) PUSH(lowering->active, files.at[k]);
        files.at[k]->is_active = true;
    }
}

bool bind_files(Lowering *lowering) {
    if (!load_files(lowering) || !bind_domain(lowering)) return false;
    Scopes *scopes = &lowering->scopes;
    lowering->h = bind_setting(scopes, scopes->scheme, scopes->problem, "h", SPH_H);
    lowering->dx = bind_setting(scopes, scopes->problem, scopes->scheme, "dx", SPH_DX);
    if (!lowering->dx->statement && !error_count()) {
        error_at(head_of(scopes->problem), "the case has no particle spacing");
        hint("add a line such as: dx = 1/n");
    }
    lowering->position = new_symbol((Symbol){"r", SYMBOL_FIELD, .place = SPH_POSITION,
                                             .shape = vector_shape(lowering->dim), .unit = METRE});
    bind_each(lowering, scopes->problem, STMT_WALL, bind_wall);
    if (!load_openings(lowering) || !bind_coupling(lowering) || scopes->is_incomplete) return false;
    activate(lowering, scopes->scheme);
    if (!lowering->request->whole) activate(lowering, scopes->problem);
    if (lowering->walls.count) activate(lowering, scopes->treatment);
    const int first_added = lowering->active.count;
    if (scopes->openings) activate(lowering, scopes->openings);
    for (int k = 0; k < lowering->bodies.count; k++)
        if (lowering->bodies.at[k]) activate(lowering, lowering->bodies.at[k]);
    bind_state(lowering);
    bind_solid(lowering);
    bind_materials(lowering);
    bind_each(lowering, scopes->problem, STMT_SET, bind_set);
    bind_refinement(lowering);
    lowering->h = bind_lengths(lowering, lowering->h);
    const StatementKind values[] = {STMT_INITIAL, STMT_EXACT, STMT_MANUFACTURED};
    for (int k = 0; k < COUNT_OF(values); k++) bind_each(lowering, scopes->problem, values[k], bind_value);
    bind_each(lowering, scopes->scheme, STMT_INITIAL, bind_value);
    if (lowering->walls.count) bind_each(lowering, scopes->treatment, STMT_INITIAL, bind_own_start);
    for (int k = first_added; k < lowering->active.count; k++)
        bind_each(lowering, lowering->active.at[k], STMT_INITIAL, bind_own_start);
    bind_wall_rules(lowering);
    return true;
}
