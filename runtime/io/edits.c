#include "io/edits.h"

#include <stdlib.h>
#include <string.h>

#include "io/statements.h"

/* One version of the sources. */
typedef struct {
    const SphOrigin *origin;
    SphStatements statements;
    bool *is_edited; /* by statement: the other version has none like it */
    bool *is_core;   /* by statement: the particles' course depends on it */
} Side;

typedef struct {
    SphSolver *solver;
    const SphVersions *versions;
    SphEdits *edits;
    Side saved, now;
} Comparison;

static void clear_marks(SphStatements *statements) {
    for (int k = 0; k < statements->count; k++) statements->at[k].is_marked = false;
}

static bool is_series(const SphStatement *statement) {
    return sph_statement_is(statement, "monitor") || sph_statement_is(statement, "probe");
}

/* What a `use` brings is compared itself, wherever it lies. */
static bool only_observes(const SphStatement *statement) {
    return is_series(statement) || sph_statement_is(statement, "until") || sph_statement_is(statement, "use");
}

/* The compiler and the library read some of a scheme's names unasked, but of a case's only these two. */
static bool needs_a_reader(const Side *side, const SphStatement *statement) {
    const SphName name = sph_statement_name(statement);
    return statement->file == &side->origin->at[SPH_CASE_SOURCE] && sph_statement_defines(statement) &&
           strcmp(name.text, "dx") != 0 && strcmp(name.text, "h") != 0;
}

static void find_core(Side *side) {
    SphStatements *statements = &side->statements;
    for (int k = 0; k < statements->count; k++) {
        side->is_core[k] = !only_observes(&statements->at[k]) && !needs_a_reader(side, &statements->at[k]);
        if (side->is_core[k]) sph_mark_definitions(statements, statements->at[k].text);
    }
    for (int k = 0; k < statements->count; k++) side->is_core[k] |= statements->at[k].is_marked;
}

static bool open_side(Side *side, const SphOrigin *origin) {
    *side = (Side){.origin = origin, .statements = sph_split_statements(origin)};
    side->is_edited = calloc((size_t)side->statements.count + 1, sizeof *side->is_edited);
    side->is_core = calloc((size_t)side->statements.count + 1, sizeof *side->is_core);
    if (side->statements.incomplete || !side->is_edited || !side->is_core) return false;
    for (int k = 0; k < side->statements.count; k++) side->is_edited[k] = true;
    find_core(side);
    return true;
}

static void close_side(Side *side) {
    sph_statements_free(&side->statements);
    free(side->is_edited);
    free(side->is_core);
}

/* Sets of particles are numbered, and shifts are made, in the order written. -1 where order means nothing. */
static int sequence_of(const SphStatement *statement) {
    static const char *const keywords[][2] = {
        {"wall", "body"}, {"inlet", "outlet"}, {"shift", "remesh"}, {"probe", "probe"}, {"fluid", "fluid"}};
    for (int k = 0; k < (int)(sizeof keywords / sizeof *keywords); k++)
        if (sph_statement_is(statement, keywords[k][0]) || sph_statement_is(statement, keywords[k][1]))
            return k;
    return -1;
}

static int place_among_like(const Side *side, int index) {
    const SphStatement *statement = &side->statements.at[index];
    const int sequence = sequence_of(statement);
    int place = 0;
    for (const SphStatement *one = side->statements.at; sequence >= 0 && one < statement; one++)
        place += one->file == statement->file && sequence_of(one) == sequence;
    return place;
}

static void pair_up(Comparison *comparison) {
    Side *saved = &comparison->saved, *now = &comparison->now;
    for (int k = 0; k < now->statements.count; k++)
        for (int old = 0; old < saved->statements.count && now->is_edited[k]; old++) {
            const SphStatement *statement = &now->statements.at[k];
            if (!saved->is_edited[old] || strcmp(saved->statements.at[old].key, statement->key) != 0)
                continue;
            if (place_among_like(saved, old) != place_among_like(now, k)) {
                if (!sph_statement_is(statement, "probe")) continue;
                comparison->edits->moves_probes = true;
            }
            saved->is_edited[old] = now->is_edited[k] = false;
        }
}

/* The scheme and the case may have been renamed. */
static const SphIngredient *counterpart(const SphOrigin *from, const SphIngredient *file,
                                        const SphOrigin *to) {
    return file - from->at <= SPH_CASE_SOURCE ? &to->at[file - from->at] : sph_origin_match(to, file);
}

static void excuse_unsaved_files(Comparison *comparison) {
    Side *now = &comparison->now;
    for (int k = 0; comparison->versions->is_partial && k < now->statements.count; k++)
        if (!counterpart(now->origin, now->statements.at[k].file, comparison->saved.origin))
            now->is_edited[k] = false;
}

