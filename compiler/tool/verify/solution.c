#include "tool/verify/solution.h"

#include <math.h>

#include "tool/base/fit.h"
#include "tool/base/process.h"
#include "tool/base/study.h"
#include "tool/verify/fields.h"

static const int sizes[3][SIZES] = {{64, 128, 256}, {24, 48, 96}, {16, 24, 32}};
/* At the first size. They set the end time, so it suits the scheme's own time scale. */
static const int steps[3] = {100, 75, 30};
/* Moving particles are strained by a factor of about e in this time. */
static const double LONGEST_FLOW = 0.2;
/* For a scheme with no `timestep`, in units of dx. */
static const double DEFAULT_STEP = 0.02;
static const double ROUND_OFF = 1e-13;

/* Vortices that drift across the lattice, and a compression: enough to test the divergence, and too little to
 * crowd the particles. A projection would take the compression out. */
static const char *velocity_of(const Outline *outline) {
    static const char *const vortices[] = {
        "entry(I, 0)", "(0.3, 0.2) + 0.7*(-cos(verify_x)*sin(verify_y), sin(verify_x)*cos(verify_y))",
        "0.4*(sin(verify_z) + cos(verify_y), sin(verify_x) + cos(verify_z), sin(verify_y) + cos(verify_x))"};
    if (projected_pressure(outline)) return vortices[outline->dim - 1];
    return format("%s + 0.15*sin(verify_x + verify_y)*entry(I, 0)", vortices[outline->dim - 1]);
}

static Probe manufactured_probe(const Session *session, bool takes_steps) {
    Probe probe = probe_begin(session, "manufactured", BOX_PERIODIC);
    probe.takes_steps = takes_steps;
    probe_add(&probe, "verify_x = 2*pi*x + 0.3 - verify_frequency*t");
    probe_add(&probe, "verify_y = 2*pi*y + 0.8");
    probe_add(&probe, "verify_z = 2*pi*z + 0.5");
    manufacture_fields(&probe, periodic_wave, velocity_of(session->outline));
    return probe;
}

static const char *known_or(const Outline *outline, const char *name, const char *otherwise) {
    return visible_usage(outline, name) ? name : otherwise;
}

/* The Taylor-Green vortex needs no source, so it serves a flow that has no rates to add one to. */
static Probe vortex_probe(const Session *session) {
    const Outline *outline = session->outline;
    Probe probe = probe_begin(session, "vortex", BOX_PERIODIC);
    probe.takes_steps = true;
    declare_sizes(&probe);
    probe_add(&probe, "verify_decay = exp(-8*pi^2*%s*t)", known_or(outline, "nu", "0"));
    probe_add(
        &probe,
        "exact %s = verify_decay*(sin(2*pi*x)*cos(2*pi*y)*entry(I, 0) - cos(2*pi*x)*sin(2*pi*y)*entry(I, 1))",
        outline->velocity->name);
    probe_add(&probe, "exact p = %s*verify_decay^2*(cos(4*pi*x) + cos(4*pi*y))/4",
              known_or(outline, "rho0", "1"));
    return probe;
}

static bool has_rates(const Outline *outline) {
    for (int k = 0; k < outline->fields.count; k++)
        if (outline->fields.at[k].rates.count) return true;
    return false;
}

static bool needs_vortex(const Outline *outline) {
    return outline->velocity && !outline->velocity->rates.count && outline->dim > 1 &&
           visible_usage(outline, "p");
}

static Probe solution_probe(const Session *session) {
    return needs_vortex(session->outline) ? vortex_probe(session) : manufactured_probe(session, true);
}

/* Why the whole scheme has no known solution, or NULL if it has one. */
static const char *obstacle_in(const Session *session) {
    const Outline *outline = session->outline;
    if (!needs_vortex(outline) && !has_rates(outline)) return "no field has a rate that could take a source";
    const Probe probe = solution_probe(session);
    return probe_accepts(&probe, (Words){0})
               ? NULL
               : "a rate rests on what is solved for or set in the step, which can take no source";
}

SphStatus check_solution(const Session *session) {
    bool sets_any = scheme_statement(session->outline, STMT_STEP) != NULL;
    for (int k = 0; k < session->outline->fields.count; k++)
        sets_any |= session->outline->fields.at[k].is_set;
    const Probe probe = manufactured_probe(session, !sets_any);
    return probe_check(&probe);
}

