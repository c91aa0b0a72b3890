/* Files as scopes, and the names that they define. */
#ifndef SPHC_SCOPE_H
#define SPHC_SCOPE_H

#include "check/value.h"

typedef struct Scope Scope;
typedef struct Symbol Symbol;

/* A statement and the file that it stands in. */
typedef struct {
    const Statement *statement;
    Scope *scope;
} Placed;
typedef LIST(Placed) PlacedList;

typedef LIST(Symbol *) SymbolList;

typedef enum { MODE_CURRENT, MODE_START, MODE_EXACT } Mode;

/* The circumstances that a name's value depends on. */
typedef struct {
    SphKind kind; /* of particle i */
    Range range;  /* of the enclosing sum */
    Mode mode;
    const Symbol *rate; /* the field whose rate is being lowered, if a wall rule cares */
    bool is_of_solid;   /* the case's names are first those of a solid's scheme */
} Context;

typedef struct {
    Context context;
    const Value *value;
    bool is_done;
} Memo;
typedef LIST(Memo *) MemoList;

typedef enum {
    SYMBOL_DEFINITION,
    SYMBOL_CONST,
    SYMBOL_PARAM,
    SYMBOL_SETTING, /* h, dx and the corners of the domain */
    SYMBOL_FIELD,
    SYMBOL_GLOBAL,
    SYMBOL_RATE,
    SYMBOL_OPERATOR,
    SYMBOL_KERNEL,
    SYMBOL_WALL,
    SYMBOL_OPENING,
    SYMBOL_MATERIAL,
} SymbolKind;

struct Symbol {
    const char *name;
    SymbolKind kind;
    const Statement *statement; /* NULL for a setting that no file gives */
    Scope *scope;
    int place;      /* a field's first array, a setting's uniform, a wall's number */
    SphShape shape; /* of a field or a setting */
    Unit unit;
    Symbol *rate, *field; /* each other's */
    PlacedList terms;     /* of a rate: its own, if it has one, then those that are added */
    Placed set, initial, truth, equation;
    const struct Instruction *solver; /* of the equation */
    int writes;               /* of a temporary: the lines of the step that give it a value; otherwise 0 */
    bool is_live;             /* a temporary has its value, at the line being lowered */
    PlacedList material_sets; /* of a parameter */
    const Value *common, **by_material; /* its uniforms */
    bool varies;                        /* a parameter that differs from place to place */
    PlacedList wall_rules;              /* the first that fits wins */
    MemoList memos;
    const Value *start;
    bool is_starting;
    int usage; /* 1 + its place in the list of what the scheme uses */
};

typedef enum { ROLE_SCHEME, ROLE_CASE, ROLE_DEFINITIONS } Role;

struct Scope {
    const File *file;
    const char *real_path;
    Role role;
    bool is_library;
    bool is_optional; /* a wall treatment, which may mention names that a scheme lacks */
    bool is_active;
    const char *owner; /* the body whose copy of a file this is */
    LIST(Symbol *) symbols;
    Symbol **table;
    int table_size;
    LIST(Scope *) uses;
    Scope *outer; /* whose names it falls back on, after the library's */
    unsigned visit;
};
typedef LIST(Scope *) ScopeList;

typedef struct {
    const char *library;
    ScopeList all;
    Scope *prelude, *stepping, *monitors, *treatment, *openings, *refinement, *solids, *of_solids, *scheme,
        *problem;
    bool is_incomplete; /* a file could not be read or parsed, so names would be missed for no fault of theirs
                         */
    unsigned visit;
} Scopes;

/* Declares the file's names and loads the files that it uses. */
Scope *add_scope(Scopes *scopes, const File *file, Role role, bool is_library);
/* NULL after an error. A file is loaded once. */
Scope *load_scope(Scopes *scopes, const char *path, Span wanted_at, bool is_library, Scope *outer);
/* The name that the runtime knows it by. */
const char *full_name(const Symbol *symbol);
/* The scope and all that it uses, however indirectly. */
ScopeList scope_closure(Scopes *scopes, Scope *scope);

Symbol *new_symbol(Symbol symbol);
Symbol *declare(Scope *scope, Symbol symbol);
/* Within a scope and the files that it uses. */
Symbol *find_within(Scopes *scopes, Scope *scope, const char *name);
/* What a scope sees ahead of the built-in names, and what it sees after them. */
Symbol *find_visible(Scopes *scopes, Scope *scope, const char *name);
Symbol *find_outer(Scopes *scopes, const Scope *scope, const char *name);

/* statements.c */
bool statement_fits(const Statement *statement, Role role);
PlacedList statements_of(ScopeList scopes, StatementKind kind);
/* The one statement of a kind in a file, or NULL. A second is an error. */
const Statement *only_statement(const Scope *scope, StatementKind kind);
void report_repeat(const Statement *again, const Statement *first, const char *what);
const char *scheme_fingerprint(Scopes *scopes);

#endif
