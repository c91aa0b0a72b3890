#include "tool/verify/probe.h"

#include <math.h>
#include <string.h>

void probe_add(Probe *probe, const char *pattern, ...) {
    va_list arguments;
    va_start(arguments, pattern);
    const char *line = format_list(pattern, arguments);
    va_end(arguments);
    PUSH(probe->lines, line);
}

static const char *corner(int dim, const char *coordinate) {
    Words coordinates = {0};
    for (int axis = 0; axis < dim; axis++) PUSH(coordinates, coordinate);
    return format("(%s)", words_join(coordinates, ", "));
}

Probe probe_begin(const Session *session, const char *name, Box box) {
    static const char *const periodic[] = {" periodic x", " periodic x y", " periodic x y z"};
    const int dim = session->outline->dim;
    Probe probe = {.session = session};
    probe_add(&probe, "case %s", name);
    probe_add(&probe, "param verify_cells = 32");
    probe_add(&probe, "param verify_n = 32");
    probe_add(&probe, "verify_half = verify_cells/verify_n/2");
    probe_add(&probe, "domain %s to %s%s", corner(dim, "-verify_half"), corner(dim, "verify_half"),
              box == BOX_PERIODIC ? periodic[dim - 1] : "");
    probe_add(&probe, "dx = 1/verify_n");
    probe_add(&probe, "fluid lattice");
    probe_add(&probe, "until 1e30");
    return probe;
}

static bool serves_steps_alone(const Statement *statement) {
    switch (statement->kind) {
    case STMT_TIMESTEP:
    case STMT_SHIFT_ITERATIVE:
    case STMT_SHIFT_BY:
    case STMT_REMESH:
    case STMT_REQUIRE:
    case STMT_UPDATE: return true;
    default: return false;
    }
}

/* A step stays, for its temporaries have their names from it. A `solve` outside one would replace a test
 * field. */
static StatementList without_stepping(StatementList statements, bool is_within_step) {
    StatementList kept = {0};
    for (int k = 0; k < statements.count; k++) {
        if (serves_steps_alone(statements.at[k]) || (statements.at[k]->kind == STMT_SOLVE && !is_within_step))
            continue;
        Statement *copy = NEW(Statement);
        *copy = *statements.at[k];
        copy->body = without_stepping(copy->body, true);
        PUSH(kept, copy);
    }
    return kept;
}

/* It compiles faster, and shifting would refuse an open box. */
static const File *at_rest(const File *scheme) {
    File *copy = NEW(File);
    *copy = *scheme;
    copy->statements = without_stepping(scheme->statements, false);
    return copy;
}

static Request request_of(const Probe *probe, Words more) {
    const char *text = format("%s\n%s\n", words_join(probe->lines, "\n"), words_join(more, "\n"));
    Request request = probe->session->outline->request;
    request.problem = parse(source_from_bytes("<verify>", text, strlen(text)));
    if (!probe->takes_steps) request.scheme = at_rest(request.scheme);
    return request;
}

bool probe_accepts(const Probe *probe, Words lines) {
    diagnostics_mute(true);
    const Request request = request_of(probe, lines);
    const bool is_accepted = error_count() == 0 && compile(&request);
    diagnostics_mute(false);
    return is_accepted;
}

SphStatus probe_check(const Probe *probe) {
    const Request request = request_of(probe, (Words){0});
    return compile(&request) ? SPH_OK : SPH_BAD_INPUT;
}

SphStatus probe_build(Probe *probe) {
    return solver_for(request_of(probe, (Words){0}), probe->session->options, &probe->solver);
}

Words setting(const char *name, double value) {
    return WORDS("--set", format("%s=%.17g", name, value));
}

const char *arrangement_name(Arrangement arrangement) {
    return arrangement == LATTICE ? "lattice" : "packed";
}

Words grid(int cells, int n, Arrangement arrangement) {
    Words options = WORDS("--particles", arrangement_name(arrangement));
    words_append(&options, setting("verify_cells", cells));
    words_append(&options, setting("verify_n", n));
    return options;
}

SolverRun probe_run(const Probe *probe, Words options) {
    Words all = WORDS("--quiet");
    words_append(&all, probe->session->options);
    words_append(&all, options);
    return solver_run(&probe->solver, all, true);
}

SphStatus probe_read(const Probe *probe, Words options, Readings *readings) {
    Words all = WORDS("--steps", "0");
    words_append(&all, options);
    const SolverRun run = probe_run(probe, all);
    if (run.status != SPH_OK && run.errors) fputs(run.errors, stderr);
    *readings = (Readings){0};
    const char *name;
    json_t *value;
    json_object_foreach(json_object_get(run.results, "monitors"), name, value) {
        PUSH(*readings,
             ((Reading){format("%s", name), json_is_number(value) ? json_number_value(value) : NAN}));
    }
    json_decref(run.results);
    return (SphStatus)run.status;
}

double reading(Readings readings, const char *pattern, ...) {
    va_list arguments;
    va_start(arguments, pattern);
    const char *name = format_list(pattern, arguments);
    va_end(arguments);
    for (int k = 0; k < readings.count; k++)
        if (strcmp(readings.at[k].name, name) == 0) return readings.at[k].value;
    return NAN;
}
