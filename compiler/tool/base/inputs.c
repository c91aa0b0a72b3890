#include "tool/base/inputs.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "front/extends.h"
#include "tool/base/arguments.h"
#include "tool/base/files.h"
#include "tool/base/message.h"
#include "tool/base/resources.h"

static const char *const role_words[] = {"file", "scheme", "case"};

Role role_of(const File *file) {
    const Statement *heading = heading_of(file);
    if (!heading) return ROLE_LIBRARY;
    return heading->kind == STMT_SCHEME ? ROLE_SCHEME : ROLE_CASE;
}

const char *name_of(const File *file) {
    const Statement *heading = heading_of(file);
    return heading ? heading->name.text : path_name(file->source->path);
}

static const char *shipped_folder(Role role) {
    return role == ROLE_CASE ? resources()->cases : resources()->schemes;
}

static const char *stem_of(const char *path) {
    const char *name = path_name(path);
    return ends_with(name, ".sph") ? arena_copy(name, strlen(name) - strlen(".sph")) : name;
}

static Words sources_in(const char *folder) {
    const Words all = folder_names(folder);
    Words sources = {0};
    for (int k = 0; k < all.count; k++)
        if (ends_with(all.at[k], ".sph")) PUSH(sources, all.at[k]);
    return sources;
}

Words shipped_names(Role role) {
    const Words names = sources_in(shipped_folder(role));
    for (int k = 0; k < names.count; k++) names.at[k] = stem_of(names.at[k]);
    return names;
}

const char *shipped_path(Role wanted, const char *name) {
    if (strchr(name, '/')) return NULL;
    const char *file = format("%s.sph", name), *path = path_join(shipped_folder(wanted), file);
    if (!is_file(path)) path = path_join(shipped_folder(wanted == ROLE_CASE ? ROLE_SCHEME : ROLE_CASE), file);
    return is_file(path) ? path : NULL;
}

static void advise_names(const char *argument, Role wanted) {
    Words shipped = shipped_names(wanted);
    if (wanted == ROLE_LIBRARY) words_append(&shipped, shipped_names(ROLE_CASE));
    const char *neighbour = nearest_word(path_name(argument), sources_in(path_folder(argument)));
    if (neighbour && !words_contain(shipped, stem_of(argument)))
        advise("did you mean '%.*s%s'?", (int)(path_name(argument) - argument), argument, neighbour);
    else
        advise_nearest(stem_of(argument), shipped, "give a path, or a name from `sphc list`");
}

/* A shipped name wins, for a solver or an output folder is often named after its case. */
static const char *find_input(const char *argument, Role wanted) {
    const char *shipped = shipped_path(wanted, argument), *own = format("%s.sph", argument);
    if (shipped && is_file(own) && !is_same_file(own, shipped))
        warn_user("'%s' means the shipped file; for the one in this folder, write '%s'", argument, own);
    if (shipped) return shipped;
    if (!is_file(argument) && is_file(own)) return own;
    if (access(argument, F_OK) == 0 || errno != ENOENT) return argument;
    bad_input("cannot find the %s '%s'", role_words[wanted], argument);
    advise_names(argument, wanted);
    return NULL;
}

/* An argument of several lines is the text itself. Paths in it start from the working folder. */
static const Source *read_input(const char *argument, Role wanted) {
    if (strchr(argument, '\n') && access(argument, F_OK) != 0)
        return source_from_bytes(format("<%s>", role_words[wanted]), argument, strlen(argument));
    const char *path = find_input(argument, wanted);
    return path ? source_read(path, (Span){0}) : NULL;
}

const File *load_file(const char *argument, Role wanted) {
    const int errors_before = error_count();
    const Source *source = read_input(argument, wanted);
    const File *file = source ? parse(source) : NULL;
    if (!file || error_count() > errors_before) return NULL;
    return with_parents(file, (Shelves){resources()->schemes, resources()->cases});
}