static bool is_revision(const Comparison *comparison, const Side *side, const SphStatement *statement) {
    const SphIngredient *file = statement->file;
    if (side == &comparison->saved && counterpart(side->origin, file, comparison->now.origin))
        file = counterpart(side->origin, file, comparison->now.origin);
    return comparison->versions->is_upgraded && file->kind == SPH_SHIPPED_SOURCE;
}

static bool sets_parameter(const SphStatement *statement) {
    return sph_statement_is(statement, "param") ||
           (sph_statement_is(statement, "set") && !sph_find_name(statement->text, "for"));
}

static bool is_overruled(const SphSolver *solver, const SphStatement *statement) {
    const SphName name = sph_statement_name(statement);
    for (int k = 0; sets_parameter(statement) && k < solver->model->parameter_count; k++)
        if (strcmp(solver->model->parameters[k].name, name.text) == 0)
            return solver->given[solver->model->parameters[k].uniform];
    return false;
}

/* The edited statement of the other version that starts most like this one, if it has the same first word. */
static const SphStatement *likeliest_other(const Side *other, const SphStatement *statement) {
    const SphStatement *found = NULL;
    size_t longest = strcspn(statement->key, " =(");
    for (int k = 0; k < other->statements.count; k++) {
        const char *key = other->statements.at[k].key;
        size_t shared = 0;
        while (key[shared] && key[shared] == statement->key[shared]) shared++;
        if (!other->is_edited[k] || shared < longest) continue;
        found = &other->statements.at[k];
        longest = shared + 1;
    }
    return found;
}

static SphPath described(const Comparison *comparison, const Side *side, const SphStatement *statement) {
    const bool is_gone = side == &comparison->saved;
    const SphStatement *other = likeliest_other(is_gone ? &comparison->now : &comparison->saved, statement);
    const SphStatement *now = is_gone ? other : statement, *saved = is_gone ? statement : other;
    SphPath text;
    if (!now)
        snprintf(text.text, sizeof text.text, "%s no longer has `%.400s`", statement->file->path,
                 statement->text);
    else if (!saved)
        snprintf(text.text, sizeof text.text, "%s:%d: `%.400s` is new", now->file->path, now->line,
                 now->text);
    else if (strcmp(saved->key, now->key) == 0)
        snprintf(text.text, sizeof text.text, "%s:%d: `%.400s` has moved", now->file->path, now->line,
                 now->text);
    else
        snprintf(text.text, sizeof text.text, "%s:%d: `%.400s` was `%.400s`", now->file->path, now->line,
                 now->text, saved->text);
    return text;
}

static SphStatus refuse(const Comparison *comparison, const Side *side, const SphStatement *statement) {
    const long file = statement->file - side->origin->at;
    const char *what = "a file of the run";
    if (file <= SPH_CASE_SOURCE) what = file == SPH_CASE_SOURCE ? "the case" : "the scheme";
    const SphName option =
        sph_name(", change it from here on with --set %s=VALUE", sph_statement_name(statement).text);
    return sph_fail(
        &comparison->solver->error, SPH_BAD_INPUT,
        "%s has changed since the checkpoint: %s; undo the edit (the folder's sources/ holds the files "
        "of that run)%s, or start again without --resume",
        what, described(comparison, side, statement).text, sets_parameter(statement) ? option.text : "");
}

static SphStatus judge(const Comparison *comparison, const Side *side) {
    for (int k = 0; k < side->statements.count; k++) {
        const SphStatement *statement = &side->statements.at[k];
        if (!side->is_edited[k] || !side->is_core[k] || is_overruled(comparison->solver, statement)) continue;
        if (!is_revision(comparison, side, statement)) return refuse(comparison, side, statement);
        if (!comparison->edits->is_revised)
            sph_warn(comparison->solver,
                     "a shipped file has been revised since the checkpoint, and applies from here on: %s",
                     described(comparison, side, statement).text);
        comparison->edits->is_revised = true;
    }
    return SPH_OK;
}

static void restart(SphEdits *edits, const SphStatement *series) {
    const bool is_probe = sph_statement_is(series, "probe");
    sph_names_add(&edits->restarts, is_probe ? sph_statement_name(series).text : "");
    edits->moves_probes |= is_probe;
}

static bool reads_an_edit(const Comparison *comparison, Side *side, const SphStatement *series) {
    clear_marks(&side->statements);
    sph_mark_definitions(&side->statements, series->text);
    for (int k = 0; k < side->statements.count; k++)
        if (side->statements.at[k].is_marked && side->is_edited[k] && !side->is_core[k] &&
            !is_overruled(comparison->solver, &side->statements.at[k]))
            return true;
    return false;
}

static void follow_harmless_edits(const Comparison *comparison, Side *side) {
    for (int k = 0; k < side->statements.count; k++) {
        const SphStatement *statement = &side->statements.at[k];
        if (is_series(statement) && (side->is_edited[k] || reads_an_edit(comparison, side, statement)))
            restart(comparison->edits, statement);
        const bool is_named = side == &comparison->saved && likeliest_other(&comparison->now, statement);
        if (side->is_edited[k] && !side->is_core[k] && !is_named && comparison->versions->notes)
            fprintf(comparison->versions->notes, "Edited since the checkpoint: %s\n",
                    described(comparison, side, statement).text);
    }
}

