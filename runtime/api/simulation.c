/* The life of an embedded simulation: its settings, start and steps. */
#include "api/simulation.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/numbers.h"
#include "io/csv/particle_file.h"
#include "neighbours/neighbours.h"
#include "setup/place.h"
#include "step/control.h"
#include "step/step.h"

SphSimulation *sph_create(const SphModel *model) {
    SphSimulation *simulation = model ? calloc(1, sizeof *simulation) : NULL;
    if (!simulation) return NULL;
    simulation->solver = sph_solver_new(model, &sph_single_rank);
    if (simulation->solver) return simulation;
    free(simulation);
    return NULL;
}

void sph_destroy(SphSimulation *simulation) {
    if (!simulation) return;
    sph_solver_free(simulation->solver);
    free(simulation->particles);
    free(simulation->columns);
    free(simulation);
}

const char *sph_message(const SphSimulation *simulation) {
    return simulation ? simulation->solver->error.message : "the simulation could not be created";
}

void sph_on_warning(SphSimulation *simulation, void (*handler)(void *context, const char *message),
                    void *context) {
    simulation->solver->warn = handler;
    simulation->solver->warn_context = context;
}

static SphStatus misuse(const SphSimulation *simulation, const char *message) {
    return sph_fail(&simulation->solver->error, SPH_BAD_USAGE, "%s", message);
}

SphStatus sph_check_started(const SphSimulation *simulation) {
    return simulation->started ? SPH_OK
                               : misuse(simulation, "there are no particles yet; call sph_start first");
}

SphStatus sph_check_running(const SphSimulation *simulation) {
    if (simulation->failed) return misuse(simulation, "the simulation has failed; create another");
    return sph_check_started(simulation);
}

SphStatus sph_check_count(const SphSimulation *simulation, const char *name, const double *values,
                          int64_t count, int64_t needed) {
    if (values && count == needed) return SPH_OK;
    return sph_fail(&simulation->solver->error, SPH_BAD_USAGE,
                    "'%s' has %lld number%s, and the array has %lld", name, (long long)needed,
                    needed == 1 ? "" : "s", values ? (long long)count : 0);
}

/* Computes what follows from the parameters, and leaves the clock alone. */
static SphStatus reconfigure(SphSolver *solver, const SphLayout *layout) {
    const double time = solver->uniform[SPH_TIME], dt = solver->uniform[SPH_DT];
    const SphStatus status = sph_configure(solver);
    solver->uniform[SPH_TIME] = time;
    solver->uniform[SPH_DT] = dt;
    SPH_TRY(status);
    const char *conflict = sph_layout_conflict(solver, layout);
    if (!conflict) return SPH_OK;
    return sph_fail(&solver->error, SPH_BAD_USAGE, "that would change %s; set it before sph_start", conflict);
}

static SphStatus try_change(SphSolver *solver, const char *name, const double *values, int count,
                            void *backup) {
    const size_t uniforms = (size_t)solver->model->uniform_count, bytes = uniforms * sizeof(double);
    const SphLayout layout = sph_layout(solver);
    memcpy(backup, solver->uniform, bytes);
    memcpy((char *)backup + bytes, solver->given, uniforms * sizeof(bool));
    SPH_TRY(sph_assign_parameter(solver, name, values, count));
    const SphStatus status = reconfigure(solver, &layout);
    if (status == SPH_OK) return SPH_OK;
    memcpy(solver->uniform, backup, bytes);
    memcpy(solver->given, (char *)backup + bytes, uniforms * sizeof(bool));
    return status;
}

static SphStatus change_parameter(SphSimulation *simulation, const char *name, const double *values,
                                  int count) {
    SphSolver *solver = simulation->solver;
    SPH_TRY(sph_check_running(simulation));
    void *backup = calloc((size_t)solver->model->uniform_count, sizeof(double) + sizeof(bool));
    if (!backup) return sph_out_of_memory(solver);
    SphStatus status = try_change(solver, name, values, count, backup);
    free(backup);
    SPH_TRY(status);
    status = sph_rebuild(solver); /* h, or a value that is computed only with the lists, may have changed */
    simulation->failed = status != SPH_OK;
    return status;
}

SphStatus sph_set_parameter(SphSimulation *simulation, const char *name, const double *values, int count) {
    if (!name || !values) return misuse(simulation, "a parameter needs a name and values");
    if (simulation->started) return change_parameter(simulation, name, values, count);
    return sph_assign_parameter(simulation->solver, name, values, count);
}

SphStatus sph_get_parameter(SphSimulation *simulation, const char *name, double *values, int count) {
    SphSolver *solver = simulation->solver;
    if (!name) return misuse(simulation, "a parameter needs a name");
    const int builtin = !strcmp(name, "dx")      ? SPH_DX
                        : !strcmp(name, "h")     ? SPH_H
                        : !strcmp(name, "until") ? SPH_UNTIL
                                                 : -1;
    const SphParameter *parameter = &(SphParameter){.shape = {.size = 1}, .uniform = builtin};
    if (builtin < 0) SPH_TRY(sph_find_parameter(solver, name, &parameter));
    SPH_TRY(sph_check_count(simulation, name, values, count, parameter->shape.size));
    if (!simulation->started) solver->model->configure(solver->uniform, solver->given);
    memcpy(values, solver->uniform + parameter->uniform, sizeof *values * (size_t)count);
    return SPH_OK;
}

SphStatus sph_set_threads(SphSimulation *simulation, int threads) {
    if (threads < 1 || threads > SPH_MOST_THREADS)
        return sph_fail(&simulation->solver->error, SPH_BAD_USAGE,
                        "the threads must number from 1 to %d, not %d", SPH_MOST_THREADS, threads);
    simulation->solver->threads = threads;
    return SPH_OK;
}

