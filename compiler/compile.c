/* The pipeline. */
#include "compile.h"

#include <string.h>
#include <sys/stat.h>

#include "check/lower.h"
#include "emit/c/emit.h"
#include "emit/reference/reference.h"
#include "ir/passes.h"

struct Compilation {
    Model model;
    Findings findings;
    const Printer *printer; /* NULL for the fast path */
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
}

static bool lower_files(Compilation *compilation, const Request *request) {
    Model *model = &compilation->model;
    *model = (Model){.single_precision = request->single_precision, .uniform_count = SPH_UNIFORMS};
    Lowering lowering = {.request = request, .model = model};
    const int errors_before = error_count();
    if (!bind_files(&lowering)) return false;
    for (int k = 0; k < lowering.scopes.all.count; k++) {
        Scope *scope = lowering.scopes.all.at[k];
        if (!scope->is_library && !scope->is_optional) check_names(&lowering, scope);
    }
    describe_sources(&lowering);
    lower_scheme(&lowering);
    lower_case(&lowering);
    lower_outputs(&lowering);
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

const Compilation *compile(const Request *request) {
    Compilation *compilation = NEW(Compilation);
    graph_reset();
    if ((request->dump && !is_stage(request->dump)) || !lower_files(compilation, request)) return NULL;
    if (request->reference) {
        make_room_for_reference(&compilation->model);
        compilation->printer = &reference_printer;
        return compilation;
    }
    for (int k = 0; request->scheme && k < COUNT_OF(stages); k++) {
        stages[k].run(&compilation->model);
        if (request->dump && strcmp(request->dump, stages[k].name) == 0)
            dump_model(&compilation->model, stderr);
    }
    return compilation;
}

void emit_c(const Compilation *compilation, const char *command, FILE *out) {
    emit_model(&compilation->model, compilation->printer, command, out);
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