static bool plays_role(const File *file, Role wanted) {
    const Role role = role_of(file);
    if (role == wanted) return true;
    const Span place = role == ROLE_LIBRARY ? (Span){file->source, 0, 0} : heading_of(file)->span;
    if (role == ROLE_LIBRARY) {
        error_at(place, "this file has no `%s` line", role_words[wanted]);
        hint("a %s starts with `%s NAME`", role_words[wanted], role_words[wanted]);
    } else {
        error_at(place, "this is a %s, where a %s is wanted", role_words[role], role_words[wanted]);
        hint("give a scheme and then a case; `sphc list` shows the shipped ones");
    }
    return false;
}

static SphStatus check_roles(const Request *request, const char *scheme, const char *problem) {
    if (problem && role_of(request->scheme) == ROLE_CASE && role_of(request->problem) == ROLE_SCHEME) {
        bad_usage("'%s' is a case and '%s' is a scheme, but the scheme comes first", scheme, problem);
        advise("swap them: %s", words_quoted(WORDS(problem, scheme)));
        return SPH_BAD_USAGE;
    }
    const bool has_scheme = plays_role(request->scheme, ROLE_SCHEME);
    const bool has_case = !problem || plays_role(request->problem, ROLE_CASE);
    return has_scheme && has_case ? SPH_OK : SPH_BAD_INPUT;
}

SphStatus load_request(const char *scheme, const char *problem, Request *request) {
    if (resources_check() != SPH_OK) return SPH_BAD_INPUT;
    request->library = resources()->library;
    request->cases = resources()->cases;
    request->scheme = load_file(scheme, ROLE_SCHEME);
    request->problem = problem ? load_file(problem, ROLE_CASE) : NULL;
    if (!request->scheme || (problem && !request->problem)) return SPH_BAD_INPUT;
    return check_roles(request, scheme, problem);
}

void request_outputs(Request *request, const char *list) {
    for (const char *at = list + strspn(list, ", "); *at; at += strspn(at, ", ")) {
        const size_t length = strcspn(at, ", ");
        PUSH(request->outputs, arena_copy(at, length));
        at += length;
    }
}

SphStatus request_variant(Request *request, const char *dim, const char *precision) {
    request->single_precision = precision && strcmp(precision, "single") == 0;
    if (precision && !request->single_precision && strcmp(precision, "double") != 0)
        return bad_usage("--precision takes single or double, not '%s'", precision);
    return dim ? read_integer("--dim", dim, 1, 3, &request->dim) : SPH_OK;
}

static void collect_inputs(const File *file, Words *paths);

static void collect_path(const char *written, bool is_source, Words *paths) {
    const char *path = path_resolved(written);
    if (!path || words_contain(*paths, path)) return;
    PUSH(*paths, path);
    const Source *source = is_source ? source_read(written, (Span){0}) : NULL;
    if (source) collect_inputs(parse(source), paths);
}

static void collect_inputs(const File *file, Words *paths) {
    PUSH(*paths, file->source->path);
    for (int k = 0; k < file->statements.count; k++) {
        const Statement *statement = file->statements.at[k];
        const char *path = statement->path.text;
        if (!path) continue;
        collect_path(*path == '/' ? path : path_join(path_folder(statement->span.source->path), path),
                     statement->kind == STMT_USE || statement->kind == STMT_WALLS, paths);
    }
}

static bool is_input(const Request *request, const char *path) {
    Words inputs = {0};
    diagnostics_mute(true);
    collect_inputs(request->scheme, &inputs);
    if (request->problem) collect_inputs(request->problem, &inputs);
    if (request->walls) collect_path(request->walls, true, &inputs);
    diagnostics_mute(false);
    for (int k = 0; k < inputs.count; k++)
        if (is_same_file(inputs.at[k], path)) return true;
    return false;
}

SphStatus protect_inputs(const Request *request, const char *output) {
    const char *resolved = path_resolved(output);
    if (!resolved || !is_file(output)) return SPH_OK;
    if (!ends_with(resolved, ".sph") && !is_input(request, output)) return SPH_OK;
    bad_usage("-o '%s' would overwrite an input file", output);
    advise("choose another name for the output");
    return SPH_BAD_USAGE;
}
