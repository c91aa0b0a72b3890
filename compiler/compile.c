/* The pipeline. */
#include "compile.h"

#include <string.h>
#include <sys/stat.h>

#include "check/division.h"
#include "check/lower.h"
#include "emit/c/emit.h"
#include "emit/reference/reference.h"
#include "ir/passes.h"

struct Compilation {
    Model model;
    Findings findings;
    const Printer *printer; /* NULL for the fast path */
    Prologue solids;
};

static const char *name_of(const Scope *scope, StatementKind kind) {
    const Statement *statement = only_statement(scope, kind);
    if (statement) return statement->name.text;
    const char *path = scope->file->source->path, *slash = strrchr(path, '/'),
               *name = slash ? slash + 1 : path;
    return arena_copy(name, strcspn(name, "."));
}

static bool lies_in(const char *folder, const char *path) {
    const char *slash = strrchr(path, '/');
    struct stat file, shipped;
    return folder && stat(path, &file) == 0 &&
           stat(format("%s/%s", folder, slash ? slash + 1 : path), &shipped) == 0 &&
           file.st_dev == shipped.st_dev && file.st_ino == shipped.st_ino;
}

static void keep_source(Lowering *lowering, const Source *source) {
    const Shelves shelves = shelves_of(lowering->request);
    PUSH(lowering->model->sources, ((KeptSource){source, lies_in(shelves.schemes, source->path) ||
                                                             lies_in(shelves.cases, source->path)}));
}

static bool is_kept(const Model *model, const Source *source) {
    for (int k = 0; k < model->sources.count; k++)
        if (strcmp(model->sources.at[k].source->path, source->path) == 0) return true;
    return false;
}

static void describe_sources(Lowering *lowering) {
    Model *model = lowering->model;
    Scopes *scopes = &lowering->scopes;
    model->scheme_name = name_of(scopes->scheme, STMT_SCHEME);
    model->case_name = name_of(scopes->problem, STMT_CASE);
    model->fingerprint = scheme_fingerprint(scopes);
    if (!lowering->request->embed_sources) return;
    keep_source(lowering, scopes->scheme->file->source);
    keep_source(lowering, scopes->problem->file->source);
    for (int k = 0; k < scopes->all.count; k++) {
        const Scope *scope = scopes->all.at[k];
        if (!scope->is_library && scope->role == ROLE_DEFINITIONS) keep_source(lowering, scope->file->source);
        for (int p = 0; p < scope->file->parents.count; p++)
            keep_source(lowering, scope->file->parents.at[p]);
    }
    for (int s = 0; s < model->solids.count; s++)
        for (int k = 0; k < model->solids.at[s].model->sources.count; k++)
            if (!is_kept(model, model->solids.at[s].model->sources.at[k].source))
                PUSH(model->sources, model->solids.at[s].model->sources.at[k]);
}

static bool lower_files(Compilation *compilation, const Request *request) {
    Model *model = &compilation->model;
    model->single_precision = request->single_precision;
    model->uniform_count = SPH_UNIFORMS;
    Lowering lowering = {.request = request, .model = model};
    const int errors_before = error_count();
    if (!bind_files(&lowering)) return false;
    for (int k = 0; k < lowering.scopes.all.count; k++) {
        Scope *scope = lowering.scopes.all.at[k];
        const bool is_checked_with_fluid = request->whole && scope != lowering.scopes.scheme;
        if (!scope->is_library && !scope->is_optional && !is_checked_with_fluid)
            check_names(&lowering, scope);
    }
    describe_sources(&lowering);
    if (!check_bodies(&lowering)) return false;
    lower_scheme(&lowering);
    lower_case(&lowering);
    (request->whole ? lower_exports : lower_outputs)(&lowering);
    lower_coupling(&lowering);
    compilation->findings = (Findings){lowering.usage, lowering.kernel};
    return error_count() == errors_before && lowering.has_kernel && !lowering.hit_limit;
}

static void lowered(Model *model) {
    (void)model;
}

static const struct {
    const char *name;
    void (*run)(Model *model);
} stages[] = {
    {"lower", lowered},        {"factor", factor_sums},         {"fixed", hoist_fixed},
    {"switch", mark_switches}, {"select", select_instructions}, {"schedule", schedule_programs},
};

static bool is_stage(const char *name) {
    TextList names = {0};
    for (int k = 0; k < COUNT_OF(stages); k++) {
        if (strcmp(name, stages[k].name) == 0) return true;
        PUSH(names, stages[k].name);
    }
    error_at((Span){0}, "there is no stage '%s' to dump", name);
    suggest_among(name, names);
    return false;
}

static bool compile_model(Compilation *compilation, const Request *request) {
    graph_reset();
    if (!lower_files(compilation, request)) return false;
    if (request->reference) {
        make_room_for_reference(&compilation->model);
        compilation->printer = &reference_printer;
        return true;
    }
    for (int k = 0; request->scheme && k < COUNT_OF(stages); k++) {
        stages[k].run(&compilation->model);
        if (request->dump && strcmp(request->dump, stages[k].name) == 0)
            dump_model(&compilation->model, stderr);
    }
    return true;
}

/* There is one graph at a time, so a solid's code is written at once. Tables are numbered through the file.
 */
static bool compile_solid(Compilation *whole, const Request *request) {
    Compilation *own = NEW(Compilation);
    own->model.tables = whole->model.tables;
    if (!compile_model(own, request)) return false;
    whole->model.tables = own->model.tables;
    const char *descriptor = request->scheme ? emit_part(&own->model, own->printer, &whole->solids) : NULL;
    PUSH(whole->model.solids, ((Solid){&own->model, .descriptor = descriptor}));
    return true;
}

const Compilation *compile(const Request *request) {
    Compilation *compilation = NEW(Compilation);
    Division division;
    if ((request->dump && !is_stage(request->dump)) || !divide_case(request, &division)) return NULL;
    for (int k = 0; k < division.solids.count; k++)
        if (!compile_solid(compilation, &division.solids.at[k])) return NULL;
    return compile_model(compilation, &division.main) ? compilation : NULL;
}

void emit_c(const Compilation *compilation, const char *command, FILE *out) {
    emit_model(&compilation->model, compilation->printer, &compilation->solids, command, out);
}

void explain(const Compilation *compilation, FILE *out) {
    explain_model(&compilation->model, out);
}

UsageList compilation_usage(const Compilation *compilation) {
    return compilation->findings.usage;
}

int compilation_dim(const Compilation *compilation) {
    return compilation->model.dim;
}

const Findings *compilation_findings(const Compilation *compilation) {
    return &compilation->findings;
}
