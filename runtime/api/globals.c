/* Reading and writing the state that all particles share. */
#include <string.h>

#include "api/simulation.h"
#include "base/suggest.h"
#include "io/value.h"
#include "step/stepping.h"

const SphParameter *sph_find_global(const SphModel *model, const char *name) {
    for (int k = 0; name && k < model->global_count; k++)
        if (sph_is_declared(&model->globals[k]) && strcmp(model->globals[k].name, name) == 0)
            return &model->globals[k];
    return NULL;
}

static SphStatus refuse_name(SphSolver *solver, const char *name) {
    SphSuggestion suggestion = {.typed = name ? name : ""};
    for (int k = 0; k < solver->model->global_count; k++)
        if (sph_is_declared(&solver->model->globals[k]))
            sph_suggestion_offer(&suggestion, solver->model->globals[k].name);
    return sph_fail(&solver->error, SPH_BAD_USAGE, "there is no global '%s'; %s", suggestion.typed,
                    sph_suggestion_advice(&suggestion, "names"));
}

SphStatus sph_read_global(SphSimulation *simulation, const char *name, double *values, int count) {
    const SphParameter *global = sph_find_global(simulation->solver->model, name);
    SPH_TRY(sph_check_started(simulation));
    if (!global) return refuse_name(simulation->solver, name);
    SPH_TRY(sph_check_count(simulation, name, values, count, global->shape.size));
    memcpy(values, simulation->solver->uniform + global->uniform, sizeof *values * (size_t)count);
    return SPH_OK;
}

SphStatus sph_write_global(SphSimulation *simulation, const char *name, const double *values, int count) {
    SphSolver *solver = simulation->solver;
    const SphParameter *global = sph_find_global(solver->model, name);
    SPH_TRY(sph_check_running(simulation));
    if (!global) return refuse_name(solver, name);
    SPH_TRY(sph_check_count(simulation, name, values, count, global->shape.size));
    SPH_TRY(sph_check_values(simulation, name, values, count));
    memcpy(solver->uniform + global->uniform, values, sizeof *values * (size_t)count);
    const SphStatus status = sph_set_time(solver, sph_time(simulation)); /* a wall may follow the global */
    simulation->failed = status != SPH_OK;
    return status;
}
