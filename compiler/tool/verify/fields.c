#include "tool/verify/fields.h"

#include <math.h>
#include <string.h>

enum { SURVEY_CELLS = 32, WAVES_A_FIELD = 12 };

const char *periodic_wave(int dim, int index) {
    Words factors = {0};
    for (int axis = 0; axis < dim; axis++)
        PUSH(factors, format("sin(2*pi*%c + %.2f%s)", 'x' + axis, 0.3 + (1.1 + 0.9 * axis) * index,
                             axis == 0 ? " - verify_frequency*t" : ""));
    return words_join(factors, "*");
}

const char *waves_of_rank(Wave *wave, int dim, int rank, int first) {
    if (rank == 0) return format("(%s)", wave(dim, first));
    Words components = {0};
    for (int k = 0; k < dim; k++)
        PUSH(components, format("outer(entry(I, %d), %s)", k,
                                waves_of_rank(wave, dim, rank - 1, first + k * (rank == 1 ? 1 : dim))));
    return format("(%s)", words_join(components, " + "));
}

static bool has_mean(const Field *field) {
    return evolves(field) && field->rank == 0;
}

void declare_sizes(Probe *probe) {
    const Outline *outline = probe->session->outline;
    probe_add(probe, "param verify_frequency = 0");
    for (int k = 0; k < outline->fields.count; k++)
        if (has_mean(&outline->fields.at[k]))
            probe_add(probe, "param verify_mean_%d = 1\nparam verify_swing_%d = 0", k, k);
}

/* In a run, a source can keep a field to its formula only through its rate. A pressure that is solved for
 * follows by itself. */
static bool is_manufactured(const Probe *probe, const Field *field) {
    if (!probe->takes_steps) return evolves(field);
    return field->rates.count || field == projected_pressure(probe->session->outline);
}

void manufacture_fields(Probe *probe, Wave *wave, const char *velocity) {
    const Outline *outline = probe->session->outline;
    declare_sizes(probe);
    for (int k = 0; k < outline->fields.count; k++) {
        const Field *field = &outline->fields.at[k];
        const char *value = waves_of_rank(wave, outline->dim, field->rank, k * WAVES_A_FIELD);
        if (field == outline->velocity && velocity) value = velocity;
        if (has_mean(field)) value = format("verify_mean_%d + verify_swing_%d*%s", k, k, value);
        if (is_manufactured(probe, field)) probe_add(probe, "manufactured %s = %s", field->name, value);
    }
}

/* --- The survey */

static void add_survey_monitors(Probe *probe) {
    const Outline *outline = probe->session->outline;
    probe_add(probe, "monitor verify_neighbours = mean_all(sum_j(1))");
    for (int k = 0; k < outline->fields.count; k++)
        if (has_mean(&outline->fields.at[k]))
            probe_add(probe, "monitor verify_start_%d = mean_all(%s)", k, outline->fields.at[k].name);
    const Words known = WORDS("rho0", "c0", "nu");
    for (int k = 0; k < known.count; k++) {
        const Usage *usage = visible_usage(outline, known.at[k]);
        if (usage && usage->rank == 0 && usage->statement->kind != STMT_OPERATOR)
            probe_add(probe, "monitor verify_%s = mean_all(%s)", known.at[k], known.at[k]);
    }
}

static double or_else(double value, double fallback) {
    return isfinite(value) && value != 0 ? value : fallback;
}

/* Pressure and density swing as they would in a flow of speed 1. Other scalars keep their sign. */
static void choose_size(const char *name, Readings found, double *mean, double *swing) {
    const double rho0 = or_else(reading(found, "verify_rho0"), 1),
                 c0 = or_else(reading(found, "verify_c0"), 10);
    if (strcmp(name, "p") == 0) {
        *swing = or_else(*mean / 10, rho0 / 2);
    } else if (strcmp(name, "rho") == 0) {
        *mean = or_else(*mean, rho0);
        *swing = *mean * fmin(0.1, 0.5 / (c0 * c0));
    } else {
        *mean = or_else(*mean, 1);
        *swing = *mean / 4;
    }
}

static void set_sizes(Session *session, Readings found) {
    for (int k = 0; k < session->outline->fields.count; k++) {
        const Field *field = &session->outline->fields.at[k];
        if (!has_mean(field)) continue;
        double mean = reading(found, "verify_start_%d", k), swing = 0;
        choose_size(field->name, found, &mean, &swing);
        words_append(&session->options, setting(format("verify_mean_%d", k), mean));
        words_append(&session->options, setting(format("verify_swing_%d", k), swing));
    }
}

static bool is_set_by_user(Words options, const char *name) {
    for (int k = 0; k < options.count; k++)
        if (starts_with(options.at[k], format("%s=", name)) ||
            starts_with(options.at[k], format("--set=%s=", name)))
            return true;
    return false;
}

static double radius_holding(double particles, int dim) {
    const double unit_ball[] = {2, M_PI, 4 * M_PI / 3};
    return pow(particles / unit_ball[dim - 1], 1.0 / dim);
}

SphStatus survey(Session *session) {
    Probe probe = probe_begin(session, "survey", BOX_PERIODIC);
    add_survey_monitors(&probe);
    SPH_TRY(probe_build(&probe));
    Readings found;
    SPH_TRY(probe_read(&probe, grid(SURVEY_CELLS, SURVEY_CELLS, LATTICE), &found));
    session->reach = radius_holding(reading(found, "verify_neighbours"), session->outline->dim);
    set_sizes(session, found);
    session->adds_viscosity = has_param(session->outline, "nu") && reading(found, "verify_nu") == 0 &&
                              !is_set_by_user(session->options, "nu");
    if (session->adds_viscosity) words_append(&session->options, setting("nu", TEST_VISCOSITY));
    return SPH_OK;
}
