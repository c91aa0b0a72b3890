/* Reading and writing the values of an embedded simulation. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/simulation.h"
#include "base/suggest.h"
#include "execute/execute.h"
#include "io/gather.h"
#include "neighbours/neighbours.h"
#include "particles/store.h"

/* A run of arrays, or a definition's results. The size is 0 for an unknown name. */
typedef struct {
    int array, size;
    const SphQuantity *definition;
} Source;

static const SphQuantity *find_among(const SphQuantity *quantities, int count, const char *name) {
    for (int k = 0; name && k < count; k++)
        if (strcmp(quantities[k].name, name) == 0) return &quantities[k];
    return NULL;
}

static Source find_source(const SphModel *model, const char *name) {
    if (!name) return (Source){0};
    for (const SphField *field = model->fields; field != model->fields + model->field_count; field++)
        if (strcmp(field->name, name) == 0) return (Source){field->array, field->shape.size, NULL};
    if (strcmp(name, "r") == 0) return (Source){SPH_POSITION, model->dim, NULL};
    if (strcmp(name, "id") == 0) return (Source){SPH_ID, 1, NULL};
    const SphQuantity *definition = find_among(model->outputs, model->output_count, name);
    return (Source){-1, definition ? definition->shape.size : 0, definition};
}

int sph_components(const SphSimulation *simulation, const char *name) {
    const SphModel *model = simulation->solver->model;
    const Source source = find_source(model, name);
    const SphQuantity *monitor = find_among(model->monitors, model->monitor_count, name);
    if (source.size || monitor) return source.size ? source.size : monitor->shape.size;
    const SphParameter *global = sph_find_global(model, name);
    if (global) return global->shape.size;
    for (int k = model->parameter_count - 1; name && k >= 0; k--)
        if (strcmp(model->parameters[k].name, name) == 0) return model->parameters[k].shape.size;
    return 0;
}

static SphStatus refuse_name(SphSolver *solver, SphSuggestion *suggestion, const char *kind) {
    return sph_fail(&solver->error, SPH_BAD_USAGE, "there is no %s '%s'; %s", kind, suggestion->typed,
                    sph_suggestion_advice(suggestion, "names"));
}

static SphStatus check_source(SphSimulation *simulation, const char *name, Source source,
                              const double *values, int64_t count) {
    const SphModel *model = simulation->solver->model;
    if (source.size)
        return sph_check_count(simulation, name, values, count, source.size * sph_count(simulation));
    SphSuggestion suggestion = {.typed = name ? name : ""};
    for (int k = 0; k < model->field_count; k++) sph_suggestion_offer(&suggestion, model->fields[k].name);
    for (int k = 0; k < model->output_count; k++) sph_suggestion_offer(&suggestion, model->outputs[k].name);
    return refuse_name(simulation->solver, &suggestion, "field or definition");
}

static SphStatus copy_out(SphSolver *solver, const SphSelection *selection, Source source, double *values) {
    int particles = 0, *slots = sph_slots_by_id(solver, selection, &particles);
    if (!slots) return sph_out_of_memory(solver);
    for (int c = 0; c < source.size; c++) {
        const double *column =
            source.definition ? sph_result(solver, c) : solver->particles.array[source.array + c];
        for (int64_t k = 0; k < particles; k++)
            values[k * source.size + c] =
                source.array == SPH_POSITION ? sph_wrapped(solver, c, column[slots[k]]) : column[slots[k]];
    }
    free(slots);
    return SPH_OK;
}

SphStatus sph_read(SphSimulation *simulation, const char *name, double *values, int64_t count) {
    SphSolver *solver = simulation->solver;
    const Source source = find_source(solver->model, name);
    SPH_TRY(source.definition ? sph_check_running(simulation) : sph_check_started(simulation));
    SPH_TRY(check_source(simulation, name, source, values, count));
    if (source.definition) SPH_TRY(sph_run(solver, &source.definition->program, NULL));
    return copy_out(solver, &(SphSelection){.kind = SPH_FLUID}, source, values);
}

SphStatus sph_read_walls(SphSimulation *simulation, double *positions, int64_t count) {
    const Source source = find_source(simulation->solver->model, "r");
    SPH_TRY(sph_check_started(simulation));
    if (count == 0 && sph_wall_count(simulation) == 0) return SPH_OK;
    SPH_TRY(sph_check_count(simulation, "r of the walls", positions, count,
                            source.size * sph_wall_count(simulation)));
    return copy_out(simulation->solver, &(SphSelection){.kind = SPH_WALL}, source, positions);
}

static const SphProbe *find_probe(const SphModel *model, const char *name) {
    for (int k = 0; name && k < model->probe_count; k++)
        if (strcmp(model->probes[k].quantity.name, name) == 0) return &model->probes[k];
    return NULL;
}

