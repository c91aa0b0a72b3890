/* The statements of a run's sources, as far as telling two versions apart needs them. A solver has no parser,
 * and the sources of an earlier run come as text. */
#ifndef SPHC_STATEMENTS_H
#define SPHC_STATEMENTS_H

#include "io/origin.h"

typedef struct {
    const SphIngredient *file;
    int line;
    char *text; /* on one line, without comments */
    char *key;  /* the same for any layout */
    bool is_marked;
} SphStatement;

typedef struct {
    SphStatement *at;
    int count;
    bool incomplete; /* memory ran short */
} SphStatements;

SphStatements sph_split_statements(const SphOrigin *origin);
void sph_statements_free(SphStatements *statements);

/* Whether its first word is this keyword, and not a name that it defines. */
bool sph_statement_is(const SphStatement *statement, const char *keyword);
/* The name after its keyword, or that it defines. */
SphName sph_statement_name(const SphStatement *statement);
/* Whether it gives a name a meaning and does nothing else. */
bool sph_statement_defines(const SphStatement *statement);
/* Where a name first stands in a text, outside strings and units and with any suffix such as _ij; or NULL. */
const char *sph_find_name(const char *text, const char *name);

/* Marks each definition that a text depends on, and no other statement. */
void sph_mark_definitions(SphStatements *statements, const char *text);

#endif
