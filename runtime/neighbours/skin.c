/* How far the lists reach beyond the support, and when that margin is used up. No answer here depends on the
 * threads or the ranks, since the anchors decide the order of all sums. */
#include <math.h>

#include "neighbours/neighbours.h"
#include "particles/store.h"

/* In units of the least h. The clock has the skin in units of the largest. */
static const double FIRST_SKIN = 0.15, LEAST_SKIN = 0.05, MOST_SKIN = 0.6;
/* A rebuild's time, over the time that a skin of h adds to a step. */
static const double REBUILD_COST[] = {1, 0.6, 0.4};

double sph_first_skin(const SphSolver *solver) {
    return solver->model->anything_moves ? FIRST_SKIN * sph_least_length(solver) : 0;
}

/* Lists cost more with the skin and rebuilds less; the sum is least at the root of their ratio. */
double sph_next_skin(const SphSolver *solver) {
    const SphClock *clock = &solver->clock;
    const double unit = sph_least_length(solver), skin = clock->skin / unit;
    const double used_each_step = fmax(skin, LEAST_SKIN) / fmax((double)(clock->step - clock->built_at), 0.5);
    const double best = sqrt(REBUILD_COST[solver->model->dim - 1] * used_each_step);
    return unit * sph_clamped((skin + best) / 2, LEAST_SKIN, MOST_SKIN);
}

typedef struct {
    const SphSolver *solver;
    double drift[3];
} Survey;

static SphRange fluid_share(const SphSolver *solver, int thread, int threads) {
    const int slots = solver->domain->first_cluster[SPH_WALL] * solver->model->native->lanes;
    return sph_slot_share(solver, slots, thread, threads);
}

static void measure_share(void *argument, int thread, int threads) {
    const Survey *survey = argument;
    const SphSolver *solver = survey->solver;
    const SphRange share = fluid_share(solver, thread, threads);
    sph_workspace(solver, thread)->bounds.high[0] =
        solver->model->native->farthest_from(sph_vector(solver, SPH_POSITION), sph_vector(solver, SPH_ANCHOR),
                                             survey->drift, share.first, share.end);
}

/* The largest squared distance of this rank's fluid from where the drift alone would have taken it. */
static double measure_fluid(Survey survey) {
    double farthest = 0;
    sph_parallel(survey.solver, measure_share, &survey);
    for (int thread = 0; thread < survey.solver->threads; thread++)
        farthest = fmax(farthest, sph_workspace(survey.solver, thread)->bounds.high[0]);
    return farthest;
}

/* The same of walls, their mirror points, and the probes that ride on them. */
static double measure_others(const SphSolver *solver) {
    const SphNative *native = solver->model->native;
    const int *first = solver->domain->first_cluster;
    if (!solver->model->motion.name) return 0;
    const int walls = first[SPH_WALL] * native->lanes;
    return fmax(native->farthest(sph_vector(solver, SPH_POSITION), sph_vector(solver, SPH_ANCHOR), walls,
                                 first[SPH_KINDS] * native->lanes),
                native->farthest(sph_vector(solver, SPH_SITE), sph_vector(solver, SPH_SITE_ANCHOR), walls,
                                 first[SPH_PROBE] * native->lanes));
}

static void bound_share(void *argument, int thread, int threads) {
    const SphSolver *solver = argument;
    const SphRange share = fluid_share(solver, thread, threads);
    SphBox *box = &sph_workspace(solver, thread)->bounds;
    for (int axis = 0; axis < solver->model->dim; axis++)
        solver->model->native->span(solver->particles.array[SPH_POSITION + axis] + share.first,
                                    solver->particles.array[SPH_ANCHOR + axis] + share.first,
                                    share.end - share.first, &box->low[axis], &box->high[axis]);
}

/* The middle of the fluid's displacements, and of 0. */
static Survey find_drift(SphSolver *solver) {
    double edges[6] = {0};
    sph_parallel(solver, bound_share, solver);
    for (int thread = 0; thread < solver->threads; thread++)
        for (int axis = 0; axis < solver->model->dim; axis++) {
            edges[axis] = fmax(edges[axis], -sph_workspace(solver, thread)->bounds.low[axis]);
            edges[3 + axis] = fmax(edges[3 + axis], sph_workspace(solver, thread)->bounds.high[axis]);
        }
    solver->comm->max(edges, 6);
    return (Survey){solver,
                    {(edges[3] - edges[0]) / 2, (edges[4] - edges[1]) / 2, (edges[5] - edges[2]) / 2}};
}

/* The lists hold while all displacements fit in a ball as wide as the skin. That ball is first tried around
 * 0. Where the flow has one direction, a ball that drifts with it lasts up to twice as long. */
bool sph_skin_is_used_up(SphSolver *solver, double farthest) {
    const double radius = solver->clock.skin * solver->uniform[SPH_H] / 2;
    double squares[] = {farthest < 0 ? measure_fluid((Survey){.solver = solver}) : farthest,
                        measure_others(solver)};
    solver->comm->max(squares, 2);
    const double fluid = sqrt(squares[0]), others = sqrt(squares[1]);
    if (fluid <= radius && others <= radius) return false;
    /* Set-up adds walls ahead of the fluid after a rebuild, and counts on the fluid getting no farther. */
    if (fluid > MOST_SKIN * solver->uniform[SPH_H] / 2) return true;
    /* The sites of an open boundary's buffer do not drift with it. */
    if (fluid > 2 * radius || others >= radius || solver->model->opening_count) return true;
    const Survey survey = find_drift(solver);
    const double *drift = survey.drift;
    if (others + sqrt(drift[0] * drift[0] + drift[1] * drift[1] + drift[2] * drift[2]) > radius) return true;
    double from_drift = measure_fluid(survey);
    solver->comm->max(&from_drift, 1);
    return !(sqrt(from_drift) <= radius);
}
