#include "setup/survey.h"

#include <stdio.h>
#include <string.h>

#include "setup/advice.h"
#include "setup/values.h"

enum { MOST_SAMPLED = 1 << 18 };

bool sph_survey_open(SphSurvey *survey, const SphScene *scene, const char *path, double scale) {
    const SphColumnRange none = {INFINITY, -INFINITY, 0, 0};
    *survey = (SphSurvey){
        scene, path, scale, .bounds = sph_no_box(), none, none, sph_cloud_new(&scene->lattice), INFINITY};
    return survey->sample != NULL;
}

void sph_survey_close(SphSurvey *survey) {
    sph_cloud_free(survey->sample);
}

static void widen(SphColumnRange *range, double value) {
    if (!isnan(value))
        *range = (SphColumnRange){fmin(range->least, value), fmax(range->most, value), range->sum + value,
                                  range->count + 1};
}

static void shrink_sample(SphSurvey *survey) {
    SphGrowing *points = &survey->sample->points;
    SphCloudPoint *point = points->items;
    double total = 0;
    for (size_t k = 0; k < points->count; k++) total += sph_distance(point[k].position, point[0].position);
    survey->reach = total / (double)points->count;
    size_t kept = 1;
    for (size_t k = 1; k < points->count; k++)
        if (sph_distance(point[k].position, point[0].position) < survey->reach) point[kept++] = point[k];
    points->count = kept;
}

bool sph_survey_note(SphSurvey *survey, SphVector position, double mass, double density) {
    const SphLattice *lattice = &survey->scene->lattice;
    survey->count++;
    survey->beyond += sph_distance_beyond(lattice, position) > lattice->dx;
    survey->bounds = sph_box_with(survey->bounds, position);
    widen(&survey->mass, mass);
    widen(&survey->density, density);
    position = sph_lattice_wrap(lattice, position);
    if (survey->sample->points.count >= MOST_SAMPLED) shrink_sample(survey);
    if (survey->count > 1 &&
        !(sph_distance(position, sph_cloud_point(survey->sample, 0)->position) < survey->reach))
        return true;
    SphCloudPoint *point = sph_grow(&survey->sample->points);
    if (point) *point = (SphCloudPoint){.position = position};
    return point != NULL;
}

static double mean_of(const SphColumnRange *range) {
    return range->sum / (double)range->count;
}

/* Such particles may be spaced as they like. */
static bool has_own_size(const SphModel *model) {
    for (int k = 0; k < model->field_count; k++) {
        const char *name = model->fields[k].name;
        if (strcmp(name, "m") == 0 || strcmp(name, "mass") == 0 || strcmp(name, "V") == 0 ||
            strcmp(name, "spacing") == 0)
            return true;
    }
    return false;
}

static double reference_density(const SphSurvey *survey) {
    const double *rho0 = sph_parameter_named(survey->scene->solver, "rho0", 1);
    return rho0 ? *rho0 : NAN;
}

/* A gas may be compressed, and then its density says so. */
static bool is_explained_by_density(const SphSurvey *survey, double crowding) {
    const double density = crowding * reference_density(survey);
    return density > survey->density.least / 1.05 && density < survey->density.most * 1.05;
}

/* A lattice shows its spacing exactly. Of disordered particles, the nearest neighbours can only show that
 * they are too far apart, and the filling only that they are too close. */