/* A blow-up goes into `convergence`, and leaves no results. */
static SphStatus run_at(const Probe *probe, int n, Words more, Convergence *convergence, json_t **results) {
    Words options = grid(n, n, probe->session->arrangement);
    if (!scheme_statement(probe->session->outline, STMT_TIMESTEP))
        words_append(&options, WORDS("--dt", format("%.17g", DEFAULT_STEP / n)));
    words_append(&options, more);
    const SolverRun run = probe_run(probe, options);
    *results = run.results;
    if (run.status == SPH_FAILED && !process_interruption()) {
        convergence->failure = run.errors ? run.errors : "";
        return SPH_OK;
    }
    if (run.status != SPH_OK && run.errors) fputs(run.errors, stderr);
    return (SphStatus)run.status;
}

static SphStatus choose_end_time(const Probe *probe, Convergence *convergence) {
    const Outline *outline = probe->session->outline;
    json_t *results = NULL;
    SPH_TRY(run_at(probe, convergence->n[0], WORDS("--steps", "1"), convergence, &results));
    double time = steps[outline->dim - 1] * json_number_value(json_object_get(results, "time"));
    json_decref(results);
    if (outline->moves) time = fmin(time, LONGEST_FLOW);
    const double unit = pow(10, floor(log10(time)) - 1);
    convergence->end_time = time > 0 ? unit * round(time / unit) : 0;
    return SPH_OK;
}

static SphStatus run_next_size(const Probe *probe, Convergence *convergence) {
    Words options = WORDS("--until", format("%.17g", convergence->end_time));
    words_append(&options, setting("verify_frequency", 0.5 / convergence->end_time));
    json_t *results = NULL;
    SPH_TRY(run_at(probe, convergence->n[convergence->finished], options, convergence, &results));
    for (int k = 0; results && k < convergence->fields.count; k++) {
        FieldErrors *errors = &convergence->fields.at[k];
        const json_t *norms = json_object_get(json_object_get(results, "errors"), errors->field->name);
        errors->error[convergence->finished] = number_at(norms, "l1");
        if (isnan(errors->error[convergence->finished]))
            convergence->failure = format("the error of %s is not finite\n", errors->field->name);
    }
    convergence->finished += !convergence->failure;
    json_decref(results);
    return SPH_OK;
}

/* Rounded as it is printed, so that what the user reads is what is judged. */
static double order_of(const int *n, const double *error) {
    if (error[SIZES - 1] < ROUND_OFF) return INFINITY;
    double dx[SIZES], floored[SIZES];
    for (int k = 0; k < SIZES; k++) {
        dx[k] = 1.0 / n[k];
        floored[k] = fmax(error[k], ROUND_OFF);
    }
    return round(100 * fitted_order(dx, floored, SIZES)) / 100;
}

static void take_orders(Convergence *convergence) {
    convergence->order = INFINITY;
    for (int k = 0; k < convergence->fields.count; k++) {
        FieldErrors *errors = &convergence->fields.at[k];
        errors->order = order_of(convergence->n, errors->error);
        convergence->order = fmin(convergence->order, errors->order);
    }
}

SphStatus measure_convergence(const Session *session, Convergence *convergence) {
    const Outline *outline = session->outline;
    *convergence =
        (Convergence){.order = NAN, .obstacle = obstacle_in(session), .is_vortex = needs_vortex(outline)};
    if (convergence->obstacle) return SPH_OK;
    for (int k = 0; k < SIZES; k++) convergence->n[k] = sizes[outline->dim - 1][k];
    for (int k = 0; k < outline->fields.count; k++)
        if (convergence->is_vortex ? &outline->fields.at[k] == outline->velocity
                                   : outline->fields.at[k].rates.count > 0)
            PUSH(convergence->fields, ((FieldErrors){.field = &outline->fields.at[k], .order = NAN}));
    Probe probe = solution_probe(session);
    SPH_TRY(probe_build(&probe));
    SPH_TRY(choose_end_time(&probe, convergence));
    while (convergence->finished < SIZES && !convergence->failure)
        SPH_TRY(run_next_size(&probe, convergence));
    if (!convergence->failure) take_orders(convergence);
    return SPH_OK;
}
