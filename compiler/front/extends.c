/* A file that extends another is read as one list of statements: the parent's, less those that it gives
 * again. So the parent's formulas see the new meanings, and no later stage knows of inheritance. */
#include "front/extends.h"

#include <string.h>
#include <unistd.h>

#include "front/diagnostic.h"

enum { MOST_ANCESTORS = 32 };

const Statement *heading_of(const File *file) {
    for (int k = 0; k < file->statements.count; k++) {
        const Statement *statement = file->statements.at[k];
        if (statement->kind == STMT_SCHEME || statement->kind == STMT_CASE) return statement;
    }
    return NULL;
}

/* Statements of one topic and name say the same thing. */
static StatementKind topic_of(StatementKind kind) {
    switch (kind) {
    case STMT_PARAM:
    case STMT_CONST:
    case STMT_DEFAULT:
    case STMT_OPERATOR:
    case STMT_FIELD:
    case STMT_GLOBAL:
    case STMT_OPENING:
    case STMT_WALL: return STMT_DEFINE;
    case STMT_MANUFACTURED: return STMT_EXACT;
    case STMT_SHIFT_BY:
    case STMT_REMESH: return STMT_SHIFT_ITERATIVE;
    default: return kind;
    }
}

static bool is_stated_once(StatementKind topic) {
    return topic == STMT_SCHEME || topic == STMT_CASE || topic == STMT_KERNEL || topic == STMT_INTEGRATE ||
           topic == STMT_WALLS || topic == STMT_OPENINGS || topic == STMT_DOMAIN || topic == STMT_FLUID ||
           topic == STMT_UNTIL || topic == STMT_STEP || topic == STMT_SHIFT_ITERATIVE;
}

static bool share_name(const Statement *a, const Statement *b) {
    return a->name.text && b->name.text && strcmp(a->name.text, b->name.text) == 0;
}

static bool list_same_names(const Statement *a, const Statement *b) {
    for (int k = 0; a->names.count == b->names.count && k < a->names.count; k++)
        if (strcmp(a->names.at[k].text, b->names.at[k].text) != 0) return false;
    return a->names.count == b->names.count;
}

static bool replaces(const Statement *own, const Statement *inherited) {
    const StatementKind topic = topic_of(own->kind);
    if (topic != topic_of(inherited->kind) || topic == STMT_RATE_TERM) return false;
    if ((topic == STMT_WALL_RULE || topic == STMT_SET) && !list_same_names(own, inherited)) return false;
    if (topic == STMT_FLUID && own->other.text && inherited->other.text)
        return strcmp(own->other.text, inherited->other.text) == 0;
    return is_stated_once(topic) || share_name(own, inherited);
}

/* A new rate is the whole rate, and a field that has become a definition no longer evolves. */
static bool outdates(const Statement *own, const Statement *inherited) {
    if (own->kind == STMT_KERNEL_SHAPE) return inherited->kind == STMT_KERNEL;
    if (!share_name(own, inherited)) return false;
    const StatementKind kind = inherited->kind;
    const bool evolves = kind == STMT_RATE || kind == STMT_RATE_TERM || kind == STMT_SOLVE;
    if (own->kind == STMT_RATE || own->kind == STMT_SOLVE) return evolves;
    const bool is_state = own->kind == STMT_FIELD || own->kind == STMT_GLOBAL;
    return topic_of(own->kind) == STMT_DEFINE && !is_state && (evolves || kind == STMT_UPDATE);
}

static bool is_field_of(const File *file, const Statement *named) {
    for (int k = 0; k < file->statements.count; k++)
        if (file->statements.at[k]->kind == STMT_FIELD && share_name(file->statements.at[k], named))
            return true;
    return false;
}

static bool loses_its_field(const File *parent, const Statement *own, const Statement *inherited) {
    return inherited->kind == STMT_INITIAL && own->kind == STMT_DEFINE && share_name(own, inherited) &&
           is_field_of(parent, own);
}

static const File *merged(const File *file, const File *parent) {
    const StatementList own = file->statements;
    bool *is_placed = NEW_ARRAY(bool, own.count);
    File *whole = NEW(File);
    *whole = (File){file->source, .states_units = file->states_units || parent->states_units};
    for (int p = 0; p < parent->statements.count; p++) {
        const Statement *inherited = parent->statements.at[p];
        bool stays = true;
        for (int k = 0; k < own.count; k++) {
            const bool takes_place = replaces(own.at[k], inherited);
            stays &= !takes_place && !outdates(own.at[k], inherited) &&
                     !loses_its_field(parent, own.at[k], inherited);
            if (takes_place && !is_placed[k]) PUSH(whole->statements, own.at[k]);
            is_placed[k] |= takes_place;
        }
        if (stays) PUSH(whole->statements, inherited);
    }
    for (int k = 0; k < own.count; k++)
        if (!is_placed[k]) PUSH(whole->statements, own.at[k]);
    PUSH(whole->parents, parent->source);
    for (int k = 0; k < parent->parents.count; k++) PUSH(whole->parents, parent->parents.at[k]);
    return whole;
}

static const char *word_for(const Statement *heading) {
    return heading->kind == STMT_SCHEME ? "scheme" : "case";
}

/* A shipped name wins, as it does on the command line. */
const char *path_of_named(Name name, const char *shelf) {
    const char *file = format("%s.sph", name.text);
    const char *const places[] = {shelf ? format("%s/%s", shelf, file) : "",
                                  path_beside(name.span.source, file)};
    for (int k = 0; k < COUNT_OF(places); k++)
        if (access(places[k], F_OK) == 0) return places[k];
    return NULL;
}

static const char *parent_path(const Statement *heading, Shelves shelves) {
    if (heading->path.text) return path_beside(heading->span.source, heading->path.text);
    const char *path =
        path_of_named(heading->other, heading->kind == STMT_SCHEME ? shelves.schemes : shelves.cases);
    if (path) return path;
    error_at(heading->other.span, "there is no %s '%s' to extend", word_for(heading), heading->other.text);
    hint("`sphc list` shows the shipped ones; a file of your own is named as in: extends \"mine.sph\"");
    return NULL;
}

static const File *read_parent(const Statement *heading, Shelves shelves, Span named_at) {
    const int errors_before = error_count();
    const char *path = parent_path(heading, shelves);
    const Source *source = path ? source_read(path, named_at) : NULL;
    const File *parent = source ? parse(source) : NULL;
    if (!parent || error_count() > errors_before) return NULL;
    if (heading_of(parent) && heading_of(parent)->kind == heading->kind) return parent;
    error_at(named_at, "a %s extends a %s, and '%s' is not one", word_for(heading), word_for(heading), path);
    hint("a file of definitions is taken in with: use \"file.sph\"");
    return NULL;
}

static const File *with_ancestors(const File *file, Shelves shelves, int depth) {
    const Statement *heading = heading_of(file);
    if (!heading || file->parents.count || (!heading->path.text && !heading->other.text)) return file;
    const Span named_at = heading->path.text ? heading->path.span : heading->other.span;
    if (depth == MOST_ANCESTORS) {
        error_at(named_at, "these files extend each other in a circle, or more than %d deep", MOST_ANCESTORS);
        hint("the last in the line must extend nothing");
        return NULL;
    }
    const File *parent = read_parent(heading, shelves, named_at);
    if (parent) parent = with_ancestors(parent, shelves, depth + 1);
    return parent ? merged(file, parent) : NULL;
}

const File *with_parents(const File *file, Shelves shelves) {
    return with_ancestors(file, shelves, 0);
}