static SphSelection points_of(const SphModel *model, const SphProbe *probe) {
    return (SphSelection){.kind = SPH_PROBE, .group = -1 - (int)(probe - model->probes)};
}

/* They are counted, as a parameter that gave their number may have changed since they were placed. */
int64_t sph_probe_points(const SphSimulation *simulation, const char *name) {
    const SphSolver *solver = simulation->solver;
    const SphProbe *probe = find_probe(solver->model, name);
    if (!probe || !simulation->started) return 0;
    const SphSelection points = points_of(solver->model, probe);
    int count = 0;
    free(sph_slots_by_id(solver, &points, &count));
    return count;
}

SphStatus sph_read_probe(SphSimulation *simulation, const char *name, double *values, int64_t count) {
    SphSolver *solver = simulation->solver;
    const SphProbe *probe = find_probe(solver->model, name);
    SPH_TRY(sph_check_running(simulation));
    if (!probe) {
        SphSuggestion suggestion = {.typed = name ? name : ""};
        for (int k = 0; k < solver->model->probe_count; k++)
            sph_suggestion_offer(&suggestion, solver->model->probes[k].quantity.name);
        return refuse_name(solver, &suggestion, "probe");
    }
    const Source source = {-1, probe->quantity.shape.size, &probe->quantity};
    const SphSelection points = points_of(solver->model, probe);
    SPH_TRY(
        sph_check_count(simulation, name, values, count, source.size * sph_probe_points(simulation, name)));
    SPH_TRY(sph_run(solver, &probe->quantity.program, NULL));
    return copy_out(solver, &points, source, values);
}

SphStatus sph_check_values(const SphSimulation *simulation, const char *name, const double *values,
                           int64_t count) {
    for (int64_t k = 0; k < count; k++)
        if (!isfinite(values[k]))
            return sph_fail(&simulation->solver->error, SPH_BAD_INPUT,
                            "value %lld of the array for '%s' is not finite", (long long)k, name);
    return SPH_OK;
}

SphStatus sph_write(SphSimulation *simulation, const char *name, const double *values, int64_t count) {
    SphSolver *solver = simulation->solver;
    const Source source = find_source(solver->model, name);
    SPH_TRY(sph_check_running(simulation));
    SPH_TRY(check_source(simulation, name, source, values, count));
    if (source.definition || source.array == SPH_ID)
        return sph_fail(&solver->error, SPH_BAD_USAGE, "'%s' cannot be written; only fields and r can", name);
    SPH_TRY(sph_check_values(simulation, name, values, count));
    int particles = 0, *slots = sph_slots_by_id(solver, &(SphSelection){.kind = SPH_FLUID}, &particles);
    if (!slots) return sph_out_of_memory(solver);
    for (int c = 0; c < source.size; c++)
        for (int64_t k = 0; k < particles; k++)
            solver->particles.array[source.array + c][slots[k]] = values[k * source.size + c];
    free(slots);
    const SphStatus status = source.array == SPH_POSITION ? sph_rebuild(solver) : SPH_OK;
    simulation->failed = status != SPH_OK;
    return status;
}

static SphStatus refuse_quantity(SphSolver *solver, const SphQuantity *quantities, int count,
                                 const char *name, const char *kind) {
    SphSuggestion suggestion = {.typed = name ? name : ""};
    for (int k = 0; k < count; k++) sph_suggestion_offer(&suggestion, quantities[k].name);
    return refuse_name(solver, &suggestion, kind);
}

SphStatus sph_read_monitor(SphSimulation *simulation, const char *name, double *values, int count) {
    const SphModel *model = simulation->solver->model;
    const SphQuantity *monitor = find_among(model->monitors, model->monitor_count, name);
    SPH_TRY(sph_check_running(simulation));
    if (!monitor)
        return refuse_quantity(simulation->solver, model->monitors, model->monitor_count, name, "monitor");
    SPH_TRY(sph_check_count(simulation, name, values, count, monitor->shape.size));
    return sph_run(simulation->solver, &monitor->program, values);
}

SphStatus sph_read_error(SphSimulation *simulation, const char *name, SphErrorNorms *norms) {
    const SphModel *model = simulation->solver->model;
    const SphQuantity *error = find_among(model->errors, model->error_count, name);
    SPH_TRY(sph_check_running(simulation));
    if (!error)
        return refuse_quantity(simulation->solver, model->errors, model->error_count, name, "exact value of");
    double norm[SPH_ERROR_NORMS];
    SPH_TRY(sph_run(simulation->solver, &error->program, norm));
    *norms = (SphErrorNorms){norm[SPH_ERROR_L1], norm[SPH_ERROR_L2], norm[SPH_ERROR_MAX],
                             norm[SPH_ERROR_L1_MAGNITUDE], norm[SPH_ERROR_L1_RELATIVE]};
    return SPH_OK;
}