SphStatus sph_set_dt(SphSimulation *simulation, double dt) {
    if (!(dt >= 0 && isfinite(dt)))
        return misuse(simulation, "the time step must be above 0, or 0 for the scheme's");
    simulation->solver->fixed_dt = dt;
    return SPH_OK;
}

SphStatus sph_set_seed(SphSimulation *simulation, int64_t seed) {
    if (simulation->started) return misuse(simulation, "choose the seed before sph_start");
    if (seed < 0 || seed > INT64_C(1) << 53) return misuse(simulation, "the seed must be from 0 to 2^53");
    simulation->solver->uniform[SPH_SEED] = (double)seed;
    return SPH_OK;
}

static SphStatus choose_input(SphSimulation *simulation, char **choice, const char *text) {
    if (simulation->started)
        return misuse(simulation, "the particles are placed; choose them before sph_start");
    char *copy = text ? strdup(text) : NULL;
    if (text && !copy) return sph_out_of_memory(simulation->solver);
    free(*choice);
    *choice = copy;
    return SPH_OK;
}

SphStatus sph_set_particles(SphSimulation *simulation, const char *source) {
    return choose_input(simulation, &simulation->particles, source);
}

SphStatus sph_set_columns(SphSimulation *simulation, const char *names) {
    return choose_input(simulation, &simulation->columns, names);
}

/* A solver with the same settings and no particles. */
static SphSolver *like(const SphSolver *model) {
    SphSolver *solver = sph_solver_new(model->model, model->comm);
    if (!solver) return NULL;
    solver->warn = model->warn;
    solver->warn_context = model->warn_context;
    solver->threads = model->threads;
    solver->fixed_dt = model->fixed_dt;
    solver->uniform[SPH_SEED] = model->uniform[SPH_SEED];
    for (int k = 0; k < model->model->uniform_count; k++) {
        solver->given[k] = model->given[k];
        if (model->given[k]) solver->uniform[k] = model->uniform[k];
    }
    return solver;
}

static SphStatus set_up(SphSolver *solver, const SphSimulation *simulation) {
    const SphInputs inputs = {
        .reader = &sph_csv_reader, .particles = simulation->particles, .columns = simulation->columns};
    const locale_t former = sph_use_plain_numbers();
    const SphStatus status = sph_set_up(solver, &inputs);
    sph_restore_numbers(former);
    return status;
}

/* It starts a copy, so that a failure leaves nothing half made. */
SphStatus sph_start(SphSimulation *simulation) {
    if (simulation->started) return misuse(simulation, "the simulation has started already");
    SphSolver *solver = like(simulation->solver);
    if (!solver) return sph_out_of_memory(simulation->solver);
    SphStatus status = sph_configure(solver);
    if (status == SPH_OK) status = set_up(solver, simulation);
    simulation->started = status == SPH_OK;
    simulation->solver->error = solver->error;
    sph_solver_free(simulation->started ? simulation->solver : solver);
    if (simulation->started) simulation->solver = solver;
    return status;
}

/* The solver knows a step that was cut short by its ending at `until`. */
static SphStatus step_toward(SphSimulation *simulation, double time) {
    SphSolver *solver = simulation->solver;
    const double until = solver->uniform[SPH_UNTIL];
    SphStep step;
    SPH_TRY(sph_plan_step(solver, time, &step));
    solver->uniform[SPH_UNTIL] = time;
    const SphStatus status = sph_take_step(solver, step.dt, step.end);
    solver->uniform[SPH_UNTIL] = until;
    simulation->failed = status != SPH_OK;
    return status;
}

SphStatus sph_step(SphSimulation *simulation, int64_t steps) {
    SPH_TRY(sph_check_running(simulation));
    if (steps < 0) return misuse(simulation, "the number of steps must be 0 or more");
    for (int64_t k = 0; k < steps; k++) SPH_TRY(step_toward(simulation, INFINITY));
    return SPH_OK;
}

SphStatus sph_advance(SphSimulation *simulation, double time) {
    SPH_TRY(sph_check_running(simulation));
    if (!(time >= sph_time(simulation) && isfinite(time)))
        return sph_fail(&simulation->solver->error, SPH_BAD_USAGE, "cannot advance from t = %g to t = %g",
                        sph_time(simulation), time);
    while (sph_time(simulation) < time) SPH_TRY(step_toward(simulation, time));
    return SPH_OK;
}

SphStatus sph_step_toward(SphSimulation *simulation, double time) {
    SPH_TRY(sph_check_running(simulation));
    if (isnan(time)) return misuse(simulation, "the time to step toward is not a number");
    return sph_time(simulation) < time ? step_toward(simulation, time) : SPH_OK;
}

SphStatus sph_review(SphSimulation *simulation) {
    SPH_TRY(sph_check_running(simulation));
    SphSolver *solver = simulation->solver;
    const long long singular = solver->counters.most_singular;
    if (singular > 0)
        sph_warn(solver,
                 "the correction matrix was singular on up to %lld particle%s, which fell back to the "
                 "uncorrected form",
                 singular, singular == 1 ? "" : "s");
    sph_report_strays(solver);
    return SPH_OK;
}

double sph_time(const SphSimulation *simulation) {
    return simulation->solver->uniform[SPH_TIME];
}

int64_t sph_steps(const SphSimulation *simulation) {
    return simulation->solver->clock.step;
}

int sph_dimension(const SphSimulation *simulation) {
    return simulation->solver->model->dim;
}

int64_t sph_count(const SphSimulation *simulation) {
    return simulation->solver->particles.total[SPH_FLUID];
}

int64_t sph_wall_count(const SphSimulation *simulation) {
    return simulation->solver->particles.total[SPH_WALL];
}