static SphStatus compare(Comparison *comparison) {
    if (!open_side(&comparison->saved, comparison->versions->saved) ||
        !open_side(&comparison->now, comparison->versions->now))
        return sph_out_of_memory(comparison->solver);
    pair_up(comparison);
    excuse_unsaved_files(comparison);
    SPH_TRY(judge(comparison, &comparison->now));
    SPH_TRY(judge(comparison, &comparison->saved));
    follow_harmless_edits(comparison, &comparison->now);
    follow_harmless_edits(comparison, &comparison->saved);
    sph_names_sort(&comparison->edits->restarts);
    return comparison->edits->restarts.incomplete ? sph_out_of_memory(comparison->solver) : SPH_OK;
}

static bool has_sources(const SphOrigin *origin) {
    return origin->count > SPH_CASE_SOURCE && origin->at[SPH_CASE_SOURCE].text;
}

static bool is_untouched(const SphOrigin *origin, const SphOrigin *other) {
    for (int k = 0; k < origin->count && origin->at[k].text; k++)
        if (k >= other->count || other->at[k].digest != origin->at[k].digest) return false;
    return true;
}

SphStatus sph_compare_sources(SphSolver *solver, const SphVersions *versions, SphEdits *edits) {
    if (!has_sources(versions->now)) return SPH_OK;
    if (!has_sources(versions->saved)) {
        sph_warn(solver,
                 "the checkpoint comes without the sources of its run, so an edit to the case would go "
                 "unnoticed");
        edits->is_revised = versions->is_upgraded && versions->now->at[0].kind == SPH_SHIPPED_SOURCE;
        return SPH_OK;
    }
    if (is_untouched(versions->saved, versions->now) && is_untouched(versions->now, versions->saved))
        return SPH_OK;
    Comparison comparison = {.solver = solver, .versions = versions, .edits = edits};
    const SphStatus status = compare(&comparison);
    close_side(&comparison.saved);
    close_side(&comparison.now);
    return status;
}

static SphStatus compare_file(SphSolver *solver, const SphIngredient *saved, SphIngredient *now,
                              bool is_asked_for) {
    if (now->digest == saved->digest) return SPH_OK;
    if (is_asked_for)
        return sph_fail(
            &solver->error, SPH_BAD_INPUT,
            "%s has changed since the checkpoint; put it back (the folder's %s is the file of that "
            "run), or start again without --resume",
            now->path, saved->copy.text);
    sph_warn(solver, "%s has changed since the run started from it; the particles come from the checkpoint",
             now->path);
    if (now->stream) fclose(now->stream);
    now->stream = NULL;
    now->digest = saved->digest;
    return SPH_OK;
}

SphStatus sph_compare_data(SphSolver *solver, const SphVersions *versions, bool asks_for_particles) {
    for (int k = 0; k < versions->saved->count; k++) {
        const SphIngredient *saved = &versions->saved->at[k];
        if (saved->text) continue;
        SphIngredient *now = sph_origin_match(versions->now, saved);
        if (!now) {
            now = sph_origin_add(versions->now, saved->kind, saved->path, NULL);
            if (!now) return sph_out_of_memory(solver);
            now->digest = saved->digest;
        }
        SPH_TRY(compare_file(solver, saved, now, saved->kind == SPH_CASE_DATA || asks_for_particles));
        now->copy = saved->copy;
    }
    return SPH_OK;
}

static const char *placement_of(const SphStatement *probe) {
    const char *at = sph_find_name(probe->text, "at"), *from = sph_find_name(probe->text, "from");
    if (at && from) return at < from ? at : from;
    if (at) return at;
    return from ? from : probe->text;
}

static bool depends_on_any(SphStatements *statements, const char *text, const SphNames *names) {
    clear_marks(statements);
    sph_mark_definitions(statements, text);
    for (int k = 0; k < statements->count; k++)
        if (statements->at[k].is_marked && sph_names_have(names, sph_statement_name(&statements->at[k]).text))
            return true;
    return false;
}

SphStatus sph_follow_parameters(SphSolver *solver, const SphOrigin *now, const SphNames *changed,
                                SphEdits *edits) {
    if (changed->count == 0) return SPH_OK;
    SphStatements statements = sph_split_statements(now);
    for (const SphStatement *one = statements.at; one < statements.at + statements.count; one++)
        if (sph_statement_is(one, "probe") && depends_on_any(&statements, placement_of(one), changed))
            restart(edits, one);
    const bool is_whole = !statements.incomplete && !edits->restarts.incomplete;
    sph_statements_free(&statements);
    sph_names_sort(&edits->restarts);
    return is_whole ? SPH_OK : sph_out_of_memory(solver);
}