static SphStatus judge_spacing(const SphSurvey *survey) {
    SphSolver *solver = survey->scene->solver;
    const int dim = solver->model->dim;
    const double dx = survey->scene->lattice.dx;
    const SphSpacing found = sph_cloud_spacing(survey->sample);
    const bool has_interior = survey->count >= 1 << 2 * dim;
    double spacing = found.spacing;
    if (found.is_regular) {
        if (fabs(spacing / dx - 1) < 0.01 && found.fullest < 0.8 && has_interior)
            sph_warn(solver,
                     "the particles in %s are %g apart along one axis, but farther along another, or in a "
                     "single layer; they should be dx = %g apart along each",
                     survey->path, spacing, dx);
        if (fabs(spacing / dx - 1) < 0.01 || fabs(found.filling - 1) < 0.025) return SPH_OK;
    } else if (spacing < 1.15 * dx) {
        if (found.filling < 1.25 || spacing > 0.95 * dx) return SPH_OK;
        spacing = dx * pow(found.filling, -1.0 / dim);
    }
    const double crowding = pow(dx / spacing, dim);
    if (!isfinite(spacing) || is_explained_by_density(survey, crowding)) return SPH_OK;
    char message[1024];
    snprintf(message, sizeof message,
             "the particles in %.500s are %s%.4g apart, but the case has dx = %g, so each would stand for "
             "%.3g times its "
             "volume; set dx = %.4g, or if the file is in other units, write `scale %.4g` after its name",
             survey->path, found.is_regular ? "" : "about ", spacing, dx, crowding, spacing,
             survey->scale * dx / spacing);
    const bool is_sure = found.is_regular && fabs(log(crowding)) > 0.2 && has_interior;
    if (is_sure) return sph_fail(&solver->error, SPH_BAD_INPUT, "%s", message);
    sph_warn(solver, "%s", message);
    return SPH_OK;
}

static void judge_extent(const SphSurvey *survey) {
    const SphLattice *lattice = &survey->scene->lattice;
    const SphVector sides = sph_box_sides(&survey->bounds), domain = sph_minus(lattice->high, lattice->low);
    const SphAdvice advice =
        sph_advice_on_extent(survey->scene, survey->path, &survey->bounds, survey->scale);
    if (survey->beyond > 0)
        sph_warn(survey->scene->solver, "%lld of the %lld particles start outside the domain: %s",
                 (long long)survey->beyond, (long long)survey->count, advice.text);
    for (int axis = 0; axis < lattice->dim && survey->count > 4; axis++) {
        if (sides.at[axis] == 0 && lattice->count[axis] > 1)
            sph_warn(survey->scene->solver,
                     "all the particles in %s have %c = %g, but the case is %d-D; use a case of the file's "
                     "dimension",
                     survey->path, "xyz"[axis], survey -> bounds.low[axis], lattice->dim);
        if (lattice->periodic[axis] && sides.at[axis] > domain.at[axis] + lattice->dx)
            sph_warn(survey->scene->solver,
                     "the particles span more than the period along %c, and are wrapped onto each other: %s",
                     "xyz"[axis], advice.text);
    }
}

static void judge_density(const SphSurvey *survey) {
    const double rho0 = reference_density(survey);
    if (survey->density.count == 0 ||
        !(survey->density.least > 1.1 * rho0 || survey->density.most < 0.9 * rho0))
        return;
    sph_warn(survey->scene->solver,
             "the density in %s is about %g, but the case has rho0 = %g; add `set rho0 = %.4g`, or convert "
             "the column",
             survey->path, mean_of(&survey->density), rho0, mean_of(&survey->density));
}

static void judge_mass(const SphSurvey *survey) {
    const SphLattice *lattice = &survey->scene->lattice;
    const double mass = reference_density(survey) * pow(lattice->dx, lattice->dim);
    if (survey->mass.count == 0 || !(survey->mass.least < 0.98 * mass || survey->mass.most > 1.02 * mass))
        return;
    const SphName found = survey->mass.least == survey->mass.most
                              ? sph_name("of %g", survey->mass.least)
                              : sph_name("from %g to %g", survey->mass.least, survey->mass.most);
    sph_warn(survey->scene->solver,
             "%s gives masses %s, but '%s' reads none, and rho0*dx^%d is %g; check rho0 and dx", survey->path,
             found.text, survey->scene->solver->model->scheme_name, lattice->dim, mass);
}

SphStatus sph_survey_judge(SphSurvey *survey) {
    SphSolver *solver = survey->scene->solver;
    if (!has_own_size(solver->model)) {
        if (!sph_cloud_index(survey->sample)) return sph_out_of_memory(solver);
        if (survey->count > 1 << solver->model->dim) SPH_TRY(judge_spacing(survey));
        judge_density(survey);
        judge_mass(survey);
    }
    judge_extent(survey);
    return SPH_OK;
}
